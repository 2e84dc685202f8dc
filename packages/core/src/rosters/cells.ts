// The days, times and periods of a roster, as people type them. Each parser gives undefined for what it cannot read.
import { tabulate } from "../numerics/arrays";
import { DAY, dateText, HOUR, WEEKDAYS } from "./local-time";

/** Seconds from a midnight, from and to. */
export type Period = [number, number];

/** In English, German and Dutch. Any start of a name will do, if it is one day's alone. */
const NAMES = [
  ["monday", "montag", "maandag"],
  ["tuesday", "dienstag", "dinsdag"],
  ["wednesday", "mittwoch", "woensdag", "weds"],
  ["thursday", "donnerstag", "donderdag"],
  ["friday", "freitag", "vrijdag"],
  ["saturday", "samstag", "zaterdag"],
  ["sunday", "sonntag", "zondag"],
];
const GROUPS: [RegExp, string][] = [
  [/\b(week ?days?|work(ing)? ?days?)\b/g, "mon-fri"],
  [/\bweek ?ends?\b/g, "sat-sun"],
  [/\b(daily|every ?day|all( days| week)?)\b/g, "mon-sun"],
];
const DASH = /\s*(?:[-‐‑‒–—−]+|\.{2,3}|…|\b(?:to|till|until|through|thru|bis|t\/m)\b)\s*/g;
const DATE = /\d{4}-\d\d?-\d\d?/g;
/** The most days in a range of dates. */
const LONGEST_RANGE = 3660;

function weekdayNamed(text: string): number {
  const name = text.replace(/\.$|(?<=day)s$/, "");
  const matching = (languages: number): number[] =>
    NAMES.flatMap((names, day) =>
      name !== "" && names.slice(0, languages).some((one) => one.startsWith(name)) ? [day] : [],
    );
  const found = matching(1).length > 0 ? matching(1) : matching(Infinity);
  return found.length === 1 ? found[0] : NaN;
}

function dayNumber(date: string): number {
  const [year, month, day] = date.split("-").map(Number);
  const number = Date.UTC(year, month - 1, day) / 1000 / DAY;
  return Number(dateText(number).slice(5, 7)) === month ? number : NaN;
}

export interface Days {
  /** 0 is Monday. */
  weekdays: number[];
  /** Days since 1970. */
  dates: number[];
}

/** Reads such as "Mon-Fri", "Sat, Sun", "weekdays" or "2026-03-04 to 2026-03-06". */
export function daysIn(text: string): Days | undefined {
  // A date's own dashes are not a range's, so each date stands as "#" and its day number meanwhile.
  const marked = GROUPS.reduce(
    (words, [group, days]) => words.replace(group, days),
    text.toLowerCase().replace(DATE, (date) => `#${dayNumber(date)}`),
  );
  const parts = marked
    .replace(DASH, "-")
    .split(/(?:[\s,;/&+]|\band\b)+/)
    .filter(Boolean);
  const weekdays = new Set<number>();
  const dates = new Set<number>();
  for (const part of parts) {
    const isDate = part.startsWith("#");
    const ends = part
      .split("-")
      .map((end) => (isDate ? Number(/^#(\d+)$/.exec(end)?.[1]) : weekdayNamed(end)));
    const span = isDate ? ends.at(-1)! - ends[0] : (ends.at(-1)! - ends[0] + 7) % 7;
    if (ends.length > 2 || !(span >= 0 && span < LONGEST_RANGE)) return undefined;
    for (const day of tabulate(span + 1, (k) => ends[0] + k)) {
      if (isDate) dates.add(day);
      else weekdays.add(day % 7);
    }
  }
  return parts.length > 0 ? { weekdays: [...weekdays], dates: [...dates] } : undefined;
}

/** Such as "Mon-Wed,Sat". */
export function weekdaysText(weekdays: readonly number[]): string {
  const runs: Period[] = [];
  for (const day of [...weekdays].sort()) {
    if (runs.at(-1)?.[1] === day - 1) runs.at(-1)![1] = day;
    else runs.push([day, day]);
  }
  return runs.map((run) => [...new Set(run)].map((day) => WEEKDAYS[day]).join("-")).join();
}

const CLOCK =
  /^(\d\d?)(?:\s?[:.hu]?\s?([0-5]\d)(?::([0-5]\d))?)?\s*(?:([ap])\.?\s?m?\.?|h|hrs?|uhr|uur)?$/;

/** The seconds since midnight in such as "8", "08:30", "8.30", "0830", "4:30 pm" or "24:00". */
export function clockIn(text: string): number | undefined {
  const words = text.trim().toLowerCase().replace("noon", "12").replace("midnight", "0");
  const [, hours, minutes = 0, seconds = 0, half] = CLOCK.exec(words) ?? [];
  if (half && Number(hours) > 12) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  const time = HOUR * hour + 60 * Number(minutes) + Number(seconds);
  return time <= DAY ? time : undefined;
}

/** Reads such as "12:00-12:30; 15:00-15:10". A period that passes midnight ends before it begins. */
export function periodsIn(text: string): Period[] | undefined {
  const periods = text
    .toLowerCase()
    .replace(DASH, "-")
    .split(/\s*(?:[,;/&+|\n]|\band\b)\s*|\s+(?=\d[^-]*-)(?<=-[^-]*)/)
    .filter((part) => part.trim() !== "")
    .map((part) => part.split("-").map(clockIn));
  const isRead = periods.every((ends) => ends.length === 2 && !ends.includes(undefined));
  return isRead ? (periods as Period[]) : undefined;
}
