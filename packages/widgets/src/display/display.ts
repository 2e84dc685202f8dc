import { modelReport, type Report, REPORT, reportOf, reportText } from "@sojourn/core/internal";
import { host } from "../host";
import { platform } from "../platform";
import type { MimeBundle } from "../protocol/mime";
import { reportHtml, reportMarkdown } from "./html";
import { isObject, recordsReport } from "./table";

/** The method by which a value gives its own MIME bundle, as in other JavaScript kernels. */
export const DISPLAY: unique symbol = Symbol.for("Jupyter.display");

function isFlatRecord(value: unknown): boolean {
  if (!isObject(value) || Object.getPrototypeOf(value) !== Object.prototype) return false;
  return Object.values(value).every((field) => !isObject(field));
}

export function reportFor(value: unknown): Report | undefined {
  const isTable = Array.isArray(value) && value.length > 0 && value.every(isFlatRecord);
  return (
    reportOf(value) ?? modelReport(value) ?? (isTable ? recordsReport({ rows: value }) : undefined)
  );
}

/** A value's MIME bundle: its own if it has one, else tables, else the text that Node prints. */
export function bundleOf(value: unknown): MimeBundle {
  const own = (value as { [DISPLAY]?: () => MimeBundle } | undefined)?.[DISPLAY]?.();
  if (own) return own;
  const report = reportFor(value);
  if (report?.formula) {
    return { "text/markdown": reportMarkdown(report), "text/plain": reportText(report) };
  }
  if (report) return { "text/html": reportHtml(report), "text/plain": reportText(report) };
  return { "text/plain": typeof value === "string" ? value : platform.inspect(value) };
}

/** Splits a list of up to 50 figures, widgets or results into items that show separately. */
export function partsOf(value: unknown): unknown[] {
  const showsItself = (item: unknown): boolean =>
    isObject(item) && (DISPLAY in item || REPORT in item);
  const isList =
    Array.isArray(value) && !showsItself(value) && value.length > 0 && value.length <= 50;
  return isList && value.every(showsItself) ? value : [value];
}

/**
 * Shows values now, without waiting for the end of the cell.
 * @param values - Figures, widgets, results or any other values, shown one below the other.
 */
export function display(...values: unknown[]): void {
  for (const value of values.flatMap(partsOf)) host.display(bundleOf(value));
}
