import { enforce } from "@sojourn/core/internal";
import type { CellObject, WorkSheet } from "@e965/xlsx";
import { dateText, Grid, numberText, setCell, showsDate } from "./grid";
import { damaged, type Row, type Sheet, UNSAVED } from "./row";

function cellText(
  { t: type, v: value, z: format, f: formula }: CellObject,
  from1904: boolean,
): string {
  if (formula && (value === undefined || value === "" || Number.isNaN(value))) return UNSAVED;
  if (type === "e") return "#VALUE!";
  if (typeof value !== "number") return String(value ?? "");
  const shown = showsDate(0, String(format ?? ""));
  return shown ? dateText(value, from1904, shown) : numberText(value);
}

function rowsOf(sheet: WorkSheet, from1904: boolean): Row[] {
  const grid = new Grid();
  for (const { s: from, e: to } of sheet["!merges"] ?? []) grid.merge(from.r + 1, to.r + 1, from.c);
  sheet["!data"]?.forEach((row: (CellObject | undefined)[] | undefined, r: number) => {
    const cells: string[] = [];
    row?.forEach((cell, c) => cell && setCell(cells, c, cellText(cell, from1904)));
    grid.add(r + 1, cells, Boolean(sheet["!rows"]?.[r]?.hidden));
  });
  return grid.take();
}

export function enforceLegacy(bytes: number): void {
  enforce(
    "oldWorkbookBytes",
    "The workbook's size in bytes",
    bytes,
    "Save it as xlsx or CSV, which stream.",
  );
}

/** An xls workbook, or the HTML or XML that some programs save under that name. SheetJS reads these whole. */
export async function legacySheets(content: Uint8Array | string): Promise<Sheet[]> {
  const { read } = await import("@e965/xlsx");
  try {
    const type = typeof content === "string" ? "string" : "array";
    // `raw` keeps an HTML cell's text as it is. Hidden rows come with the styles.
    const book = read(content, {
      type,
      dense: true,
      raw: true,
      cellNF: true,
      cellStyles: true,
      cellText: false,
      cellHTML: false,
      UTC: true,
    });
    const from1904 = Boolean(book.Workbook?.WBProps?.date1904);
    return book.SheetNames.filter(
      (name) => book.Sheets[name] && book.Sheets[name]["!type"] !== "chart",
    ).map((name) => ({
      name,
      rows: () => [rowsOf(book.Sheets[name], from1904)],
    }));
  } catch (error) {
    return damaged("an xls workbook", error);
  }
}
