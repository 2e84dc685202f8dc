import { rounded } from "./wording";

/** A number with an error estimate, which limits the digits that are shown. */
export interface Uncertain {
  value: number;
  error: number;
  /** Show "± error" too, as for a confidence interval. */
  spread?: boolean;
  /** The ends of an asymmetric interval, shown in place of "± error". */
  ends?: readonly [number, number];
  /** The interval itself, for a spreadsheet. */
  interval?: readonly [number, number];
  /** Mark it with a question mark. */
  doubtful?: boolean;
  converged?: boolean;
}

/** A number with its display text. A spreadsheet gets the number. */
export interface Worded {
  value: number;
  text: string;
  /** The unit of `value`, which may differ from the unit in `text`. */
  unit?: string;
}

export type Cell = string | number | boolean | null | undefined | Uncertain | Worded;

/** A table of plain values. Without `columns`, each row is a label and its value. */
export interface Table {
  title?: string;
  columns?: readonly string[];
  rows: readonly (readonly Cell[])[];
  /** The index of a row to emphasise. */
  highlight?: number;
}

/** A result's tables and remarks, for display in a terminal or a notebook. */
export interface Report {
  /** Shown above the tables: typeset where that is possible, and elsewhere as `lines` of text. `latex` holds no text of a user's. */
  formula?: { title?: string; latex: string; lines: readonly string[] };
  tables: readonly Table[];
  /** Every number, for a CSV, where the tables are only a summary. */
  data?(): readonly Table[];
  warnings?: readonly string[];
  notes?: readonly string[];
}

export const REPORT: unique symbol = Symbol.for("sojourn.report");

/** Attaches a way to show `value`, hidden from JSON and from comparisons. */
export function reportable<T extends object>(value: T, report: () => Report): T {
  return Object.defineProperty(value, REPORT, { value: report });
}

export function reportOf(value: unknown): Report | undefined {
  return (value as { [REPORT]?: () => Report } | undefined)?.[REPORT]?.();
}

const DIGITS = 6;
const MOST_ROWS = 60;

export function formatNumber(value: number, digits = DIGITS): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e15) return String(value);
  if (value === Infinity) return "infinite";
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e9) return Number(value.toPrecision(digits)).toExponential();
  return rounded(value, digits);
}

function formatUncertain({ value, error, spread, ends }: Uncertain): string {
  if (!(error > 0 && error < Infinity)) return formatNumber(value);
  // Show an interval to two digits of its width, else to the last digit `error` leaves certain.
  const width = ends ? Math.max(error / 4, Math.min(value - ends[0], ends[1] - value)) : error;
  const place = spread ? Math.floor(Math.log10(width)) - 1 : Math.ceil(Math.log10(error));
  const digits = Math.floor(Math.log10(Math.abs(value))) - place + 1;
  const fixed = (x: number): string =>
    place < -9
      ? x.toExponential(Math.max(0, Math.floor(Math.log10(Math.abs(x) || error)) - place))
      : place < 0
        ? x.toFixed(-place)
        : String(Math.round(x / 10 ** place) * 10 ** place);
  if (ends) return `${fixed(value)} (${fixed(ends[0])} to ${fixed(ends[1])})`;
  if (spread) return `${fixed(value)} ± ${fixed(error)}`;
  if (digits < 1) return `< ${formatNumber(Number((Math.abs(value) + 2 * error).toPrecision(1)))}`;
  return digits > DIGITS ? formatNumber(value) : fixed(value);
}

export function formatCell(cell: Cell): string {
  if (cell === null || cell === undefined) return "–";
  if (typeof cell === "number") return formatNumber(cell);
  if (typeof cell !== "object") return String(cell);
  return "text" in cell ? cell.text : formatUncertain(cell) + (cell.doubtful ? " ?" : "");
}

export const unitIn = (cell: Cell): string | undefined =>
  typeof cell === "object" && cell !== null && "unit" in cell ? cell.unit : undefined;

export function formatPercent(share: number, digits = 3): string {
  return `${rounded(100 * share, digits)}%`;
}

/** A table as text, cut in the middle to `most` rows. `figures` marks the numeric columns. */
export function layOut(
  { rows, highlight }: Table,
  most = MOST_ROWS,
): { cells: string[][]; figures: boolean[]; marked?: number } {
  const half = most / 2;
  const cut = rows.length > most + 1;
  const gap = [`… ${rows.length - most} more rows`];
  const shown = cut ? [...rows.slice(0, half), gap, ...rows.slice(-half)] : rows;
  const width = shown.reduce((widest, row) => Math.max(widest, row.length), 0);
  const cells = shown.map((row) =>
    Array.from({ length: width }, (_, c) => (c < row.length ? formatCell(row[c]) : "")),
  );
  const figures = Array.from({ length: width }, (_, c) =>
    cells.every(
      (row, r) =>
        shown[r] === gap ||
        unitIn(shown[r][c]) !== undefined ||
        /^([-+<]? ?\d[-+\d.e%± ()to?]*|–|infinite|best|too close to call|unstable|)$/.test(row[c]),
    ),
  );
  return { cells, figures, marked: cut ? undefined : highlight };
}

/** Control characters in a name could rewrite a terminal. They are shown as escapes. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n]/gu,
    (mark) => `\\x${mark.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

function tableText(table: Table): string {
  const { cells, figures } = layOut(table);
  const lines = (table.columns ? [table.columns, ...cells] : cells).map((row) =>
    row.map((cell) => printable(cell).replaceAll("\n", " ")),
  );
  const widths =
    lines[0]?.map((_, c) => Math.max(...lines.map((row) => row[c]?.length ?? 0))) ?? [];
  const rule = widths.map((width) => "─".repeat(width));
  if (table.columns) lines.splice(1, 0, rule);
  const body = lines.map((row) =>
    row
      .map((cell, c) => (figures[c] ? cell.padStart(widths[c]) : cell.padEnd(widths[c])))
      .join("  ")
      .trimEnd(),
  );
  return [...(table.title ? [printable(table.title)] : []), ...body].join("\n");
}

export function reportText({ formula, tables, warnings = [], notes = [] }: Report): string {
  const remarks = [
    ...warnings.map((text) => `Warning: ${text}`),
    ...notes.map((text) => `Note: ${text}`),
  ];
  const lines = formula ? [...(formula.title ? [formula.title] : []), ...formula.lines] : [];
  const opening = formula ? [printable(lines.join("\n"))] : [];
  return [...opening, ...tables.map(tableText), ...remarks.map(printable)].join("\n\n");
}
