// What the readers of all workbooks share: cells as text, and rows with their merged cells filled.
import { damaged, type Row } from "./row";

const DAY = 86_400;
/** The spreadsheet day number of 1 January 1970, and the offset of the 1904 date system. */
export const SPREADSHEET_EPOCH = 25_569;
export const DAYS_TO_1904 = 1462;
export const MOST_COLUMNS = 16_384;
/** A longer run of empty cells is left as a hole in the array. */
const LONGEST_GAP = 64;

/** From 1e15 on, uses exponent form, which shows that digits may have been lost. */
export function numberText(value: number): string {
  return Math.abs(value) >= 1e15 ? value.toExponential().toUpperCase() : String(value);
}

/** `numberText` for a number as saved in XML. An integer keeps all its digits. */
export function savedNumberText(text: string): string {
  return /^-?\d+$/.test(text) || Number.isNaN(Number(text)) ? text : numberText(Number(text));
}

/** Whether a number shows as a date or a time; "duration" where its hours run past 24. */
export type Shown = boolean | "duration";

/** A day number as a date and a time, or below 1 as a time alone. No time zone comes into it. */
export function dateText(days: number, from1904: boolean, shown: Shown): string {
  if (shown === "duration" && days >= 1 && days < 2.9e6) {
    const total = Math.round(days * DAY);
    return Math.floor(total / 3600) + new Date(1000 * total).toISOString().slice(13, 19);
  }
  // A time is stored as an inexact fraction of a day, so round it to the second.
  const seconds = Math.round((days - SPREADSHEET_EPOCH + (from1904 ? DAYS_TO_1904 : 0)) * DAY);
  if (!(days >= 0 && days < 2.9e6)) return numberText(days);
  const text = new Date(1000 * seconds).toISOString();
  return days < 1 ? text.slice(11, 19) : `${text.slice(0, 10)} ${text.slice(11, 19)}`;
}

/** Whether a number format shows a date or a time. `code` is needed unless it is a built-in one. */
export function showsDate(id: number, code?: string): Shown {
  if (code === undefined ? id === 46 : /\[(h+|m+|s+)\]/i.test(code)) return "duration";
  if (code !== undefined) {
    return /[dmyhs]/i.test(
      code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard/gi, ""),
    );
  }
  return [
    [14, 22],
    [27, 36],
    [45, 47],
    [50, 58],
  ].some(([from, to]) => id >= from && id <= to);
}

export function setCell(cells: string[], column: number, text: string): void {
  if (text === "") return;
  if (!(column >= 0 && column < MOST_COLUMNS)) {
    damaged("a workbook", "a cell lies outside its sheet");
  }
  if (column - cells.length <= LONGEST_GAP) while (cells.length < column) cells.push("");
  cells[column] = text;
}

/** Collects a sheet's rows. A merged cell fills down its first column, but not across. */
export class Grid {
  private rows: Row[] = [];
  /** For each line on which merged cells begin: their columns and last lines, in pairs. */
  private readonly starts = new Map<number, number[]>();
  private readonly open = new Map<number, { last: number; text: string }>();

  merge(first: number, last: number, column: number): void {
    if (last > first && !this.starts.get(first)?.push(column, last)) {
      this.starts.set(first, [column, last]);
    }
  }

  add(line: number, cells: string[], hidden: boolean): void {
    if (cells.length === 0) return;
    const { open, starts } = this;
    for (const [column, { last, text }] of open) {
      if (last < line) open.delete(column);
      else setCell(cells, column, text);
    }
    const pairs = starts.get(line) ?? [];
    for (let k = 0; k < pairs.length; k += 2) {
      open.set(pairs[k], { last: pairs[k + 1], text: cells[pairs[k]] ?? "" });
    }
    starts.delete(line);
    this.rows.push({ line, cells, gridded: true, hidden });
  }

  take(): Row[] {
    const { rows } = this;
    this.rows = [];
    return rows;
  }
}
