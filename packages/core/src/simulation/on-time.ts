// The share of orders that keep their promise, in a replay or a simulation.
import { sum } from "../numerics/arrays";
import type { Cell } from "../text/report";
import { doubted, type Interval, ratioOf } from "./interval";

/** The orders of one class, day or hour, and their share that is on time. */
export interface OnTimeShare {
  orders: number;
  share: number;
}

/** Every order counts: one that is never finished is late. */
export interface OnTime extends OnTimeShare {
  /** Such as "within 30 min". */
  promise: string;
  /** The 95% interval for `share`. */
  interval: Interval;
  /** The number that are late. Over several replications it is a mean. */
  late: number;
  /** By class, and by the day and the hour in which orders are placed. Those with no order are left out. */
  classes: (OnTimeShare & { name: string })[];
  days: (OnTimeShare & { day: string })[];
  hours: (OnTimeShare & { hour: number })[];
}

/** A time that equals a target counts as within it, whatever rounding did. */
export const isWithin = (time: number, target: number): boolean =>
  time <= target * (1 + 1e-10) && time < Infinity;

/** From the numbers on time in replications of the same `orders`. */
export function replicatedShare(
  counts: readonly number[],
  orders: number,
  doubt?: string,
): Pick<OnTime, "orders" | "share" | "interval" | "late"> {
  const { mean, meanInterval } = ratioOf(
    counts,
    counts.map(() => orders),
  );
  const interval = doubted({ ...meanInterval, high: Math.min(1, meanInterval.high) }, doubt);
  return { orders, share: mean, interval, late: orders - sum(counts) / counts.length };
}

/** Such as "95.3%". It is rounded down, so that a promise that is missed never looks kept. */
export const shareText = (share: number, digits = 1): string =>
  `${(Math.floor(100 * 10 ** digits * share + 1e-7) / 10 ** digits).toFixed(digits)}%`;

/** Such as "95.3% ± 0.2%". */
export function onTimeCell({ share, interval }: Pick<OnTime, "share" | "interval">): Cell {
  const half = Math.max(share - interval.low, interval.high - share);
  const digits = half > 0 && half < 0.001 ? 2 : 1;
  const spread = half > 0 ? ` ± ${Math.max(0.01, 100 * half).toFixed(digits)}%` : "";
  return {
    value: share,
    text: `${shareText(share, digits)}${spread}${interval.warning ? " ?" : ""}`,
  };
}
