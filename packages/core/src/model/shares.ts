import { runningSums, sum, tabulate, wrap } from "../numerics/arrays";
import { solveFixedPoint } from "../numerics/gmres";
import type { Schedule } from "./schedule";
import type { System } from "./system";

/** How the server's time divides among the intervals of a cycle. */
export interface Shares {
  /** p_t, for each interval of a cycle. */
  interval: readonly number[];
  /** For each slot, the sum of p over its window: the share of its queue's customers that it serves. */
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
 * A switch-over has p = s/C, and each slot of a visit ρ_i times the sum of p over its window. A queue's windows
 * fill the cycle, so this is a system to solve only where a queue has several.
 */
export function sharesOf(system: System, schedule: Schedule): Shares {
  const { stops, rho, load, switchShare } = system;
  const { queues } = schedule;
  const intervals = (window: ArrayLike<number>, switching: number): number[] => {
    const interval = tabulate(2 * stops.length, (t) =>
      t % 2 ? switching * switchShare[t >> 1] : 0,
    );
    queues.forEach((i, slot) => (interval[2 * schedule.visitOf(slot)] += rho[i] * window[slot]));
    return interval;
  };
  const overWindows = (interval: readonly number[]): number[] => {
    const between = summed(interval);
    return queues.map((_, slot) => between(schedule.opens(slot), schedule.deadline(slot) + 1));
  };
  let window = queues.map((i) => 1 / schedule.slotsAt[i].length);
  if (window.some((share) => share < 1)) {
    // Solving for the change from equal shares keeps the system well conditioned as ρ nears 1.
    const start = window;
    const change = solveFixedPoint(
      (x) => x.set(overWindows(intervals(x, 0))),
      Float64Array.from(
        overWindows(intervals(start, 1 - load)),
        (share, slot) => share - start[slot],
      ),
    );
    const found = start.map((share, slot) => Math.max(0, share + change[slot]));
    const tidied = overWindows(intervals(found, 1 - load));
    const totals = schedule.slotsAt.map((own) => sum(own.map((slot) => tidied[slot])));
    window = tidied.map((share, slot) => share / totals[queues[slot]]);
  }
  const interval = intervals(window, 1 - load);
  return { interval, window, between: summed(interval) };
}
