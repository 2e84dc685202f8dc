// The libraries that read xlsx all turn a cell into a double, which loses the last digits of a long
// order number. So its XML is read here (ECMA-376, part 1, chapter 18), as a stream.
import { once } from "@sojourn/core/internal";
import { dateText, Grid, savedNumberText, setCell, type Shown, showsDate } from "./grid";
import type { Package } from "./office";
import { damaged, type ReadProgress, type Row, type Sheet, UNSAVED } from "./row";
import {
  attribute,
  type Attributes,
  decode,
  enforceCell,
  type Handlers,
  parsePart,
  parsing,
  textsOf,
} from "./xml";
import type { Entry } from "./zip";

interface Book {
  strings(): string[];
  /** For each style, whether it shows a date. */
  dated(): Shown[];
  from1904: boolean;
  /** Whether the workbook's formulas are to be calculated only when it is opened. */
  uncalculated: boolean;
}

const isSet = (flag?: string): boolean => flag === "1" || flag === "true";

/** "A" is 0. Whatever follows the letters is ignored. */
function columnOf(reference: string): number {
  let column = 0;
  for (let k = 0; reference.charCodeAt(k) >= 65; k++) {
    column = 26 * column + (reference.charCodeAt(k) & 31);
  }
  return column - 1;
}

/** Gathers the text of a string or a value, without its phonetic hints. */
class TextGatherer {
  private text = "";
  private inside = false;
  private phonetic = false;

  enter(name: string, entering: boolean): void {
    if (name === "v" && this.text !== "" && entering) return;
    if (name === "t" || name === "v") this.inside = entering && !this.phonetic;
    // A cell may repeat its inline string as a value.
    else if (name === "is" && entering) this.text = "";
    else if (name === "rPh") this.phonetic = entering;
  }

  readonly add = (text: string): void => {
    if (this.inside) enforceCell((this.text += text).length);
  };

  take(): string {
    const { text } = this;
    this.text = "";
    return text.includes("_x")
      ? text
          .replace(/_x000D_\r\n/gi, "\r\n")
          .replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16) || 32))
      : text;
  }
}

function stringsOf(part?: Entry): string[] {
  const strings: string[] = [];
  const gatherer = new TextGatherer();
  parsePart(part, {
    open: (name) => gatherer.enter(name, true),
    close: (name) => (name === "si" ? strings.push(gatherer.take()) : gatherer.enter(name, false)),
    text: gatherer.add,
  });
  return strings;
}

function datedStyles(part?: Entry): Shown[] {
  const codes = new Map<number, string>();
  const dated: Shown[] = [];
  let ofCells = false;
  parsePart(part, {
    open(name, attributes) {
      const id = (): number => Number(attributes().numFmtId ?? 0);
      if (name === "numFmt") codes.set(id(), decode(attributes().formatCode ?? ""));
      else if (name === "cellXfs") ofCells = true;
      else if (name === "xf" && ofCells) dated.push(showsDate(id(), codes.get(id())));
    },
    close: (name) => (ofCells &&= name !== "cellXfs"),
  });
  return dated;
}

/** Merged cells are listed after the rows, so they take a quick pass of their own. */
function noteMerges(part: Entry, grid: Grid): void {
  let rest = "";
  for (const piece of textsOf(part.pieces())) {
    const text = rest + piece;
    rest = text.slice(-100);
    if (!text.includes("mergeCell")) continue;
    for (const found of text.matchAll(/mergeCell\s[^>]*?ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)["']/g)) {
      grid.merge(Number(found[2]), Number(found[3]), columnOf(found[1]));
    }
  }
}

function cellText(
  book: Book,
  { t: type, s: style }: Attributes,
  value: string,
  formula: boolean,
): string {
  if (formula && (value === "" ? type !== "str" : value === "0" && book.uncalculated)) {
    return UNSAVED;
  }
  if (value === "") return value;
  if (type === "s") {
    return (
      book.strings()[Number(value)] ?? damaged("a workbook", `its text number ${value} is missing`)
    );
  }
  if (type === "b") return String(isSet(value));
  if (type !== undefined && type !== "n") return value;
  const shown = style !== undefined && !Number.isNaN(Number(value)) && book.dated()[Number(style)];
  return shown ? dateText(Number(value), book.from1904, shown) : savedNumberText(value);
}

function* rowsOf(
  book: Book,
  part: Entry,
  preview: boolean,
  progress: ReadProgress,
): Generator<Row[]> {
  const grid = new Grid();
  const gatherer = new TextGatherer();
  if (!preview) noteMerges(part, grid);
  let line = 0;
  let column = -1;
  let hidden = false;
  let formula = false;
  let cells: string[] = [];
  let cell: Attributes = {};
  const handlers: Handlers = {
    open(name, attributes) {
      if (name === "c") {
        cell = attributes();
        column = cell.r ? columnOf(cell.r) : column + 1;
        formula = false;
        gatherer.take();
      } else if (name === "row") {
        const row = attributes();
        [line, hidden, column, cells] = [Number(row.r) || line + 1, isSet(row.hidden), -1, []];
      } else if (name === "f") formula = true;
      else gatherer.enter(name, true);
    },
    close(name) {
      if (name === "c") setCell(cells, column, cellText(book, cell, gatherer.take(), formula));
      else if (name === "row") grid.add(line, cells, hidden);
      else gatherer.enter(name, false);
    },
    text: gatherer.add,
  };
  yield* parsing(textsOf(part.pieces(progress)), handlers, () => grid.take());
}

export function xlsxSheets({ main, partOf, worksheet }: Package, progress: ReadProgress): Sheet[] {
  const book: Book = {
    strings: once(() => stringsOf(partOf("sharedStrings"))),
    dated: once(() => datedStyles(partOf("styles"))),
    from1904: false,
    uncalculated: false,
  };
  const sheets: Sheet[] = [];
  parsePart(main, {
    open(name, attributes) {
      if (name === "workbookPr") book.from1904 ||= isSet(attributes().date1904);
      if (name === "calcPr") book.uncalculated = isSet(attributes().fullCalcOnLoad);
      const part = name === "sheet" && worksheet(attribute(attributes(), "id"));
      if (part) {
        sheets.push({
          name: attribute(attributes(), "name") ?? "",
          rows: (preview) => rowsOf(book, part, preview, progress),
        });
      }
    },
  });
  return sheets;
}
