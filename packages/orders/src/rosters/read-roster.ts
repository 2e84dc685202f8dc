// Rosters, and shifts on offer, from tables as people type them.
import {
  checkOptions,
  checkShifts,
  clockText,
  DAY,
  enforce,
  linesOfRows,
  listOf,
  type OfferedShift,
  quote,
  reject,
  reportable,
  rosterTable,
  type Shift,
  type Source,
} from "@sojourn/core/internal";
import { isMissing, isRule, isTotal, tidyName } from "../orders/cells";
import { namingFile, readTable, type TableOptions } from "../tables/read-table";
import { cellOf, isBlank, type Row, UNSAVED } from "../tables/row";
import type { AnyDateOrder } from "../times/date-order";
import { NO_DATE } from "../times/resolve";
import { splitTimestamp } from "../times/syntax";
import { withPlainDates } from "./typed-dates";

export interface RosterFileOptions extends TableOptions {
  /** How to read dates such as 03/04/2026. Needed only where they could be read either way. */
  dateOrder?: AnyDateOrder;
}

const HEADINGS = {
  days: /^(days?|dates?|weekdays?|days?(or)?dates?)$/,
  start: /^((shift)?(starts?|begins?)(time)?|from)$/,
  end: /^((shift)?(ends?|finish)(time)?|to|until)$/,
  pickers: /^((no|numberof)?(pickers?|servers|staff|people|workers)|crew|headcount)$/,
  breaks: /^(breaks?|breaktimes?)$/,
  cost: /^(cost|price)s?$/,
  most: /^(most|max(imum)?(pickers)?)$/,
};
type Key = keyof typeof HEADINGS;
type Columns = Partial<Record<Key, number>>;
type What = "roster" | "shifts";

const titled = (key: string): string => key[0].toUpperCase() + key.slice(1);

function columnsIn({ cells }: Row): [Key, number][] {
  const folded = Array.from(cells, (cell = "") =>
    cell.toLowerCase().replace(/\(.*\)|[^\p{L}]/gu, ""),
  );
  return (Object.keys(HEADINGS) as Key[]).flatMap((key) =>
    folded.flatMap((name, c): [Key, number][] => (HEADINGS[key].test(name) ? [[key, c]] : [])),
  );
}

function headerOf(rows: readonly Row[], what: What): { index: number; columns: Columns } {
  const counts = rows.slice(0, 200).map((row) => columnsIn(row).length);
  const index = counts.indexOf(Math.max(...counts));
  const found = index < 0 ? [] : columnsIn(rows[index]);
  const columns: Columns = Object.fromEntries(found);
  const needed: Key[] = [
    "days",
    "start",
    "end",
    ...(what === "roster" ? ["pickers" as const] : []),
  ];
  const missing = needed.filter((key) => columns[key] === undefined).map(titled);
  if (missing.length > 0) {
    const usual = what === "roster" ? "Pickers and Breaks" : "and perhaps Breaks, Cost and Most";
    reject("The table", `has no column ${listOf(missing)}. Head them Days, Start, End, ${usual}.`);
  }
  const twice = found.find(([key, c]) => columns[key] !== c);
  if (twice) {
    const names = found.filter(([key]) => key === twice[0]).map(([, c]) => cellOf(rows[index], c));
    reject(
      "The table",
      `has ${listOf(names.map(quote), "and")}, which all mean ${titled(twice[0])}. Keep one.`,
    );
  }
  return { index, columns };
}

/** A spreadsheet holds a time of day as a share of a day, or on a placeholder date. */
function plainClock(cell: string): string {
  if (/^0?[.,]\d+$/.test(cell) && !/^0\.[0-5]0$/.test(cell)) {
    return clockText(60 * Math.round((DAY * Number(cell.replace(",", "."))) / 60));
  }
  const { date, clock } = splitTimestamp(cell);
  if (date === "" || !NO_DATE.test(date)) return cell;
  return clockText(60 * Math.round((clock ?? 0) / 60));
}

/** The number in a cell. What is none stays text, for the check to refuse by name. */
function numberIn(cell: string): number | string {
  const digits = cell.normalize("NFKC").replace(/^[€$£]\s*|\s*[€$£]$/g, "");
  // "1,200" may be either of two numbers.
  const isPlain =
    /^-?\d+([.,]\d+)?(e[-+]?\d+)?$/i.test(digits) && !/^[1-9]\d{0,2},\d{3}$/.test(digits);
  return isPlain ? Number(digits.replace(",", ".")) : cell;
}

function shiftIn(row: Row, columns: Columns, what: What): Record<string, unknown> {
  const cell = (key: Key): string => {
    const text = tidyName(cellOf(row, columns[key] ?? -1).replace(/\s*\n\s*/g, ", "));
    return isMissing(text) || isRule(text) || /^[-–—]$/.test(text) ? "" : text;
  };
  const isClosed = (["start", "end", "pickers"] as const).some((key) =>
    /^(closed|off|holiday)$/i.test(cell(key)),
  );
  const numbers: Key[] = what === "roster" ? ["pickers"] : ["cost", "most"];
  const entries = isClosed
    ? [["days", cell("days")], ...(what === "roster" ? [["pickers", 0]] : [])]
    : [
        ["days", cell("days")],
        ["start", plainClock(cell("start"))],
        ["end", plainClock(cell("end"))],
        ...numbers.map((key) => [key, numberIn(cell(key))]),
        ["breaks", cell("breaks")],
      ];
  return Object.fromEntries(entries.filter(([key, value]) => value !== "" || key === "pickers"));
}

async function rowsOf(what: What, source: Source, options: RosterFileOptions): Promise<object[]> {
  const { dateOrder, ...table } = options;
  const scorer = (opening: readonly Row[]): number =>
    Math.max(0, ...opening.map((row) => columnsIn(row).length)) / 3;
  const rows: Row[] = [];
  for await (const chunk of readTable(source, { ...table, scorer, warnings: [] })) {
    for (const row of chunk) if (!isBlank(row)) rows.push(row);
    enforce("rosterRows", "The number of rows", rows.length, `Check that it is the ${what}.`);
  }
  const { index, columns } = headerOf(rows, what);
  const width = rows[index].cells.length;
  const body = rows.slice(index + 1).filter((row) => {
    const filled = Object.values(columns).filter((c) => cellOf(row, c) !== "");
    const isRemark = filled.length === 0 || /^\s*#/.test(row.cells[0] ?? "");
    const isFooter = filled.every((c) => isRule(cellOf(row, c)));
    const isSum = isTotal(cellOf(row, columns.days!)) || isTotal(cellOf(row, 0));
    return !isRemark && !isFooter && !isSum && columnsIn(row).length < 3;
  });
  if (body.length === 0) reject("The table", "has no row below its header. Add a shift.");
  let daysAbove: unknown;
  const shifts = body.map((row) => {
    const problem = row.cells.includes(UNSAVED)
      ? "has a formula with no saved value. Open the workbook in a spreadsheet, and save it."
      : !row.gridded &&
        row.cells.slice(width).some((cell) => cell.trim() !== "") &&
        'has more cells than the header. Put quotes round a cell with commas in it, as in "Sat,Sun".';
    if (problem) reject(`line ${row.line}`, problem);
    const shift = shiftIn(row, columns, what);
    // Under a merged cell of a workbook, a shift has the days of the row above.
    daysAbove = shift.days ?? (row.gridded ? daysAbove : undefined);
    return { days: daysAbove ?? "", ...shift } as { days: string };
  });
  const days = withPlainDates(
    shifts.map((shift, k) => ({ text: shift.days, line: body[k].line })),
    dateOrder,
  );
  return shifts.map((shift, k) => {
    const plain = { ...shift, days: days[k] };
    linesOfRows.set(plain, body[k].line);
    return plain;
  });
}

async function read(what: What, source: Source, options: RosterFileOptions): Promise<object[]> {
  checkOptions(options, ["encoding", "delimiter", "sheet", "dateOrder"]);
  const rows = await namingFile(`the ${what}`, () => rowsOf(what, source, options));
  checkShifts(what, rows);
  return rows;
}

/**
 * Reads a roster, for `replay`, `simulate` and `calibrate`.
 * @param source - The text, bytes or stream of a table with the columns Days, Start, End, Pickers and perhaps Breaks; not its path.
 * @param options - Seldom needed: the `sheet`, `encoding`, `delimiter` or `dateOrder`.
 * @throws InputError if the table is unreadable, or a row is invalid. The message names its line.
 * @example
 * await readRoster("Days,Start,End,Pickers\nMon-Fri,08:00,16:00,2");
 */
export async function readRoster(
  source: Source,
  options: RosterFileOptions = {},
): Promise<Shift[]> {
  const rows = (await read("roster", source, options)) as Shift[];
  return reportable(rows, () => ({ tables: [rosterTable(rows)] }));
}

/**
 * Reads the shifts that `cheapestRoster` may choose from.
 * @param source - As for `readRoster`, with no Pickers, and perhaps the columns Cost and Most.
 * @param options - As for `readRoster`.
 * @throws InputError if the table is unreadable, or a row is invalid. The message names its line.
 * @example
 * await readShifts("Days,Start,End,Cost\nMon-Fri,08:00,16:00,160\nMon-Fri,12:00,16:00,90");
 */
export async function readShifts(
  source: Source,
  options: RosterFileOptions = {},
): Promise<OfferedShift[]> {
  return (await read("shifts", source, options)) as OfferedShift[];
}
