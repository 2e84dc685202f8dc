import {
  addCount,
  counted,
  enforce,
  indexOfLeast,
  once,
  type Patterns,
  type ProductOrders,
  tabulate,
} from "@sojourn/core/internal";
import type { Ledger } from "./ledger";
import type { Locations } from "./locations";
import type { Numbering } from "./records";

const natural = new Intl.Collator("en", { numeric: true }).compare;

/** The `used` names in natural order (A2 before A10), and each one's place in it. */
export function ranked(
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

export function productsOf(
  ledger: Ledger,
  lines: Int32Array,
  queues: ReturnType<typeof ranked>,
  patternsBy: (place: (line: number) => number) => Patterns,
  locations?: Locations,
): ProductOrders {
  const homes = homesOf(ledger, lines, queues.place, ledger.warnings, locations);
  enforce("products", "The number of products", homes.size, "Leave the product column out.");
  const { names, place } = ranked(ledger.products, homes.keys());
  // Nearly every order is a basket of its own, so these wait until a search wants them.
  const baskets = once(() =>
    patternsBy((k) => place[ledger.product(k)]).sorted.map(({ counts, orders }) => ({
      counts,
      orders,
    })),
  );
  return {
    products: names.map((name) => ({
      name,
      queue: queues.names[homes.get(ledger.products.of(name))!],
    })),
    get baskets() {
      return baskets();
    },
  };
}
