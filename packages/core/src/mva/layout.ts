// See docs/methods.md#mean-value-analysis.
import { enforce } from "../input/limits";
import type { Schedule } from "../model/schedule";
import { indices } from "../numerics/arrays";

/**
 * The unknowns of mean value analysis. With x[n][t] the mean number waiting for slot n times the
 * indicator of interval t, they are running sums of x, scaled so that all are times:
 *
 *     r[n][j] = Σ x[n][t] / λ_q(n)   over t up to the end of phase j
 *
 * Slot n has one for each phase from the start of its window to its visit. The last includes
 * the visit, and is E[wait · 1{slot n serves the customer}]. All lists here are by slot.
 */
export interface Layout {
  unknowns: number;
  /** The slots that serve anyone. The others have no unknowns. */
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
  const slots = indices(schedule.slots);
  const bySlot = (value: (n: number) => number): Int32Array => new Int32Array(slots.map(value));
  const layout = {
    unknowns: 0,
    serving: slots.filter((n) => schedule.serves(n)),
    offset: new Int32Array(slots.length),
    firstPhase: bySlot((n) => schedule.phaseOf(schedule.opens(n))),
    lastPhase: bySlot((n) => schedule.phaseOf(schedule.deadline(n))),
    ownPhase: bySlot((n) => schedule.phaseOf(2 * schedule.visitOf(n))),
    firstVisit: bySlot((n) => (schedule.opens(n) + 1) >> 1),
  };
  for (const n of layout.serving) {
    layout.offset[n] = layout.unknowns - layout.firstPhase[n];
    layout.unknowns += layout.ownPhase[n] - layout.firstPhase[n] + 1;
  }
  const remedy = "Use fewer stops or shorter leads.";
  enforce("meanUnknowns", "The number of unknown means", layout.unknowns, remedy);
  return layout;
}
