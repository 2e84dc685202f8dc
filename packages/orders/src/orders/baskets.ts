import { listOf, quote } from "@sojourn/core/internal";
import { cellOf, isBlank, type Row, UNSAVED } from "../tables/row";
import { isMissing, tidyIdentifier } from "./cells";
import { keyNames, keyOf, namesIn } from "./columns";
import { Header, likeliestNames } from "./header";
import type { LineStore } from "./line-store";
import { type Layout, NO_VALUE, UNKNOWN_PRODUCT } from "./lines";
import type { Locations } from "./locations";
import type { AnyOrderOptions } from "./options";

type Item = [product: string, quantity: string];

const [YES, NO] = [/^(true|t|yes|y|x|✓)$/i, /^(0+([.,]0+)?|false|f|no|n|-|\?|)$/i];
/** The brackets and quotes around the items of a printed list, as in "['a', 'b']". */
const BRACKETS = /^[\s[({'"]+|[\s\])}'"]+$/g;

/** Returns a function that splits a cell into its product names. */
function productsReader(locations: Locations): (cell: string) => string[] {
  const known = (name: string): boolean => locations.has(name);
  const named = (part: string): string =>
    locations.nameOf(part) ??
    locations.nameOf(part.replace(BRACKETS, "")) ??
    tidyIdentifier(part.replace(BRACKETS, ""));
  // If no known name has a space, spaces are separators, even next to an unknown name.
  const splitsAtSpaces = ![...locations.keys()].some((name) => name.includes(" "));
  return (cell) => {
    const whole = locations.nameOf(cell);
    if (whole !== undefined) return [whole];
    const [marked, spaced] = [/[,;|\t]/, /\s+/].map((mark) =>
      cell
        .split(mark)
        .map(named)
        .filter((name) => known(name) || !isMissing(name)),
    );
    return !marked.some(known) && (splitsAtSpaces ? spaced.some(known) : spaced.every(known))
      ? spaced
      : marked;
  };
}

/** Whether the header names products, and most cells under them are ticks or counts. */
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

function startsWithIndex(body: readonly Row[]): boolean {
  const first = Number(body[0]?.cells[0]);
  return (
    body.length > 2 && first <= 1 && body.every((row, k) => cellOf(row, 0) === String(first + k))
  );
}

/** One order a row: a list of its products, or ticks and counts under a header of products. */
export function basketLayout(
  store: LineStore,
  options: AnyOrderOptions,
  locations: Locations,
): Layout {
  const times = options.headers ? [] : namesIn(options.time);
  const filtered = options.headers ? [] : store.filter.columns;
  const choices = keyNames(options.order).map((key) => [...key, ...times, ...filtered]);
  const productsIn = productsReader(locations);
  const hasProduct = ({ cells }: Row): boolean =>
    cells.some((cell) => productsIn(cell).some((name) => locations.has(name)));

  /** Gives the order's number, if the row has any product. */
  function record(row: Row, items: readonly Item[], key: string): number | void {
    if (row.cells.includes(UNSAVED)) return store.skipped.add(NO_VALUE, row.line);
    const found = items.filter(([product]) => locations.has(product));
    if (found.length === 0) {
      return store.skipped.add("no product that is in the locations", row.line);
    }
    if (found.length < items.length) {
      store.skipped.add(`${UNKNOWN_PRODUCT} (its other products are kept)`, row.line);
    }
    const order = store.orders.of(key || store.files.rowName(row.line));
    for (const [product, quantity] of found) {
      const queue = store.queues.of(locations.get(product)!);
      store.add(row.line, order, queue, store.products.of(product), store.quantities.of(quantity));
    }
    return order;
  }

  return {
    // Only whole cells count: under the wrong delimiter a row is one cell, which still holds products.
    scorer: (rows) =>
      rows
        .flatMap(({ cells }) => cells)
        .filter(
          (cell) => locations.has(tidyIdentifier(cell)) || choices.flat().includes(cell.trim()),
        ).length,
    open(opening) {
      const header =
        choices[0].length > 0 ? new Header(opening, likeliestNames(opening, choices)) : undefined;
      const key = header && options.order ? keyOf(header, "order", options.order) : undefined;
      const timeAt = header?.locate(times.map((name) => ["time", name])) ?? [];
      const filter = header && store.filter.reader(header, options.headers ? "first" : "only");
      const named = [...(key?.columns ?? []), ...timeAt, ...(filter?.columns ?? [])];
      const noteTime = store.timestamps.reader(timeAt, opening);
      const hasHeader = header && !header.positional;
      const top = hasHeader ? header.index : Math.max(0, opening.findIndex(hasProduct));
      const heads = (hasHeader ? header.cells : (opening[top]?.cells ?? [])).map(
        (cell) => locations.nameOf(cell) ?? tidyIdentifier(cell),
      );
      const ticked = isTickTable(heads, opening.slice(top + 1), locations);
      // A table that was printed with its index has a first row of column numbers.
      const numbered = heads[0] === "" && heads.slice(1).every((name, c) => name === String(c));
      const first = top + Number(Boolean(hasHeader) || ticked || numbered);
      const indexed = startsWithIndex(opening.slice(first).filter((row) => !isBlank(row)));
      const apart = indexed ? [0, ...named] : named;

      if (!hasHeader) store.noteHeadings(opening.slice(0, top));
      if (indexed && !named.includes(0)) {
        store.warnings.push("The first column counts the rows, so it is not read as products.");
      }
      const unlisted = ticked
        ? heads.filter((name, c) => name !== "" && !locations.has(name) && !apart.includes(c))
        : [];
      if (unlisted.length > 0) {
        store.warnings.push(
          `Left out the columns that are not in the locations: ${listOf(unlisted.map(quote), "and")}.`,
        );
      }

      const listed = ({ cells }: Row): Item[] =>
        cells
          .flatMap((cell, c) => (apart.includes(c) ? [] : productsIn(cell)))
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
        (row) => {
          if (isBlank(row)) return;
          const unwanted = filter?.faultOf(row);
          if (unwanted) return store.skipped.add(unwanted, row.line);
          const order = record(row, ticked ? ticks(row) : listed(row), key?.of(row) ?? "");
          if (typeof order === "number") noteTime(row, order);
        },
      ];
    },
  };
}
