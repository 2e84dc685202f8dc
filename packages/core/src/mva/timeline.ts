import type { Schedule } from "../model/schedule";
import type { Shares } from "../model/shares";
import type { System } from "../model/system";
import { wrap } from "../numerics/arrays";

/**
 * How a delay spreads forwards. Time spent in one interval brings arrivals, which lengthen the
 * visits that serve them, and so on:
 *
 *     R(2n) = (what is owed there + ρ Σ R(u) over n's window before 2n) / (1 − ρ if exhaustive)
 *
 * The coefficients do not depend on where the delay began. So one pass with running sums gives
 * all the R that follow from any *sources*, the times that each interval is owed directly.
 */
export class Timeline {
  // By stop.
  /** 1/(1 − ρ) at an exhaustive stop, else 1. */
  private readonly stretch: Float64Array;
  private readonly gain: Float64Array;
  /** How far before the visit its window begins and, the visit itself aside, ends. */
  private readonly sinceOpening: Int32Array;
  private readonly sinceClosing: Int32Array;

  constructor(
    readonly system: System,
    readonly schedule: Schedule,
    readonly shares: Shares,
  ) {
    const { stops, rho } = system;
    this.stretch = new Float64Array(stops.length);
    this.gain = new Float64Array(stops.length);
    this.sinceOpening = new Int32Array(stops.length);
    this.sinceClosing = new Int32Array(stops.length);
    stops.forEach(({ queue }, v) => {
      const deadline = schedule.deadline(v);
      this.stretch[v] = deadline === 2 * v ? 1 / (1 - rho[queue]) : 1;
      this.gain[v] = rho[queue] * this.stretch[v];
      this.sinceOpening[v] = 2 * v - schedule.opens(v) + 1;
      this.sinceClosing[v] = Math.max(1, 2 * v - deadline);
    });
  }

  /**
   * Turns sources into running sums of R, in place, over `count` visits from `first`. Interval t
   * has the place `placeOf(t, first)`; place 0 stays zero, and place 1 is the switch-over before.
   */
  spread(sums: Float64Array, first: number, count: number): void {
    const { stretch, gain, sinceOpening, sinceClosing } = this;
    const stops = stretch.length;
    let total = sums[1];
    for (let k = 2, v = wrap(first, stops); k < 2 * count + 2; k += 2) {
      const closed = sinceClosing[v] === 1 ? total : sums[Math.max(0, k - sinceClosing[v])];
      const window = closed - sums[Math.max(0, k - sinceOpening[v])];
      sums[k] = total += stretch[v] * sums[k] + gain[v] * window;
      sums[k + 1] = total += sums[k + 1];
      if (++v === stops) v = 0;
    }
  }
}

export const placeOf = (interval: number, first: number): number => interval - 2 * first + 2;
