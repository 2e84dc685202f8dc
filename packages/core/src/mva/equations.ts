import { enforce } from "../input/limits";
import { indices, tabulate, wrap } from "../numerics/arrays";
import { placeOf, type Timeline } from "./timeline";

/** Arrivals over whole phases, and the visits ahead of them that are to be looked at. */
export interface Stretch {
  firstPhase: number;
  lastPhase: number;
  /** The first visit in those phases or after them. */
  firstVisit: number;
  visits: number;
}

/**
 * The equations of mean value analysis, as the map r ↦ F(r) + c. With x[n][t] the mean number
 * waiting for visit n times the indicator of interval t, the unknowns are running sums of x,
 * scaled so that all are times:
 *
 *     r[n][j] = Σ x[n][t] / λ_q(n)   over t up to the end of phase j
 *
 * Stop n has one for each phase from its window's first to that of the visit itself, where the
 * sum takes in the visit and is the wait of those whom n serves. By Little's law a row is the
 * time that these arrivals spend in each interval, which one pass along the timeline gives. That
 * makes F cost O(NM).
 */
export class Equations {
  readonly unknowns: number;
  /** The stops that serve anyone. */
  readonly serving: readonly number[];
  // By stop.
  /** r[n][j] is at offset[n] + j. */
  private readonly offset: Int32Array;
  private readonly firstPhase: Int32Array;
  private readonly ownPhase: Int32Array;
  private readonly rho: Float64Array;
  /** The arrivals that each row is about. */
  private readonly rows: Stretch[];
  /** What is left of the service or the switch-over under way, times the indicator of each interval. */
  private readonly residual: Float64Array;
  /** For the phases from `earliest` on, the last interval of each. */
  private readonly ends: Int32Array;
  private readonly earliest: number;
  /** Σ p_u over u < t, for t from the end of the phase `earliest` on. */
  private readonly elapsed: Float64Array;
  private readonly sums: Float64Array;
  private readonly mates: Float64Array;

  constructor(readonly timeline: Timeline) {
    const { system, schedule, shares } = timeline;
    const { stops, service, lambda, cycle } = system;
    const byStop = (value: (v: number) => number): number[] => stops.map((_, v) => value(v));
    this.serving = indices(stops.length).filter((v) => schedule.serves(v));
    this.ownPhase = new Int32Array(byStop((v) => schedule.phaseOf(2 * v)));
    this.firstPhase = new Int32Array(byStop((v) => schedule.phaseOf(schedule.opens(v))));
    this.rho = new Float64Array(
      byStop((v) => (schedule.serves(v) ? system.rho[stops[v].queue] : 0)),
    );
    this.offset = new Int32Array(stops.length);
    let unknowns = 0;
    for (const v of this.serving) {
      this.offset[v] = unknowns - this.firstPhase[v];
      unknowns += this.ownPhase[v] - this.firstPhase[v] + 1;
    }
    enforce(
      "meanUnknowns",
      "The number of unknown means",
      unknowns,
      "Use fewer stops or shorter leads.",
    );
    this.unknowns = unknowns;
    this.rows = stops.map((_, v) =>
      this.stretchOf(this.firstPhase[v], schedule.phaseOf(schedule.deadline(v)), v),
    );
    this.residual = new Float64Array(2 * stops.length);
    stops.forEach(({ queue, switchover }, v) => {
      this.residual[2 * v] = (shares.window[v] * lambda[queue] * service[queue].moment(2)) / 2;
      this.residual[2 * v + 1] = cycle > 0 ? switchover.moment(2) / (2 * cycle) : 0;
    });
    this.earliest = schedule.phaseOf(-2 * schedule.horizon) - 1;
    this.ends = new Int32Array(
      tabulate(schedule.phases + 1 - this.earliest, (j) => schedule.endOf(j + this.earliest)),
    );
    const origin = this.ends[0];
    this.elapsed = new Float64Array(this.ends.at(-1)! + 2 - origin);
    for (let t = 1; t < this.elapsed.length; t++) {
      this.elapsed[t] =
        this.elapsed[t - 1] + shares.interval[wrap(origin + t - 1, 2 * stops.length)];
    }
    this.sums = new Float64Array(2 * schedule.horizon + 4);
    this.mates = new Float64Array(system.size);
  }

  /** The arrivals of these phases, looking ahead as far as `lastVisit`. */
  stretchOf(firstPhase: number, lastPhase: number, lastVisit: number): Stretch {
    const firstVisit = Math.ceil((this.timeline.schedule.endOf(firstPhase - 1) + 1) / 2) | 0;
    return { firstPhase, lastPhase, firstVisit, visits: lastVisit - firstVisit + 1 };
  }

  /**
   * Writes F(r) to `out`. If `out` is `r` itself, each row sees the rows before it already
   * updated: a Gauss–Seidel sweep, which has the same fixed point and converges faster.
   */
  apply(r: Float64Array, out: Float64Array): void {
    for (const n of this.serving) {
      this.workFound(r, this.rows[n], this.sums);
      this.store(n, 0, out);
    }
  }

  /** Writes F(r) + c to `out`, which may be `r`. */
  applyWithConstant(r: Float64Array, out: Float64Array): void {
    for (const n of this.serving) this.store(n, this.allSources(r, n), out);
  }

  /** E[wait · 1{stop n serves it}], for a customer of n's queue. */
  wait(r: Float64Array, n: number): number {
    return r[this.offset[n] + this.ownPhase[n]];
  }

  /** That wait, as far as it is spent up to the end of each interval. */
  waitUntil(r: Float64Array, n: number): (interval: number) => number {
    const { firstVisit, visits } = this.rows[n];
    this.allSources(r, n);
    this.timeline.spread(this.sums, firstVisit, visits - 1);
    return (t) => (t >= 2 * n ? this.wait(r, n) : this.sums[Math.max(0, placeOf(t, firstVisit))]);
  }

  /** Sets the sources to the work that these arrivals find waiting for each visit: b Σ x[m][l]. */
  workFound(r: Float64Array, stretch: Stretch, sources: Float64Array): void {
    const { offset, firstPhase, ownPhase, rho } = this;
    const { phases, stops } = this.timeline.schedule;
    let v = wrap(stretch.firstVisit, stops);
    // The phases as they are numbered from the cycle of the visit in hand.
    let before = stretch.firstPhase - 1 - ((stretch.firstVisit - v) / stops) * phases;
    let last = before + 1 + stretch.lastPhase - stretch.firstPhase;
    sources[1] = 0;
    for (let k = 2, end = 2 * stretch.visits + 2; k < end; k += 2) {
      let waiting = 0;
      if (last >= firstPhase[v] && rho[v] > 0) {
        waiting = r[offset[v] + Math.min(last, ownPhase[v])];
        if (before >= firstPhase[v]) waiting -= r[offset[v] + before];
      }
      sources[k] = rho[v] * waiting;
      sources[k + 1] = 0;
      if (++v === stops) {
        v = 0;
        before -= phases;
        last -= phases;
      }
    }
  }

  /** Adds what these arrivals find under way, and the switch-overs that lie ahead of them. */
  addConstants(stretch: Stretch, sources: Float64Array): void {
    const { residual, elapsed, ends, earliest } = this;
    const { s } = this.timeline.system;
    const { firstVisit, visits } = stretch;
    const from = ends[stretch.firstPhase - 1 - earliest] + 1;
    const to = ends[stretch.lastPhase - earliest] + 1;
    const start = elapsed[from - ends[0]];
    for (let t = from, u = wrap(t, residual.length); t < 2 * (firstVisit + visits); t++) {
      const ahead = u & 1 ? s[u >> 1] * (elapsed[Math.min(t, to) - ends[0]] - start) : 0;
      sources[placeOf(t, firstVisit)] += ahead + (t < to ? residual[u] : 0);
      if (++u === residual.length) u = 0;
    }
  }

  /** All the sources of row n. Gives c's part in the visit itself. */
  private allSources(r: Float64Array, n: number): number {
    const { sums, mates, elapsed, ends, earliest, rows } = this;
    const { system, schedule, shares } = this.timeline;
    const { stops, b, batches } = system;
    const row = rows[n];
    const i = stops[n].queue;
    this.workFound(r, row, sums);
    this.addConstants(row, sums);
    if (batches.meanCount[i] === 0) return 0;

    // κ = E[K_i K_j]/E[K_i] of its mates join queue j, for the visit that is due there.
    mates.fill(0);
    batches.law.addMates(i, mates);
    for (let m = row.firstVisit, v = wrap(m, stops.length); m < n; m++) {
      const j = stops[v].queue;
      if (mates[j] > 0 && j !== i && this.rho[v] > 0) {
        const shift = ((m - v) / stops.length) * schedule.phases;
        const before = Math.max(row.firstPhase, rows[v].firstPhase + shift) - 1;
        const last = Math.min(row.lastPhase, rows[v].lastPhase + shift);
        if (last > before) {
          const together =
            elapsed[ends[last - earliest] + 1 - ends[0]] -
            elapsed[ends[before - earliest] + 1 - ends[0]];
          sums[placeOf(2 * m, row.firstVisit)] +=
            (together * b[j] * mates[j]) / batches.meanCount[i];
        }
      }
      if (++v === stops.length) v = 0;
    }
    const underWay = schedule.deadline(n) === 2 * n ? this.residual[2 * n] : 0;
    return underWay + (shares.window[n] * b[i] * batches.pairs[i]) / batches.meanCount[i];
  }

  /** Spreads row n's sources, and writes the row. `constant` is c's part in the visit itself. */
  private store(n: number, constant: number, out: Float64Array): void {
    const { sums, ends, earliest, offset } = this;
    const { firstPhase, lastPhase, firstVisit, visits } = this.rows[n];
    const own = this.ownPhase[n];
    this.timeline.spread(sums, firstVisit, visits - 1);
    for (let j = firstPhase; j < own; j++) {
      out[offset[n] + j] = sums[placeOf(ends[j - earliest], firstVisit)];
    }
    // At the visit itself it waits for those ahead of it, whose number is in this very row.
    const reached = sums[2 * visits - 1] + constant;
    const rho = this.rho[n];
    out[offset[n] + own] =
      lastPhase < own ? reached + rho * out[offset[n] + lastPhase] : reached / (1 - rho);
  }
}
