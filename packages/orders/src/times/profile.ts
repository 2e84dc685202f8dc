import {
  type ProfileSpec,
  reject,
  SECONDS_IN,
  tabulate,
  type TimeUnit,
} from "@sojourn/core/internal";
import type { Timing } from "./arrivals";

const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));

/**
 * One working day's rates, in orders an hour. Its steps are whole hours, or the parts of one that
 * the shifts need. An order from outside the working hours counts at the next opening.
 */
export function profileOf({ calendar, times, datesOnly }: Timing, timeUnit: TimeUnit): ProfileSpec {
  if (datesOnly) {
    reject(
      "profile",
      "needs times of day, and the file has only dates. Name a column that has them.",
    );
  }
  const { shifts, start, dayLength } = calendar;
  const step = [start, ...shifts.flat()].reduce(divisor, 3600);
  const hours = tabulate(dayLength / step, (slot) => calendar.hourAt(slot * step));
  const [counts, seconds] = [new Float64Array(24), new Float64Array(24)];
  for (const time of times) counts[calendar.hourAt(calendar.clock(time))]++;
  // The file may begin and end in the middle of a day, so hours differ in how often they were seen.
  const first = step * Math.floor(calendar.clock(times[0]) / step);
  const last = calendar.clock(times.at(-1)!);
  let seen = 0;
  for (let at = first; at <= last; at += step, seen += step) {
    seconds[hours[(at % dayLength) / step]] += step;
  }
  const weights = hours.map((hour) => {
    const rate = seconds[hour] > 0 ? counts[hour] / seconds[hour] : times.length / seen;
    return Number((3600 * rate).toPrecision(4));
  });
  return { type: "profile", weights, step: step / SECONDS_IN[timeUnit] };
}
