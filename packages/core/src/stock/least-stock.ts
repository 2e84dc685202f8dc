// See docs/methods.md#fill-rates.
import { indexOfLeast, indices, sum } from "../numerics/arrays";
import { heartbeat } from "../work/work";
import type { Shortages } from "./shortages";

/** Costs that differ by less than this share are equal. */
const ROUNDING = 1e-9;

/** The search for the cheapest stock whose order fill rate reaches a target. */
export class StockSearch {
  /** No product can do with less, whatever the others have. */
  readonly least: number[];
  /** Nor is more of any worth having. */
  readonly most: number[];
  /** The products to add a unit of, in turn, from `least` to a stock that surely reaches the target. */
  private readonly path: number[] = [];

  constructor(
    alone: Shortages["alone"],
    private readonly costs: readonly number[],
    private readonly target: number,
  ) {
    this.least = costs.map((_, i) => {
      let stock = 0;
      while (alone(i, stock) > 1 - target) stock++;
      return stock;
    });
    // Bonferroni's inequality: the orders that are short are at most the sum of each product's.
    const stock = [...this.least];
    while (sum(stock.map((own, i) => alone(i, own))) > 1 - target) {
      const short = stock.map((own, i) => alone(i, own));
      const gains = stock.map((own, i) => (alone(i, own + 1) - short[i]) / costs[i]);
      const next = indexOfLeast(Math.min(...gains) < 0 ? gains : short.map((share) => -share));
      this.path.push(next);
      stock[next]++;
    }
    const slack = this.costOf(stock) - this.costOf(this.least);
    this.most = this.least.map((own, i) => own + Math.floor(slack / costs[i] + ROUNDING));
  }

  costOf(stock: readonly number[]): number {
    return sum(stock.map((own, i) => own * this.costs[i]));
  }

  /**
   * A greedy stock, and then branch and bound for a cheaper one.
   * @param rate - The order fill rate, which never falls as a stock rises.
   * @param tries - The most stocks to try in the branch and bound.
   */
  cheapest(
    rate: (stock: readonly number[]) => number,
    tries: number,
  ): { stock: number[]; proved: boolean } {
    const { least, costs } = this;
    const meets = (stock: readonly number[]): boolean => {
      heartbeat();
      return rate(stock) >= this.target;
    };
    let best = this.trimmed(this.firstOnPath(meets), meets);
    const free = indices(costs.length).filter((i) => this.most[i] > least[i]);
    const stock = [...least];
    const branch = (depth: number): void => {
      const i = free[depth];
      for (; tries > 0; stock[i]++) {
        const spare = (1 - ROUNDING) * this.costOf(best) - this.costOf(stock);
        if (spare < 0) break;
        // Each later product gets all that could be spared, which no stock in this branch beats.
        const hopeful = [...stock];
        for (const later of free.slice(depth + 1)) {
          hopeful[later] += Math.floor(spare / costs[later]);
        }
        tries--;
        if (!meets(hopeful)) continue;
        if (depth + 1 < free.length) branch(depth + 1);
        else best = hopeful;
      }
      stock[i] = least[i];
    };
    if (free.length > 0) branch(0);
    return { stock: best, proved: tries > 0 };
  }

  private firstOnPath(meets: (stock: readonly number[]) => boolean): number[] {
    const after = (steps: number): number[] => {
      const stock = [...this.least];
      for (const i of this.path.slice(0, steps)) stock[i]++;
      return stock;
    };
    let high = this.path.length;
    for (let low = -1; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (meets(after(middle))) high = middle;
      else low = middle;
    }
    return after(high);
  }

  /** Without the units that can be spared, dearest first. */
  private trimmed(stock: number[], meets: (stock: readonly number[]) => boolean): number[] {
    for (const i of indices(stock.length).sort((a, b) => this.costs[b] - this.costs[a])) {
      do stock[i]--;
      while (stock[i] >= this.least[i] && meets(stock));
      stock[i]++;
    }
    return stock;
  }
}
