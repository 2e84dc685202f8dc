import { InputError, reject } from "../input/errors";
import { Decoder, joinBytes, type Source } from "../files/decode";
import { enforce } from "../input/limits";
import { listOf, quote, suggest } from "../text/wording";
import { DELIMITERS, type Row, RowSplitter } from "./delimited";

export interface TableOptions {
  /** Such as "windows-1250". Only needed where it is not UTF-8, UTF-16 or Windows-1252. */
  encoding?: string;
  /** One character. By default the comma, semicolon, tab or bar that fits. */
  delimiter?: string;
  /** The sheet of a workbook. Only needed where several have the columns. */
  sheet?: string;
}

/** `sheetOption` is what the user calls `sheet`. */
type ReadOptions = TableOptions & { sheetOption?: string };

/** Rates how well some opening rows, split one way, fit what is sought. */
export type Fitness = (rows: readonly Row[]) => number;

const PIECE = 1 << 16;
const OPENING_ROWS = 200;

async function* piecesOf(source: Source): AsyncGenerator<Uint8Array | string> {
  if (typeof source === "string") {
    for (let at = 0; at < source.length; at += PIECE) yield source.slice(at, at + PIECE);
  } else if (source instanceof ArrayBuffer || ArrayBuffer.isView(source)) {
    const bytes = source instanceof ArrayBuffer ? new Uint8Array(source) : source;
    for (let at = 0; at < bytes.length; at += PIECE) yield bytes.subarray(at, at + PIECE);
  } else if (source?.[Symbol.asyncIterator]) {
    yield* source;
  } else {
    reject("source", `is ${quote(source)}. Give the file's text, its bytes, or a stream of them.`);
  }
}

function cellText(cell: unknown): string {
  if (!(cell instanceof Date)) return String(cell ?? "");
  // A workbook holds times as fractions of a day, a hair off the second that was meant.
  return Number.isNaN(+cell) ? "" : new Date(Math.round(+cell / 1000) * 1000).toISOString();
}

async function workbookRows(
  bytes: Uint8Array,
  fitness: Fitness,
  { sheet: wanted, sheetOption = "sheet" }: ReadOptions,
): Promise<Row[]> {
  const { default: readWorkbook } = await import("read-excel-file/universal");
  const sheets = await readWorkbook(bytes.buffer as ArrayBuffer).catch(() =>
    reject(
      "The file",
      "is a zip archive, but not an xlsx workbook that can be read. Save it as xlsx or CSV.",
    ),
  );
  const names = sheets.map(({ sheet }) => sheet);
  if (wanted !== undefined && !names.includes(wanted)) {
    reject(sheetOption, `is ${quote(wanted)}. ${suggest(wanted, names)}`);
  }
  const rated = sheets
    .filter(({ sheet }) => (wanted ?? sheet) === sheet)
    .map(({ sheet, data }) => {
      const rows = data.map((cells, k) => ({ line: k + 1, cells: cells.map(cellText) }));
      return { sheet, rows, score: fitness(rows.slice(0, OPENING_ROWS)) };
    })
    .sort((a, b) => b.score - a.score);
  const tied = rated.filter(({ score }) => score >= 1).map(({ sheet }) => sheet);
  if (tied.length > 1) {
    reject(
      sheetOption,
      `is needed, since several sheets fit. Set the option ${sheetOption} to ${listOf(tied.map(quote))}.`,
    );
  }
  return rated[0]?.rows ?? [];
}

function chooseDelimiter(opening: string, fitness: Fitness, given?: string): string {
  if (given !== undefined) {
    const delimiter = given === "tab" || given === "\\t" ? "\t" : given;
    if (/^[^"\r\n]$/.test(delimiter)) return delimiter;
    reject("delimiter", `is ${quote(given)}. Use one character, such as ";", or "tab".`);
  }
  const declared = /^"?sep=(.)"?\s*$/im.exec(opening.slice(0, opening.indexOf("\n")))?.[1];
  const scores = DELIMITERS.map((delimiter) =>
    fitness(
      new RowSplitter(delimiter)
        .split(opening.slice(0, 4 * PIECE), true, true)
        .slice(0, OPENING_ROWS),
    ),
  );
  return declared ?? DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** Text with every line end as "\n" and no byte-order mark, though either may straddle pieces. */
async function* textOf(
  pieces: AsyncIterable<Uint8Array | string>,
  decoder: Decoder,
): AsyncGenerator<string> {
  let afterReturn = false;
  const tidy = (text: string): string => {
    if (text.includes("\0")) reject("The file", "is not text. Save it as CSV or xlsx.");
    const rest = afterReturn && text[0] === "\n" ? text.slice(1) : text;
    if (text) afterReturn = text.endsWith("\r");
    return rest.replace(/\r\n?/g, "\n").replaceAll("\ufeff", "").replaceAll("\x1a", "");
  };
  for await (const piece of pieces) {
    yield tidy(typeof piece === "string" ? piece : decoder.decode(piece, false));
  }
  yield tidy(decoder.decode(new Uint8Array(0), true));
}

/**
 * Reads CSV, TSV or xlsx, in runs of rows; text streams, and is never held whole. The first run is
 * long enough to find a header in. `fitness` picks the delimiter or the sheet; 1 or more is a fit.
 */
export async function* readTable(
  source: Source,
  fitness: Fitness,
  options: ReadOptions,
  warnings: string[],
): AsyncGenerator<Row[]> {
  const pieces = piecesOf(source);
  try {
    const head: (Uint8Array | string)[] = [];
    for (let size = 0; size < 4; size += head.at(-1)!.length) {
      const next = await pieces.next();
      if (next.done) break;
      head.push(next.value);
    }
    const all = (async function* () {
      yield* head;
      yield* pieces;
    })();
    const start = typeof head[0] === "string" ? [] : joinBytes(head as Uint8Array[]).subarray(0, 4);
    const signature = String.fromCharCode(...start);
    if (signature === "\xd0\xcf\x11\xe0") {
      reject("The file", "is an old or protected Excel workbook. Save it as xlsx or CSV.");
    }
    if (signature === "PK\x03\x04") {
      yield await workbookRows(await gather(all as AsyncIterable<Uint8Array>), fitness, options);
    } else yield* delimitedRows(all, fitness, options, warnings);
  } finally {
    await pieces.return(undefined);
  }
}

async function gather(pieces: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const piece of pieces) {
    enforce(
      "workbookBytes",
      "The workbook's size in bytes",
      (size += piece.length),
      "Save it as CSV, which streams.",
    );
    parts.push(piece);
  }
  return joinBytes(parts);
}

async function* delimitedRows(
  pieces: AsyncIterable<Uint8Array | string>,
  fitness: Fitness,
  options: TableOptions,
  warnings: string[],
): AsyncGenerator<Row[]> {
  const decoder = new Decoder(options.encoding, "save it as UTF-8 or set the option encoding");
  let splitter: RowSplitter | undefined;
  let waiting = "";
  const split = (last: boolean): Row[] => {
    splitter ??= new RowSplitter(chooseDelimiter(waiting, fitness, options.delimiter));
    return splitter.split(waiting, last);
  };
  for await (const text of textOf(pieces, decoder)) {
    waiting += text;
    if (waiting.length < (splitter ? 1 : 2 * PIECE)) continue;
    yield split(false);
    waiting = "";
  }
  yield split(true);
  warnings.push(...decoder.warnings, ...splitter!.doubts.sentences);
}

/** Runs `read`, saying in any complaint which of two files it is about. */
export async function within<T>(file: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof InputError ? error.at(`In ${file}`) : error;
  }
}
