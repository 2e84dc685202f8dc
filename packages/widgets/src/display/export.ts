import { csvOf, latexOf, monitor, quote, reject, type Report } from "@sojourn/core/internal";
import { reportFor } from "./display";
import { isObject, recordsReport } from "./table";
import { Figure } from "../figures/figure";
import { figureTable } from "../figures/numbers";

export interface CsvOptions {
  /** Which of a result's tables: its title, or its number from 1. By default, all. */
  table?: number | string;
}

export interface LatexOptions extends CsvOptions {
  /** Replaces the first table's title. It is escaped as text. */
  caption?: string;
  /** The first table's `\label`. */
  label?: string;
  /** Leave `$…$` in captions and headings, but not cells, to be typeset. False by default. */
  tex?: boolean;
}

const isRows = (value: unknown): value is object[] =>
  Array.isArray(value) && value.length > 0 && value.every(isObject);

function reportOn(result: unknown): Report {
  const report =
    result instanceof Figure
      ? { tables: [figureTable(result)], warnings: result.warnings }
      : (reportFor(result) ?? (isRows(result) ? recordsReport({ rows: result }) : undefined));
  return (
    report ??
    reject("result", `is ${quote(result)}. Give a result, a model, a figure or a list of records.`)
  );
}

/**
 * Returns CSV at full precision, with columns for intervals and errors. Warnings are printed.
 * @param result - A result, a model, a figure or a list of records.
 * @param options - `table` picks one table, by title or number from 1. By default, all.
 * @throws InputError if `result` is none of those, or an option is invalid.
 * @example writeFileSync("sweep.csv", toCSV(sweep(model)));
 */
export function toCSV(result: object, options: CsvOptions = {}): string {
  const report = reportOn(result);
  const text = csvOf(report, options);
  for (const warning of new Set(report.warnings)) monitor.warn(warning);
  return text;
}

/**
 * Returns LaTeX tables for the booktabs package, with the digits that a notebook shows.
 * @param result - A result, a model, a figure or a list of records.
 * @param options - `table` (all by default), `caption`, `label` and `tex` (false by default).
 * @throws InputError if `result` is none of those, or an option is invalid.
 * @example writeFileSync("means.tex", toLatex(compare(model), { label: "tab:means" }));
 */
export function toLatex(result: object, options: LatexOptions = {}): string {
  return latexOf(reportOn(result), options);
}
