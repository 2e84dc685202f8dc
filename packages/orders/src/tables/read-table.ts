import {
  Decoder,
  enforce,
  InputError,
  joinBytes,
  listOf,
  quote,
  reject,
  type Source,
  suggest,
} from "@sojourn/core/internal";
import { enforceLegacy, legacySheets } from "./legacy";
import { odsSheets } from "./ods";
import { packageOf } from "./office";
import { type Scorer, type ReadProgress, OPENING_ROWS, PIECE, type Row, type Sheet } from "./row";
import { textRows } from "./text";
import { gunzipped, inPieces } from "./unpack";
import { xlsbSheets } from "./xlsb";
import { xlsxSheets } from "./xlsx";
import { textsOf } from "./xml";
import { entriesOf, type Entry } from "./zip";

export interface TableOptions {
  /** Such as "windows-1250". Only needed where it is not UTF-8, UTF-16 or Windows-1252. */
  encoding?: string;
  /** One character. By default the comma, semicolon, tab or bar that fits. */
  delimiter?: string;
  /** The sheet of a workbook, or the file in a zip. Only needed where several have the columns. "*" is all of those. */
  sheet?: string;
}

export interface Reading extends TableOptions {
  /** Used to choose the delimiter and the sheet. */
  scorer: Scorer;
  warnings: string[];
  /** The name of the `sheet` option in messages. */
  sheetOption?: string;
  progress?: ReadProgress;
  /** Whether all the files in a zip that fit are read, even if `sheet` is not "*". */
  wholeArchive?: boolean;
}

type Piece = Uint8Array | string;
type Pieces = AsyncIterable<Piece> | Iterable<Piece>;

const SIGNATURE_BYTES = 512;
const MOST_NESTED_ARCHIVES = 2;
export const TABLE_NAME = /\.(csv|tsv|tab|txt|dat|xls[xmb]?|ods|gz)$/i;
const MARKUP =
  /^\W{0,8}<(!doctype html|html|table|meta|\?xml[^]*(mso-application|office:spreadsheet|<html))/i;
const UNREADABLE: [RegExp, string][] = [
  [/^BZh\d1AY/, "a bzip2 archive. Unpack it first"],
  [/^\xfd7zXZ/, "an xz archive. Unpack it first"],
  [/^7z\xbc\xaf/, "a 7z archive. Unpack it first"],
  [/^\(\xb5\/\xfd/, "a zstd archive. Unpack it first"],
  [/^Rar!\W/, "a RAR archive. Unpack it first"],
  [/^PAR1\W/, "a Parquet file. Export it as CSV"],
  [/^%PDF-/, "a PDF. Export the table as CSV"],
];

function* slicesOf(text: string, progress: ReadProgress): Generator<string> {
  for (let at = 0; at < text.length; at += PIECE) {
    progress.share = at / text.length;
    yield text.slice(at, at + PIECE);
  }
}

async function* piecesOf(source: Source, progress: ReadProgress): AsyncGenerator<Piece> {
  if (typeof source === "string") yield* slicesOf(source, progress);
  else if (source instanceof ArrayBuffer) yield* inPieces(new Uint8Array(source), progress);
  else if (ArrayBuffer.isView(source)) yield* inPieces(source, progress);
  else if (source?.[Symbol.asyncIterator]) {
    // A stream may say how long it is.
    const { size } = source as { size?: number };
    let read = 0;
    for await (const piece of source) {
      if (size) progress.share = (read += piece.length) / size;
      yield piece;
    }
  } else {
    reject("source", `is ${quote(source)}. Give the file's text, its bytes, or a stream of them.`);
  }
}

async function gather(
  pieces: AsyncIterable<Piece>,
  check: (bytes: number) => void,
): Promise<Piece[]> {
  const parts: Piece[] = [];
  let size = 0;
  for await (const piece of pieces) {
    check((size += piece.length));
    parts.push(piece);
  }
  return parts;
}

const enforcePacked = (bytes: number): void =>
  enforce(
    "workbookBytes",
    "The file's size in bytes",
    bytes,
    "Give it as plain CSV, which streams.",
  );

function tablesIn(entries: Iterable<Entry>, reading: Reading, depth: number): Sheet[] {
  const files = [...entries].filter(
    ({ name, size }) => size > 0 && !/(^|\/)(\.|__MACOSX)/.test(name),
  );
  const tables = files.length === 1 ? files : files.filter(({ name }) => TABLE_NAME.test(name));
  if (tables.length === 0) {
    const names = files.map(({ name }) => quote(name));
    const held = listOf(names, "and", 5) || "nothing";
    reject("The file", `is a zip archive with no table in it: it holds ${held}.`);
  }
  return tables.map(({ name, pieces }) => ({
    name,
    async *rows(preview) {
      // With one file, `sheet` can only mean a sheet inside it.
      const inner = {
        ...reading,
        sheet: tables.length > 1 || reading.sheet === "*" ? undefined : reading.sheet,
        warnings: preview ? [] : reading.warnings,
      };
      yield* chosenRows(await sheetsOf(pieces(reading.progress), inner, depth + 1), inner);
    },
    alone: tables.length === 1,
    isFile: true,
  }));
}

/** What a file holds, by its first bytes and not by its name. */
async function sheetsOf(given: Pieces, reading: Reading, depth = 0): Promise<Sheet[]> {
  const pieces = (async function* () {
    yield* given;
  })();
  const head: Piece[] = [];
  for (let size = 0; size < SIGNATURE_BYTES; size += head.at(-1)!.length) {
    const next = await pieces.next();
    if (next.done) break;
    head.push(next.value);
  }
  const all = (async function* () {
    yield* head;
    yield* pieces;
  })();
  const isText = typeof head[0] === "string";
  const start = isText
    ? head.join("").slice(0, SIGNATURE_BYTES)
    : String.fromCharCode(...joinBytes(head as Uint8Array[]).subarray(0, SIGNATURE_BYTES));
  const whole = async (check: (bytes: number) => void): Promise<Uint8Array> =>
    joinBytes((await gather(all, check)) as Uint8Array[]);
  const progress = reading.progress ?? {};

  if (MARKUP.test(start.replaceAll("\0", ""))) {
    const decoder = new Decoder(reading.encoding);
    return legacySheets(
      isText
        ? (await gather(all, enforceLegacy)).join("")
        : decoder.decode(await whole(enforceLegacy), true),
    );
  }
  const signature = isText ? "" : start;
  const unreadable = UNREADABLE.find(([pattern]) => pattern.test(signature));
  if (unreadable) reject("The file", `is ${unreadable[1]}.`);
  if (signature.startsWith("\xd0\xcf\x11\xe0")) return legacySheets(await whole(enforceLegacy));
  const isGzip = signature.startsWith("\x1f\x8b");
  if (!isGzip && !signature.startsWith("PK\x03\x04")) {
    return [{ name: "", alone: true, rows: () => textRows(all, reading) }];
  }
  if (depth >= MOST_NESTED_ARCHIVES) {
    reject("The file", "has archives inside archives. Unpack it first.");
  }
  const bytes = await whole(enforcePacked);
  if (isGzip) return sheetsOf(gunzipped(bytes, progress), reading, depth + 1);
  const entries = entriesOf(bytes);
  const office = packageOf(entries);
  if (office) {
    return (office.main.name.endsWith(".bin") ? xlsbSheets : xlsxSheets)(office, progress);
  }
  const manifest = entries.get("meta-inf/manifest.xml");
  if (manifest && [...textsOf(manifest.pieces())].join("").includes("encryption-data")) {
    reject("The file", "is a spreadsheet with a password. Save a copy without one.");
  }
  const content = manifest && entries.get("content.xml");
  return content ? odsSheets(content, progress) : tablesIn(entries.values(), reading, depth);
}

async function openingOf(sheet: Sheet): Promise<Row[]> {
  const opening: Row[] = [];
  for await (const rows of sheet.rows(true)) {
    if (opening.push(...rows.slice(0, OPENING_ROWS)) >= OPENING_ROWS) break;
  }
  return opening.slice(0, OPENING_ROWS);
}

/** The sheet that is named or that fits. With `several`, there may be more than one. */
async function chosenSheets(sheets: Sheet[], reading: Reading, several = false): Promise<Sheet[]> {
  const { sheet: wanted, sheetOption = "sheet", scorer, wholeArchive, warnings } = reading;
  const names = sheets.map(({ name }) => name);
  const wantsAll = several && wanted === "*" && !names.includes(wanted);
  if (wanted !== undefined && !wantsAll && !sheets[0]?.alone) {
    const named = sheets[names.indexOf(wanted)];
    return [named ?? reject(sheetOption, `is ${quote(wanted)}. ${suggest(wanted, names)}`)];
  }
  if (sheets.length < 2) return sheets;
  const scores: number[] = [];
  for (const sheet of sheets) scores.push(scorer(await openingOf(sheet)));
  const best = Math.max(...scores);
  const fitting = sheets.filter((_, k) => scores[k] >= (wantsAll ? Math.min(1, best) : 1));
  if (fitting.length < 2) return [sheets[scores.indexOf(best)]];
  const listed = (some: Sheet[], word: "and" | "or", most?: number): string =>
    listOf(
      some.map(({ name }) => quote(name)),
      word,
      most,
    );
  if (!wantsAll && !(several && wholeArchive && sheets[0].isFile)) {
    const all = several ? ' Or set it to "*", to read them all.' : "";
    reject(
      sheetOption,
      `is needed, since several sheets fit. Set the option ${sheetOption} to ${listed(fitting, "or")}.${all}`,
    );
  }
  const others = sheets.filter((sheet) => !fitting.includes(sheet));
  if (others.length > 0) {
    warnings.push(`Left out for lack of the columns: ${listed(others, "and", 8)}.`);
  }
  return fitting;
}

async function* chosenRows(sheets: Sheet[], reading: Reading): AsyncGenerator<Row[]> {
  for (const sheet of await chosenSheets(sheets, reading)) yield* sheet.rows(false);
}

/** The same rows, with a first chunk that is long enough to find the header in. */
async function* withOpening(chunks: ReturnType<Sheet["rows"]>): AsyncGenerator<Row[]> {
  let opening: Row[] | undefined = [];
  for await (const rows of chunks) {
    if (!opening) yield rows;
    else if ((opening = opening.concat(rows)).length >= OPENING_ROWS) {
      yield opening;
      opening = undefined;
    }
  }
  if (opening) yield opening;
}

/** Streams a table's rows in chunks. The first chunk is long enough to find the header in. */
export async function* readTable(source: Source, reading: Reading): AsyncGenerator<Row[]> {
  const pieces = piecesOf(source, reading.progress ?? {});
  try {
    yield* withOpening(chosenRows(await sheetsOf(pieces, reading), reading));
  } finally {
    await pieces.return(undefined);
  }
}

/** The same for a file that may hold several tables. Each has a `name` only if it is one of several. */
export async function* readTables(
  source: Source,
  reading: Reading,
): AsyncGenerator<{ name?: string; chunks: AsyncGenerator<Row[]> }> {
  const pieces = piecesOf(source, reading.progress ?? {});
  try {
    const sheets = await chosenSheets(await sheetsOf(pieces, reading), reading, true);
    if (sheets.length === 0) yield { chunks: withOpening([]) };
    for (const sheet of sheets) {
      yield {
        name: sheets.length > 1 ? sheet.name : undefined,
        chunks: withOpening(sheet.rows(false)),
      };
    }
  } finally {
    await pieces.return(undefined);
  }
}

export async function openingsOf(source: Source, reading: Reading): Promise<Row[][]> {
  const pieces = piecesOf(source, {});
  try {
    const openings: Row[][] = [];
    for (const sheet of await sheetsOf(pieces, reading)) openings.push(await openingOf(sheet));
    return openings;
  } finally {
    await pieces.return(undefined);
  }
}

/** Runs `read`, and prefixes its InputErrors with the name of `file`. */
export async function namingFile<T>(file: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof InputError ? error.at(`In ${file}`) : error;
  }
}
