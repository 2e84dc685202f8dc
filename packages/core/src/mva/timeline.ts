// See docs/methods.md#mean-value-analysis.
import type { MeanSystem } from "../model/mean-system";
import type { Schedule } from "../model/schedule";
import type { Shares } from "../model/shares";
import { tabulate, wrap } from "../numerics/arrays";
import { type Field, REALS } from "../numerics/field";
import { type Layout, layOutUnknowns } from "./layout";

/** The arrivals in a range of phases, and the number of later `visits` to compute times for. */
export interface Arrivals {
  firstPhase: number;
  lastPhase: number;
  /** The first visit in those phases or after them. */
  firstVisit: number;
  visits: number;
}

/** What a pass along the timeline works on, from some first visit on. */
export interface Pass {
  /** By interval, at `placeOf`: the direct part of R other than `work`, and afterwards the running sum of R. */
  times: Float64Array;
  /** By slot, from that visit's first: the work that is there for it, and afterwards the time until that is done. */
  work: Float64Array;
}

/** Room for a pass from the start of a visit to a slot this far on, and through that slot's visit. */
export function passOver({ slots, stops }: Schedule, reach: number): Pass {
  return {
    times: new Float64Array(2 * reach + 4),
    work: new Float64Array(reach + 2 * (slots - stops + 1)),
  };
}

/** Interval t's index in `times`. Index 0 stays zero, and 1 is the switch-over before `firstVisit`. */
export const placeOf = (t: number, firstVisit: number): number => t - 2 * firstVisit + 2;

/**
 * The mean times R that an arrival spends in each later interval. R is a direct part (a
 * switch-over, or work already present) plus, at a visit, the work that arrives during its window.
 * The coefficients do not depend on the interval of arrival, so one pass serves a whole range of
 * phases.
 */
export class Timeline {
  readonly field: Field;
  // By slot.
  /** Its queue's load; 0 if it serves nobody. */
  readonly rho: Float64Array;
  /** 1/(1 − Σρ), over the exhaustive slots that go before it in its visit. */
  readonly overtaking: Float64Array;
  /** For the last slot of a visit, the same over all of them; else 0. */
  readonly busyFactor: Float64Array;
  /** The intervals back from the visit to just before its window, and to its window's last earlier one. */
  private readonly sinceOpening: Int32Array;
  private readonly sinceClosing: Int32Array;
  /** By interval: E[residual service or switch-over time · 1{that interval}]. */
  readonly residual: Float64Array;
  private readonly s: Float64Array;
  /** For the phases from `earliest` to the end of the first cycle: each one's first interval. */
  private readonly starts: Int32Array;
  private readonly earliest: number;
  /** Σ p_u over u < t, for t from the first of those on. */
  private readonly elapsed: Float64Array;

  constructor(
    readonly system: MeanSystem,
    readonly schedule: Schedule,
    readonly shares: Shares,
    readonly layout: Layout = layOutUnknowns(schedule),
  ) {
    const { stops, service, lambda, cycle } = system;
    const { slots } = schedule;
    const field = (this.field = system.field ?? REALS);
    this.rho = new Float64Array(slots);
    this.overtaking = new Float64Array(slots);
    this.busyFactor = new Float64Array(slots);
    this.sinceOpening = new Int32Array(slots);
    this.sinceClosing = new Int32Array(slots);
    this.residual = new Float64Array(2 * stops.length);
    this.s = new Float64Array(system.s);
    let n = 0;
    stops.forEach((stop, v) => {
      let free = 1;
      for (const { queue } of stop.slots) {
        this.rho[n] = schedule.serves(n) ? system.rho[queue] : 0;
        this.overtaking[n] = field.over(1, free);
        if (schedule.isExhaustive(n)) free -= this.rho[n];
        this.sinceOpening[n] = 2 * v - schedule.opens(n) + 1;
        this.sinceClosing[n] = Math.max(1, 2 * v - schedule.deadline(n));
        const rate = field.times(shares.window[n++], lambda[queue]);
        this.residual[2 * v] += field.over(field.times(rate, service[queue].moment(2)), 2);
      }
      this.busyFactor[n - 1] = field.over(1, free);
      this.residual[2 * v + 1] = cycle > 0 ? field.over(stop.switchover.moment(2), 2 * cycle) : 0;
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
   * Writes the direct part of each R, without the arrival's own work: the work found waiting for a
   * slot, the mean of a switch-over, and the residual of the service or switch-over in progress.
   */
  writeDirectTimes(r: Float64Array, arrivals: Arrivals, { times, work }: Pass): void {
    const { rho, residual, s, elapsed, busyFactor, schedule, field } = this;
    const { offset, firstPhase, ownPhase } = this.layout;
    const { phases, stops } = schedule;
    const { firstVisit, visits } = arrivals;
    const from = this.startOf(arrivals.firstPhase);
    const to = this.startOf(arrivals.lastPhase + 1);
    const origin = this.starts[0];
    const start = elapsed[from - origin];
    const share = elapsed[to - origin] - start;
    let v = wrap(firstVisit, stops);
    let n = schedule.firstSlot(v);
    // Phases are numbered from the start of the current visit's cycle.
    let before = arrivals.firstPhase - 1 - (((firstVisit - v) / stops) | 0) * phases;
    let last = before + 1 + arrivals.lastPhase - arrivals.firstPhase;
    times[1] = from & 1 ? residual[wrap(from, 2 * stops)] : 0;
    for (let k = 2, at = 0, t = 2 * firstVisit; k < 2 * visits + 2; k += 2, t += 2) {
      do {
        let waiting = 0;
        if (last >= firstPhase[n] && rho[n] > 0) {
          waiting = r[offset[n] + Math.min(last, ownPhase[n])];
          if (before >= firstPhase[n]) waiting -= r[offset[n] + before];
        }
        work[at++] = field.times(rho[n], waiting);
      } while (busyFactor[n++] === 0);
      times[k] = t < to ? residual[2 * v] : 0;
      times[k + 1] =
        t + 1 < to
          ? field.times(s[v], elapsed[t + 1 - origin] - start) + residual[2 * v + 1]
          : field.times(s[v], share);
      if (++v === stops) {
        v = n = 0;
        before -= phases;
        last -= phases;
      }
    }
  }

  /** Turns the direct parts into running sums, in place, over `count` visits from `firstVisit`. */
  accumulate({ times, work }: Pass, firstVisit: number, count: number): void {
    const { rho, overtaking, busyFactor, sinceOpening, sinceClosing, schedule, field } = this;
    let total = times[1];
    let n = schedule.firstSlot(wrap(firstVisit, schedule.stops));
    for (let k = 2, at = 0; k < 2 * count + 2; k += 2) {
      // The work of the visit so far, without what arrives during it.
      let ahead = times[k];
      do {
        const closed = sinceClosing[n] === 1 ? total : times[Math.max(0, k - sinceClosing[n])];
        ahead += work[at];
        work[at++] = total + field.times(overtaking[n], ahead);
        ahead += field.times(rho[n], closed - times[Math.max(0, k - sinceOpening[n])]);
      } while (busyFactor[n++] === 0);
      times[k] = total += field.times(busyFactor[n - 1], ahead);
      times[k + 1] = total += times[k + 1];
      if (n === rho.length) n = 0;
    }
  }
}
