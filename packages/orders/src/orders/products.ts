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
import type { LineStore } from "./line-store";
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
function productQueues(
  store: LineStore,
  lines: Int32Array,
  queuePlace: readonly number[],
  warnings: string[],
  locations?: Locations,
): Map<number, number> {
  if (locations) {
    return new Map(
      [...locations].map(([product, queue]) => [
        store.products.of(product),
        queuePlace[store.queues.of(queue)],
      ]),
    );
  }
  const seen = new Map<number, number[]>();
  for (const k of lines) {
    if (!seen.has(store.product(k))) seen.set(store.product(k), []);
    addCount(seen.get(store.product(k))!, queuePlace[store.queue(k)], 1);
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
  store: LineStore,
  lines: Int32Array,
  queues: ReturnType<typeof ranked>,
  patternsBy: (place: (line: number) => number) => Patterns,
  locations?: Locations,
): ProductOrders {
  const homes = productQueues(store, lines, queues.place, store.warnings, locations);
  enforce("products", "The number of products", homes.size, "Leave the product column out.");
  const { names, place } = ranked(store.products, homes.keys());
  // Built on first use: there are nearly as many baskets as orders, and only a search needs them.
  const baskets = once(() =>
    patternsBy((k) => place[store.product(k)]).sorted.map(({ class: name, counts, orders }) => ({
      ...(name !== undefined && { class: name }),
      counts,
      orders,
    })),
  );
  return {
    products: names.map((name) => ({
      name,
      queue: queues.names[homes.get(store.products.of(name))!],
    })),
    get baskets() {
      return baskets();
    },
  };
}
