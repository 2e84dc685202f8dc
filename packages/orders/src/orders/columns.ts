import { cellOf, type Row, UNSAVED } from "../tables/row";
import { tidyIdentifier } from "./cells";
import type { Header } from "./header";
import { splitTimestamp } from "../times/syntax";

export const namesIn = (given: string | readonly string[] = []): string[] => [given].flat();

const DATE_OF = /^\s*date\((.+)\)\s*$/i;

const splitUp = (names: readonly string[]): string[] => names.flatMap((name) => name.split(/[,+]/));

/** The possible columns of an order key: as given, split at "," or "+", and without date(). */
export function keyNames(given?: string | readonly string[]): string[][] {
  const whole = namesIn(given);
  const split = splitUp(whole);
  const ways = [whole, split, split.map((name) => DATE_OF.exec(name)?.[1] ?? name)];
  return ways.filter((names, k) => k === 0 || names.some((name, j) => name !== ways[k - 1][j]));
}

export interface Key {
  columns: number[];
  /** Several parts are joined by tabs, which no tidied cell holds. If any part is empty, so is the key. */
  of(row: Row): string;
}

export function keyOf(header: Header, option: string, given?: string | readonly string[]): Key {
  const whole = namesIn(given);
  const names = whole.every((name) => header.finds(name)) ? whole : splitUp(whole);
  const dated = names.map((name) => !header.finds(name) && DATE_OF.exec(name)?.[1]);
  const columns = header.locate(names.map((name, k) => [option, dated[k] || name.trim()]));
  if (columns.length === 1 && !dated[0]) return { columns, of: (row) => cellOf(row, columns[0]) };
  return {
    columns,
    of(row) {
      const cells = columns.map((c) => cellOf(row, c));
      if (cells.includes(UNSAVED)) return UNSAVED;
      const parts = cells.map((cell, k) =>
        dated[k] ? splitTimestamp(cell).date : tidyIdentifier(cell),
      );
      return parts.includes("") ? "" : parts.join("\t");
    },
  };
}

/** A key of several parts has been tidied already. */
export const tidyKey = (key: string): string => (key.includes("\t") ? key : tidyIdentifier(key));

export const keyLabel = (key: string): string => key.replaceAll("\t", ", ");
