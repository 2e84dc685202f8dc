// The roster as worked: each picker's shifts and breaks, from the scans.
import type { RealDays } from "../replay/real-days";
import type { Scan } from "../replay/sequence";
import type { Period } from "../rosters/cells";
import { clockText, dateText, DAY, dayOf, HOUR, timeOfDay } from "../rosters/local-time";
import type { Shift } from "../rosters/shifts";
import { byPicker } from "./from-scans";

/** Shifts are widened to whole steps of this length, and breaks are taken to five minutes. */
const STEP = 15 * 60;
const BREAK_STEP = 5 * 60;
/** A longer gap between scans ends a shift. */
const LONGEST_BREAK = 4 * HOUR;

/** The number of the rising `times` that are at most `time`. */
function countUpTo(times: Float64Array, time: number): number {
  let low = 0;
  for (let high = times.length; low < high;) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** `lead` is about the seconds of work that come before a scan. */
export function workedRoster(scans: readonly Scan[], days: RealDays, lead: number): Shift[] {
  const { placed, done } = days.times;
  const spells = byPicker(scans).flatMap((own) => {
    const parts: Scan[][] = [];
    for (const scan of own) {
      const last = parts.at(-1);
      const goesOn =
        last &&
        scan.time - last.at(-1)!.time <= LONGEST_BREAK &&
        scan.time - last[0].time < 0.9 * DAY;
      if (goesOn) last.push(scan);
      else parts.push([scan]);
    }
    return parts;
  });
  const starts = Float64Array.from(spells, (spell) => spell[0].time).sort();
  const ends = Float64Array.from(spells, (spell) => spell.at(-1)!.time).sort();
  const finished = placed.map((time, k) => (done![k] >= time ? done![k] : time)).sort();
  // A long gap is a break, and no wait for work, if the next order was waiting or orders went to
  // others: many, or two that found an open order for each of the others.
  const isBreak = (from: number, next: Scan): boolean => {
    const length = next.time - lead - from;
    if (length < Math.max(STEP, 3 * lead)) return false;
    const crew = countUpTo(starts, from) - countUpTo(ends, from);
    const first = countUpTo(placed, from);
    const came = placed.subarray(first, countUpTo(placed, from + length - lead));
    const unserved = came.filter((time, k) => first + k - countUpTo(finished, time) >= crew - 1);
    const waited = next.time - lead - Math.max(from, placed[next.order]);
    return waited > 0.75 * length || came.length >= 6 * crew || unserved.length >= 2;
  };
  const rows = new Map<string, Shift>();
  for (const spell of spells.sort((a, b) => a[0].time - b[0].time)) {
    const local = (time: number): number => days.clock.local(time);
    const begins = Math.max(spell[0].time - lead, placed[spell[0].order]);
    // `lead` is only a mean, so a start just before a whole step is taken to be on it.
    const start = STEP * Math.floor(local(Math.min(spell[0].time, begins + BREAK_STEP)) / STEP);
    const end = Math.max(start + STEP, STEP * Math.ceil(local(spell.at(-1)!.time) / STEP));
    const breaks = spell
      .slice(1)
      .flatMap((scan, k): Period[] =>
        isBreak(spell[k].time, scan) ? [[spell[k].time, scan.time - lead]] : [],
      )
      .map((period) => period.map((time) => BREAK_STEP * Math.round(local(time) / BREAK_STEP)))
      .filter(([from, to], k, all) => from < to && !(from < all[k - 1]?.[1]) && from > start);
    const text = (time: number): string => clockText(timeOfDay(time));
    const row = {
      days: dateText(dayOf(start)),
      start: text(start),
      end: text(end),
      ...(breaks.length > 0 && { breaks: breaks.map((one) => one.map(text).join("-")).join(", ") }),
    };
    const key = JSON.stringify(row);
    rows.set(key, { ...row, pickers: 1 + (rows.get(key)?.pickers ?? 0) });
  }
  return [...rows.values()];
}
