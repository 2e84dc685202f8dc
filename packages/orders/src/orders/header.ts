import {
  indexOfLeast,
  InputError,
  problem,
  type Problem,
  quote,
  reject,
  suggest,
} from "@sojourn/core/internal";
import { type Scorer, isBlank, type Row } from "../tables/row";
import { tidyName } from "./cells";

const fold = (name: string): string => tidyName(name).toLowerCase().replace(/[ _-]/g, "");

const filled = ({ cells }: Row): number => cells.filter((cell) => cell.trim() !== "").length;

/** The columns headed `name`: exactly, or else ignoring case, spaces, "_" and "-". */
function matches(cells: readonly string[], name: string): number[] {
  const where = (same: (cell: string) => boolean): number[] =>
    cells.flatMap((cell, c) => (same(cell) ? [c] : []));
  const exact = where((cell) => tidyName(cell) === tidyName(name));
  return exact.length > 0 ? exact : where((cell) => fold(cell) === fold(name));
}

const positionOf = (name: string): number => Number(/^#([1-9]\d*)$/.exec(name)?.[1] ?? 0) - 1;

/** The row that is most like a header: it holds most of `names`, and is the first of the usual width. */
function likeliestHeader(
  rows: readonly Row[],
  names: readonly string[],
): { index: number; score: number } {
  const widths = rows
    .map(filled)
    .filter((width) => width > 0)
    .sort((a, b) => a - b);
  const usual = widths[widths.length >> 1] ?? 0;
  const named = names.filter((name) => positionOf(name.trim()) < 0).map(fold);
  let best = { index: -1, score: 0 };
  rows.forEach((row, index) => {
    if (best.score === 1) return;
    const cells = row.cells.map(fold);
    const found = named.filter((name) => cells.includes(name)).length;
    const wide = usual > 0 && filled(row) >= Math.max(Math.min(2, usual), 0.6 * usual);
    const complete = named.length > 0 && found === named.length;
    const score = complete ? 1 : (found + (wide ? 0.9 - 0.5 / usual : 0)) / (named.length + 1);
    if (score > best.score) best = { index, score };
  });
  return best;
}

/** Scores rows by how well their header matches the best of several lists of names. */
export function headerScorer(...choices: (readonly string[])[]): Scorer {
  return (rows) => Math.max(...choices.map((names) => likeliestHeader(rows, names).score));
}

export function likeliestNames(rows: readonly Row[], choices: readonly string[][]): string[] {
  return choices[indexOfLeast(choices.map((names) => -likeliestHeader(rows, names).score))];
}

/** A table's header, found below any title rows. */
export class Header {
  /** The index of its row among the opening rows. */
  readonly index: number;
  readonly cells: readonly string[];
  /** Whether every column was asked for by position, so that the file may have no header at all. */
  readonly positional: boolean;

  constructor(opening: readonly Row[], names: readonly string[]) {
    this.positional = names.length > 0 && names.every((name) => positionOf(name.trim()) >= 0);
    this.index = likeliestHeader(opening, names).index;
    if (this.index < 0) reject("The file", "is empty. Give one with a header row and some lines.");
    const { cells } = opening[this.index];
    // R writes a name for each row, and no header above those.
    const body = opening.slice(this.index + 1).filter((row) => !isBlank(row));
    const named = body.every(
      (row) => row.cells.length === cells.length + 1 && /^\d+$/.test(row.cells[0]),
    );
    const indexed =
      named &&
      body.some((row) => row.cells.at(-1)!.trim() !== "") &&
      new Set(body.map((row) => row.cells[0])).size === body.length;
    this.cells = Array.from(
      indexed && !opening[this.index].gridded ? ["", ...cells] : cells,
      (cell) => cell ?? "",
    );
  }

  get names(): string[] {
    return this.cells.map(tidyName).filter((name) => name !== "");
  }

  has(name: string): boolean {
    return matches(this.cells, name).length > 0;
  }

  finds(name: string): boolean {
    return this.has(name) || (positionOf(name) >= 0 && positionOf(name) < this.cells.length);
  }

  /** Runs two searches for columns, so that one error names all that are missing. */
  together<One, Other>(one: () => One, other: () => Other): [One, Other] {
    const problems: Problem[] = [];
    const found = [one, other].map((search) => {
      try {
        return search();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return void problems.push(...error.problems);
      }
    });
    if (problems.length > 0) throw new InputError(problems);
    return found as [One, Other];
  }

  /** The column of each option's name; −1 for an option not given. */
  locate(wanted: readonly (readonly [option: string, name: string | undefined])[]): number[] {
    const found = wanted.map(([, name]) => {
      if (name === undefined) return [-1];
      const position = positionOf(name);
      return position >= 0 && position < this.cells.length ? [position] : matches(this.cells, name);
    });
    const problems = wanted.flatMap(([option, name], k) => {
      if (found[k].length === 1) return [];
      const positions = found[k].map((c) => `#${c + 1}`);
      const complaint =
        positions.length === 0
          ? `which is not a column of the file. ${suggest(name, this.names, 100)}`
          : `which heads several columns. Give its position. ${suggest(undefined, positions)}`;
      return [problem(option, `is ${quote(name)}, ${complaint}`)];
    });
    if (problems.length > 0) throw new InputError(problems);
    return found.map(([column]) => column);
  }

  /** Whether a row has more cells than there are columns, so that none of them can be trusted. */
  overflows({ cells, gridded }: Row): boolean {
    return (
      !gridded &&
      cells.length > this.cells.length &&
      cells.slice(this.cells.length).some((cell) => cell.trim() !== "")
    );
  }

  /**
   * Returns a function for a row's cell count minus the usual count in `body`. A short row counts
   * only if nearly all rows are full, since some programs omit trailing empty cells.
   */
  extraCells(body: readonly Row[]): (row: Row) => number {
    const widths = body.filter((row) => !isBlank(row)).map(({ cells }) => cells.length);
    const usual = Math.max(
      this.cells.length,
      widths.sort((a, b) => a - b)[(widths.length - 1) >> 1] ?? 0,
    );
    const ragged =
      widths.filter((width) => width < usual).length > Math.max(1, 0.1 * widths.length);
    return ({ cells, gridded }) =>
      gridded || (ragged && cells.length < usual) ? 0 : cells.length - usual;
  }

  /** Whether a row repeats the header, as after a page break or where files were joined. */
  repeatedBy({ cells }: Row, columns: readonly number[]): boolean {
    return columns.every((c) => cells[c]?.trim() === this.cells[c].trim());
  }
}
