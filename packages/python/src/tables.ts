// A result's tables as plain values, for DataFrames.
import { type Cell, reject, reportOf, spelledOut } from "@sojourn/core/internal";
import { reportFor } from "@sojourn/widgets/internal";
import { inSnakeCase } from "./values";

interface PlainTable {
  title?: string;
  columns: readonly string[];
  rows: unknown[][];
}

const isPlain = (value: unknown): value is object =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** A record's numbers and texts, with those of nested records under joined names. */
function flattened(record: object, prefix = ""): [string, unknown][] {
  return Object.entries(record).flatMap(([key, value]): [string, unknown][] => {
    const name = prefix + inSnakeCase(key);
    if (isPlain(value)) return flattened(value, `${name}_`);
    return value !== null && ["object", "function"].includes(typeof value) ? [] : [[name, value]];
  });
}

export function tablesOf(result: object): PlainTable[] {
  if (Array.isArray(result) && !reportOf(result)) {
    const records = result.map((record) => new Map(flattened(record)));
    const columns = [...new Set(records.flatMap((record) => [...record.keys()]))];
    return [{ columns, rows: records.map((record) => columns.map((name) => record.get(name))) }];
  }
  const report = reportFor(result) ?? reject("This result", "has no table. Use to_dict().");
  const plain = (cell: Cell): unknown => (typeof cell === "object" && cell ? cell.value : cell);
  return (report.data?.() ?? report.tables).map(spelledOut).map(({ title, columns, rows }) => ({
    title,
    columns: columns!,
    rows: rows.map((row) => row.map(plain)),
  }));
}
