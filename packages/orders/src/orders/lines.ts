import { quote, reject } from "@sojourn/core/internal";
import { cellOf, type Scorer, isBlank, type Row, UNSAVED } from "../tables/row";
import { keyNames, keyOf, namesIn } from "./columns";
import { Header, headerScorer, likeliestNames } from "./header";
import type { LineStore } from "./line-store";
import type { Locations } from "./locations";
import type { AnyOrderOptions } from "./options";
import { queueNamer } from "./queue-part";
import { Numbering } from "./records";
import { ReuseWatch } from "./reuse";
import { MORE_CELLS } from "./select-lines";

/** How orders are laid out in a table: one line per row, or one basket per row. */
export interface Layout {
  scorer: Scorer;
  /** Looks at the opening rows. Gives the index of the first row of data, and a reader of such rows. */
  open(opening: readonly Row[]): [first: number, read: (row: Row) => void];
  close?(): void;
}

export const NO_VALUE = "a formula that has no saved value";
export const UNKNOWN_PRODUCT = "a product that is not in the locations";

/** When all columns are given by position, the data start at the first order with a digit. */
function firstDataRow(opening: readonly Row[], orderAt: number, needed: readonly number[]): number {
  const isFull = (row: Row): boolean => needed.every((c) => cellOf(row, c));
  // A data frame without column names is written with a header such as 0,1,2 or V1,V2.
  const isHeading = ({ cells }: Row): boolean =>
    (cells.length > 1 &&
      cells.every(
        (cell, c) =>
          cell.trim().replace(/^(V|X|col(umn)?|_c|field)[ _]?/i, "") ===
          String(c + Number(/^\D+1$/.test(cells[0]))),
      )) ||
    /^(order|invoice|auftrag|id$)\D*$/i.test(cells[orderAt] ?? "");
  // Whatever stands above a header is a title, even if it has digits.
  const header = opening
    .slice(0, 5)
    .findIndex((row) => isFull(row) && isHeading(row) && !/\d/.test(cellOf(row, orderAt)));
  const isTitle = (row: Row): boolean => /[a-z]{3}.*\s/i.test(cellOf(row, orderAt)) || !isFull(row);
  const from = opening.slice(0, Math.max(0, header)).every(isTitle) ? header : -1;
  const numbered = opening.findIndex(
    (row, k) =>
      k > from &&
      /\d/.test(cellOf(row, orderAt)) &&
      isFull(row) &&
      (k > 0 || !isHeading(row) || isLikeNext(row, opening[1])),
  );
  if (numbered >= 0) return numbered;
  const full = opening.findIndex((row, k) => k > from && isFull(row) && !isHeading(row));
  return Math.max(0, full);
}

/** Whether both rows are whole numbers throughout, so that "0,1" may well be data. */
const isLikeNext = (row: Row, next?: Row): boolean =>
  [row, next].every((one) => one?.cells.every((cell) => /^\d+$/.test(cell.trim())));

/** With no order column each row is an order, unless the file seems to have such a column. */
function checkRowsAreOrders(header: Header): void {
  const likely = header.names.find((name) =>
    /^(order|invoice|auftrags?)[ _.-]?(id|no\.?|nr\.?|num|number|nummer|#)?$/i.test(name),
  );
  if (likely === undefined) return;
  reject("order", `is missing. Name the column that tells orders apart, such as ${quote(likely)}.`);
}

/** One order line a row, or one order. */
export function lineLayout(
  store: LineStore,
  options: AnyOrderOptions & { position?: string | readonly string[] },
  locations?: Locations,
): Layout {
  const { skipped } = store;
  const times = options.headers ? [] : namesIn(options.time);
  const wanted = [
    ["queue", locations ? undefined : options.queue],
    ["product", options.product],
    ["quantity", options.quantity],
    ...times.map((name) => ["time", name] as const),
  ] as const;
  const choices = keyNames(options.order).map((key) => [
    ...key,
    ...wanted.flatMap(([, name]) => name ?? []),
  ]);
  const queueOf = queueNamer(options);
  const watches: ReuseWatch[] = [];
  return {
    scorer: headerScorer(...choices),
    close() {
      const reused = watches.map((watch) => watch.warnings(store.orders.names, options));
      store.warnings.push(...(reused.find((warnings) => warnings.length > 0) ?? []));
      if (namesIn(options.order).length > 0) return;
      store.warnings.push(
        "Each row is read as one order. If rows share orders, set the option order.",
      );
    },
    open(opening) {
      const header = new Header(opening, likeliestNames(opening, choices));
      const [key, columns] = header.together(
        () => keyOf(header, "order", options.order),
        () => header.locate(wanted),
      );
      const hasKey = key.columns.length > 0;
      if (!hasKey) checkRowsAreOrders(header);
      const filter = store.filter.reader(header, options.headers ? "first" : "only");
      const notePosition = store.positions.reader(
        header.locate(namesIn(options.position).map((name) => ["position", name])),
      );
      const [queueAt, productAt, quantityAt, ...timeAt] = columns;
      const needed = [...key.columns, queueAt, productAt, quantityAt].filter((c) => c >= 0);
      const reasons = needed.map(
        (c) => `an empty ${key.columns.includes(c) ? "order" : wanted[columns.indexOf(c)][0]} cell`,
      );
      const first = header.positional ? firstDataRow(opening, needed[0], needed) : header.index + 1;
      if (header.positional) store.noteHeadings(opening.slice(0, first));
      const noteTime = store.timestamps.reader(timeAt, opening);
      // With a table of headers, the class may be in either.
      const isHere =
        options.class !== undefined && (!options.headers || header.finds(options.class));
      const [classAt] = header.locate([["class", isHere ? options.class : undefined]]);
      const noteClass = store.classes.reader(classAt);
      const noteFollowUp = store.followUp.reader("lines", header, opening, options);
      const extraCells = header.extraCells(opening.slice(first));
      const reuse =
        options.time || !hasKey
          ? undefined
          : ReuseWatch.of(header, opening.slice(first), key.columns);
      if (reuse) watches.push(reuse);
      // Caches the queue, or the reason to skip the line, for each distinct queue or product cell.
      const places = new Numbering();
      const queues: (number | string)[] = [];
      const queueFor = (cell: string): number | string => {
        const name = locations ? locations.queueOf(cell) : queueOf(cell);
        if (name === undefined) return UNKNOWN_PRODUCT;
        return name === ""
          ? "a location that is too short for the queue's part"
          : store.queues.of(name);
      };
      const above = new Map<number, string>();

      const fillDown = (row: Row): void => {
        const starts = key.columns.every((c) => cellOf(row, c) !== "");
        for (const c of [...key.columns, ...timeAt, ...filter.columns]) {
          if (cellOf(row, c) !== "" || starts) above.set(c, cellOf(row, c));
          else row.cells[c] = above.get(c) ?? "";
        }
      };
      const read = (row: Row): void => {
        if (options.fillDown && !isBlank(row)) fillDown(row);
        const unwanted = filter.faultOf(row);
        if (unwanted) return isBlank(row) ? undefined : skipped.add(unwanted, row.line);
        for (let k = 0; k < needed.length; k++) {
          const cell = cellOf(row, needed[k]);
          if (cell === UNSAVED) return skipped.add(NO_VALUE, row.line);
          if (cell !== "") continue;
          if (
            k < key.columns.length &&
            store.length > 0 &&
            needed.every((c, j) => j < key.columns.length || cellOf(row, c))
          ) {
            skipped.remark(
              reasons[k],
              "If such a line belongs to the order above it, set the option fillDown.",
            );
          }
          return isBlank(row) ? undefined : skipped.add(reasons[k], row.line);
        }
        if (header.overflows(row)) return skipped.add(MORE_CELLS, row.line);
        if (!header.positional && header.repeatedBy(row, needed)) {
          return skipped.add("the header again", row.line);
        }
        const place = cellOf(row, locations ? productAt : queueAt);
        const queue = (queues[places.of(place)] ??= queueFor(place));
        if (typeof queue === "string") return skipped.add(queue, row.line);
        const order = store.orders.of(hasKey ? key.of(row) : store.files.rowName(row.line));
        const product =
          productAt < 0
            ? -1
            : store.products.of(locations?.nameOf(place) ?? cellOf(row, productAt));
        const quantity = store.quantities.of(quantityAt < 0 ? "1" : cellOf(row, quantityAt));
        const extra = extraCells(row);
        if (extra !== 0) store.extraCells.set(store.length, extra);
        store.add(row.line, order, queue, product, quantity);
        noteTime(row, order);
        noteClass(row, order);
        noteFollowUp(row, order, store.length - 1);
        notePosition(row, queue);
        reuse?.add(row, order);
      };
      return [first, read];
    },
  };
}
