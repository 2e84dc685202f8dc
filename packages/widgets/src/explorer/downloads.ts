import type { AnyModel } from "@sojourn/core";
import {
  formatModel,
  reject,
  spelledOut,
  type Table,
  tablesToCsv,
  unitIn,
} from "@sojourn/core/internal";
import type { Answers } from "./answers";
import type { Action, Download } from "./contract";

const NOT_YET = "have not been computed for the present settings. Save them once they are on show.";

export function csvOf(answers: Answers): string {
  if (!answers.isCurrent("summary") || !answers.isCurrent("panel")) reject("The numbers", NOT_YET);
  const tables = [...answers.summary!.tables, ...answers.panel!.tables];
  // Times and rates are saved as plain numbers, so the table must name their unit.
  const hasUnits = ({ rows }: Table): boolean => rows.some((row) => row.some(unitIn));
  return tablesToCsv(tables.map((table) => (hasUnits(table) ? spelledOut(table) : table)));
}

export function fileOf(
  format: Extract<Action, { type: "save" }>["format"],
  model: AnyModel,
  answers: Answers,
  page?: () => string,
): Download {
  const name = (model.name ?? "model").replace(/[^\p{L}\p{N}]+/gu, "-").toLowerCase();
  if (format === "json") {
    return { name: `${name}.json`, type: "application/json", text: formatModel(model) };
  }
  if (format === "html") return { name: `${name}.html`, type: "text/html", text: page!() };
  // The byte-order mark makes spreadsheets read it as UTF-8.
  if (format === "csv") {
    return { name: `${name}-numbers.csv`, type: "text/csv", text: `\ufeff${csvOf(answers)}` };
  }
  const moves =
    (answers.isCurrent("panel") && answers.panel!.moves) || reject("The moves", NOT_YET);
  return { name: `${name}-moves.csv`, type: "text/csv", text: `\ufeff${tablesToCsv([moves])}` };
}
