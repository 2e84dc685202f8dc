// Allocations that move few products. Every queue keeps its number of products, so they move in
// swaps. A plan is a list of swaps, of which any first part can be carried out by itself.
import type { BatchTime } from "../input/measure";
import type { System } from "../model/system";
import { indexOfLeast, indices, tabulate } from "../numerics/arrays";
import type { Work } from "../work/work";
import { type Baskets, demandOf, Placement } from "./placement";
import { improves, repeat } from "./search";

export interface Plan {
  swaps: [number, number][];
  /** The mean after each number of swaps, from none. */
  means: number[];
}

/** A product to move, the queue for it, and what that last did to the mean. */
interface Idea {
  product: number;
  to: number;
  change: number;
}

/** How many of the best ideas are tried afresh before each swap. */
const SHORT_LIST = 12;
/** The swaps before which every idea is tried afresh. */
const isReview = (swaps: number): boolean => [0, 2, 5, 10, 25].includes(swaps) || swaps % 50 === 0;

export class MovePlanner {
  evaluations = 0;
  readonly plans: Plan[] = [];
  private readonly demand: number[];
  private readonly arrivalRate: number;

  constructor(
    private readonly system: System,
    private readonly of: BatchTime,
    private readonly baskets: Baskets,
    private readonly home: readonly number[],
  ) {
    this.demand = demandOf(baskets, home.length);
    this.arrivalRate = system.load / new Placement(baskets, home).work(system);
  }

  /**
   * Makes plans of up to `moves` moves, with about `budget` candidates. Gathering orders in one queue
   * pays more the further it has gone, which a greedy choice cannot foresee. So beside the plan that
   * may use every queue, there is one for each of the roomiest that moves products there alone.
   */
  *plan(moves: number, budget: number): Work<void> {
    const { system, home, demand } = this;
    const room = tabulate(system.size, (queue) => home.filter((one) => one === queue).length);
    const stocked = indices(system.size)
      .filter((queue) => room[queue] > 0)
      .sort((i, j) => room[j] - room[i]);
    const wanted = indices(home.length)
      .filter((product) => demand[product] > 0)
      .sort((p, q) => demand[q] - demand[p]);
    const swaps = Math.floor(Math.min(moves, home.length) / 2);
    const reviews = indices(swaps).filter(isReview).length;
    const targets = [stocked, ...stocked.slice(0, 4).map((queue) => [queue])];
    for (const queues of targets) {
      const share = queues === stocked ? 0.6 : 0.1;
      const ideas = Math.max(SHORT_LIST, (share * budget) / reviews);
      this.plans.push(yield* this.greedy(swaps, wanted, queues, Math.ceil(ideas / queues.length)));
    }
  }

  /** The first swaps of the plan that does best within `moves` moves. */
  best(moves: number): Plan["swaps"] {
    const reach = ({ swaps }: Plan): number => Math.min(swaps.length, Math.floor(moves / 2));
    const plan = this.plans[indexOfLeast(this.plans.map((one) => one.means[reach(one)]))];
    return plan.swaps.slice(0, reach(plan));
  }

  /** Each product's queue after these swaps. */
  homeAfter(swaps: Plan["swaps"]): number[] {
    const home = [...this.home];
    for (const [a, b] of swaps) [home[a], home[b]] = [home[b], home[a]];
    return home;
  }

  /** Swaps one of the `breadth` most wanted products, at each step, with the least wanted of a queue. */
  private *greedy(swaps: number, wanted: number[], queues: number[], breadth: number): Work<Plan> {
    const { system, of, arrivalRate, home, demand } = this;
    const placement = new Placement(this.baskets, home);
    const mean = (): number => (this.evaluations++, placement.meanTime(of, system, arrivalRate));
    const plan: Plan = { swaps: [], means: [mean()] };
    const moved = new Set<number>();
    const spare = tabulate(system.size, (): number[] => []);
    for (const product of indices(home.length).sort((p, q) => demand[p] - demand[q])) {
      spare[home[product]].push(product);
    }
    const partnerIn = (queue: number): number | undefined =>
      spare[queue].find((one) => !moved.has(one));
    const isOpen = ({ product, to }: Idea): boolean =>
      !moved.has(product) && partnerIn(to) !== undefined;
    const weigh = (idea: Idea): void => {
      const pair = [idea.product, partnerIn(idea.to)!] as const;
      placement.swap(...pair);
      idea.change = mean() - plan.means.at(-1)!;
      placement.swap(...pair);
    };

    let ideas: Idea[] = [];
    for (let reviewing = true; plan.swaps.length < swaps;) {
      if (reviewing) {
        ideas = wanted
          .filter((product) => !moved.has(product))
          .slice(0, breadth)
          .flatMap((product) =>
            queues.flatMap((to) => (to === home[product] ? [] : { product, to, change: 0 })),
          );
      }
      ideas = ideas.filter(isOpen).sort((a, b) => a.change - b.change);
      const tried = reviewing ? ideas : ideas.slice(0, SHORT_LIST);
      yield* repeat("Choosing products to move", tried.length, (k) => weigh(tried[k]));
      const best = tried[indexOfLeast(tried.map(({ change }) => change))];
      const present = plan.means.at(-1)!;
      if (!best || !improves(present + best.change, present)) {
        if (reviewing) break;
        reviewing = true;
        continue;
      }
      const pair: [number, number] = [best.product, partnerIn(best.to)!];
      placement.swap(...pair);
      pair.forEach((product) => moved.add(product));
      plan.swaps.push(pair);
      plan.means.push(present + best.change);
      reviewing = isReview(plan.swaps.length);
    }
    return plan;
  }
}
