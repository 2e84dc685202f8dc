// See docs/methods.md#mean-value-analysis.
import type { Batches } from "../model/batches";
import { wrap } from "../numerics/arrays";
import { type Pass, passOver, placeOf, type Timeline } from "./timeline";

/**
 * The equations of mean value analysis, as the map r ↦ F(r) + c on the unknowns of `Layout`. By
 * Little's law, row n is the time that the arrivals of n's window spend in each phase: the paper's
 * (37) and (38). One pass along the timeline gives a whole row, so F costs O(NM).
 */
export class Equations {
  private readonly pass: Pass;
  private readonly row: Float64Array;
  private readonly mates: Float64Array;
  // By slot.
  /** The time that its visit gains for each unit of time's arrivals: ρ times the visit's `busyFactor`. */
  private readonly growth: Float64Array;
  /** `overtaking`, as a share of the visit's `busyFactor`. */
  private readonly reach: Float64Array;
  /** What the earlier arrivals for the slot add to its wait: see `closeRow`. */
  private readonly closing: Float64Array;

  constructor(readonly timeline: Timeline) {
    const { system, schedule, field, rho, overtaking } = timeline;
    this.pass = passOver(schedule, schedule.horizon);
    this.row = new Float64Array(2 * schedule.horizon + 4);
    const busyFactor = timeline.busyFactor.slice();
    for (let n = schedule.slots - 2; n >= 0; n--) busyFactor[n] ||= busyFactor[n + 1];
    this.growth = busyFactor.map((factor, n) => field.times(rho[n], factor));
    this.reach = busyFactor.map((factor, n) => field.over(overtaking[n], factor));
    this.closing = overtaking.map((factor, n) => {
      const gain = field.times(rho[n], factor);
      return schedule.isExhaustive(n) ? field.over(1, 1 - gain) : gain;
    });
    this.mates = new Float64Array(system.size);
  }

  /**
   * Writes F(r) + c to `out`. If `out` is `r` itself, each row sees the rows before it already
   * updated: a Gauss–Seidel sweep, which has the same fixed point and converges faster.
   */
  applyWithConstant(r: Float64Array, out: Float64Array): void {
    const { timeline } = this;
    const { times } = this.pass;
    const { serving, offset, firstPhase, ownPhase, firstVisit } = timeline.layout;
    for (const n of serving) {
      const reached = this.timesAhead(r, n);
      for (let j = firstPhase[n]; j < ownPhase[n]; j++) {
        out[offset[n] + j] = times[placeOf(timeline.startOf(j + 1) - 1, firstVisit[n])];
      }
      this.closeRow(n, reached, out);
    }
  }

  /** c. */
  constant(): Float64Array {
    const zero = new Float64Array(this.timeline.layout.unknowns);
    const c = zero.slice();
    this.applyWithConstant(zero, c);
    return c;
  }

  /** Writes F(r) to `out`: the inner loop, which merges the timeline's two passes and sums by phase. */
  apply(r: Float64Array, out: Float64Array): void {
    const { row, growth, reach } = this;
    const { busyFactor: ends, schedule, layout, field } = this.timeline;
    const { serving, offset, firstPhase, lastPhase, ownPhase, firstVisit } = layout;
    const { phases, slots } = schedule;
    for (const n of serving) {
      const start = schedule.firstSlot(firstVisit[n]);
      let c = wrap(start, slots);
      // The phase before n's window, numbered from the start of the current slot's cycle.
      let before = firstPhase[n] - 1 - (((start - c) / slots) | 0) * phases;
      const width = lastPhase[n] - firstPhase[n] + 1;
      // The time so far, and as the present visit began.
      let total = 0;
      let began = 0;
      row[1] = 0;
      for (let left = n - start; left > 0; left--) {
        const first = firstPhase[c];
        const last = lastPhase[c];
        const own = ownPhase[c];
        if (first <= last) {
          // Customers of this slot who are already waiting, then those who arrive later.
          let waiting = before + width < first ? 0 : r[offset[c] + Math.min(before + width, own)];
          waiting -= before >= first ? r[offset[c] + before] : row[first - 1 - before];
          waiting += last === own ? began : row[Math.max(0, last - before)];
          total += field.times(growth[c], waiting);
        }
        if (ends[c] > 0) row[own - before] = row[own - before + 1] = began = total;
        if (++c === slots) {
          c = 0;
          before -= phases;
        }
      }
      out.set(row.subarray(1, 1 + ownPhase[n] - firstPhase[n]), offset[n] + firstPhase[n]);
      this.closeRow(n, began + field.times(total - began, reach[n]), out);
    }
  }

  /** E[wait · 1{slot n serves it}], for a customer of n's queue: of any batch, or of one of `batches`. */
  wait(r: Float64Array, n: number, batches?: Batches): number {
    const { layout, rho, overtaking, field } = this.timeline;
    const { offset, lastPhase, ownPhase } = layout;
    if (!batches) return r[offset[n] + ownPhase[n]];
    const gain = field.times(overtaking[n], rho[n]);
    return this.timesAhead(r, n, batches) + field.times(gain, r[offset[n] + lastPhase[n]]);
  }

  /** Writes the part of `wait` that has elapsed by the end of each of the ascending `intervals`. */
  waitUntil(r: Float64Array, n: number, intervals: readonly number[], out: Float64Array): void {
    const { timeline } = this;
    const { offset, firstPhase, ownPhase, firstVisit } = timeline.layout;
    const visit = 2 * timeline.schedule.visitOf(n);
    // The unknowns hold this at the ends of phases; other intervals need a pass over the timeline.
    let worked = false;
    for (let k = 0, j = firstPhase[n]; k < intervals.length; k++) {
      const t = intervals[k];
      while (j < ownPhase[n] && timeline.startOf(j + 1) <= t) j++;
      if (t >= visit || t + 1 === timeline.startOf(j + 1)) out[k] = r[offset[n] + j];
      else {
        if (!worked) this.timesAhead(r, n);
        worked = true;
        out[k] = this.pass.times[placeOf(t, firstVisit[n])];
      }
    }
  }

  /**
   * Fills `pass` for a customer that slot n will serve. Returns its wait, but for the service of
   * the customers that it finds waiting for that slot.
   */
  private timesAhead(
    r: Float64Array,
    n: number,
    batches: Batches = this.timeline.system.batches,
  ): number {
    const { timeline, pass } = this;
    const { system, schedule, shares, layout, field } = timeline;
    const { meanCount, pairs } = batches;
    const arrivals = timeline.arrivalsOf(
      layout.firstPhase[n],
      layout.lastPhase[n],
      schedule.visitOf(n),
    );
    const i = schedule.queueOf(n);
    const own = n - schedule.firstSlot(arrivals.firstVisit);
    timeline.writeDirectTimes(r, arrivals, pass);
    if (meanCount[i] > 0) this.addMates(n, batches);
    const ownWork = field.times(field.times(shares.window[n], system.b[i]), pairs[i]);
    pass.work[own] = field.over(ownWork, meanCount[i] || 1);
    timeline.accumulate(pass, arrivals.firstVisit, arrivals.visits);
    return pass.work[own];
  }

  /** Adds the work of the κ_j = E[K_i K_j]/E[K_i] batch mates at each other queue j to its due slot. */
  private addMates(n: number, batches: Batches): void {
    const { timeline, mates } = this;
    const { work } = this.pass;
    const { schedule, system, field } = timeline;
    const { firstPhase, lastPhase, firstVisit } = timeline.layout;
    const { slots, phases } = schedule;
    const i = schedule.queueOf(n);
    mates.fill(0);
    batches.law.addMates(i, mates);
    mates[i] = 0;
    const perCustomer = field.over(1, batches.meanCount[i]);
    const start = schedule.firstSlot(firstVisit[n]);
    let c = wrap(start, slots);
    let shift = (((start - c) / slots) | 0) * phases;
    for (let at = 0; at < n - start; at++) {
      const j = schedule.queues[c];
      if (mates[j] > 0) {
        const from = Math.max(firstPhase[n], firstPhase[c] + shift);
        const to = Math.min(lastPhase[n], lastPhase[c] + shift) + 1;
        if (from < to) {
          const theirs = field.times(system.b[j], field.times(mates[j], perCustomer));
          work[at] += field.times(timeline.shareOf(from, to), theirs);
        }
      }
      if (++c === slots) {
        c = 0;
        shift += phases;
      }
    }
  }

  /** Writes the row's last unknown, the whole wait, adding the service of earlier arrivals for slot n. */
  private closeRow(n: number, reached: number, out: Float64Array): void {
    const { layout, field } = this.timeline;
    const { offset, lastPhase, ownPhase } = layout;
    const gated = lastPhase[n] < ownPhase[n];
    out[offset[n] + ownPhase[n]] = gated
      ? reached + field.times(this.closing[n], out[offset[n] + lastPhase[n]])
      : field.times(this.closing[n], reached);
  }
}
