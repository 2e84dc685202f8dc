// See docs/methods.md#mean-value-analysis.
import { enforce } from "../input/limits";
import type { Schedule } from "../model/schedule";
import { indices } from "../numerics/arrays";

/**
 * The unknowns of mean value analysis. With x[n][t] the mean number waiting for visit n times the
 * indicator of interval t, they are running sums of x, scaled so that all are times:
 *
 *     r[n][j] = Σ x[n][t] / λ_q(n)   over t up to the end of phase j
 *
 * Stop n has one for each phase from the start of its window to the visit itself. The last includes
 * the visit, and is E[wait · 1{stop n serves the customer}]. All lists here are by stop.
 */
export interface Layout {
  unknowns: number;
  /** The stops that serve anyone. The others have no unknowns. */
  serving: readonly number[];
  /** r[n][j] is at offset[n] + j. */
  offset: Int32Array;
  /** The phases that begin and end its window, and that of the visit. */
  firstPhase: Int32Array;
  lastPhase: Int32Array;
  ownPhase: Int32Array;
  /** The first visit in its window or after it. */
  firstVisit: Int32Array;
}

export function layOutUnknowns(schedule: Schedule): Layout {
  const stops = indices(schedule.stops);
  const byStop = (value: (v: number) => number): Int32Array => new Int32Array(stops.map(value));
  const layout = {
    unknowns: 0,
    serving: stops.filter((v) => schedule.serves(v)),
    offset: new Int32Array(stops.length),
    firstPhase: byStop((v) => schedule.phaseOf(schedule.opens(v))),
    lastPhase: byStop((v) => schedule.phaseOf(schedule.deadline(v))),
    ownPhase: byStop((v) => schedule.phaseOf(2 * v)),
    firstVisit: byStop((v) => (schedule.opens(v) + 1) >> 1),
  };
  for (const v of layout.serving) {
    layout.offset[v] = layout.unknowns - layout.firstPhase[v];
    layout.unknowns += layout.ownPhase[v] - layout.firstPhase[v] + 1;
  }
  const remedy = "Use fewer stops or shorter leads.";
  enforce("meanUnknowns", "The number of unknown means", layout.unknowns, remedy);
  return layout;
}
