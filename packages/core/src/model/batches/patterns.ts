import { reject } from "../../input/errors";
import { limits } from "../../input/limits";
import type { Sparse } from "./by-queue";
import type { Batch } from "./listed";
import type { SpreadBatch } from "./spread";
import { sum, tabulate } from "../../numerics/arrays";

/** Adds `count` at `index` to a sparse list of index, count pairs, keeping it sorted. */
export function addCount(counts: number[], index: number, count: number): void {
  let at = counts.length;
  while (at > 0 && counts[at - 2] > index) at -= 2;
  if (at > 0 && counts[at - 2] === index) counts[at - 1] += count;
  else if (at === counts.length) counts.push(index, count);
  else counts.splice(at, 0, index, count);
}

export function countsByName(counts: Sparse, names: readonly string[]): Record<string, number> {
  return Object.fromEntries(
    tabulate(counts.length / 2, (k) => [names[counts[2 * k]], counts[2 * k + 1]]),
  );
}

export interface Pattern {
  key: string;
  class?: string;
  counts: Sparse;
  /** How many orders have these counts. */
  orders: number;
}

/** Groups the orders that have the same counts and class. */
export class Patterns {
  private readonly byKey = new Map<string, Pattern>();

  add(counts: Sparse, orders = 1, name?: string): Pattern {
    const key = name === undefined ? counts.join() : `${counts.join()} ${name}`;
    let pattern = this.byKey.get(key);
    if (!pattern) {
      this.byKey.set(key, (pattern = { key, class: name, counts: counts.slice(), orders: 0 }));
    }
    pattern.orders += orders;
    return pattern;
  }

  remove(pattern: Pattern, orders: number): void {
    if ((pattern.orders -= orders) === 0) this.byKey.delete(pattern.key);
  }

  get all(): Pattern[] {
    return [...this.byKey.values()];
  }

  /** Commonest first, in an order that does not depend on the order of the file's lines. */
  get sorted(): Pattern[] {
    return this.all.sort((a, b) => b.orders - a.orders || (a.key < b.key ? -1 : 1));
  }

  toBatches(names: readonly string[]): Batch[] {
    const patterns = this.sorted;
    const total = patterns.reduce((orders, pattern) => orders + pattern.orders, 0);
    return patterns.map(({ class: name, counts, orders }) => ({
      ...(name !== undefined && { class: name }),
      probability: orders / total,
      counts: countsByName(counts, names),
    }));
  }
}

/** The batches that `batchesOf` makes of each class's orders, with that class, and probabilities that sum to 1 over all. */
export function byClass<
  Orders extends { class?: string; orders: number },
  Made extends { probability: number },
>(all: readonly Orders[], batchesOf: (own: Orders[]) => Made[]): Made[] {
  const countOf = (some: readonly Orders[]): number => sum(some.map(({ orders }) => orders));
  return [...new Set(all.map((one) => one.class))].flatMap((name) => {
    const own = all.filter((one) => one.class === name);
    const share = countOf(own) / countOf(all);
    return batchesOf(own).map((batch) => ({
      ...(name !== undefined && { class: name }),
      ...batch,
      probability: share * batch.probability,
    }));
  });
}

/** Fits a spread batch to the orders. Each size above `limits.listedSizes` gets its own batch. */
export function spreadBatchesOf(
  patterns: readonly Omit<Pattern, "key">[],
  names: readonly string[],
): SpreadBatch[] {
  const bySize = new Map<number, number>();
  const customers = names.map(() => 0);
  for (const { counts, orders } of patterns) {
    let size = 0;
    for (let at = 0; at < counts.length; at += 2) {
      size += counts[at + 1];
      customers[counts[at]] += orders * counts[at + 1];
    }
    bySize.set(size, (bySize.get(size) ?? 0) + orders);
  }
  const spread = Object.fromEntries(names.map((name, i) => [name, customers[i] / sum(customers)]));
  const sizes = [...bySize.keys()].sort((a, b) => a - b);
  const total = sum([...bySize.values()]);
  const [listed, large] = [true, false].map((small) =>
    sizes.filter((size) => size <= limits.listedSizes === small),
  );
  if (large.length >= limits.spreadBatches) {
    reject(
      "compact",
      `cannot hold ${large.length} different sizes above ${limits.listedSizes} customers. Leave it out, or count lines and not quantities.`,
    );
  }
  const within = sum(listed.map((size) => bySize.get(size)!));
  const probabilities = tabulate(listed.at(-1) ?? 0, (k) => (bySize.get(k + 1) ?? 0) / within);
  return [
    ...(within > 0
      ? [{ probability: within / total, size: { type: "listed" as const, probabilities }, spread }]
      : []),
    ...large.map((size) => ({ probability: bySize.get(size)! / total, size, spread })),
  ];
}
