// Times of day that can be read, but may not be what they seem.
import { timeOfDay } from "@sojourn/core/internal";

const HOUR = 3600;
const ROUNDINGS = [
  [HOUR, "hour"],
  [HOUR / 2, "half hour"],
  [HOUR / 4, "quarter hour"],
] as const;

/** Warnings about the orders' `times`. `cited` quotes one of them. */
export function clockWarnings(times: Float64Array, cited: string): string[] {
  const warnings: string[] = [];
  const [, step] = ROUNDINGS.find(([size]) => times.every((time) => time % size === 0)) ?? [];
  if (step && times.length >= 2 * new Set(times).size) {
    warnings.push(
      `Every time falls on the ${step}: ${cited}. If they were rounded, a replay takes each ${step}'s orders as one rush, and so overstates the times and the staff needed. Export the exact times, or use the fitted rate.`,
    );
  }
  const hours = new Set<number>();
  for (const time of times) hours.add(Math.floor(timeOfDay(time) / HOUR));
  if (Math.min(...hours) === 1 && Math.max(...hours) === 12) {
    warnings.push(
      `Every time lies from 01:00 to 12:59: ${cited}. If this is a 12-hour clock without AM and PM, afternoons are read as mornings and the answers are wrong. Export the times on a 24-hour clock.`,
    );
  }
  return warnings;
}
