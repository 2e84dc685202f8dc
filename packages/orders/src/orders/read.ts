import {
  addCount,
  countsByName,
  enforce,
  indices,
  type Pattern,
  Patterns,
  type ProductOrders,
  quote,
  reject,
  type SampleOrder,
  type Scan,
  type Skipped,
  type Source,
} from "@sojourn/core/internal";
import { openingsOf, type TableOptions } from "../tables/read-table";
import { isBlank } from "../tables/row";
import { basketLayout } from "./baskets";
import { keyLabel } from "./columns";
import { Files } from "./files";
import type { FollowedUp } from "./follow-up";
import { Header, headerScorer } from "./header";
import { readHeaders } from "./headers";
import { type OrderFiles, readHistory } from "./history";
import { LineStore } from "./line-store";
import { lineLayout, NO_VALUE } from "./lines";
import { dropHeadings, isRecord, type Locations, readLocations } from "./locations";
import type { AnyOrderOptions } from "./options";
import type { Position } from "./positions";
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
  followedUp?: FollowedUp;
  products?: ProductOrders;
  /** By queue. */
  positions?: Position[];
  /** Set if there are several. */
  files?: string[];
  skipped: Skipped[];
  warnings: string[];
}

/** Defined outside `gather`, so that its closure does not keep the line store in memory. */
const namer = (names: readonly string[]) => (k: number) => keyLabel(names[k]);

function gather(
  store: LineStore,
  options: AnyOrderOptions,
  locations: Locations | undefined,
  earlier: readonly string[],
): Orders {
  const { warnings, skipped, files } = store;
  const { lines, quantities } = selectLines(store, options);
  skipped.remark(NO_VALUE, "Open the workbook in a spreadsheet, and save it.");
  if (lines.length === 0) {
    reject(
      "The file",
      [
        "has no usable order line. Check the columns.",
        ...skipped.sentences,
        ...(locations ? [...earlier, ...warnings] : []),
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
    ...files.placeOf(store.line(lines.find((k) => store.order(k) === order)!)),
    counts: countsByName(countsOf(order, queueOf), queues.names),
  });
  const names = orders.map((order) => store.orders.names[order]);
  const fileOf = (k: number): number => files.indexOf(store.line(k));
  const isSplit = (order: number): boolean => {
    let first = last[order];
    while (previous[first] >= 0) first = previous[first];
    return fileOf(first) !== fileOf(last[order]);
  };
  const several = files.names.length > 1;
  const split = several ? names.filter((_, k) => isSplit(orders[k])).map(keyLabel) : [];
  warnings.push(...suspiciousOrders(names), ...Files.overlap(split), ...skipped.sentences);
  const numbered = queues.names.map((name) => [name, store.queues.of(name)] as const);
  const positions =
    "position" in options && options.position ? store.positions.of(numbered, warnings) : undefined;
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
  const lineOf = (k: number): Omit<Scan, "picker" | "time"> | undefined =>
    usedLines[store.line(k)] > 0
      ? {
          order: store.order(k),
          queue: queues.names[queueOf(k)],
          customers: quantities[store.quantity(k)],
        }
      : undefined;
  const followedUp = times && store.followUp.resolve(times, lineOf, options, warnings);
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
    followedUp,
    products,
    positions,
    skipped: skipped.entries.map((entry) => files.locatedLines(entry)),
    warnings: [...warnings, ...suspiciousQueues(queues.names, products?.products.length, options)],
  };
}

export async function readOrders(source: OrderFiles, options: AnyOrderOptions): Promise<Orders> {
  const store = new LineStore(options.where);
  const { warnings, files } = store;
  const locations = await readLocations(options, warnings);
  // What is said of the other tables already has their own lines.
  const located = warnings.splice(0);
  const layout = options.baskets
    ? basketLayout(store, options, locations!)
    : lineLayout(store, options, locations);
  located.push(...(await readHistory(source, store, layout, options)));
  const names = files.names.length > 1 ? files.names : undefined;
  if (options.headers) await readHeaders(store, options, located);
  warnings.push(...store.filter.warnings());
  if (locations && !isRecord(options.locations)) {
    dropHeadings(locations, new Set(store.products.names), warnings);
  }
  try {
    const orders = gather(store, options, locations, located);
    if (orders.times) orders.times.cited = files.located(orders.times.cited);
    return {
      ...orders,
      files: names,
      warnings: [...located, ...orders.warnings.map(files.located)],
    };
  } catch (error) {
    throw files.locatedError(error);
  }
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
