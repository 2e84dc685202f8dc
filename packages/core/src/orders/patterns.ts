import type { Sparse } from "../model/batches/by-queue";
import type { Batch } from "../model/batches/listed";
import { tabulate } from "../numerics/arrays";

/** Adds `count` at `index` to counts that are kept by rising index. */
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
  counts: Sparse;
  /** How many orders have these counts. */
  orders: number;
}

/** Counts equal orders together. */
export class Patterns {
  private readonly byKey = new Map<string, Pattern>();

  add(counts: Sparse, orders = 1): Pattern {
    const key = counts.join();
    let pattern = this.byKey.get(key);
    if (!pattern) this.byKey.set(key, (pattern = { key, counts: counts.slice(), orders: 0 }));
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

  /** As a model's batches, with counts by name. */
  toBatches(names: readonly string[]): Batch[] {
    const patterns = this.sorted;
    const total = patterns.reduce((orders, pattern) => orders + pattern.orders, 0);
    return patterns.map(({ counts, orders }) => ({
      probability: orders / total,
      counts: countsByName(counts, names),
    }));
  }
}
