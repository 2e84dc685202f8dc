import { reject } from "../input/errors";
import type { Source } from "../files/decode";
import { enforce } from "../input/limits";
import { indexOfLeast, indices, once, tabulate } from "../numerics/arrays";
import { counted } from "../text/wording";
import { throwIfAborted } from "../work/work";
import { basketLayout } from "./baskets";
import type { Row } from "./delimited";
import { Header, headerFitness } from "./header";
import { Ledger, type Numbering } from "./ledger";
import { lineLayout } from "./lines";
import { dropHeadings, isRecord, type Locations, readLocations } from "./locations";
import type { OrderOptions } from "./options";
import { addCount, Patterns } from "./patterns";
import { readQuantities } from "./quantity";
import type { Skipped } from "./skipped";
import { suspiciousOrders, suspiciousQueues } from "./suspicions";
import { readTable, type TableOptions } from "./table-reader";

/** Orders by product: what reallocating products needs. */
export interface ProductOrders {
  /** Every product and its present queue. */
  products: readonly { name: string; queue: string }[];
  /** The distinct orders, as product index, quantity, product index, …, and how often each came. */
  readonly baskets: readonly { counts: readonly number[]; orders: number }[];
}

/** An order file, read. */
export interface Orders {
  /** In natural order. */
  queues: string[];
  patterns: Patterns;
  orders: number;
  lines: number;
  /** The time of each order that has one, in seconds. */
  times: number[];
  products?: ProductOrders;
  skipped: Skipped[];
  warnings: string[];
}

const natural = new Intl.Collator("en", { numeric: true }).compare;

/** The `used` names in natural order (A2 before A10), and each one's place in it. */
function ranked(
  { names }: Numbering,
  used: Iterable<number>,
): { names: string[]; place: number[] } {
  const order = [...used].sort(
    (a, b) => natural(names[a], names[b]) || (names[a] < names[b] ? -1 : 1),
  );
  const place = tabulate(names.length, () => -1);
  order.forEach((number, k) => (place[number] = k));
  return { names: order.map((number) => names[number]), place };
}

/** Each product's queue: as listed, or else the one it was most often taken from. */
function homesOf(
  ledger: Ledger,
  lines: Int32Array,
  queuePlace: readonly number[],
  warnings: string[],
  locations?: Locations,
): Map<number, number> {
  if (locations) {
    return new Map(
      [...locations].map(([product, queue]) => [
        ledger.products.of(product),
        queuePlace[ledger.queues.of(queue)],
      ]),
    );
  }
  const seen = new Map<number, number[]>();
  for (const k of lines) {
    if (!seen.has(ledger.product(k))) seen.set(ledger.product(k), []);
    addCount(seen.get(ledger.product(k))!, queuePlace[ledger.queue(k)], 1);
  }
  const scattered = [...seen.values()].filter((counts) => counts.length > 2).length;
  if (scattered > 0) {
    warnings.push(
      `${counted(scattered, "product")} came from several queues. Reallocation takes each from its commonest.`,
    );
  }
  const commonest = (counts: number[]): number =>
    counts[2 * indexOfLeast(tabulate(counts.length / 2, (k) => -counts[2 * k + 1]))];
  return new Map([...seen].map(([product, counts]) => [product, commonest(counts)]));
}

/** Gathers the ledger's lines into orders, wherever in the file they stood. */
function gather(ledger: Ledger, options: OrderOptions, locations?: Locations): Orders {
  const { warnings } = ledger;
  const all = new Int32Array(ledger.length).map((_, k) => k);
  const firstLine = (spelling: number): number =>
    ledger.line(all.findIndex((k) => ledger.quantity(k) === spelling));
  const quantities = readQuantities(ledger.quantities.names, firstLine, options.decimal);
  warnings.push(...suspiciousOrders(ledger.orders.names));
  // Each order's lines, as a chain from its last line back.
  const last = new Int32Array(ledger.orders.release()).fill(-1);
  const previous = new Int32Array(ledger.length);
  const usedQueues = new Set(
    [...(locations?.values() ?? [])].map((name) => ledger.queues.of(name)),
  );
  const lines = all.filter((k) => {
    const quantity = quantities[ledger.quantity(k)];
    if (typeof quantity === "string") return ledger.skipped.add(quantity, ledger.line(k));
    usedQueues.add(ledger.queue(k));
    previous[k] = last[ledger.order(k)];
    last[ledger.order(k)] = k;
    return true;
  });
  if (lines.length === 0) {
    reject(
      "The file",
      ["has no usable order line. Check the columns.", ...ledger.skipped.sentences].join(" "),
    );
  }
  enforce(
    "queues",
    "The number of queues",
    usedQueues.size,
    "Check that the queue column holds aisles or zones, not shelves.",
  );

  const orders = indices(last.length).filter((order) => last[order] >= 0);
  const patternsBy = (place: (line: number) => number): Patterns => {
    const patterns = new Patterns();
    for (const order of orders) {
      const counts: number[] = [];
      for (let k = last[order]; k >= 0; k = previous[k]) {
        addCount(counts, place(k), quantities[ledger.quantity(k)] as number);
      }
      patterns.add(counts);
    }
    return patterns;
  };
  const queues = ranked(ledger.queues, usedQueues);
  let products: ProductOrders | undefined;
  if (locations || options.product) {
    const homes = homesOf(ledger, lines, queues.place, warnings, locations);
    enforce("products", "The number of products", homes.size, "Leave the product column out.");
    const { names, place } = ranked(ledger.products, homes.keys());
    // Nearly every order is a basket of its own, so these wait until a search wants them.
    const baskets = once(() =>
      patternsBy((k) => place[ledger.product(k)]).sorted.map(({ counts, orders }) => ({
        counts,
        orders,
      })),
    );
    products = {
      products: names.map((name) => ({
        name,
        queue: queues.names[homes.get(ledger.products.of(name))!],
      })),
      get baskets() {
        return baskets();
      },
    };
  }
  const times = ledger.timestamps.resolve(options.dateOrder);
  return {
    queues: queues.names,
    patterns: patternsBy((k) => queues.place[ledger.queue(k)]),
    orders: orders.length,
    lines: lines.length,
    times: orders.map((order) => times[order]).filter(Number.isFinite),
    products,
    skipped: ledger.skipped.entries,
    warnings: [
      ...warnings,
      ...ledger.skipped.sentences,
      ...ledger.untimed.sentences,
      ...suspiciousQueues(queues.names),
    ],
  };
}

export async function readOrders(source: Source, options: OrderOptions): Promise<Orders> {
  const ledger = new Ledger();
  const { warnings } = ledger;
  const locations = await readLocations(options, warnings);
  const layout = options.baskets
    ? basketLayout(ledger, options, locations!)
    : lineLayout(ledger, options, locations);
  let read: ((row: Row) => void) | undefined;
  for await (const rows of readTable(source, layout.fitness, options, warnings)) {
    throwIfAborted(options);
    let first = 0;
    if (!read) [first, read] = layout.open(rows);
    for (let k = first; k < rows.length; k++) read(rows[k]);
    options.onProgress?.({ stage: "Reading lines", done: ledger.length, total: Infinity });
  }
  if (locations && !isRecord(options.locations)) {
    dropHeadings(locations, new Set(ledger.products.names), warnings);
  }
  return gather(ledger, options, locations);
}

/** The column names of a table, for a person to choose from. */
export async function columnsOf(source: Source, options: TableOptions = {}): Promise<string[]> {
  for await (const rows of readTable(source, headerFitness([]), options, [])) {
    return new Header(rows, []).names;
  }
  return [];
}
