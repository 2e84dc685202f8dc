import { InputError, reject } from "@sojourn/core/internal";

/** One row of a table, with the line of the file that it starts on. */
export interface Row {
  line: number;
  /** In a workbook, a long stretch of empty cells is a hole. */
  cells: string[];
  /** Set in a workbook, where no stray separator can shift a cell. */
  gridded?: boolean;
  hidden?: boolean;
}

/** Stands for a formula whose value was never saved. No text can hold it. */
export const UNSAVED = "\0";

/** The number of rows that are searched for a header. */
export const OPENING_ROWS = 200;

/** The bytes or characters that are read at a time. */
export const PIECE = 1 << 16;

/** Scores how well a table's first rows match the expected columns. 1 or more is a match. */
export type Scorer = (rows: readonly Row[]) => number;

/** The share of a file that has been read, where that can be told. */
export interface ReadProgress {
  share?: number;
}

/** A sheet of a workbook, or a table in an archive. */
export interface Sheet {
  name: string;
  /** Set if it is all that its file holds, and has no name to be chosen by. */
  alone?: boolean;
  /** Set for a file in an archive. */
  isFile?: boolean;
  /** The rows, in chunks. A `preview` of the first rows skips work that needs the whole sheet. */
  rows(preview: boolean): Iterable<Row[]> | AsyncIterable<Row[]>;
}

export const isBlank = ({ cells }: Row): boolean => cells.every((cell) => cell.trim() === "");

export const cellOf = ({ cells }: Row, column: number): string => cells[column]?.trim() ?? "";

/** Throws an InputError that the file cannot be read as `what`, quoting `cause`. */
export function damaged(what: string, cause: unknown): never {
  if (cause instanceof InputError) throw cause;
  const words = String((cause as Error)?.message ?? cause)
    .split("\n")[0]
    .slice(0, 200)
    .replace(/\.$/, "");
  return reject(
    "The file",
    `cannot be read as ${what}: ${words}. Export it again, or save it as CSV.`,
  );
}
