import type { BatchTime } from "../input/measure";
import { batchesOf } from "../model/batches";
import { ListedLaw } from "../model/batches/listed";
import { assemble, type System } from "../model/system";
import { meanValues } from "../mva";
import { sum, tabulate } from "../numerics/arrays";
import { addCount, type Pattern, Patterns } from "../model/batches/patterns";
import type { ProductOrders } from "../replay/order-sources";

export type Baskets = ProductOrders["baskets"];

export function demandOf(baskets: Baskets, products: number): number[] {
  const demand = tabulate(products, () => 0);
  for (const { counts, orders } of baskets) {
    for (let at = 0; at < counts.length; at += 2) demand[counts[at]] += orders * counts[at + 1];
  }
  return demand;
}

/** Products in queues, and the batches that this makes of some orders. A swap redoes only its own. */
export class Placement {
  readonly patterns = new Patterns();
  /** The baskets that hold each product. */
  readonly basketsOf: number[][];
  /** The queue of each product. */
  readonly home: number[];
  private readonly current: Pattern[];

  constructor(
    readonly baskets: Baskets,
    home: readonly number[],
  ) {
    this.home = [...home];
    this.basketsOf = tabulate(home.length, () => []);
    this.current = baskets.map(({ counts }, k) => {
      for (let at = 0; at < counts.length; at += 2) this.basketsOf[counts[at]].push(k);
      return this.place(k);
    });
  }

  /** Exchanges the queues of two products. Doing it again undoes it. */
  swap(a: number, b: number): void {
    [this.home[a], this.home[b]] = [this.home[b], this.home[a]];
    for (const k of [...this.basketsOf[a], ...this.basketsOf[b]]) {
      this.patterns.remove(this.current[k], this.baskets[k].orders);
      this.current[k] = this.place(k);
    }
  }

  /** The mean work in an order. */
  work({ b }: System): number {
    const all = this.patterns.all;
    const workOf = ({ counts }: Pattern): number =>
      sum(tabulate(counts.length / 2, (k) => b[counts[2 * k]] * counts[2 * k + 1]));
    return (
      sum(all.map((pattern) => pattern.orders * workOf(pattern))) /
      sum(all.map(({ orders }) => orders))
    );
  }

  /** E[T] or E[D] with these batches in `system`; Infinity if they overload it. */
  meanTime(of: BatchTime, system: System, arrivalRate: number): number {
    const all = this.patterns.all;
    const total = sum(all.map(({ orders }) => orders));
    const law = new ListedLaw(
      all.map(({ counts }) => counts),
      all.map(({ orders }) => orders / total),
    );
    const batches = { ...system.batches, ...batchesOf(law, system.size) };
    const load = arrivalRate * sum(batches.meanCount.map((count, i) => count * system.b[i]));
    if (load === 0 || load > Math.max(0.9999, system.load + 1e-12)) return Infinity;
    return meanValues(assemble({ ...system, batches, traffic: { arrivalRate } })).batchTime(of);
  }

  private place(k: number): Pattern {
    const { counts: items, orders, class: name } = this.baskets[k];
    const counts: number[] = [];
    for (let at = 0; at < items.length; at += 2) {
      addCount(counts, this.home[items[at]], items[at + 1]);
    }
    return this.patterns.add(counts, orders, name);
  }
}
