// See docs/methods.md#mean-value-analysis.
import { isGated } from "../model/route";
import { indices, wrap } from "../numerics/arrays";
import type { Equations } from "./equations";

/** A part of the cycle: the intervals from ≤ t < to. */
export interface Position {
  from: number;
  to: number;
  /** The share of time spent in it. */
  share: number;
  /** E[customers waiting at each queue · 1{the server is there}]. */
  waiting: Float64Array;
}

/** The mean queue lengths by phase. Phases are also cut where each gated visit begins, whatever its lead. */
export function positionsOf(equations: Equations, r: Float64Array): Position[] {
  const { system, schedule, shares, layout } = equations.timeline;
  const { stops, lambda } = system;
  const period = 2 * stops.length;
  const ends = indices(period)
    .map((t) => t - 1)
    .filter((t) => {
      const ownDeadline = stops[(t + 1) >> 1].slots.some((slot) => isGated(slot) === (t % 2 !== 0));
      return ownDeadline || schedule.closing[wrap(t, period)].length > 0;
    });
  const table = new Float64Array(ends.length * lambda.length);
  const positions = ends.map((end, k) => {
    const from = (k === 0 ? ends.at(-1)! - period : ends[k - 1]) + 1;
    // Summed one by one, so that a tiny share keeps its digits.
    let share = 0;
    for (let t = from; t <= end; t++) share += shares.interval[wrap(t, period)];
    return {
      from,
      to: end + 1,
      share,
      waiting: table.subarray(k * lambda.length, (k + 1) * lambda.length),
    };
  });

  // Unroll as many cycles as a wait can span, since a position may recur during one wait.
  const cycles = Math.ceil(schedule.horizon / schedule.slots) + 1;
  const allEnds = indices(cycles + 2).flatMap((cycle) =>
    ends.map((end) => end + (cycle - cycles) * period),
  );
  const spent = new Float64Array(allEnds.length);
  for (const n of layout.serving) {
    const queue = schedule.queueOf(n);
    const opens = schedule.opens(n);
    const visit = 2 * schedule.visitOf(n);
    const first = allEnds.findIndex((end) => end >= opens);
    const count = allEnds.findIndex((end) => end >= visit) - first + 1;
    equations.waitUntil(r, n, allEnds.slice(first, first + count), spent);
    for (let k = 0; k < count; k++) {
      const during = Math.max(0, spent[k] - (k > 0 ? spent[k - 1] : 0));
      table[((first + k) % ends.length) * lambda.length + queue] += lambda[queue] * during;
    }
  }
  return positions;
}
