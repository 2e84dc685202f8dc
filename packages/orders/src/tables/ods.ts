// An OpenDocument spreadsheet (ODF 1.3, part 3, chapter 9), as a stream. All sheets are in one part.
import { Grid, MOST_COLUMNS, savedNumberText, setCell } from "./grid";
import { damaged, type ReadProgress, type Row, type Sheet, UNSAVED } from "./row";
import { type Attributes, decode, enforceCell, type Handlers, parsing, textsOf } from "./xml";
import type { Entry } from "./zip";

const MOST_ROWS = 2 ** 24;
/** The number of characters of each sheet's XML that are kept for a preview. */
const PREVIEW_CHARS = 1 << 18;
const ROWS_PER_CHUNK = 5000;
const [OPENS, CLOSES] = [/<table:table[\s>]/, "</table:table>"];

/** The XML of each sheet in pieces, with the sheet's number. Finding them needs no parsing. */
function* sheetTexts(part: Entry, progress?: ReadProgress): Generator<[number, string]> {
  let sheet = -1;
  let inside = false;
  let rest = "";
  for (const piece of textsOf(part.pieces(progress))) {
    for (rest += piece; ; inside = !inside) {
      const at = inside ? rest.indexOf(CLOSES) : rest.search(OPENS);
      // Hold back the end of a piece, which may be the start of a tag.
      const end =
        at < 0 ? Math.max(0, rest.length - CLOSES.length) : at + (inside ? CLOSES.length : 0);
      if (inside) yield [sheet, rest.slice(0, end)];
      rest = rest.slice(end);
      if (at < 0) break;
      if (!inside) sheet++;
    }
  }
}

function cellText(cell: Attributes, shown: string): string {
  const type = cell["calcext:value-type"] === "error" ? "string" : cell["office:value-type"];
  const value = cell[`office:${type}-value`] ?? cell["office:value"];
  if (cell["table:formula"] && !value && !shown && type !== "string") return UNSAVED;
  if (!value || type === "string") return shown || decode(value ?? "");
  const clock = /^PT(\d+)H(\d+)M(\d+)/.exec(value)?.slice(1);
  if (clock) return clock.map((part) => part.padStart(2, "0")).join(":");
  return type === "date" || type === "boolean" ? value : savedNumberText(value);
}

function* rowsOf(texts: Iterable<string>): Generator<Row[]> {
  const grid = new Grid();
  const ended: { line: number; times: number; cells: string[]; hidden: boolean }[] = [];
  let line = 1;
  let column = 0;
  let paragraphs = 0;
  let asides = 0;
  let shown = "";
  let cells: string[] = [];
  let row: Attributes = {};
  let cell: Attributes = {};
  const isCell = (name: string): boolean => name === "table-cell" || name === "covered-table-cell";
  const isAside = (name: string): boolean => name === "annotation" || name === "frame";
  const count = (text?: string): number => Math.max(1, Math.floor(Number(text)) || 1);
  const handlers: Handlers = {
    open(name, attributes) {
      if (isAside(name)) asides++;
      if (asides > 0) return;
      if (isCell(name)) [cell, shown] = [attributes(), ""];
      else if (name === "table-row") [row, cells, column] = [attributes(), [], 0];
      else if (name === "p" && paragraphs++ === 0 && shown) shown += "\n";
      else if (name === "s") shown += " ".repeat(Math.min(1000, count(attributes()["text:c"])));
      else if (name === "tab" || name === "line-break") shown += " ";
    },
    close(name) {
      if (asides > 0) asides -= Number(isAside(name));
      else if (name === "p") paragraphs--;
      else if (isCell(name)) {
        const text = cellText(cell, shown);
        const times = count(cell["table:number-columns-repeated"]);
        for (let k = 0; text !== "" && k < Math.min(times, MOST_COLUMNS - column); k++) {
          setCell(cells, column + k, text);
        }
        grid.merge(line, line + count(cell["table:number-rows-spanned"]) - 1, column);
        column += times;
      } else if (name === "table-row") {
        const times = count(row["table:number-rows-repeated"]);
        const hidden = (row["table:visibility"] ?? "visible") !== "visible";
        if (cells.length > 0) ended.push({ line, times, cells, hidden });
        line += times;
      }
    },
    text(text) {
      if (paragraphs > 0 && asides === 0) enforceCell((shown += text).length);
    },
  };
  for (const rows of parsing(texts, handlers, () => ended.splice(0), true)) {
    for (const { line: first, times, cells: own, hidden } of rows) {
      if (first + times > MOST_ROWS + 1) damaged("a workbook", "a row lies outside its sheet");
      for (let k = 0; k < times; k++) {
        grid.add(first + k, times > 1 ? own.slice() : own, hidden);
        if (k % ROWS_PER_CHUNK === ROWS_PER_CHUNK - 1) yield grid.take();
      }
    }
    yield grid.take();
  }
}

export function odsSheets(content: Entry, progress: ReadProgress): Sheet[] {
  const heads: string[] = [];
  for (const [sheet, text] of sheetTexts(content)) {
    if ((heads[sheet] ??= "").length < PREVIEW_CHARS) heads[sheet] += text;
  }
  function* whole(wanted: number): Generator<string> {
    for (const [sheet, text] of sheetTexts(content, progress)) {
      if (sheet > wanted) return;
      if (sheet === wanted) yield text;
    }
  }
  return heads.map((head, sheet) => ({
    name: decode(/^[^>]*table:name=(["'])(.*?)\1/.exec(head)?.[2] ?? ""),
    rows: (preview) => rowsOf(preview ? [head] : whole(sheet)),
  }));
}
