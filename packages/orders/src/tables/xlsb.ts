// Excel's binary workbook ([MS-XLSB]), as a stream of records. Libraries hold a whole sheet in memory.
import { joinBytes, once, reject } from "@sojourn/core/internal";
import { dateText, Grid, numberText, setCell, type Shown, showsDate } from "./grid";
import type { Package } from "./office";
import { damaged, type ReadProgress, type Row, type Sheet } from "./row";
import { enforceCell, enforceKept } from "./xml";
import type { Entry } from "./zip";

const RECORD = {
  row: 0,
  sharedString: 19,
  format: 44,
  style: 47,
  richCell: 62,
  properties: 153,
  sheet: 156,
  merge: 176,
  cellStyles: 617,
  cellStylesEnd: 618,
};
/** What the cell records 1 to 11 hold. Records 12 to 18 are 1 to 7 without their column. */
const CELLS = [
  "blank",
  "packed",
  "error",
  "flag",
  "real",
  "text",
  "shared",
  "text",
  "real",
  "flag",
  "error",
] as const;
const SHORT = CELLS.length;

const utf16 = new TextDecoder("utf-16le");

/** Reads one record's fields in turn. */
class Fields {
  view = new DataView<ArrayBufferLike>(new ArrayBuffer(0));
  at = 0;

  skip(bytes: number): this {
    this.at += bytes;
    return this;
  }

  byte = (): number => this.view.getUint8(this.at++);
  short = (): number => this.view.getUint16(this.skip(2).at - 2, true);
  word = (): number => this.view.getUint32(this.skip(4).at - 4, true);
  real = (): number => this.view.getFloat64(this.skip(8).at - 8, true);

  text(): string {
    const length = this.word();
    if (length === 0xffffffff) return "";
    const { buffer, byteOffset } = this.view;
    return utf16.decode(
      new Uint8Array(buffer, byteOffset + this.skip(2 * length).at - 2 * length, 2 * length),
    );
  }

  /** An RkNumber: a 30-bit integer or the top 30 bits of a double, optionally divided by 100. */
  packed(): number {
    const bits = this.word() | 0;
    SPARE.setInt32(0, bits & ~3);
    return (bits & 2 ? bits >> 2 : SPARE.getFloat64(0)) / (bits & 1 ? 100 : 1);
  }
}
const SPARE = new DataView(new ArrayBuffer(8));

/** Calls `take` on each record, and yields `made()` after each piece. */
function* reading<T>(
  pieces: Iterable<Uint8Array>,
  take: (type: number, fields: Fields) => void,
  made: () => T,
): Generator<T> {
  const fields = new Fields();
  let rest: Uint8Array = new Uint8Array(0);
  for (const piece of pieces) {
    const bytes = joinBytes([rest, piece]);
    fields.view = new DataView(bytes.buffer);
    let [at, start] = [0, 0];
    /** Reads a varint: seven bits per byte, continuing while the top bit is set. */
    const varying = (): number => {
      let value = 0;
      for (let shift = 0; shift < 28; shift += 7) {
        value |= (bytes[at] & 127) << shift;
        if (!(bytes[at++] & 128)) break;
      }
      return value;
    };
    for (; at < bytes.length; start = at) {
      const type = varying();
      const length = varying();
      fields.at = at;
      if ((at += length) > bytes.length) break;
      try {
        take(type, fields);
      } catch (error) {
        damaged("an xlsb workbook", error);
      }
    }
    enforceCell((rest = bytes.subarray(start)).length);
    yield made();
  }
  if (rest.length > 0) damaged("an xlsb workbook", "its last record is cut short");
}

function readPart(part: Entry | undefined, take: (type: number, fields: Fields) => void): void {
  Array.from(reading(part?.pieces() ?? [], take, () => {}));
}

function stringsOf(part?: Entry): string[] {
  const strings: string[] = [];
  if (part) enforceKept(part);
  readPart(
    part,
    (type, fields) => type === RECORD.sharedString && strings.push(fields.skip(1).text()),
  );
  return strings;
}

function datedStyles(part?: Entry): Shown[] {
  const codes = new Map<number, string>();
  const dated: Shown[] = [];
  let ofCells = false;
  readPart(part, (type, fields) => {
    if (type === RECORD.format) codes.set(fields.short(), fields.text());
    if (type === RECORD.cellStyles || type === RECORD.cellStylesEnd) {
      ofCells = type === RECORD.cellStyles;
    }
    if (type !== RECORD.style || !ofCells) return;
    const id = fields.skip(2).short();
    dated.push(showsDate(id, codes.get(id)));
  });
  return dated;
}

export function xlsbSheets({ main, partOf, worksheet }: Package, progress: ReadProgress): Sheet[] {
  const strings = once(() => stringsOf(partOf("sharedStrings")));
  const dated = once(() => datedStyles(partOf("styles")));
  let from1904 = false;

  function cellText(kind: (typeof CELLS)[number] | "rich", fields: Fields): string {
    const style = fields.word() & 0xffffff;
    if (kind === "blank" || kind === "error") return kind === "error" ? "#VALUE!" : "";
    if (kind === "flag") return String(fields.byte() !== 0);
    if (kind === "text" || kind === "rich") return fields.skip(Number(kind === "rich")).text();
    if (kind === "shared") {
      return strings()[fields.word()] ?? damaged("an xlsb workbook", "a text is missing");
    }
    const value = kind === "real" ? fields.real() : fields.packed();
    return dated()[style] ? dateText(value, from1904, dated()[style]) : numberText(value);
  }

  function* rowsOf(part: Entry, preview: boolean): Generator<Row[]> {
    const grid = new Grid();
    readPart(preview ? undefined : part, (type, fields) => {
      if (type === RECORD.merge) grid.merge(fields.word() + 1, fields.word() + 1, fields.word());
    });
    let line = 0;
    let column = -1;
    let hidden = false;
    let cells: string[] = [];
    const take = (type: number, fields: Fields): void => {
      if (type === RECORD.row) {
        grid.add(line, cells, hidden);
        line = fields.word() + 1;
        hidden = (fields.skip(7).byte() & 16) > 0;
        column = -1;
        cells = [];
      } else if (type <= SHORT + 7 || type === RECORD.richCell) {
        const isShort = type > SHORT && type !== RECORD.richCell;
        column = isShort ? column + 1 : fields.word();
        setCell(cells, column, cellText(CELLS[type - 1 - (isShort ? SHORT : 0)] ?? "rich", fields));
      }
    };
    yield* reading(part.pieces(progress), take, () => grid.take());
    grid.add(line, cells, hidden);
    yield grid.take();
  }

  const sheets: Sheet[] = [];
  readPart(main, (type, fields) => {
    if (type === RECORD.properties) from1904 = (fields.word() & 1) > 0;
    const part = type === RECORD.sheet && worksheet(fields.skip(8).text());
    if (part) sheets.push({ name: fields.text(), rows: (preview) => rowsOf(part, preview) });
  });
  if (sheets.length === 0) {
    reject(
      "The file",
      "is an xlsb workbook with no sheet that can be read, perhaps from an early Excel. Save it as xlsx or CSV.",
    );
  }
  return sheets;
}
