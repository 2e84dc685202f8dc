import { runningSums, sum, tabulate, wrap } from "../numerics/arrays";
import { solveFixedPoint } from "../numerics/gmres";
import type { Schedule } from "./schedule";
import type { System } from "./system";

/** How the server's time divides among the intervals of a cycle. */
export interface Shares {
  /** p_t, for each interval of a cycle. */
  interval: readonly number[];
  /** For each stop, the sum of p over its window: the share of its queue's customers that it serves. */
  window: readonly number[];
  /** The sum of p over the intervals from ≤ t < to, of any cycles. */
  between(from: number, to: number): number;
}

/** Given one value per interval of a cycle, returns their sum over any range of intervals. */
export function summed(interval: readonly number[]): Shares["between"] {
  const sums = runningSums(interval);
  const period = interval.length;
  return (from, to) => {
    if (to <= from) return 0;
    const [start, end] = [wrap(from, period), wrap(to, period)];
    return sums[end] - sums[start] + ((to - end - from + start) / period) * sums[period];
  };
}

/**
 * A switch-over has p = s/C, and a visit ρ_i times the sum of p over its window. A queue's windows
 * fill the cycle, so this is a system to solve only where a queue has several.
 */
export function sharesOf(system: System, schedule: Schedule): Shares {
  const { stops, rho, load, switchShare } = system;
  const intervals = (window: ArrayLike<number>, switching: number): number[] =>
    tabulate(2 * stops.length, (t) =>
      t % 2 ? switching * switchShare[t >> 1] : rho[stops[t >> 1].queue] * window[t >> 1],
    );
  const overWindows = (interval: readonly number[]): number[] => {
    const between = summed(interval);
    return stops.map((_, v) => between(schedule.opens(v), schedule.deadline(v) + 1));
  };
  let window = stops.map(({ queue }) => 1 / schedule.stopsAt[queue].length);
  if (window.some((share) => share < 1)) {
    // Solving for the change from equal shares keeps the system well conditioned as ρ nears 1.
    const start = window;
    const change = solveFixedPoint(
      (x) => x.set(overWindows(intervals(x, 0))),
      Float64Array.from(overWindows(intervals(start, 1 - load)), (share, v) => share - start[v]),
    );
    const found = start.map((share, v) => Math.max(0, share + change[v]));
    const tidied = overWindows(intervals(found, 1 - load));
    const totals = schedule.stopsAt.map((own) => sum(own.map((v) => tidied[v])));
    window = tidied.map((share, v) => share / totals[stops[v].queue]);
  }
  const interval = intervals(window, 1 - load);
  return { interval, window, between: summed(interval) };
}
