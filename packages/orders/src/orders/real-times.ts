// A file's orders in real time, for a replay by the clock.
import {
  clockText,
  dateText,
  DAY,
  dayOf,
  FIRST_MONDAY,
  HOUR,
  indices,
  type OfferedShift,
  type RealTimes,
  tabulate,
  weekdayOf,
  weekdaysText,
  type Zone,
} from "@sojourn/core/internal";
import type { OrderTimes } from "../times/arrivals";
import type { Calendar } from "../times/calendar";
import { zoneNamed } from "../times/zones";
import type { FollowedUp } from "./follow-up";

/** The zone that orders at these rising real times, with these offsets, show. */
function zoneSeen(placed: Float64Array, offsets: Float64Array): Zone {
  const changes = indices(placed.length).flatMap((k) => {
    if (k === 0 || offsets[k] === offsets[k - 1]) return [];
    // Clocks change at about two on a Sunday night. That is moved to lie between the two orders.
    const day = dayOf(placed[k] + offsets[k]);
    const moment = (day - ((weekdayOf(day) + 1) % 7)) * DAY + 2 * HOUR - offsets[k - 1];
    return { from: Math.min(placed[k], Math.max(moment, placed[k - 1] + 1)), offset: offsets[k] };
  });
  changes.reverse();
  return (utc) => changes.find(({ from }) => from <= utc)?.offset ?? offsets[0];
}

/** The working hours as a shift on the usual weekdays, and on each date that departs from those. */
function openingOf({ days, shifts, start, workdays }: Calendar, offset: number): OfferedShift[] {
  const text = (time: number): string => clockText((start + time) % DAY);
  const breaks = shifts.slice(1).map(([to], k) => `${text(shifts[k][1])}-${text(to)}`);
  const hours = {
    start: text(shifts[0][0]),
    end: text(shifts.at(-1)![1]),
    ...(breaks.length > 0 && { breaks: breaks.join(", ") }),
  };
  const worked = new Set(days.map((day) => day + offset));
  const first = days[0] + offset;
  const spanned = tabulate(days.at(-1)! + offset - first + 1, (k) => first + k);
  const isUsual = (weekday: number): boolean => {
    const own = spanned.filter((day) => weekdayOf(day) === weekday);
    // Of a day of the week that the file does not reach, only Monday to Friday are taken as open.
    if (own.length === 0) return weekday < 5;
    return 2 * own.filter((day) => worked.has(day)).length >= own.length;
  };
  const usual = indices(7).filter((weekday) => workdays?.has(weekday) ?? isUsual(weekday));
  const others = spanned.filter((day) => worked.has(day) !== usual.includes(weekdayOf(day)));
  return [
    ...(usual.length > 0 ? [{ days: weekdaysText(usual), ...hours }] : []),
    ...others.map((day) => ({ days: dateText(day), ...(worked.has(day) && hours) })),
  ];
}

/** `numbers` are those of the orders in the file, in order of arrival. */
export function realTimesOf(
  numbers: Int32Array,
  times: OrderTimes,
  calendar: Calendar,
  { due, done, scans }: FollowedUp,
  zoneName?: string,
): Omit<RealTimes, "warnings"> {
  const { byOrder, dated, datesOnly } = times;
  const offsets =
    times.offsets && dated ? Float64Array.from(numbers, (k) => times.offsets![k]) : undefined;
  const hasOffsets = offsets?.every(Number.isFinite) === true;
  const start = dated ? 0 : FIRST_MONDAY;
  const placed = Float64Array.from(
    numbers,
    (k, at) => start + byOrder[k] - (hasOffsets ? offsets[at] : 0),
  );
  const named = zoneName === undefined ? undefined : zoneNamed(zoneName);
  const later = (after: Float64Array): Float64Array =>
    placed.map((time, at) => time + after[numbers[at]]);
  const places = new Map(scans ? Array.from(numbers, (k, at) => [k, at]) : []);
  return {
    placed,
    due: due && later(due),
    done: done && later(done),
    scans: scans?.map((scan) => {
      const order = places.get(scan.order)!;
      return { ...scan, order, time: placed[order] + scan.time };
    }),
    zone: hasOffsets ? (named ?? zoneSeen(placed, offsets)) : undefined,
    dated,
    datesOnly,
    opening: openingOf(calendar, start / DAY),
  };
}
