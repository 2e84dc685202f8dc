// A roster's rows, and their checked form. See docs/rosters.md.
import { checkNumber, checkOptions, checkWhole, isRecord } from "../input/checks";
import { InputError, type Problem, reject } from "../input/errors";
import { enforce, limits } from "../input/limits";
import { sum } from "../numerics/arrays";
import type { Table } from "../text/report";
import { counted, listOf, quote } from "../text/wording";
import { clockIn, type Days, daysIn, type Period, periodsIn } from "./cells";
import { clockText, dateText, DAY, HOUR } from "./local-time";

/** One row of a roster. Rows add up, and a date's rows replace its weekday's. */
export interface Shift {
  /** Such as "Mon-Fri", "Sat,Sun", "2026-03-04" or "2026-12-24 to 2026-12-26". A shift belongs to the day on which it starts. */
  days: string;
  /** Such as "22:00" and "06:00", by the local clock. A row that closes its days needs neither. */
  start?: string;
  end?: string;
  pickers: number;
  /** Such as "12:00-12:30, 15:00-15:10". */
  breaks?: string;
}

/** A shift that a roster may use. A date with no times stays closed. */
export interface OfferedShift extends Omit<Shift, "pickers"> {
  /** Of one picker on one day. By default its hours on duty. */
  cost?: number;
  /** The most pickers that can work it. */
  most?: number;
}

export interface CheckedShift extends Days {
  row: Shift & OfferedShift;
  /** Such as "line 3" or "roster[2]". */
  label: string;
  /** When its pickers are on duty, from the midnight of the day on which it starts. */
  duty: Period[];
  pickers: number;
}

/** The line of its file, for each row that was read from one. */
export const linesOfRows = new WeakMap<object, number>();

const NO_BREAKS = /^\s*(|-+|–|none|no|n\/?a|0)\s*$/i;

function textOf(field: string, value: unknown = ""): string {
  return typeof value === "string" ? value : reject(field, `is ${quote(value)}. Give it as text.`);
}

function clockOf(field: string, value: unknown): number {
  const text = textOf(field, value);
  const shown = text.trim() === "" ? "missing" : quote(text);
  return clockIn(text) ?? reject(field, `is ${shown}. Write a time like "08:00".`);
}

function dutyOf(row: OfferedShift): Period[] {
  const start = clockOf("Start", row.start) % DAY;
  const written = clockOf("End", row.end);
  // An end that is the start again comes a whole day later.
  const end = written > start ? written : written + DAY;
  const text = textOf("Breaks", row.breaks);
  const listed =
    (NO_BREAKS.test(text) ? [] : periodsIn(text)) ??
    reject("Breaks", `is ${quote(text)}. Write when they are, like "12:00-12:30, 15:00-15:10".`);
  const breaks = listed
    .map(([from, to]): Period => {
      const begins = from < start ? from + DAY : from;
      return [begins, begins + ((to - from + DAY) % DAY)];
    })
    .sort(([a], [b]) => a - b);
  const ends = [start, ...breaks.flat(), end];
  const shift = `${clockText(start)}-${clockText(written)}`;
  if (breaks.some(([, to]) => to > end)) {
    reject("Breaks", `is ${quote(text)}, which is not within its shift, ${shift}. Correct one.`);
  }
  if (ends.some((time, k) => time < ends[k - 1])) {
    reject("Breaks", `is ${quote(text)}, and those overlap. Join them.`);
  }
  const duty = ends.flatMap((time, k): Period[] =>
    k % 2 === 0 && time < ends[k + 1] ? [[time, ends[k + 1]]] : [],
  );
  if (duty.length === 0) {
    reject("Breaks", `is ${quote(text)}, which leaves nothing of its shift, ${shift}. Shorten it.`);
  }
  return duty;
}

function checkedShift(row: Shift & OfferedShift, label: string, isOffer: boolean): CheckedShift {
  if (!isRecord(row)) reject("The row", `is ${quote(row)}. Give { days, start, end, … }.`);
  const own = isOffer ? ["cost", "most"] : ["pickers"];
  checkOptions(row, ["days", "start", "end", "breaks", ...own]);
  const text = textOf("Days", row.days);
  const days =
    daysIn(text) ??
    reject(
      "Days",
      `is ${text === "" ? "missing" : quote(text)}. Write them like "Mon-Fri", "Sat,Sun", "2026-03-04" or "2026-12-24 to 2026-12-26".`,
    );
  if (row.most !== undefined) checkWhole("Most", row.most, 0, limits.servers);
  if (row.cost !== undefined) {
    checkNumber("Cost", row.cost, "a number above 0", (cost) => cost > 0 && cost < Infinity);
  }
  const pickers = isOffer ? 0 : checkWhole("Pickers", row.pickers, 0, limits.servers);
  const isClosure = pickers === 0 && !row.start && !row.end;
  return { ...days, row, label, pickers, duty: isClosure ? [] : dutyOf(row) };
}

/** Refuses a day that one row closes and another staffs, and warns of ranges of dates that overlap. */
function overlapsIn(shifts: readonly CheckedShift[], what: string): string[] {
  const byDate = new Map<number, CheckedShift[]>();
  for (const shift of shifts) {
    for (const date of shift.dates) byDate.set(date, [...(byDate.get(date) ?? []), shift]);
  }
  const overlaps: string[] = [];
  for (const [date, own] of byDate) {
    const closing = own.find(({ duty }) => duty.length === 0);
    const staffing = own.find(({ duty, pickers }) => duty.length > 0 && pickers > 0);
    if (closing && staffing) {
      reject(
        `The ${what}`,
        `closes ${dateText(date)} at ${closing.label}, but has a shift that day at ${staffing.label}. Take the date out of one.`,
      );
    }
    const ranges = own.filter(({ dates, pickers }) => dates.length > 1 && pickers > 0);
    const other = ranges.find(({ dates }) => dates.join() !== ranges[0].dates.join());
    if (other) overlaps.push(`${dateText(date)} (${ranges[0].label} and ${other.label})`);
  }
  if (overlaps.length === 0) return [];
  return [
    `In the ${what}, ranges of dates overlap on ${counted(overlaps.length, "day")}, where their pickers add up: ${listOf(overlaps, "and", 3)}.`,
  ];
}

/** A shift of more hours than this is probably a slip, such as "8" to "4" for 08:00 to 16:00. */
const LONGEST_USUAL = 16;

function lengthWarnings(shifts: readonly CheckedShift[], what: string): string[] {
  const long = shifts.filter(({ duty }) => {
    const length = duty.length > 0 ? duty.at(-1)![1] - duty[0][0] : 0;
    return length > LONGEST_USUAL * HOUR && duty.at(-1)![1] > DAY;
  });
  if (long.length === 0) return [];
  const { label, row } = long[0];
  return [
    `In the ${what}, ${counted(long.length, "shift runs", "shifts run")} past midnight and for more than ${LONGEST_USUAL} hours, such as ${quote(row.start)} to ${quote(row.end)} at ${label}. Times are on the 24-hour clock, unless they say pm.`,
  ];
}

/** Checks the rows of a roster, or with the field "shifts", those on offer. */
export function checkShifts(
  field: "roster" | "shifts",
  rows: unknown,
): { shifts: CheckedShift[]; warnings: string[] } {
  if (!Array.isArray(rows) || rows.length === 0) {
    const reader = field === "roster" ? "readRoster" : "readShifts";
    reject(
      field,
      `is ${quote(rows)}. Give what \`await ${reader}(source)\` gives, or a list of rows such as { days: "Mon-Fri", start: "08:00", end: "16:00"${field === "roster" ? ", pickers: 2" : ""} }.`,
    );
  }
  enforce("rosterRows", `The number of rows in the ${field}`, rows.length, "Use a shorter period.");
  const problems: Problem[] = [];
  const shifts = rows.flatMap((row, k) => {
    const line = linesOfRows.get(row);
    const label = line === undefined ? `${field}[${k}]` : `line ${line}`;
    try {
      return checkedShift(row, label, field === "shifts");
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.at(line === undefined ? label : `In the ${field}, ${label}`).problems);
      return [];
    }
  });
  if (problems.length > 0) throw new InputError(problems);
  const isWorked = ({ duty, pickers, row }: CheckedShift): boolean =>
    duty.length > 0 && (field === "roster" ? pickers > 0 : row.most !== 0);
  if (!shifts.some(isWorked)) {
    const labels = shifts.map(({ label }) => label);
    reject(
      `The ${field}`,
      `put${field === "roster" ? "s" : ""} nobody on duty on any day: see ${listOf(labels, "and", 3)}. Add a shift that can be worked.`,
    );
  }
  return { shifts, warnings: [...overlapsIn(shifts, field), ...lengthWarnings(shifts, field)] };
}

/** One picker's hours on duty on one day of the shift. */
export const hoursOnDuty = ({ duty }: CheckedShift): number =>
  sum(duty.map(([from, to]) => to - from)) / HOUR;

/** A roster in the columns of its file. */
export function rosterTable(rows: readonly Shift[], title?: string): Table {
  return {
    title,
    columns: ["Days", "Start", "End", "Pickers", "Breaks"],
    rows: rows.map(({ days, start = "", end = "", pickers, breaks = "" }) => [
      days,
      start,
      end,
      pickers,
      breaks,
    ]),
  };
}
