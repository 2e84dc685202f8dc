import { csvOf, latexOf, monitor, quote, reject, type Report } from "@sojourn/core/internal";
import { reportFor } from "./display";
import { recordsReport } from "./table";
import { Figure } from "../figures/figure";
import { figureTable } from "../figures/numbers";

export interface CsvOptions {
  /** Which of a result's tables: its title, or its number from 1. By default, all. */
  table?: number | string;
}

export interface LatexOptions extends CsvOptions {
  /** In place of the first table's title. It is text, and is escaped. */
  caption?: string;
  /** The first table's `\label`. */
  label?: string;
  /** Leaves the `$…$` in captions and headings to be typeset. Cells always stay text. */
  tex?: boolean;
}

const isRows = (value: unknown): value is object[] =>
  Array.isArray(value) &&
  value.length > 0 &&
  value.every((row) => typeof row === "object" && row !== null);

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
 * The numbers of a result, a table or a figure as CSV, at full precision. Intervals and errors get
 * columns of their own. A CSV has no place for warnings, so they are printed.
 *
 * @example
 * writeFileSync("sweep.csv", toCSV(sweep(model)));
 */
export function toCSV(result: object, options: CsvOptions = {}): string {
  const report = reportOn(result);
  const text = csvOf(report, options);
  for (const warning of new Set(report.warnings)) monitor.warn(warning);
  return text;
}

/**
 * A result as LaTeX tables for the booktabs package, with the digits that a notebook shows.
 *
 * @example
 * writeFileSync("means.tex", toLatex(compare(model), { label: "tab:means" }));
 */
export function toLatex(result: object, options: LatexOptions = {}): string {
  return latexOf(reportOn(result), options);
}
