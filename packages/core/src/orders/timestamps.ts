import { reject } from "../input/errors";
import { quote } from "../text/wording";

export type DateOrder = "day-first" | "month-first";

export const DAY = 86_400;

const MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec";
/** 1 January 1970 as a spreadsheet's day number. */
const SPREADSHEET_EPOCH = 25_569;
const CLOCK = /(?:^|[\sT,]+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?/i;
const COMPACT = /^((?:19|20)\d\d[01]\d[0-3]\d)[T ]?(\d\d)(\d\d)(\d\d)?Z?$/;

/** A timestamp's date, and its clock as hours, minutes, seconds and a or p. Any time zone is dropped. */
function splitTimestamp(given: string): [date: string, clock: (string | undefined)[]] {
  const compact = COMPACT.exec(given);
  if (compact) return [compact[1], compact.slice(2)];
  const text = given.includes(":")
    ? given
    : given.replace(/(?<=\d\s+\d\d?)\.(\d\d)\.(\d\d)/, ":$1:$2");
  const clock = CLOCK.exec(text);
  const zoneOnly =
    clock &&
    /^\s*[A-Z]{0,5}\s*([-+]\d\d:?\d{0,2})?$/.test(text.slice(clock.index + clock[0].length));
  return clock && zoneOnly ? [text.slice(0, clock.index).trim(), clock.slice(1)] : [text, []];
}

/** The date of one column with the time of day of another, which may be written as 140500. */
export function joinTimestamp(date: string, time: string): string {
  const clock = /^\d{3,6}$/.test(time)
    ? time.padStart(time.length > 4 ? 6 : 4, "0").replace(/\d\d(?!$)/g, "$&:")
    : time;
  // A workbook gives both of two such columns as whole timestamps.
  return `${splitTimestamp(date)[0]} ${clock.replace(/^[\d-]+T/, "")}`;
}

function midnight(year: number, month: number, day: number): number {
  const date = new Date(
    Date.UTC(year < 100 ? year + (year < 70 ? 2000 : 1900) : year, month - 1, day),
  );
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? +date / 1000 : NaN;
}

/** A date's midnight in seconds, read day first and month first. NaN where it cannot be. */
function readDate(text: string): [number, number] {
  const both = (seconds: number): [number, number] => [seconds, seconds];
  if (/^\d{5}([.,]\d+)?$/.test(text)) {
    return both(Math.round((Number(text.replace(",", ".")) - SPREADSHEET_EPOCH) * DAY));
  }
  if (/^1\d{9}(\.\d+|\d{3})?$/.test(text)) {
    return both(Number(text) / (/^\d{12}/.test(text) ? 1000 : 1));
  }
  const parts =
    /^(\d{4})(\d\d)(\d\d)$/.exec(text)?.slice(1) ??
    text.replace(/(?<=\d)(st|nd|rd|th)\b/g, "").match(/\d+|\p{L}+/gu) ??
    [];
  const numbers = parts.filter((part) => /^\d/.test(part)).map(Number);
  const month = parts
    .map((part) => MONTHS.indexOf(part.slice(0, 3).toLowerCase()) / 3)
    .find((k) => k >= 0 && k % 1 === 0);
  const [a, b, c] = numbers;
  if (month !== undefined && numbers.length === 2) {
    return both(a > 31 ? midnight(a, month + 1, b) : midnight(b, month + 1, a));
  }
  if (parts.length !== 3 || numbers.length !== 3) return both(NaN);
  return a > 31 ? both(midnight(a, b, c)) : [midnight(c, b, a), midnight(c, a, b)];
}

/**
 * Keeps each order's earliest timestamp, by the clock as written: working hours are local.
 * Dates such as 03/04/2024 are kept both ways until some line of the file tells which is meant.
 */
export class Timestamps {
  private readonly earliest: [number[], number[]] = [[], []];
  private readonly dates = new Map<string, [number, number]>();
  /** A line that can only be read day first; one only month first; one that reads either way. */
  private readonly witnesses: (string | undefined)[] = [];

  /** Notes a line's timestamp. False if it cannot be read. */
  add(order: number, text: string, line: number): boolean {
    const [day, [hours = "0", minutes = "0", seconds = "0", half]] = splitTimestamp(text);
    let date = this.dates.get(day);
    if (!date) {
      if (this.dates.size > 10_000) this.dates.clear();
      this.dates.set(day, (date = readDate(day)));
    }
    const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
    const [noDayFirst, noMonthFirst] = date.map(Number.isNaN);
    if ((noDayFirst && noMonthFirst) || hour > 24 || Number(minutes) > 59) return false;
    // Those who write dates with points put the day first, so such a date raises no doubt.
    const customary = !noDayFirst && !noMonthFirst && day.includes(".");
    if (date[0] !== date[1] && !customary) {
      this.witnesses[noMonthFirst ? 0 : noDayFirst ? 1 : 2] ??= `line ${line} has ${quote(text)}`;
    }
    const time = 3600 * hour + 60 * Number(minutes) + Number(seconds.replace(",", "."));
    this.earliest.forEach((times, way) => {
      while (times.length <= order) times.push(Infinity);
      if (date[way] + time < times[order]) times[order] = date[way] + time;
    });
    return true;
  }

  /** Each order's time in seconds; Infinity or absent where it has none. */
  resolve(given?: DateOrder): readonly number[] {
    const [dayFirst, monthFirst, either] = this.witnesses;
    if (dayFirst && monthFirst) {
      reject(
        "time",
        `mixes day-first and month-first dates: ${dayFirst}, and ${monthFirst}. Write them one way.`,
      );
    }
    const against = given === "day-first" ? monthFirst : given && dayFirst;
    if (against) reject("dateOrder", `is ${quote(given)}, but ${against}. Use the other order.`);
    if (either && !given && !dayFirst && !monthFirst) {
      const remedy = 'Set the option dateOrder to "day-first" or "month-first".';
      reject(
        "dateOrder",
        `is needed: ${either}, and no date in the file tells day from month. ${remedy}`,
      );
    }
    return this.earliest[given === "month-first" || monthFirst ? 1 : 0];
  }
}
