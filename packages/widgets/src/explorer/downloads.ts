import {
  type Cell,
  formatModel,
  reject,
  rosterTable,
  spelledOut,
  type Table,
  tablesToCsv,
  unitIn,
} from "@sojourn/core/internal";
import type { Answers } from "./answers";
import type { Action, Download } from "./contract";
import type { EditorState } from "./editor-state";
import { appliedMoves } from "./applied-moves";

const NOT_YET = "have not been computed for the present settings. Save them once they are on show.";

export function csvOf(answers: Answers): string {
  if (!answers.isCurrent("summary") || !answers.isCurrent("panel")) reject("The numbers", NOT_YET);
  const tables = [...answers.summary!.tables, ...answers.panel!.tables];
  // A cell is saved as a plain number, so its unit and its interval need columns of their own.
  const isPlain = (cell: Cell): boolean =>
    !unitIn(cell) && !(typeof cell === "object" && cell && "spread" in cell);
  const isPlainTable = ({ rows }: Table): boolean => rows.every((row) => row.every(isPlain));
  return tablesToCsv(tables.map((table) => (isPlainTable(table) ? table : spelledOut(table))));
}

export function fileOf(
  format: Extract<Action, { type: "save" }>["format"],
  editor: EditorState,
  answers: Answers,
  page?: () => string,
): Download {
  const { model } = editor.valid.usable!.checked;
  const name = (model.name ?? "model").replace(/[^\p{L}\p{N}]+/gu, "-").toLowerCase();
  if (format === "json") {
    return { name: `${name}.json`, type: "application/json", text: formatModel(model) };
  }
  if (format === "html") return { name: `${name}.html`, type: "text/html", text: page!() };
  // The byte-order mark makes spreadsheets read it as UTF-8.
  const csv = (what: string, text: string): Download => ({
    name: `${name}-${what}.csv`,
    type: "text/csv",
    text: `\ufeff${text}`,
  });
  if (format === "csv") return csv("numbers", csvOf(answers));
  const { document } = editor;
  if (format === "moved") return csv("moves", tablesToCsv([appliedMoves(document)]));
  const shown = answers.isCurrent("panel") ? answers.panel : undefined;
  if (format === "roster") {
    const roster = document.roster ?? shown?.panel.roster ?? reject("The shifts", NOT_YET);
    return csv("roster", tablesToCsv([rosterTable(roster)]));
  }
  const moves = shown?.moves ?? reject("The moves", NOT_YET);
  return csv(document.orders?.moves.length ? "further-moves" : "moves", tablesToCsv([moves]));
}
