// Observed orders in groups, the percentiles of their times, and resampling by day.
import { indices, tabulate } from "../numerics/arrays";
import { totalsOf } from "../replay/order-stream";
import { clockText, HOUR, hourOfDay } from "../rosters/local-time";
import { randomStream } from "../simulation/random";
import type { History } from "./history";

export interface Group {
  label: string;
  /** The indices of its orders. */
  orders: number[];
}

export const observedIn = ({ observed }: History): number[] =>
  indices(observed.length).filter((k) => !Number.isNaN(observed[k]));

function groupsBy(history: History, keyOf: (order: number) => number): [number, number[]][] {
  const groups = new Map<number, number[]>();
  for (const order of observedIn(history)) {
    if (!groups.has(keyOf(order))) groups.set(keyOf(order), []);
    groups.get(keyOf(order))!.push(order);
  }
  return [...groups].sort(([a], [b]) => a - b);
}

/** By their number of customers. Sizes with fewer than `fewest` orders, or than 4% of all, are joined. */
export function bySize(history: History, fewest: number): Group[] {
  const { stream } = history.days;
  const sizes = totalsOf(
    stream,
    stream.queues.map(() => 1),
  );
  const least = Math.max(fewest, 0.04 * observedIn(history).length);
  const joined: { from: number; to: number; orders: number[] }[] = [];
  const join = (to: number, orders: number[]): void => {
    const last = joined.pop()!;
    joined.push({ from: last.from, to, orders: last.orders.concat(orders) });
  };
  for (const [size, orders] of groupsBy(history, (order) => sizes[stream.kindOf[order]])) {
    if (joined.at(-1) && joined.at(-1)!.orders.length < least) join(size, orders);
    else joined.push({ from: size, to: size, orders });
  }
  if (joined.length > 1 && joined.at(-1)!.orders.length < least) {
    const { to, orders } = joined.pop()!;
    join(to, orders);
  }
  return joined.map(({ from, to, orders }) => ({
    label: from === to ? String(from) : `${from} to ${to}`,
    orders,
  }));
}

/** Each size again by the number of queues visited, which tells walking from picking. */
export function bySizeAndQueues(history: History, fewest: number): Group[] {
  const { kinds, kindOf } = history.days.stream;
  return bySize(history, fewest).flatMap(({ label, orders }) => {
    const queuesOf = (order: number): number => kinds[kindOf[order]].length / 2;
    const parts: number[][] = [[]];
    const sorted = [...orders].sort((a, b) => queuesOf(a) - queuesOf(b));
    for (const [k, order] of sorted.entries()) {
      const isRoomy = parts.at(-1)!.length >= fewest && sorted.length - k >= fewest;
      if (isRoomy && queuesOf(order) > queuesOf(sorted[k - 1])) parts.push([]);
      parts.at(-1)!.push(order);
    }
    return parts.map((part) => ({ label, orders: part }));
  });
}

/** By the hour in which they were placed. An hour with fewer than `fewest` is left out. */
export function byHour(history: History, fewest: number): Group[] {
  const { clock, times } = history.days;
  return groupsBy(history, (order) => hourOfDay(clock.local(times.placed[order])))
    .filter(([, orders]) => orders.length >= fewest)
    .map(([hour, orders]) => ({ label: clockText(hour * HOUR), orders }));
}

/** The times of some orders in one or more runs, in rising order. */
export class Sample {
  private readonly times: Float64Array;
  private byRank: Int32Array | undefined;

  constructor(
    private readonly runs: readonly Float64Array[],
    private readonly orders: readonly number[],
  ) {
    this.times = this.unsorted().sort();
  }

  /** With `weightOf`, each order counts that many times. */
  percentiles(probabilities: readonly number[], weightOf?: (order: number) => number): number[] {
    const { times } = this;
    if (!weightOf) return probabilities.map((p) => times[Math.ceil(p * times.length - 1e-9) - 1]);
    const orders = (this.byRank ??= this.ranked());
    const total = this.runs.length * this.orders.reduce((all, order) => all + weightOf(order), 0);
    let at = 0;
    let below = weightOf(orders[0]);
    return probabilities.map((p) => {
      while (below < p * total - 1e-9) below += weightOf(orders[++at]);
      return times[at];
    });
  }

  private unsorted(): Float64Array {
    const { runs, orders } = this;
    const times = new Float64Array(runs.length * orders.length);
    for (let at = 0; at < times.length; at++) {
      times[at] = runs[Math.floor(at / orders.length)][orders[at % orders.length]];
    }
    return times;
  }

  private ranked(): Int32Array {
    const times = this.unsorted();
    const ranks = Int32Array.from(times.keys()).sort((a, b) => times[a] - times[b] || 0);
    return ranks.map((at) => this.orders[at % this.orders.length]);
  }
}

const RESAMPLES = 100;
const FEWEST_BLOCKS = 12;

/**
 * The block bootstrap. Each function gives the number of times that an order is drawn, when days are
 * drawn with replacement. With few days, the blocks are runs of consecutive orders.
 */
export function resamples({ days, length }: History, seed: number): ((order: number) => number)[] {
  const dayOf = Int32Array.from(days.times.placed, (time) => days.dayOf(time));
  const ranks = new Map([...new Set(dayOf)].map((day, rank) => [day, rank]));
  const blocks = Math.max(FEWEST_BLOCKS, ranks.size);
  const blockOf = dayOf.map((day, k) =>
    ranks.size === blocks ? ranks.get(day)! : Math.floor((k * blocks) / length),
  );
  const random = randomStream(seed);
  return tabulate(RESAMPLES, () => {
    const drawn = new Int32Array(blocks);
    for (let k = 0; k < blocks; k++) drawn[Math.floor(blocks * random())]++;
    return (order) => drawn[blockOf[order]];
  });
}
