// See docs/methods.md#moments.
import { varianceOf } from "../model/durations/duration";
import { tabulate } from "../numerics/arrays";
import { solveFixedPoint } from "../numerics/gmres";
import { packed, pairAt, tripleAt } from "../numerics/packed";
import { heartbeat } from "../work/work";
import type { WalkSetup } from "./walk";

/**
 * The terms of F = −log H that hold one visit's variable, as that visit begins, to third order.
 * The variables are y_n = (1 − z_n)/b, numbered from this visit. `second[j]` is ∂²F/∂y₀∂y_j, and
 * `third` has ∂³F/∂y₀∂y_j∂y_l, packed.
 */
export interface Slice {
  first: number;
  second: Float64Array;
  third: Float64Array;
}

/** Later than every interval. Unlike Infinity, it keeps the arithmetic in integers. */
const FAR_FUTURE = 1e9;

type Order = 2 | 3;

/** What an interval does to F. It adds G(y, h(y)), where G is a visit's slice and h = β(Ψ(y)). */
interface Step {
  /** The stop whose slice G is, or −1 for a switch-over, whose G is s·h. */
  stop: number;
  /** The queue of each later visit, if that is due; else −1. */
  queues: Int32Array;
  /** The interval's mean length, and β″ and β‴ over β′. */
  length: number;
  beta: [number, number];
  /** 1/(1 − ρ) for an exhaustive visit, whose Ψ holds h itself; else 1. */
  busyFactor: number;
  exhaustive: boolean;
  /** Ψ′. */
  slope: Float64Array;
}

/** The first three cumulants of the numbers waiting, for variances. O(N⁴) a cycle, whatever the batches. */
export class Cumulants {
  /** By stop. */
  readonly slices: Slice[];
  /** The visits after the present one that can have customers. */
  private readonly width: number;
  private readonly steps: Step[] = [];
  /** ψ's second and third derivatives in y, by queue and packed. */
  private readonly psi: Record<Order, Float64Array>;
  // Scratch space.
  private readonly queues: number[] = [];
  private readonly opens: number[] = [];
  private readonly ends: number[] = [];
  private readonly matrix: Float64Array;
  private readonly vector: Float64Array;

  constructor(private readonly setup: WalkSetup) {
    const { system, schedule, shares } = setup;
    const { size, b, arrivalRate, stops, cycle, rho } = system;
    const width = (this.width = schedule.horizon);
    this.matrix = new Float64Array(width * width);
    this.vector = new Float64Array(width);
    this.psi = { 2: new Float64Array(packed(0, size)), 3: new Float64Array(packed(0, 0, size)) };
    system.batches.law.addProducts(this.psi[2], this.psi[3]);
    for (let l = 0, pair = 0, triple = 0; l < size; l++) {
      for (let j = 0; j <= l; j++) {
        this.psi[2][pair++] *= -arrivalRate * b[j] * b[l];
        for (let i = 0; i <= j; i++) this.psi[3][triple++] *= arrivalRate * b[i] * b[j] * b[l];
      }
    }
    for (let t = 0; t < 2 * stops.length; t++) this.steps.push(this.stepOf(t));
    const second = this.solve(2);
    this.slices = stops.map(({ queue }, v) => ({
      first:
        rho[queue] *
        cycle *
        shares.between(schedule.opens(v), Math.min(2 * v, schedule.deadline(v) + 1)),
      second: second[v],
      third: new Float64Array(),
    }));
    this.solve(3).forEach((slice, v) => (this.slices[v].third = slice));
  }

  private stepOf(t: number): Step {
    const { system, schedule, shares } = this.setup;
    const stop = t >> 1;
    const { queue, switchover } = system.stops[stop];
    const isVisit = t % 2 === 0;
    const exhaustive = isVisit && schedule.closing[t].length > 0;
    const busyFactor = exhaustive ? 1 / (1 - system.rho[queue]) : 1;
    const queues = new Int32Array(this.width).fill(-1);
    const slope = new Float64Array(this.width);
    schedule.due(t).forEach((n, i) => {
      if (n <= stop || n === Infinity) return;
      queues[n - stop - 1] = i;
      slope[n - stop - 1] = busyFactor * system.rho[i];
    });
    const time = isVisit ? system.service[queue] : switchover;
    const { mean } = time;
    // β is 1 − B̃ for a visit, and −log S̃ for a switch-over.
    const [second, third] = isVisit
      ? [time.moment(2), time.moment(3)]
      : [varianceOf(time), time.moment(3) - 3 * mean * varianceOf(time) - mean ** 3];
    return {
      stop: isVisit ? stop : -1,
      queues,
      length: system.cycle * shares.interval[t],
      beta: mean > 0 ? [-second / mean, third / mean] : [0, 0],
      busyFactor,
      exhaustive,
      slope,
    };
  }

  /** Solves for the slices' terms of one order. The unknowns are their partial sums as a cycle begins. */
  private solve(order: Order): Float64Array[] {
    const { width, steps } = this;
    const stops = steps.length / 2;
    const lengthFor = (variables: number): number =>
      order === 2 ? variables : packed(0, variables);
    const full = lengthFor(width + 1);
    const sums = tabulate(stops + width, () => new Float64Array(full));
    const cycle = (state: Float64Array, withSource: boolean): Float64Array => {
      for (const sum of sums) sum.fill(0);
      for (let n = 0, at = 0; n < width; n++) {
        for (let k = 0, end = lengthFor(width - n); k < end; k++) sums[n][k] = state[at++];
      }
      for (let t = 0; t < steps.length; t++) this.pass(order, t, sums, withSource);
      for (let n = 0, at = 0; n < width; n++) {
        for (let k = 0, end = lengthFor(width - n); k < end; k++) state[at++] = sums[stops + n][k];
      }
      return state;
    };
    const unknowns = order === 2 ? packed(0, width) : packed(0, 0, width);
    const constant = cycle(new Float64Array(unknowns), true);
    cycle(
      solveFixedPoint((state) => cycle(state, false), constant),
      true,
    );
    return sums.slice(0, stops).map((slice, v) => this.withArrivals(order, v, slice, 2 * v));
  }

  /** Adds interval t's contribution to the later slices, except the term that `withArrivals` adds. */
  private pass(order: Order, t: number, sums: Float64Array[], withSource: boolean): void {
    const { width, matrix, vector } = this;
    const step = this.steps[t];
    const { stop, slope, length, beta } = step;
    const next = (t >> 1) + 1;
    if (length === 0 || (stop < 0 && !(withSource && (beta[0] !== 0 || beta[1] !== 0)))) return;
    const own =
      stop < 0
        ? new Float64Array(sums[0].length)
        : withSource
          ? this.withArrivals(order, stop, sums[stop].slice(), FAR_FUTURE)
          : sums[stop];

    if (order === 2) {
      const bend = (own[0] + (withSource ? length * beta[0] : 0)) / 2;
      for (let a = 0; a < width; a++) vector[a] = own[a + 1] + bend * slope[a];
      for (let a = 0; a < width; a++) {
        const sum = sums[next + a];
        for (let c = a; c < width; c++) sum[c - a] += slope[a] * vector[c] + slope[c] * vector[a];
      }
      return;
    }

    heartbeat();
    const curve = withSource ? this.curveOf(step) : undefined;
    const bend = (own[0] + (withSource ? length * beta[1] : 0)) / 6;
    for (let a = 0; a < width; a++) vector[a] = own[packed(0, a + 1)] / 2 + bend * slope[a];
    for (let c = 0; c < width; c++) {
      for (let a = 0, row = packed(1, c + 1); a <= c; a++) {
        const source = curve ? length * beta[0] * curve[c * width + a] : 0;
        matrix[c * width + a] = matrix[a * width + c] =
          own[row + a] + slope[a] * vector[c] + slope[c] * vector[a] + source;
      }
    }
    addSymmetric(sums, next, slope, matrix);
    if (!curve || stop < 0) return;

    // The second-order slice, through h″ = Ψ″ + β″Ψ′Ψ′.
    const second = this.slices[stop].second.slice();
    this.withArrivals(2, stop, second, FAR_FUTURE, 2 * stop);
    for (let c = 0; c < width; c++) {
      vector[c] = second[c + 1] + second[0] * slope[c];
      for (let a = 0; a < width; a++) curve[c * width + a] += beta[0] * slope[a] * slope[c];
    }
    addSymmetric(sums, next, vector, curve);
  }

  /** Ψ″. */
  private curveOf({ stop, queues, slope, busyFactor, exhaustive, beta }: Step): Float64Array {
    const { width } = this;
    const { stops, rho } = this.setup.system;
    const psi = (i: number, j: number): number => (i < 0 || j < 0 ? 0 : this.psi[2][pairAt(i, j)]);
    const own = exhaustive ? stops[stop].queue : -1;
    const bend = own < 0 ? 0 : (psi(own, own) + rho[own] * beta[0]) / 2;
    const through = slope.map((value, a) => psi(own, queues[a]) + bend * value);
    const curve = new Float64Array(width * width);
    for (let c = 0; c < width; c++) {
      for (let a = 0; a <= c; a++) {
        curve[c * width + a] = curve[a * width + c] =
          busyFactor * (psi(queues[a], queues[c]) + slope[a] * through[c] + slope[c] * through[a]);
      }
    }
    return curve;
  }

  /**
   * Adds ψ's own derivatives to a stop's slice, each times the mean time in the intervals
   * from ≤ t < until for which all of its visits are due at once.
   */
  private withArrivals(
    order: Order,
    v: number,
    slice: Float64Array,
    until: number,
    from = -FAR_FUTURE,
  ): Float64Array {
    const { system, schedule, shares } = this.setup;
    const variables = this.width + 1;
    const { queues, opens, ends } = this;
    for (let j = 0; j < variables; j++) {
      queues[j] = schedule.stopOf(v + j).queue;
      opens[j] = Math.max(from, schedule.opens(v), schedule.opens(v + j));
      ends[j] = Math.min(until, schedule.deadline(v) + 1, schedule.deadline(v + j) + 1);
    }
    const psi = this.psi[order];
    for (let l = 0, at = 0; l < variables; l++) {
      for (let j = order === 2 ? l : 0; j <= l; j++, at++) {
        const share = shares.between(Math.max(opens[j], opens[l]), Math.min(ends[j], ends[l]));
        const place =
          order === 2 ? pairAt(queues[0], queues[l]) : tripleAt(queues[0], queues[j], queues[l]);
        slice[at] += system.cycle * share * psi[place];
      }
    }
    return slice;
  }
}

/** Adds v_a·M_bc + v_b·M_ac + v_c·M_ab, for a ≤ b ≤ c, to the slice of visit `next` + a. */
function addSymmetric(
  sums: Float64Array[],
  next: number,
  v: Float64Array,
  matrix: Float64Array,
): void {
  const width = v.length;
  for (let a = 0; a < width; a++) {
    const sum = sums[next + a];
    const rowA = a * width;
    const va = v[a];
    for (let c = a, at = 0; c < width; c++) {
      const rowC = c * width;
      const vc = v[c];
      const ac = matrix[rowA + c];
      for (let b = a; b <= c; b++) {
        sum[at++] += va * matrix[rowC + b] + v[b] * ac + vc * matrix[rowA + b];
      }
    }
  }
}
