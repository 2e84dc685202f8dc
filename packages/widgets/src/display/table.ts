import {
  type Cell,
  checkOptions,
  quote,
  reject,
  type Report,
  reportable,
} from "@sojourn/core/internal";
import { platform } from "../platform";

/** Rows that show as a table, with a column for each key. */
export interface DataTable {
  title?: string;
  rows: readonly object[];
}

export const isObject = (value: unknown): value is object =>
  typeof value === "object" && value !== null;

function cellOf(value: unknown): Cell {
  if (value === null || !["object", "function", "symbol", "bigint"].includes(typeof value)) {
    return value as Cell;
  }
  const { value: number, error, converged, low, high, warning } = value as Record<string, unknown>;
  if (typeof number === "number" && typeof error === "number") {
    return { value: number, error, converged: converged !== false };
  }
  if (typeof low === "number" && typeof high === "number" && high < Infinity) {
    return {
      value: (low + high) / 2,
      error: (high - low) / 2,
      spread: true,
      interval: [low, high],
      doubtful: warning !== undefined,
    };
  }
  return platform.inspect(value, true);
}

export function recordsReport({ title, rows }: DataTable): Report {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const cells = rows.map((row) =>
    columns.map((key) => cellOf((row as Record<string, unknown>)[key])),
  );
  return { tables: [{ title, columns, rows: cells }] };
}

/**
 * Makes a table of records. An estimate shows the digits that its error allows, and an interval
 * shows as its middle ± half its width.
 * @param rows - One object for each row. Their keys become the columns.
 * @param options - `title`, none by default.
 * @throws InputError if `rows` is not a list of objects, or an option is unknown.
 * @example table(solve(model).queues.map(({ name, load }) => ({ Queue: name, Load: load })));
 */
export function table(rows: readonly object[], options: { title?: string } = {}): DataTable {
  checkOptions(options, ["title"]);
  if (!Array.isArray(rows) || !rows.every(isObject)) {
    reject("rows", `is ${quote(rows)}. Give a list of objects, one for each row.`);
  }
  const result = { ...options, rows };
  return reportable(result, () => recordsReport(result));
}
