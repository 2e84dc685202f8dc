import Papa from "papaparse";
import { type Cell, type Table, type Uncertain, unitIn } from "../text/report";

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
    return Papa.unparse(lines, {
      // Where the list separator is a semicolon or a tab, a spreadsheet splits bare text there.
      quotes: (value: unknown) => typeof value === "string" && /[;\t]/.test(value),
      // A whole number too long for a double is held as text, and is no formula.
      escapeFormulae: /^(?!-\d+$)\s*[=+\-@\t\r]/,
    });
  });
  return `${blocks.join("\r\n\r\n")}\r\n`;
}

/** The extra columns for an uncertain number, by the suffix of their heading. */
const ERROR_COLUMNS: Record<string, (cell: Uncertain) => Cell> = {
  low: ({ value, error, spread, interval }) => interval?.[0] ?? (spread ? value - error : null),
  high: ({ value, error, spread, interval }) => interval?.[1] ?? (spread ? value + error : null),
  error: ({ error, spread }) => (spread || error === 0 ? null : error),
  doubtful: ({ doubtful, converged }) => (doubtful || converged === false ? true : null),
};

/** Adds a header row, and separate columns for units, intervals, errors and doubtful values. */
export function spelledOut({ title, columns, rows }: Table): Table {
  const width = rows.reduce((most, row) => Math.max(most, row.length), columns?.length ?? 0);
  const parts = Array.from({ length: width }, (_, c) => {
    const name = columns?.[c] ?? (c === 0 ? "Quantity" : "Value");
    const cells = rows.map((row) => row[c]);
    const doubts = Object.entries(ERROR_COLUMNS).map(([word, read]) => ({
      name: `${name} ${word}`,
      cells: cells.map((cell) =>
        typeof cell === "object" && cell !== null && "error" in cell ? read(cell) : null,
      ),
    }));
    const units = cells.map((cell) => unitIn(cell) ?? null);
    const isShared =
      columns && units.every((unit) => unit !== null && unit === units[0]) && units[0];
    const extras = [...(isShared ? [] : [{ name: `${name} unit`, cells: units }]), ...doubts];
    return [
      { name: isShared ? `${name} (${units[0]})` : name, cells },
      ...extras.filter((one) => one.cells.some((cell) => cell !== null)),
    ];
  }).flat();
  return {
    title,
    columns: parts.map(({ name }) => name),
    rows: rows.map((_, r) => parts.map(({ cells }) => cells[r])),
  };
}
