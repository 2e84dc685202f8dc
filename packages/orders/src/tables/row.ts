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

/** How many rows it takes to find a header in. */
export const OPENING_ROWS = 200;

/** Rates how well some opening rows fit what is sought. 1 or more is a fit. */
export type Fitness = (rows: readonly Row[]) => number;

/** The share of a file that has been read, where that can be told. */
export interface Meter {
  share?: number;
}

/** One sheet of a workbook, or one table in an archive. */
export interface Sheet {
  name: string;
  /** Set if it is all that its file holds, and has no name to be chosen by. */
  alone?: boolean;
  /** In runs. For a `glance` at its opening, work that needs the whole sheet is skipped. */
  rows(glance: boolean): Iterable<Row[]> | AsyncIterable<Row[]>;
}

export const isBlank = ({ cells }: Row): boolean => cells.every((cell) => cell.trim() === "");

export const cellOf = ({ cells }: Row, column: number): string => cells[column]?.trim() ?? "";

/** Says that the file is damaged, in the words of whoever found out. */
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
