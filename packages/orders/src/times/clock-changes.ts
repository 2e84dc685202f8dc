// Summer time. Orders are held by the local clock, which the working hours follow, but the time
// between two of them is real time.
import {
  DAY,
  dayOf,
  HOUR,
  indices,
  momentText,
  reject,
  sum,
  tabulate,
  timeOfDay,
  type Zone,
} from "@sojourn/core/internal";
import type { Calendar } from "./calendar";

/**
 * Gives a function from a local time in `zone` to its offset from UTC. It is to be called in the
 * file's order: a time in the repeated hour is in its second pass once the times have gone back.
 */
export function localOffsets(zone: Zone): (time: number) => number {
  let latest = -Infinity;
  let repeatedOn = NaN;
  return (time) => {
    const [before, after] = [zone(time - DAY), zone(time + DAY)];
    const [first, second] = [before, after].map((offset) => zone(time - offset) === offset);
    if (before === after || first !== second) return first ? before : after;
    if (time < latest - HOUR / 4 && time > latest - HOUR) repeatedOn = dayOf(time);
    latest = time;
    return repeatedOn === dayOf(time) ? after : before;
  };
}

/**
 * For each order, the seconds to add to the working clock for the clock changes that came before it
 * in working time. Undefined if there were none.
 */
export function clockCorrections(
  times: Float64Array,
  offsets: Float64Array,
  calendar: Calendar,
): Float64Array | undefined {
  const real = (k: number): number => times[k] - offsets[k];
  const rising = indices(times.length)
    .filter((k) => Number.isFinite(real(k)))
    .sort((a, b) => real(a) - real(b));
  const corrections = new Float64Array(times.length);
  let total = 0;
  rising.forEach((k, at) => {
    const before = rising[at - 1] ?? k;
    // Clocks change at about two in the night.
    const moment = real(k) - real(before) < HOUR ? times[k] : DAY * dayOf(times[k]) + 2 * HOUR;
    if (offsets[k] !== offsets[before] && calendar.isWorking(moment)) {
      total += offsets[before] - offsets[k];
    }
    corrections[k] = total;
  });
  return corrections.some(Boolean) ? corrections : undefined;
}

/** Refuses sorted `times` at one fixed offset, if their hours of the day move by one on a Sunday when clocks change. */
export function refuseHiddenClockChange(times: Float64Array, cited: string): void {
  const counts = new Int32Array(24 * (dayOf(times.at(-1)!) - dayOf(times[0]) + 1));
  const first = dayOf(times[0]);
  for (const time of times) {
    counts[24 * (dayOf(time) - first) + Math.floor(timeOfDay(time) / HOUR)]++;
  }
  const fortnight = (from: number): number[] =>
    tabulate(24, (hour) => sum(tabulate(14, (day) => counts[24 * (from + day) + hour] ?? 0)));
  for (let day = 1; 24 * day < counts.length; day++) {
    const date = new Date(1000 * DAY * (first + day));
    if (date.getUTCDay() !== 0 || ![2, 3, 8, 9, 10].includes(date.getUTCMonth())) continue;
    const [before, after] = [fortnight(day - 14), fortnight(day)];
    const ratio = Math.sqrt(sum(after) / sum(before));
    // Pearson's statistic for two samples, the later one moved by `shift` hours.
    const misfit = (shift: number): number =>
      sum(
        before.map((count, hour) => {
          const other = after[(hour + shift + 24) % 24];
          return (count * ratio - other / ratio) ** 2 / (count + other) || 0;
        }),
      );
    if (misfit(0) > 20 + 2 * Math.min(misfit(-1), misfit(1))) {
      reject(
        "zone",
        `is needed: the times all have one offset (${cited}), and the day's hours move by one around ${momentText(DAY * (first + day), false)}, as with summer time. ` +
          'Set the option zone to where the work is done, such as "America/Chicago", or to "as-written".',
      );
    }
  }
}
