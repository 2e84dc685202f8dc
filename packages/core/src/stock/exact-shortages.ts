// See docs/methods.md#fill-rates.
import { type Circle, circlesFor, JointTable, pointsOn } from "../distribution/joint-lengths";
import { LengthTable } from "../distribution/length-table";
import type { Estimate } from "../distribution/point";
import { limits } from "../input/limits";
import { type Sparse, sparseOf } from "../model/batches/by-queue";
import type { Batch } from "../model/batches/listed";
import { splitByClass } from "../model/classes";
import type { Compiled } from "../model/system";
import { sum } from "../numerics/arrays";
import { costOf } from "../transform/cost";
import { followedBy, type Work } from "../work/work";
import type { Shortages } from "./shortages";

/** A length that is exceeded more rarely than this is as good as never exceeded. */
const NEVER = 1e-8;
const MOST_PRODUCTS = 4;
/** Joint laws that would take more than about this many seconds give way to simulation. */
const BUDGET_SECONDS = 30;

/** The kinds of order that ask for the same products. */
interface Group {
  products: number[];
  kinds: { share: number; counts: number[] }[];
}

function groupsOf({ model, system }: Compiled): Group[] | undefined {
  const batches = model.batches.filter(({ probability }) => probability > 0);
  if (batches.some((batch) => "size" in batch)) return undefined;
  const total = sum(batches.map(({ probability }) => probability));
  const groups = new Map<string, Group>();
  for (const { probability, counts } of batches as Batch[]) {
    const sparse = sparseOf(counts, system.indexOf);
    const column = (first: number): Sparse => sparse.filter((_, at) => at % 2 === first);
    const products = [...column(0)];
    if (products.length > MOST_PRODUCTS) return undefined;
    const group = groups.get(products.join()) ?? { products, kinds: [] };
    group.kinds.push({ share: probability / total, counts: [...column(1)] });
    groups.set(products.join(), group);
  }
  return [...groups.values()];
}

/** The laws of the numbers of units outstanding, which are a solved model's queue lengths. */
export class Outstanding {
  private readonly split: Compiled;
  private readonly atAnyMoment: LengthTable[];
  private readonly leftBehind: LengthTable[];
  private readonly groups?: Group[];

  constructor(compiled: Compiled) {
    const { names } = compiled.system;
    this.split = splitByClass(compiled);
    this.atAnyMoment = names.map((_, i) => new LengthTable(this.split, i));
    this.leftBehind = names.map((_, i) => new LengthTable(this.split, i, "service-completion"));
    this.groups = groupsOf(compiled);
  }

  /** A unit is in stock if fewer than `stock` are outstanding ahead of it. As many are left behind by a unit that is made. */
  *itemRate(product: number, stock: number): Work<number> {
    if (stock === 0) return 0;
    for (let most = 15; ; most = 2 * most + 1) {
      const { tails } = yield* this.leftBehind[product].upTo(Math.min(most, stock - 1));
      const last = tails[stock - 1] ?? tails.at(-1)!;
      if (stock <= tails.length || last.value < NEVER) return 1 - last.value;
    }
  }

  /** The least stock whose `itemRate` reaches `target`. */
  *itemStock(product: number, target: number): Work<number> {
    const tails = yield* this.leftBehind[product].downTo(1 - target);
    return 1 + tails.findIndex(({ value }) => value <= 1 - target);
  }

  /** `Shortages.alone`, for stocks up to where it is below `rare`. Undefined unless orders are listed and span few products. */
  *alone(rare: number): Work<Shortages["alone"] | undefined> {
    const { groups } = this;
    const tails: Estimate[][] = [];
    if (!groups) return undefined;
    const demands = this.atAnyMoment.map(() => new Map<number, number>());
    for (const { products, kinds } of groups) {
      for (const { share, counts } of kinds) {
        products.forEach((i, d) =>
          demands[i].set(counts[d], (demands[i].get(counts[d]) ?? 0) + share),
        );
      }
    }
    for (const [i, table] of this.atAnyMoment.entries()) {
      if (demands[i].size > 0) tails[i] = yield* table.downTo(rare);
    }
    const tailAt = (i: number, count: number): number =>
      count < 0 ? 1 : (tails[i][count] ?? tails[i].at(-1)).value;
    return (i, stock) =>
      sum([...demands[i]].map(([count, share]) => share * tailAt(i, stock - count)));
  }

  /** The order fill rate of any stock up to `most`. Undefined if its joint laws would take too long. */
  *orderRate(most: readonly number[]): Work<((stock: readonly number[]) => number) | undefined> {
    const { groups, split } = this;
    if (!groups) return undefined;
    const { system } = split;
    const seconds = 5e-5 + 8 * costOf(system, { kind: "wait", queue: 0 }).value;
    let affordable = Math.min(limits.jointPoints, BUDGET_SECONDS / seconds);
    const reach: number[] = [];
    const circles: Circle[][] = [];
    for (const { products } of groups) {
      for (const i of products) reach[i] ??= yield* this.reachOf(i, most[i]);
      const counts = products.map((i) => reach[i]);
      if (counts.reduce((points, count) => points * (count + 1), 0.5) > affordable) {
        return undefined;
      }
      if (products.length === 1) circles.push([]);
      else circles.push(yield* circlesFor((i) => this.atAnyMoment[i], products, counts));
      if ((affordable -= pointsOn(circles.at(-1)!)) < 0) return undefined;
    }
    const cdfs: ((counts: number[]) => number)[] = [];
    for (const [g, { products }] of groups.entries()) {
      if (products.length === 1) {
        const { tails } = yield* this.atAnyMoment[products[0]].upTo(reach[products[0]]);
        cdfs.push(([count]) => 1 - tails[count].value);
      } else {
        const table = yield* followedBy(groups.length - g - 1, JointTable.on(split, circles[g]));
        cdfs.push((counts) => table.cdf(counts));
      }
    }
    return (stock) => {
      let rate = 0;
      groups.forEach(({ products, kinds }, g) => {
        for (const { share, counts } of kinds) {
          const room = products.map((i, d) => Math.min(reach[i], stock[i] - counts[d]));
          if (room.every((count) => count >= 0)) rate += share * cdfs[g](room);
        }
      });
      return Math.min(1, rate);
    };
  }

  /** The highest length that matters to a stock of up to `most`. */
  private *reachOf(product: number, most: number): Work<number> {
    for (let count = 15; ; count = 2 * count + 1) {
      const { tails } = yield* this.atAnyMoment[product].upTo(count);
      const never = tails.findIndex(({ value }) => value < NEVER);
      if (never >= 0 || count >= most) {
        return Math.max(0, Math.min(most - 1, never < 0 ? most : never));
      }
    }
  }
}
