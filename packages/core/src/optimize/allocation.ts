import type { BatchTime } from "../input/measure";
import { chooser } from "../model/choice";
import type { RandomSource } from "../model/durations/duration";
import type { System } from "../model/system";
import { indices, sum, tabulate } from "../numerics/arrays";
import type { Work } from "../work/work";
import { type Baskets, demandOf, Placement } from "./placement";
import { countOrderings, improves, orderings, pick, repeat, type Searched } from "./search";

/** Splits orders at random into those to search on and a `share` held out. */
export function holdOut(baskets: Baskets, share: number, random: RandomSource): [Baskets, Baskets] {
  let left = sum(baskets.map(({ orders }) => orders));
  let wanted = Math.min(left - 1, Math.round(share * left));
  const held = baskets.map((basket) => {
    const before = wanted;
    for (let k = 0; k < basket.orders; k++) if (random() * left-- < wanted) wanted--;
    return { ...basket, orders: before - wanted };
  });
  const kept = baskets.map((basket, k) => ({
    ...basket,
    orders: basket.orders - held[k].orders,
  }));
  return [kept.filter(({ orders }) => orders > 0), held.filter(({ orders }) => orders > 0)];
}

/** Starting points that fill the queues, in several sequences, with the products most in demand first. */
function byDemand(
  { size, b }: System,
  home: readonly number[],
  demand: readonly number[],
): number[][] {
  const room = tabulate(size, () => 0);
  for (const queue of home) room[queue]++;
  const roomiest = indices(size).sort((i, j) => room[j] - room[i]);
  const sequences = [
    roomiest,
    [...roomiest].sort((i, j) => b[i] - b[j]),
    ...[...new Set([0, ...roomiest.slice(0, 5)])].flatMap((first) =>
      [1, size - 1].map((step) => tabulate(size, (k) => (first + k * step) % size)),
    ),
  ];
  return sequences.map((sequence) => {
    const places = sequence.flatMap((queue) => tabulate(room[queue], () => queue));
    const rank = tabulate(size, (queue) => sequence.indexOf(queue));
    // Equally wanted products keep their present order of queues, which spares moves.
    const wanted = indices(home.length).sort(
      (p, q) => demand[q] - demand[p] || rank[home[p]] - rank[home[q]],
    );
    const result = [...home];
    wanted.forEach((product, k) => (result[product] = places[k]));
    return result;
  });
}

/** The candidates that take some seconds. */
export function usualBudget({ size, stops }: System, { patterns, baskets }: Placement): number {
  const entries = sum(patterns.all.map(({ counts }) => counts.length));
  const cost = 3000 + 10 * size * stops.length + 3 * entries + baskets.length;
  return Math.round(Math.min(30_000, Math.max(200, 2e8 / cost)));
}

export const movesBetween = (one: readonly number[], other: readonly number[]): number =>
  one.filter((queue, product) => queue !== other[product]).length;

/**
 * The queue of each product that gives `baskets` the least mean, every queue keeping its number of
 * products. Few products are enumerated. Otherwise the best of some starts by demand is improved
 * by swaps, which favour products much in demand and the queues of their companions.
 * Only an enumeration keeps to `maxMoves`.
 */
export function* searchAllocations(
  system: System,
  of: BatchTime,
  baskets: Baskets,
  home: readonly number[],
  random: RandomSource,
  { evaluations: budget, maxMoves = Infinity }: { evaluations?: number; maxMoves?: number },
): Work<Searched<number[]>> {
  let placement = new Placement(baskets, home);
  const arrivalRate = system.load / placement.work(system);
  let least = placement.meanTime(of, system, arrivalRate);
  const consider = (candidate: readonly number[]): void => {
    const other = new Placement(baskets, candidate);
    const value = other.meanTime(of, system, arrivalRate);
    if (improves(value, least)) [placement, least] = [other, value];
  };
  const allowed = budget ?? usualBudget(system, placement);

  if (home.length < 200 && countOrderings(home) * (1 + baskets.length / 200) <= allowed) {
    const all = [...orderings(home)].filter((other) => movesBetween(home, other) <= maxMoves);
    yield* repeat("Trying every allocation", all.length, (k) => consider(all[k]));
    return { best: placement.home, method: "enumeration", evaluations: all.length };
  }

  const demand = demandOf(baskets, home.length);
  const starts = byDemand(system, home, demand);
  yield* repeat("Placing products by demand", starts.length, (k) => consider(starts[k]));
  const members = tabulate(system.size, (): number[] => []);
  placement.home.forEach((queue, product) => members[queue].push(product));
  const chooseProduct = chooser(demand.map(Math.sqrt), random);
  const stocked = indices(system.size).filter((queue) => members[queue].length > 0);
  let evaluations = starts.length;
  yield* repeat("Swapping products", allowed, () => {
    const a = chooseProduct();
    const { counts } = baskets[pick(placement.basketsOf[a], random)];
    const [from, beside] = [
      placement.home[a],
      placement.home[counts[2 * Math.floor((random() * counts.length) / 2)]],
    ];
    const to = beside === from ? pick(stocked, random) : beside;
    if (to === from) return;
    const [first, second] = [pick(members[to], random), pick(members[to], random)];
    const b = random() < 0.5 && demand[second] < demand[first] ? second : first;
    placement.swap(a, b);
    evaluations++;
    const value = placement.meanTime(of, system, arrivalRate);
    if (!improves(value, least)) return placement.swap(a, b);
    least = value;
    members[from][members[from].indexOf(a)] = b;
    members[to][members[to].indexOf(b)] = a;
  });
  return { best: placement.home, method: "local-search", evaluations };
}
