import { checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import type { Report, Table } from "../text/report";
import { listOf, quote } from "../text/wording";
import { spelledOut, tablesToCsv } from "./csv";
import { reportToLatex } from "./latex";

export interface ExportOptions {
  table?: number | string;
  caption?: string;
  label?: string;
  tex?: boolean;
}

function chosen(tables: readonly Table[], wanted?: number | string): readonly Table[] {
  if (wanted === undefined) return tables;
  const found = tables.find(({ title }, k) => title === wanted || String(k + 1) === String(wanted));
  if (found) return [found];
  const choices = tables.map(({ title }, k) => `${k + 1}${title ? ` (${quote(title)})` : ""}`);
  return reject("table", `is ${quote(wanted)}. Use a number or a title: ${listOf(choices)}.`);
}

/** A single table starts with its header row; several tables each start with their title. */
export function csvOf(report: Report, options: ExportOptions = {}): string {
  checkOptions(options, ["table"]);
  const tables = chosen(report.data?.() ?? report.tables, options.table).map(spelledOut);
  return tablesToCsv(tables.length === 1 ? [{ ...tables[0], title: undefined }] : tables);
}

export function latexOf(report: Report, options: ExportOptions = {}): string {
  checkOptions(options, ["table", "caption", "label", "tex"]);
  const { table, caption, label } = options;
  if (caption !== undefined && typeof caption !== "string") {
    reject("caption", `is ${quote(caption)}. Give text.`);
  }
  if (label !== undefined && !(typeof label === "string" && /^[\w:./+-]+$/.test(label))) {
    reject("label", `is ${quote(label)}. Use letters, digits, ":" and "-", as in "tab:means".`);
  }
  return reportToLatex({ ...report, tables: chosen(report.tables, table) }, options);
}
