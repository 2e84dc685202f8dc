import { enforce, reject } from "@sojourn/core/internal";
import Papa from "papaparse";
import type { Row } from "./row";
import { SkipLog } from "./skipped";

export const DELIMITERS = [",", ";", "\t", "|"];

/** Rewrites each \" as "". A doubled backslash is skipped, so applying this twice is harmless. */
const unescaped = (text: string): string =>
  text.replace(/\\["\\]/g, (pair) => (pair[1] === '"' ? '""' : pair));

/** Splits delimited text into rows as it arrives. Its line ends are already "\n". */
export class RowSplitter {
  private rest = "";
  private line = 1;
  /** Whether a quote in a cell is written \", once the text has shown it. */
  private backslashes?: boolean;
  private width?: number;
  private readonly quotedCell: RegExp;
  /** Rows in which a stray quote may have swallowed the lines after it. */
  readonly mergedRows = new SkipLog("A stray quote may have merged");

  constructor(private readonly delimiter: string) {
    const mark = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, "0")}`;
    const spaces = delimiter === " " ? "" : "[ \\u00a0]*";
    this.quotedCell = new RegExp(
      `(^|${mark})${spaces}("[^"]*(?:""[^"]*)*"?)([^${mark}\\n]*)`,
      "gm",
    );
  }

  /** Drops spaces around quoted cells, and quotes a cell such as `"Big" box` as a whole. */
  private mendQuotes(text: string): string {
    return text.replace(this.quotedCell, (_, before: string, cell: string, after: string) => {
      if (after.trim() === "") return before + cell;
      const isPhrase = !cell.includes("\n") && !cell.includes(this.delimiter);
      return before + (isPhrase ? `"${(cell + after).replaceAll('"', '""')}"` : cell + after);
    });
  }

  /** Counts the line breaks inside a row's cells, and notes lines there that look like rows. */
  private passLineBreaks({ line, cells }: Row): void {
    for (const cell of cells) {
      if (!cell.includes("\n")) continue;
      const inner = cell.split("\n").slice(1);
      this.line += inner.length;
      const rowLike = inner.some(
        (text) => text.split(this.delimiter).length >= Math.max(2, cells.length),
      );
      if (rowLike) this.mergedRows.add("the rows below", line);
    }
  }

  private parse(text: string): Papa.ParseResult<string[]> {
    return new Papa.Parser({ delimiter: this.delimiter, newline: "\n" }).parse(text, 0, true);
  }

  /** \" may also end a cell with a backslash. Picks the reading that gives more complete rows. */
  private usesBackslashes(text: string, last: boolean): boolean {
    if (this.backslashes !== undefined) return this.backslashes;
    const [plain, escaped] = [text, unescaped(text)].map((one) => {
      const mended = this.mendQuotes(one);
      const { data, errors, meta } = this.parse(mended);
      const width = this.width ?? Math.max(data[0]?.length, data[data.length >> 1]?.length);
      const unclosed = last && meta.cursor < mended.length;
      return (
        data.filter((cells) => cells.length === width).length - errors.length - Number(unclosed)
      );
    });
    if (plain !== escaped) this.backslashes = escaped > plain;
    return escaped > plain;
  }

  /** The rows that `text` completes. Unless `lenient`, broken quoting is an error. */
  split(text: string, last: boolean, lenient = false): Row[] {
    let whole = this.rest + text + (last ? "\n" : "");
    const end = whole.lastIndexOf("\n") + 1;
    const unfinished = whole.slice(end);
    whole = whole.slice(0, end);
    const quoted = whole.includes('"');
    if (quoted && whole.includes('\\"') && this.usesBackslashes(whole, last)) {
      whole = unescaped(whole);
    }
    if (quoted) whole = this.mendQuotes(whole);
    const { data, errors, meta } = this.parse(whole);
    this.width ??= data[data.length >> 1]?.length;
    const rows = data.map((cells) => {
      const row = { line: this.line++, cells };
      if (quoted) this.passLineBreaks(row);
      return row;
    });
    this.rest = whole.slice(meta.cursor) + unfinished;
    if (!lenient && (errors.length > 0 || (last && this.rest.trim() !== ""))) {
      const line = rows[errors[0]?.row ?? -1]?.line ?? this.line;
      reject(
        `Line ${line}`,
        'opens a quote (") that it does not close properly. Close it, and double any quote inside a quoted cell.',
      );
    }
    const remedy = "Look for an unclosed quote there.";
    enforce(
      "orderRowBytes",
      `The length of the row at line ${this.line}`,
      this.rest.length,
      remedy,
    );
    return rows;
  }
}
