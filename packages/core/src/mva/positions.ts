import { isGated } from "../model/route";
import { indices, wrap } from "../numerics/arrays";
import type { Equations } from "./equations";

/** A stretch of the server's round: the intervals from ≤ t < to. */
export interface Position {
  from: number;
  to: number;
  /** The share of time spent in it. */
  share: number;
  /** E[customers waiting at each queue · 1{the server is there}]. */
  waiting: number[];
}

/** The mean queue lengths by phase, a phase being cut further wherever a stop would have its own deadline. */
export function positionsOf(equations: Equations, r: Float64Array): Position[] {
  const { system, schedule, shares } = equations.timeline;
  const { stops, lambda } = system;
  const period = 2 * stops.length;
  const ends = indices(period)
    .map((t) => t - 1)
    .filter((t) => {
      const ownDeadline = isGated(stops[(t + 1) >> 1]) === (t % 2 !== 0);
      return ownDeadline || schedule.closing[wrap(t, period)].length > 0;
    });
  const positions = ends.map((end, k) => {
    const from = (k === 0 ? ends.at(-1)! - period : ends[k - 1]) + 1;
    // Summed one by one, so that a tiny share keeps its digits.
    let share = 0;
    for (let t = from; t <= end; t++) share += shares.interval[wrap(t, period)];
    return { from, to: end + 1, share, waiting: lambda.map(() => 0) };
  });
  for (const n of equations.serving) {
    const { queue } = stops[n];
    const [until, opens] = [equations.waitUntil(r, n), schedule.opens(n)];
    for (const { from, to, waiting } of positions) {
      // The position may recur while the same customers wait.
      for (
        let shift = period * Math.floor((2 * n - from) / period);
        to + shift > opens;
        shift -= period
      ) {
        waiting[queue] +=
          lambda[queue] * Math.max(0, until(to - 1 + shift) - until(from - 1 + shift));
      }
    }
  }
  return positions;
}
