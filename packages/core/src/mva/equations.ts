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
  /** By stop: ρ, stretched. */
  private readonly gain: Float64Array;

  constructor(readonly timeline: Timeline) {
    const { system, schedule, rho, stretch } = timeline;
    this.times = new Float64Array(2 * schedule.horizon + 4);
    this.row = new Float64Array(2 * schedule.horizon + 4);
    this.mates = new Float64Array(system.size);
    this.gain = rho.map((load, v) => load * stretch[v]);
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

  /**
   * The same without c, which is the inner loop. Only visits are then owed anything, so the
   * timeline's two passes become one, with its running sums kept by phase.
   */
  apply(r: Float64Array, out: Float64Array): void {
    const { row, gain } = this;
    const { serving, offset, firstPhase, lastPhase, ownPhase, firstVisit } = this.timeline.layout;
    const { phases, stops } = this.timeline.schedule;
    for (const n of serving) {
      let v = wrap(firstVisit[n], stops);
      // The phase before n's window, as it is numbered from the cycle of the visit in hand.
      let before = firstPhase[n] - 1 - (((firstVisit[n] - v) / stops) | 0) * phases;
      const width = lastPhase[n] - firstPhase[n] + 1;
      let total = 0;
      row[1] = 0;
      for (let left = n - firstVisit[n]; left > 0; left--) {
        const first = firstPhase[v];
        const last = lastPhase[v];
        const own = ownPhase[v];
        if (first <= last) {
          // Those whom the window's arrivals find waiting for this visit, and those who come after them.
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

  /** That wait, as far as it is spent by the end of each of these intervals, which rise from its window on. */
  waitUntil(r: Float64Array, n: number, intervals: readonly number[], out: Float64Array): void {
    const { timeline, times } = this;
    const { offset, firstPhase, ownPhase, firstVisit } = timeline.layout;
    // The unknowns hold it at the ends of phases. Only elsewhere need it be worked out again.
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
   * Fills `times` for a customer that stop n will serve. Gives the time until that visit, plus
   * what the visit is owed of the service under way and of the customer's own batch mates.
   */
  private timesAhead(r: Float64Array, n: number): number {
    const { timeline, times } = this;
    const { system, shares, layout } = timeline;
    const { meanCount, pairs } = system.batches;
    const arrivals = timeline.arrivalsOf(layout.firstPhase[n], layout.lastPhase[n], n);
    const i = system.stops[n].queue;
    timeline.writeOwed(r, arrivals, times);
    if (meanCount[i] > 0) this.addMates(n);
    timeline.accumulate(times, arrivals.firstVisit, arrivals.visits - 1);
    const underWay = layout.lastPhase[n] === layout.ownPhase[n] ? timeline.residual[2 * n] : 0;
    const matesAhead = (shares.window[n] * system.b[i] * pairs[i]) / (meanCount[i] || 1);
    return times[2 * arrivals.visits - 1] + underWay + matesAhead;
  }

  /** κ = E[K_i K_j]/E[K_i] of the customer's mates join queue j, for the visit that is due there. */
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

  /** At the visit itself a customer waits for those ahead of it, whose number is in this very row. */
  private closeRow(n: number, reached: number, out: Float64Array): void {
    const { layout, rho, stretch } = this.timeline;
    const { offset, lastPhase, ownPhase } = layout;
    const gated = lastPhase[n] < ownPhase[n];
    out[offset[n] + ownPhase[n]] = gated
      ? reached + rho[n] * out[offset[n] + lastPhase[n]]
      : reached * stretch[n];
  }
}
