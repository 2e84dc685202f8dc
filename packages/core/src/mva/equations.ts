// See docs/methods.md#mean-value-analysis.
import { wrap } from "../numerics/arrays";
import { placeOf, type Timeline } from "./timeline";

/**
 * The equations of mean value analysis, as the map r ↦ F(r) + c on the unknowns of `Layout`. By
 * Little's law, row n is the time that the arrivals of n's window spend in each phase: the paper's
 * (37) and (38). One pass along the timeline gives a whole row, so F costs O(NM).
 */
export class Equations {
  private readonly times: Float64Array;
  private readonly row: Float64Array;
  private readonly mates: Float64Array;
  /** By stop: ρ/(1 − ρ) if exhaustive, else ρ. */
  private readonly gain: Float64Array;

  constructor(readonly timeline: Timeline) {
    const { system, schedule, rho, busyFactor } = timeline;
    this.times = new Float64Array(2 * schedule.horizon + 4);
    this.row = new Float64Array(2 * schedule.horizon + 4);
    this.mates = new Float64Array(system.size);
    this.gain = rho.map((load, v) => load * busyFactor[v]);
  }

  /**
   * Writes F(r) + c to `out`. If `out` is `r` itself, each row sees the rows before it already
   * updated: a Gauss–Seidel sweep, which has the same fixed point and converges faster.
   */
  applyWithConstant(r: Float64Array, out: Float64Array): void {
    const { timeline, times } = this;
    const { serving, offset, firstPhase, ownPhase, firstVisit } = timeline.layout;
    for (const n of serving) {
      const reached = this.timesAhead(r, n);
      for (let j = firstPhase[n]; j < ownPhase[n]; j++) {
        out[offset[n] + j] = times[placeOf(timeline.startOf(j + 1) - 1, firstVisit[n])];
      }
      this.closeRow(n, reached, out);
    }
  }

  /** Writes F(r) to `out`: the inner loop, which merges the timeline's two passes and sums by phase. */
  apply(r: Float64Array, out: Float64Array): void {
    const { row, gain } = this;
    const { serving, offset, firstPhase, lastPhase, ownPhase, firstVisit } = this.timeline.layout;
    const { phases, stops } = this.timeline.schedule;
    for (const n of serving) {
      let v = wrap(firstVisit[n], stops);
      // The phase before n's window, numbered from the start of the current visit's cycle.
      let before = firstPhase[n] - 1 - (((firstVisit[n] - v) / stops) | 0) * phases;
      const width = lastPhase[n] - firstPhase[n] + 1;
      let total = 0;
      row[1] = 0;
      for (let left = n - firstVisit[n]; left > 0; left--) {
        const first = firstPhase[v];
        const last = lastPhase[v];
        const own = ownPhase[v];
        if (first <= last) {
          // Customers of this visit who are already waiting, then those who arrive later.
          let waiting = before + width < first ? 0 : r[offset[v] + Math.min(before + width, own)];
          waiting -= before >= first ? r[offset[v] + before] : row[first - 1 - before];
          total += gain[v] * (waiting + (last === own ? total : row[Math.max(0, last - before)]));
        }
        row[own - before] = row[own - before + 1] = total;
        if (++v === stops) {
          v = 0;
          before -= phases;
        }
      }
      out.set(row.subarray(1, 1 + ownPhase[n] - firstPhase[n]), offset[n] + firstPhase[n]);
      this.closeRow(n, total, out);
    }
  }

  /** E[wait · 1{stop n serves it}], for a customer of n's queue. */
  wait(r: Float64Array, n: number): number {
    const { offset, ownPhase } = this.timeline.layout;
    return r[offset[n] + ownPhase[n]];
  }

  /** Writes the part of `wait` that has elapsed by the end of each of the ascending `intervals`. */
  waitUntil(r: Float64Array, n: number, intervals: readonly number[], out: Float64Array): void {
    const { timeline, times } = this;
    const { offset, firstPhase, ownPhase, firstVisit } = timeline.layout;
    // The unknowns hold this at the ends of phases; other intervals need a pass over the timeline.
    let worked = false;
    for (let k = 0, j = firstPhase[n]; k < intervals.length; k++) {
      const t = intervals[k];
      while (j < ownPhase[n] && timeline.startOf(j + 1) <= t) j++;
      if (t >= 2 * n || t + 1 === timeline.startOf(j + 1)) out[k] = r[offset[n] + j];
      else {
        if (!worked) this.timesAhead(r, n);
        worked = true;
        out[k] = times[placeOf(t, firstVisit[n])];
      }
    }
  }

  /**
   * Fills `times` for a customer that stop n will serve. Returns the time until that visit, plus
   * the residual service at it and the service of the batch mates ahead in the same queue.
   */
  private timesAhead(r: Float64Array, n: number): number {
    const { timeline, times } = this;
    const { system, shares, layout } = timeline;
    const { meanCount, pairs } = system.batches;
    const arrivals = timeline.arrivalsOf(layout.firstPhase[n], layout.lastPhase[n], n);
    const i = system.stops[n].queue;
    timeline.writeDirectTimes(r, arrivals, times);
    if (meanCount[i] > 0) this.addMates(n);
    timeline.accumulate(times, arrivals.firstVisit, arrivals.visits - 1);
    const underWay = layout.lastPhase[n] === layout.ownPhase[n] ? timeline.residual[2 * n] : 0;
    const matesAhead = (shares.window[n] * system.b[i] * pairs[i]) / (meanCount[i] || 1);
    return times[2 * arrivals.visits - 1] + underWay + matesAhead;
  }

  /** Adds the work of the κ_j = E[K_i K_j]/E[K_i] batch mates at each other queue j to its due visit. */
  private addMates(n: number): void {
    const { timeline, times, mates } = this;
    const { stops, b, batches } = timeline.system;
    const { firstPhase, lastPhase, firstVisit } = timeline.layout;
    const i = stops[n].queue;
    mates.fill(0);
    batches.law.addMates(i, mates);
    mates[i] = 0;
    let v = wrap(firstVisit[n], stops.length);
    let shift = (((firstVisit[n] - v) / stops.length) | 0) * timeline.schedule.phases;
    for (let k = 2, end = placeOf(2 * n, firstVisit[n]); k < end; k += 2) {
      const j = stops[v].queue;
      if (mates[j] > 0) {
        const from = Math.max(firstPhase[n], firstPhase[v] + shift);
        const to = Math.min(lastPhase[n], lastPhase[v] + shift) + 1;
        if (from < to) {
          times[k] += (timeline.shareOf(from, to) * b[j] * mates[j]) / batches.meanCount[i];
        }
      }
      if (++v === stops.length) {
        v = 0;
        shift += timeline.schedule.phases;
      }
    }
  }

  /** Writes the row's last unknown, the whole wait, adding the service of earlier arrivals for visit n. */
  private closeRow(n: number, reached: number, out: Float64Array): void {
    const { layout, rho, busyFactor } = this.timeline;
    const { offset, lastPhase, ownPhase } = layout;
    const gated = lastPhase[n] < ownPhase[n];
    out[offset[n] + ownPhase[n]] = gated
      ? reached + rho[n] * out[offset[n] + lastPhase[n]]
      : reached * busyFactor[n];
  }
}
