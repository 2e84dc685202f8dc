import {
  addCount,
  type Control,
  countsByName,
  enforce,
  indices,
  monitor,
  now,
  type Pattern,
  Patterns,
  type ProductOrders,
  quote,
  reject,
  reporter,
  type SampleOrder,
  type Skipped,
  type Source,
  throwIfAborted,
} from "@sojourn/core/internal";
import { openingsOf, readTable, type TableOptions } from "../tables/read-table";
import { isBlank, type ReadProgress, type Row } from "../tables/row";
import { SkipLog } from "../tables/skipped";
import { basketLayout } from "./baskets";
import { keyLabel } from "./columns";
import { Header, headerScorer } from "./header";
import { readHeaders } from "./headers";
import { LineStore } from "./line-store";
import { lineLayout, NO_VALUE } from "./lines";
import { dropHeadings, isRecord, type Locations, readLocations } from "./locations";
import type { AnyOrderOptions } from "./options";
import { productsOf, ranked } from "./products";
import { selectLines } from "./select-lines";
import { howToTakePart, suspiciousOrders, suspiciousQueues } from "./suspicions";
import type { OrderTimes } from "../times/arrivals";
import { orderTimesOf } from "../times/order-times";

export interface Orders {
  queues: string[];
  patterns: Patterns;
  /** The orders one by one: their numbers in `times.byOrder`, their counts and their names. */
  each: { numbers: readonly number[]; patterns: readonly Pattern[]; nameOf(k: number): string };
  orders: number;
  lines: number;
  /** The file's first order of several lines, or else its first; and the one with most customers. */
  sample: SampleOrder;
  largest: SampleOrder;
  times?: OrderTimes;
  products?: ProductOrders;
  skipped: Skipped[];
  warnings: string[];
}

const HIDDEN = "a hidden row";

/** Defined outside `gather`, so that its closure does not keep the line store in memory. */
const namer = (names: readonly string[]) => (k: number) => keyLabel(names[k]);

function gather(store: LineStore, options: AnyOrderOptions, locations?: Locations): Orders {
  const { warnings, skipped } = store;
  const { lines, quantities } = selectLines(store, options);
  skipped.remark(NO_VALUE, "Open the workbook in a spreadsheet, and save it.");
  if (lines.length === 0) {
    reject(
      "The file",
      [
        "has no usable order line. Check the columns.",
        ...skipped.sentences,
        ...(locations ? warnings : []),
      ].join(" "),
    );
  }
  // Each order's lines, as a linked list from its last line back.
  const last = new Int32Array(store.orders.names.length).fill(-1);
  const previous = new Int32Array(store.length);
  const usedQueues = new Set([...(locations?.values() ?? [])].map((name) => store.queues.of(name)));
  const usedLines = new Uint8Array(store.line(store.length - 1) + 1);
  for (const k of lines) {
    usedQueues.add(store.queue(k));
    usedLines[store.line(k)] = 1;
    previous[k] = last[store.order(k)];
    last[store.order(k)] = k;
  }
  const example = store.queues.names[store.queue(lines[0])];
  enforce(
    "queues",
    "The number of queues",
    usedQueues.size,
    `The first is ${quote(example)}. ${howToTakePart(example)}`,
  );

  const orders = indices(last.length).filter((order) => last[order] >= 0);
  const countsOf = (order: number, place: (line: number) => number): number[] => {
    const counts: number[] = [];
    for (let k = last[order]; k >= 0; k = previous[k]) {
      addCount(counts, place(k), quantities[store.quantity(k)]);
    }
    return counts;
  };
  const classOf =
    options.class === undefined
      ? undefined
      : store.classes.resolve(orders, store.orders.names, options.class, warnings);
  const patternsBy = (place: (line: number) => number): Patterns => {
    const patterns = new Patterns();
    for (const order of orders) patterns.add(countsOf(order, place), 1, classOf?.(order));
    return patterns;
  };
  const queues = ranked(store.queues, usedQueues);
  const queueOf = (k: number): number => queues.place[store.queue(k)];
  const products =
    locations || options.product
      ? productsOf(store, lines, queues, patternsBy, locations)
      : undefined;

  const sizes = new Float64Array(last.length);
  for (const k of lines) sizes[store.order(k)] += quantities[store.quantity(k)];
  const shown = (order: number): SampleOrder => ({
    name: keyLabel(store.orders.names[order]),
    line: store.line(lines.find((k) => store.order(k) === order)!),
    counts: countsByName(countsOf(order, queueOf), queues.names),
  });
  const names = orders.map((order) => store.orders.names[order]);
  warnings.push(...suspiciousOrders(names), ...skipped.sentences);
  if (!options.headers) store.timestamps.spreadMarks(usedLines);
  const times = options.time
    ? orderTimesOf(
        store,
        orders,
        ({ order, line }) =>
          last[order] >= 0 && (options.headers !== undefined || usedLines[line] > 0),
        options,
      )
    : undefined;
  const patterns = new Patterns();
  const kinds = orders.map((order) => patterns.add(countsOf(order, queueOf), 1, classOf?.(order)));
  return {
    queues: queues.names,
    patterns,
    each: { numbers: orders, patterns: kinds, nameOf: namer(names) },
    orders: orders.length,
    lines: lines.length,
    sample: shown(orders.find((order) => previous[last[order]] >= 0) ?? orders[0]),
    largest: shown(orders.reduce((most, order) => (sizes[order] > sizes[most] ? order : most))),
    times,
    products,
    skipped: skipped.entries,
    warnings: [...warnings, ...suspiciousQueues(queues.names, products?.products.length, options)],
  };
}

/** Returns a progress reporter. Timing starts at its first call, as a workbook is slow to open. */
function progressOf(progress: ReadProgress, control: Control): (done: number) => void {
  const tell = reporter(control);
  let first: { time: number; share: number } | undefined;
  return (done) => {
    const { share = NaN } = progress;
    const elapsed = now() - (first ??= { time: now(), share }).time;
    const secondsLeft = (elapsed * Math.max(0, 1 - share)) / (share - first.share);
    const known = elapsed > 0.3 && secondsLeft >= 0 && secondsLeft < Infinity;
    tell({ stage: "Reading lines", done, total: Infinity, ...(known && { secondsLeft }) });
  };
}

export async function readOrders(source: Source, options: AnyOrderOptions): Promise<Orders> {
  const store = new LineStore();
  const { warnings } = store;
  const locations = await readLocations(options, warnings);
  const layout = options.baskets
    ? basketLayout(store, options, locations!)
    : lineLayout(store, options, locations);
  const hidden = options.skipHidden ? store.skipped : new SkipLog("Kept");
  const progress: ReadProgress = {};
  const tell = progressOf(progress, options);
  let read: ((row: Row) => void) | undefined;
  try {
    for await (const rows of readTable(source, {
      ...options,
      scorer: layout.scorer,
      warnings,
      progress,
    })) {
      throwIfAborted(options);
      let first = 0;
      if (!read) [first, read] = layout.open(rows);
      for (let k = first; k < rows.length; k++) {
        if (rows[k].hidden && !isBlank(rows[k])) hidden.add(HIDDEN, rows[k].line);
        if (!(rows[k].hidden && options.skipHidden)) read(rows[k]);
      }
      tell(store.length);
    }
  } finally {
    if (!options.onProgress) monitor.finished();
  }
  layout.close?.();
  if (!options.skipHidden) {
    hidden.remark(HIDDEN, "To leave hidden rows out, set the option skipHidden.");
    warnings.push(...hidden.sentences);
  }
  if (options.headers) await readHeaders(store, options);
  if (locations && !isRecord(options.locations)) {
    dropHeadings(locations, new Set(store.products.names), warnings);
  }
  return gather(store, options, locations);
}

/** The column names of a table, for a person to choose from. A workbook gives those of all its sheets. */
export async function columnsOf(source: Source, options: TableOptions = {}): Promise<string[]> {
  const openings = await openingsOf(source, {
    ...options,
    scorer: headerScorer([]),
    warnings: [],
  });
  const filled = openings.filter((rows) => !rows.every(isBlank));
  return [
    ...new Set((filled.length > 0 ? filled : [[]]).flatMap((rows) => new Header(rows, []).names)),
  ];
}
