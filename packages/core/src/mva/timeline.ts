import type { Schedule } from "../model/schedule";
import type { Shares } from "../model/shares";
import type { System } from "../model/system";
import { tabulate, wrap } from "../numerics/arrays";
import { type Layout, layOutUnknowns } from "./layout";

/** The batches that arrive in some whole phases, and the visits ahead of them that matter. */
export interface Arrivals {
  firstPhase: number;
  lastPhase: number;
  /** The first visit in those phases or after them. */
  firstVisit: number;
  visits: number;
}

/** Where interval t is in a list of times. Place 0 stays zero; place 1 is the switch-over before. */
export const placeOf = (t: number, firstVisit: number): number => t - 2 * firstVisit + 2;

/**
 * The times R that lie ahead of an arrival, interval by interval. Each interval is *owed* some
 * time directly. Time spent in it then brings arrivals, which lengthen the visits that serve them:
 *
 *     R(2n) = (what visit n is owed + ρ Σ R(u) over n's window before 2n) / (1 − ρ if exhaustive)
 *
 * The coefficients do not depend on when the arrival came, so one pass with running sums serves
 * all the arrivals of any stretch of phases together.
 */
export class Timeline {
  readonly layout: Layout;
  // By stop.
  /** Its queue's load; 0 if it serves nobody. */
  readonly rho: Float64Array;
  /** 1/(1 − ρ) at an exhaustive stop, else 1. */
  readonly stretch: Float64Array;
  /** How far before the visit its window begins and, the visit itself aside, ends. */
  private readonly sinceOpening: Int32Array;
  private readonly sinceClosing: Int32Array;
  /** By interval: what is left of the service or the switch-over under way, times its indicator. */
  readonly residual: Float64Array;
  private readonly s: Float64Array;
  /** For the phases from `earliest` to the end of the first cycle: each one's first interval. */
  private readonly starts: Int32Array;
  private readonly earliest: number;
  /** Σ p_u over u < t, for t from the first of those on. */
  private readonly elapsed: Float64Array;

  constructor(
    readonly system: System,
    readonly schedule: Schedule,
    readonly shares: Shares,
  ) {
    const { stops, service, lambda, cycle } = system;
    this.layout = layOutUnknowns(schedule);
    this.rho = new Float64Array(stops.length);
    this.stretch = new Float64Array(stops.length);
    this.sinceOpening = new Int32Array(stops.length);
    this.sinceClosing = new Int32Array(stops.length);
    this.residual = new Float64Array(2 * stops.length);
    this.s = new Float64Array(system.s);
    stops.forEach(({ queue, switchover }, v) => {
      const deadline = schedule.deadline(v);
      this.rho[v] = schedule.serves(v) ? system.rho[queue] : 0;
      this.stretch[v] = deadline === 2 * v ? 1 / (1 - this.rho[v]) : 1;
      this.sinceOpening[v] = 2 * v - schedule.opens(v) + 1;
      this.sinceClosing[v] = Math.max(1, 2 * v - deadline);
      this.residual[2 * v] = (shares.window[v] * lambda[queue] * service[queue].moment(2)) / 2;
      this.residual[2 * v + 1] = cycle > 0 ? switchover.moment(2) / (2 * cycle) : 0;
    });
    const earliest = (this.earliest = schedule.phaseOf(0 - 2 * schedule.horizon));
    const starts = tabulate(
      schedule.phases + 2 - earliest,
      (j) => schedule.endOf(j + earliest - 1) + 1,
    );
    this.starts = new Int32Array(starts);
    this.elapsed = new Float64Array(starts.at(-1)! + 1 - starts[0]);
    for (let t = 1; t < this.elapsed.length; t++) {
      this.elapsed[t] =
        this.elapsed[t - 1] + shares.interval[wrap(starts[0] + t - 1, 2 * stops.length)];
    }
  }

  startOf(phase: number): number {
    return this.starts[phase - this.earliest];
  }

  /** The share of time in the phases from ≤ j < to. */
  shareOf(from: number, to: number): number {
    const origin = this.starts[0];
    return this.elapsed[this.startOf(to) - origin] - this.elapsed[this.startOf(from) - origin];
  }

  arrivalsOf(firstPhase: number, lastPhase: number, lastVisit: number): Arrivals {
    const firstVisit = (this.startOf(firstPhase) + 1) >> 1;
    return { firstPhase, lastPhase, firstVisit, visits: lastVisit - firstVisit + 1 };
  }

  /**
   * Writes what each interval is owed, to arrivals that bring no work of their own: at a visit, the
   * work that they find waiting for it; a switch-over's mean; and the rest of what is under way.
   */
  writeOwed(r: Float64Array, arrivals: Arrivals, times: Float64Array): void {
    const { rho, residual, s, elapsed } = this;
    const { offset, firstPhase, ownPhase } = this.layout;
    const { phases, stops } = this.schedule;
    const { firstVisit, visits } = arrivals;
    const from = this.startOf(arrivals.firstPhase);
    const to = this.startOf(arrivals.lastPhase + 1);
    const origin = this.starts[0];
    const start = elapsed[from - origin];
    const share = elapsed[to - origin] - start;
    let v = wrap(firstVisit, stops);
    // The phases, as they are numbered from the cycle of the visit in hand.
    let before = arrivals.firstPhase - 1 - (((firstVisit - v) / stops) | 0) * phases;
    let last = before + 1 + arrivals.lastPhase - arrivals.firstPhase;
    times[1] = from & 1 ? residual[wrap(from, 2 * stops)] : 0;
    for (let k = 2, t = 2 * firstVisit; k < 2 * visits + 2; k += 2, t += 2) {
      let waiting = 0;
      if (last >= firstPhase[v] && rho[v] > 0) {
        waiting = r[offset[v] + Math.min(last, ownPhase[v])];
        if (before >= firstPhase[v]) waiting -= r[offset[v] + before];
      }
      times[k] = rho[v] * waiting + (t < to ? residual[2 * v] : 0);
      times[k + 1] =
        t + 1 < to ? s[v] * (elapsed[t + 1 - origin] - start) + residual[2 * v + 1] : s[v] * share;
      if (++v === stops) {
        v = 0;
        before -= phases;
        last -= phases;
      }
    }
  }

  /** Turns what is owed into running sums of R, in place, over `count` visits from `firstVisit`. */
  accumulate(times: Float64Array, firstVisit: number, count: number): void {
    const { rho, stretch, sinceOpening, sinceClosing } = this;
    const { stops } = this.schedule;
    let total = times[1];
    for (let k = 2, v = wrap(firstVisit, stops); k < 2 * count + 2; k += 2) {
      const closed = sinceClosing[v] === 1 ? total : times[Math.max(0, k - sinceClosing[v])];
      const window = closed - times[Math.max(0, k - sinceOpening[v])];
      times[k] = total += stretch[v] * (times[k] + rho[v] * window);
      times[k + 1] = total += times[k + 1];
      if (++v === stops) v = 0;
    }
  }
}
