import { listOf, quote } from "../text/wording";
import type { Row } from "./delimited";
import { Header, isBlank, tidyName } from "./header";
import { isMissing, type Ledger } from "./ledger";
import { cellOf, type Layout, noteTime } from "./lines";
import type { Locations } from "./locations";
import { type OrderOptions, timeColumns } from "./options";

type Item = [product: string, quantity: string];

const [YES, NO] = [/^(true|t|yes|y|x|✓)$/i, /^(0+([.,]0+)?|false|f|no|n|-|\?|)$/i];
/** What a list printed by a program puts around its items. */
const BRACKETS = /^[\s[({'"]+|[\s\])}'"]+$/g;

/** The products in a cell: one, or several that were kept together. */
function productsIn(cell: string, locations: Locations): string[] {
  const known = (name: string): boolean => locations.has(name);
  if (known(tidyName(cell))) return [tidyName(cell)];
  const bare = (name: string): string => (known(name) ? name : name.replace(BRACKETS, ""));
  const [marked, spaced] = [/[,;|\t]/, /\s+/].map((mark) =>
    cell
      .split(mark)
      .map(tidyName)
      .map(bare)
      .filter((name) => !isMissing(name)),
  );
  return marked.some(known) || !spaced.every(known) ? marked : spaced;
}

/** Whether most of what stands under the products of a header is a tick or a count. */
function isTickTable(
  heads: readonly string[],
  body: readonly Row[],
  locations: Locations,
): boolean {
  const columns = heads.flatMap((name, c) => (locations.has(name) ? [c] : []));
  const cells = body
    .flatMap((row) => columns.map((c) => cellOf(row, c)))
    .filter((cell) => cell !== "");
  const isCount = (cell: string): boolean =>
    /^-?\d+([.,]0+)?$/.test(cell) && (cell === "1" || !locations.has(cell));
  const ticks = cells.filter(
    (cell) => YES.test(cell) || NO.test(cell) || isMissing(cell) || isCount(cell),
  );
  return columns.length > 1 && ticks.length > 0.8 * cells.length;
}

/** Whether the first column only numbers the rows. */
function startsWithIndex(body: readonly Row[]): boolean {
  const first = Number(body[0]?.cells[0]);
  return (
    body.length > 2 && first <= 1 && body.every((row, k) => cellOf(row, 0) === String(first + k))
  );
}

/** One order a row: a list of its products, or ticks and counts under a header of products. */
export function basketLayout(ledger: Ledger, options: OrderOptions, locations: Locations): Layout {
  const wanted = [
    ["order", options.order],
    ...timeColumns(options).map((name) => ["time", name] as const),
  ] as const;
  const names = wanted.flatMap(([, name]) => name ?? []);
  const productCount = ({ cells }: Row): number =>
    cells.flatMap((cell) => productsIn(cell, locations)).filter((name) => locations.has(name))
      .length;

  function record(row: Row, items: readonly Item[], [orderAt, ...timeAt]: readonly number[]): void {
    const found = items.filter(([product]) => locations.has(product));
    if (found.length === 0) {
      return ledger.skipped.add("no product that is in the locations", row.line);
    }
    if (found.length < items.length) {
      ledger.skipped.add(
        "a product that is not in the locations (its other products are kept)",
        row.line,
      );
    }
    const order = ledger.orders.of(cellOf(row, orderAt) || `row ${ledger.orders.names.length}`);
    for (const [product, quantity] of found) {
      const queue = ledger.queues.of(locations.get(product)!);
      ledger.add(
        row.line,
        order,
        queue,
        ledger.products.of(product),
        ledger.quantities.of(quantity),
      );
    }
    noteTime(ledger, row, order, timeAt);
  }

  return {
    // Only whole cells count: under the wrong delimiter a row is one cell, which still holds products.
    fitness: (rows) =>
      rows
        .flatMap(({ cells }) => cells)
        .filter((cell) => locations.has(tidyName(cell)) || names.includes(cell.trim())).length,
    open(opening) {
      const header = names.length > 0 ? new Header(opening, names) : undefined;
      const named = header?.locate(wanted) ?? [-1];
      const hasHeader = header && !header.positional;
      const top = hasHeader
        ? header.index
        : Math.max(
            0,
            opening.findIndex((row) => productCount(row) > 0),
          );
      const heads = (hasHeader ? header.cells : (opening[top]?.cells ?? [])).map(tidyName);
      const ticked = isTickTable(heads, opening.slice(top + 1), locations);
      // A table that was printed with its index has a first row of column numbers.
      const numbered = heads[0] === "" && heads.slice(1).every((name, c) => name === String(c));
      const first = top + Number(Boolean(hasHeader) || ticked || numbered);
      const indexed = startsWithIndex(opening.slice(first).filter((row) => !isBlank(row)));
      const apart = indexed ? [0, ...named] : named;

      if (!hasHeader) ledger.noteHeadings(opening.slice(0, top));
      if (indexed && !named.includes(0)) {
        ledger.warnings.push("The first column counts the rows, so it is not read as products.");
      }
      const strangers = ticked
        ? heads.filter((name, c) => name !== "" && !locations.has(name) && !apart.includes(c))
        : [];
      if (strangers.length > 0) {
        ledger.warnings.push(
          `Left out the columns that are not in the locations: ${listOf(strangers.map(quote), "and")}.`,
        );
      }

      const listed = ({ cells }: Row): Item[] =>
        cells
          .flatMap((cell, c) => (apart.includes(c) ? [] : productsIn(cell, locations)))
          .map((name) => [name, "1"]);
      const ticks = (row: Row): Item[] =>
        heads.flatMap((name, c): Item[] => {
          const cell = cellOf(row, c);
          return !locations.has(name) || NO.test(cell) || isMissing(cell)
            ? []
            : [[name, YES.test(cell) ? "1" : cell]];
        });
      return [
        first,
        (row) => (isBlank(row) ? undefined : record(row, ticked ? ticks(row) : listed(row), named)),
      ];
    },
  };
}
