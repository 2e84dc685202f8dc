import { runningSums, sum, tabulate, wrap } from "../numerics/arrays";
import { eliminate, identityMinus } from "../numerics/elimination";
import { REALS } from "../numerics/field";
import { solveFixedPoint } from "../numerics/gmres";
import type { MeanSystem } from "./mean-system";
import type { Schedule } from "./schedule";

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
export function sharesOf(system: MeanSystem, schedule: Schedule): Shares {
  const { stops, rho, load, switchShare, field = REALS } = system;
  const { queues, slotsAt } = schedule;
  const intervals = (window: ArrayLike<number>, switching: number): number[] => {
    const interval = tabulate(2 * stops.length, (t) =>
      t % 2 ? field.times(switching, switchShare[t >> 1]) : 0,
    );
    queues.forEach((i, slot) => {
      interval[2 * schedule.visitOf(slot)] += field.times(rho[i], window[slot]);
    });
    return interval;
  };
  const overWindows = (interval: readonly number[]): number[] => {
    const between = summed(interval);
    return queues.map((_, slot) => between(schedule.opens(slot), schedule.deadline(slot) + 1));
  };
  let window = queues.map((i) => field.over(1, slotsAt[i].length));
  if (slotsAt.some((own) => own.length > 1)) {
    // Solving for the change from equal shares keeps the system well conditioned as ρ nears 1.
    const start = window;
    // The change adds no time to the cycle, and saying so leaves it one solution at ρ = 1 too.
    const map = (x: Float64Array, out = x): void =>
      out.set(overWindows(intervals(x, -sum(queues.map((i, n) => field.times(rho[i], x[n]))))));
    const excess = Float64Array.from(
      overWindows(intervals(start, 1 - load)),
      (share, slot) => share - start[slot],
    );
    const change = field.isExact
      ? eliminate(field, identityMinus(queues.length, map))(excess)
      : solveFixedPoint(map, excess);
    const found = start.map((share, slot) => field.probability(share + change[slot]));
    const tidied = overWindows(intervals(found, 1 - load));
    const totals = slotsAt.map((own) => sum(own.map((slot) => tidied[slot])));
    window = tidied.map((share, slot) => field.over(share, totals[queues[slot]]));
  }
  const interval = intervals(window, 1 - load);
  return { interval, window, between: summed(interval) };
}
