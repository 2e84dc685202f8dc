import Papa from "papaparse";
import type { Cell, Table } from "../text/report";

/** Tables as CSV at full precision. Text that a spreadsheet would run as a formula stays text. */
export function tablesToCsv(tables: readonly Table[]): string {
  const plain = (cell: Cell): unknown =>
    typeof cell === "object" && cell !== null ? cell.value : cell;
  const blocks = tables.map(({ title, columns, rows }) => {
    const lines = [
      ...(title ? [[title]] : []),
      ...(columns ? [[...columns]] : []),
      ...rows.map((row) => row.map(plain)),
    ];
    return Papa.unparse(lines, { escapeFormulae: /^\s*[=+\-@\t\r]/ });
  });
  return `${blocks.join("\r\n\r\n")}\r\n`;
}
