// See docs/methods.md#moments.
import { type Duration, varianceOf } from "../model/durations/duration";
import { tabulate } from "../numerics/arrays";
import { solveFixedPoint } from "../numerics/gmres";
import { packed, pairAt, tripleAt } from "../numerics/packed";
import { heartbeat } from "../work/work";
import { ByVisit } from "./by-visit";
import { addSymmetric, lengthFor, merged, type Order, type Slice } from "./slices";
import type { WalkSetup } from "./walk";

/** Later than every interval. Unlike Infinity, it keeps the arithmetic in integers. */
const FAR_FUTURE = 1e9;

/**
 * What an interval does to F. A visit sets y_c := h_c = β_c(x) at each of its slots c, where
 * x = Ψ(y), and so adds their slices at those values. A switch-over adds β(x) times its length.
 */
interface Step {
  /** A visit's slots, each with β″ over β′. */
  slots: { slot: number; beta: number }[];
  /** The first slot after it, from which its variables are numbered. */
  next: number;
  /** The queue of each later slot, if that is due; else −1. */
  queues: Int32Array;
  length: number;
  /** β″ and β‴ over β′, times the mean time that each service or the switch-over takes of it, and summed. */
  bends: [number, number];
  /** The queues that it serves exhaustively, for which Ψ holds h_c itself, and 1/(1 − their load). */
  exhaustive: number[];
  busyFactor: number;
  /** Ψ′. */
  slope: Float64Array;
}

/** β″ and β‴ over β′. β is 1 − B̃ for a service, and −log S̃ for a switch-over. */
function betaOf(time: Duration, isService: boolean): [number, number] {
  const { mean } = time;
  const [second, third] = isService
    ? [time.moment(2), time.moment(3)]
    : [varianceOf(time), time.moment(3) - 3 * mean * varianceOf(time) - mean ** 3];
  return mean > 0 ? [-second / mean, third / mean] : [0, 0];
}

/** The first three cumulants of the numbers waiting, for variances. O(N⁴) a cycle, whatever the batches. */
export class Cumulants {
  /** By slot. */
  readonly slices: Slice[];
  /** The slots after the present visit that can have customers. */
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
  private readonly through: Float64Array;
  /** Zeros: the slice of a switch-over. */
  private readonly nothing: Float64Array;

  constructor(private readonly setup: WalkSetup) {
    const { system, schedule, shares } = setup;
    const { size, b, arrivalRate, stops, cycle, rho } = system;
    const width = (this.width = schedule.horizon);
    this.matrix = new Float64Array(width * width);
    this.vector = new Float64Array(width);
    this.through = new Float64Array(width);
    this.nothing = new Float64Array(lengthFor(3, width + 1));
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
    this.slices = schedule.queues.map((queue, n) => ({
      first:
        rho[queue] *
        cycle *
        shares.between(
          schedule.opens(n),
          Math.min(2 * schedule.visitOf(n), schedule.deadline(n) + 1),
        ),
      second: second[n],
      third: new Float64Array(),
    }));
    this.solve(3).forEach((slice, n) => (this.slices[n].third = slice));
  }

  private stepOf(t: number): Step {
    const { system, schedule, shares, serving } = this.setup;
    const { service, rho, cycle } = system;
    const stop = t >> 1;
    const isVisit = t % 2 === 0;
    const next = schedule.firstSlot(stop + 1);
    const length = cycle * shares.interval[t];
    const slots: Step["slots"] = [];
    const exhaustive: number[] = [];
    const bends: Step["bends"] = [0, 0];
    let busyFactor = 1;
    if (isVisit) {
      for (let slot = schedule.firstSlot(stop); slot < next; slot++) {
        const i = schedule.queues[slot];
        const beta = betaOf(service[i], true);
        for (let k = 0; k < 2; k++) bends[k] += cycle * rho[i] * shares.window[slot] * beta[k];
        slots.push({ slot, beta: beta[0] });
      }
      for (const n of serving[stop].exhaustive) exhaustive.push(schedule.queues[n]);
      busyFactor = 1 / exhaustive.reduce((free, i) => free - rho[i], 1);
    } else {
      const beta = betaOf(system.stops[stop].switchover, false);
      for (let k = 0; k < 2; k++) bends[k] = length * beta[k];
    }
    const queues = new Int32Array(this.width).fill(-1);
    const slope = new Float64Array(this.width);
    schedule.due(t).forEach((n, i) => {
      if (n < next || n === Infinity) return;
      queues[n - next] = i;
      slope[n - next] = busyFactor * rho[i];
    });
    return { slots, next, queues, length, bends, exhaustive, busyFactor, slope };
  }

  /** Solves for the slices' terms of one order. The unknowns are their partial sums as a cycle begins. */
  private solve(order: Order): Float64Array[] {
    const { width, steps } = this;
    const { schedule } = this.setup;
    const { slots, stops } = schedule;
    const { sums, cycle } = this.cycleOf(order, steps, slots);
    const unknowns = order === 2 ? packed(0, width) : packed(0, 0, width);
    const constant = cycle(new Float64Array(unknowns), true);
    let state: Float64Array;
    if (order === 2 || slots === stops) state = solveFixedPoint((x) => cycle(x, false), constant);
    else {
      const byVisit = new ByVisit(schedule);
      const visits = steps.map((step, t) => ({
        ...step,
        slots: step.slots.slice(0, 1).map(({ beta }) => ({ slot: t >> 1, beta })),
        next: (t >> 1) + 1,
        slope: byVisit.form(step.slope, step.next),
      }));
      const small = this.cycleOf(order, visits, stops).cycle;
      state = byVisit.anyBySlot(solveFixedPoint((x) => small(x, false), byVisit.state(constant)));
      // Once each variable has been replaced, the terms are right slot by slot too.
      for (let done = 0; done < width; done += slots) {
        cycle(state, false);
        for (let k = 0; k < unknowns; k++) state[k] += constant[k];
      }
    }
    cycle(state, true);
    return sums
      .slice(0, slots)
      .map((slice, n) => this.withArrivals(order, n, slice, 2 * schedule.visitOf(n)));
  }

  /** A function that takes a state through one cycle of `steps`, in place, and the slices that it fills. */
  private cycleOf(
    order: Order,
    steps: Step[],
    slots: number,
  ): { sums: Float64Array[]; cycle: (state: Float64Array, withSource: boolean) => Float64Array } {
    const width = steps[0].slope.length;
    const sums = tabulate(slots + width, () => new Float64Array(lengthFor(order, width + 1)));
    const cycle = (state: Float64Array, withSource: boolean): Float64Array => {
      for (const slice of sums) slice.fill(0);
      for (let n = 0, at = 0; n < width; n++) {
        for (let k = 0, end = lengthFor(order, width - n); k < end; k++) sums[n][k] = state[at++];
      }
      for (let t = 0; t < steps.length; t++) this.pass(order, steps[t], t, sums, withSource);
      for (let n = 0, at = 0; n < width; n++) {
        for (let k = 0, end = lengthFor(order, width - n); k < end; k++) {
          state[at++] = sums[slots + n][k];
        }
      }
      return state;
    };
    return { sums, cycle };
  }

  /** Adds interval t's contribution to the later slices, except the term that `withArrivals` adds. */
  private pass(
    order: Order,
    step: Step,
    t: number,
    sums: Float64Array[],
    withSource: boolean,
  ): void {
    const { matrix, vector, through } = this;
    const { slots, next, slope, length, bends } = step;
    const width = slope.length;
    const isVisit = slots.length > 0;
    if (length === 0 || (!isVisit && !(withSource && (bends[0] !== 0 || bends[1] !== 0)))) return;
    const own = this.sliceOf(order, step, sums, withSource);

    if (order === 2) {
      const bend = (own[0] + (withSource ? bends[0] : 0)) / 2;
      for (let a = 0; a < width; a++) vector[a] = own[a + 1] + bend * slope[a];
      for (let a = 0; a < width; a++) {
        const slice = sums[next + a];
        for (let c = a; c < width; c++) slice[c - a] += slope[a] * vector[c] + slope[c] * vector[a];
      }
      return;
    }

    heartbeat();
    const curve = withSource ? this.curveOf(step) : undefined;
    const bend = (own[0] + (withSource ? bends[1] : 0)) / 6;
    for (let a = 0; a < width; a++) vector[a] = own[packed(0, a + 1)] / 2 + bend * slope[a];
    // The second-order slices, through h_c″ = Ψ″ + β_c″Ψ′Ψ′.
    if (curve && isVisit) this.addGradients(step, t);
    for (let c = 0; c < width; c++) {
      for (let a = 0, row = packed(1, c + 1); a <= c; a++) {
        const source = curve ? bends[0] * curve[c * width + a] : 0;
        matrix[c * width + a] = matrix[a * width + c] =
          own[row + a] + slope[a] * vector[c] + slope[c] * vector[a] + source;
      }
    }
    addSymmetric(sums, next, slope, matrix);
    if (curve && isVisit) addSymmetric(sums, next, through, curve);
  }

  /** A visit's slices as one. To first order every h_c is x, which becomes its first variable. */
  private sliceOf(
    order: Order,
    { slots }: Step,
    sums: Float64Array[],
    withSource: boolean,
  ): Float64Array {
    if (slots.length === 0) return this.nothing;
    const slices = slots.map(({ slot }) =>
      withSource ? this.withArrivals(order, slot, sums[slot].slice(), FAR_FUTURE) : sums[slot],
    );
    return merged(order, slices, this.width);
  }

  /**
   * Takes the derivative of F's second-order terms in each h_c of the visit in interval t, as a
   * linear form in y. Puts their sum in `through`, and adds β_c″/2 times each to `vector`.
   */
  private addGradients({ slots, slope }: Step, t: number): void {
    const { width, through, vector } = this;
    const seconds = slots.map(({ slot }) =>
      this.withArrivals(2, slot, this.slices[slot].second.slice(), FAR_FUTURE, t),
    );
    through.fill(0);
    for (let c = 0; c < slots.length; c++) {
      let inVisit = 0;
      for (let d = 0; d < slots.length; d++) inVisit += seconds[Math.min(c, d)][Math.abs(c - d)];
      for (let a = 0, at = slots.length - c; a < width; a++, at++) {
        const gradient = (at <= width ? seconds[c][at] : 0) + inVisit * slope[a];
        through[a] += gradient;
        vector[a] += (slots[c].beta * gradient) / 2;
      }
    }
  }

  /** Ψ″. */
  private curveOf({ queues, slope, busyFactor, exhaustive }: Step): Float64Array {
    const { width } = this;
    const { service, rho } = this.setup.system;
    const psi = (i: number, j: number): number => (i < 0 || j < 0 ? 0 : this.psi[2][pairAt(i, j)]);
    let bend = 0;
    const withOwn = new Float64Array(width);
    for (const i of exhaustive) {
      bend += (rho[i] * betaOf(service[i], true)[0]) / 2;
      for (const j of exhaustive) bend += psi(i, j) / 2;
      for (let a = 0; a < width; a++) withOwn[a] += psi(i, queues[a]);
    }
    for (let a = 0; a < width; a++) withOwn[a] += bend * slope[a];
    const curve = new Float64Array(width * width);
    for (let c = 0; c < width; c++) {
      for (let a = 0; a <= c; a++) {
        curve[c * width + a] = curve[a * width + c] =
          busyFactor * (psi(queues[a], queues[c]) + slope[a] * withOwn[c] + slope[c] * withOwn[a]);
      }
    }
    return curve;
  }

  /**
   * Adds ψ's own derivatives to a slot's slice, each times the mean time in the intervals
   * from ≤ t < until for which all of its slots are due at once.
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
      queues[j] = schedule.queueOf(v + j);
      opens[j] = Math.max(from, schedule.opens(v), schedule.opens(v + j));
      ends[j] = Math.min(until, schedule.deadline(v) + 1, schedule.deadline(v + j) + 1);
    }
    const psi = this.psi[order];
    for (let l = 0; l < variables; l++) {
      // No batch brings these two together, as with two classes.
      if (this.psi[2][pairAt(queues[0], queues[l])] === 0) continue;
      for (let j = order === 2 ? l : 0, at = lengthFor(order, l); j <= l; j++, at++) {
        const place =
          order === 2 ? pairAt(queues[0], queues[l]) : tripleAt(queues[0], queues[j], queues[l]);
        if (psi[place] === 0) continue;
        slice[at] +=
          system.cycle *
          shares.between(Math.max(opens[j], opens[l]), Math.min(ends[j], ends[l])) *
          psi[place];
      }
    }
    return slice;
  }
}
