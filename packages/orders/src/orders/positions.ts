import { indexOfLeast, indices, listOf, quote, reject, sum } from "@sojourn/core/internal";
import { cellOf, type Row } from "../tables/row";
import { SkipLog } from "../tables/skipped";

export type Position = readonly [x: number, y: number];

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** The one or two numbers in cells such as "19,5", "[19.5, 21]" or "POINT (19.5 21)". */
function coordinatesIn(cells: readonly string[]): number[] | undefined {
  const inner = cells[0].replace(/^[a-z ]*[[({]|[\])}]$/gi, "").trim();
  // Beside another separator, a comma between digits is a decimal mark.
  const separator = /[\s;|]/.test(inner) ? /,?[\s;|]+/ : /,/;
  const parts = cells.length > 1 ? cells : inner.split(separator);
  const numbers = parts.map((part) => part.replace(",", "."));
  const isValid = numbers.length <= 2 && numbers.every((text) => NUMBER.test(text));
  return isValid && numbers.every((text) => Number.isFinite(Number(text)))
    ? numbers.map(Number)
    : undefined;
}

/** Where each queue is: the mean of its lines' coordinates. */
export class Positions {
  private readonly sums: { x: number; y: number; lines: number }[] = [];
  private readonly unread = new SkipLog("Kept");

  reader(columns: readonly number[]): (row: Row, queue: number) => void {
    if (columns.length === 0) return () => {};
    return (row, queue) => {
      const found = coordinatesIn(columns.map((c) => cellOf(row, c)));
      if (!found) return this.unread.add("a position that cannot be read", row.line);
      const own = (this.sums[queue] ??= { x: 0, y: 0, lines: 0 });
      own.x += found[0];
      own.y += found[1] ?? 0;
      own.lines++;
    };
  }

  /** @param queues - Each one's name, and its number as the lines were read. */
  of(queues: readonly (readonly [string, number])[], warnings: string[]): Position[] {
    const lost = queues.flatMap(([name, number]) => (this.sums[number] ? [] : quote(name)));
    if (lost.length > 0) {
      reject(
        "position",
        `gives none for ${listOf(lost, "and", 5)}. Name a column with cells such as "[19.5, 21]", or the two columns of x and y.`,
      );
    }
    warnings.push(...this.unread.sentences);
    return queues.map(([, number]) => {
      const { x, y, lines } = this.sums[number];
      return [x / lines, y / lines];
    });
  }
}

/** The time from each position to each, along the axes as between racks, with `extra` for every move. */
export function travelBetween(
  positions: readonly Position[],
  speed: number,
  extra: number,
): number[][] {
  return positions.map(([x, y]) =>
    positions.map(([toX, toY]) => {
      const time = extra + (Math.abs(toX - x) + Math.abs(toY - y)) / speed;
      return Number(time.toPrecision(4));
    }),
  );
}

/** Travel times have four digits, so a gain below this share may be rounding alone. */
const ROUNDING = 1e-3;

/** Reverses stretches of a round trip while that shortens it: Croes's (1958) 2-opt. */
function untangled(tour: number[], travel: readonly (readonly number[])[]): number[] {
  for (let improved = true; improved;) {
    improved = false;
    for (let i = 1; i < tour.length; i++) {
      for (let j = i + 1; j < tour.length; j++) {
        const before = travel[tour[i - 1]];
        const after = travel[tour[(j + 1) % tour.length]];
        const present = before[tour[i]] + after[tour[j]];
        if (before[tour[j]] + after[tour[i]] >= present * (1 - ROUNDING)) continue;
        tour.splice(i, j - i + 1, ...tour.slice(i, j + 1).reverse());
        improved = true;
      }
    }
  }
  return tour;
}

/** A short round trip from the first queue: the better of the queues' own order and the nearest neighbours', each untangled. */
export function shortRoute(travel: readonly (readonly number[])[]): number[] {
  const nearest = [0];
  for (const left = indices(travel.length).slice(1); left.length > 0;) {
    const next = indexOfLeast(left.map((to) => travel[nearest.at(-1)!][to]));
    nearest.push(...left.splice(next, 1));
  }
  const [own, other] = [indices(travel.length), nearest].map((tour) => untangled(tour, travel));
  const lengthOf = (tour: number[]): number =>
    sum(tour.map((from, k) => travel[from][tour[(k + 1) % tour.length]]));
  return lengthOf(other) < (1 - ROUNDING) * lengthOf(own) ? other : own;
}
