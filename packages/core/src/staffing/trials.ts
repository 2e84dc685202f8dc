// Replays of the same orders under many rosters, each only as far as its verdict needs.
import { limits } from "../input/limits";
import type { BatchTime } from "../input/measure";
import type { System } from "../model/system";
import { largest, sum, tabulate } from "../numerics/arrays";
import { planOf, replayer } from "../replay/play";
import type { RealDays } from "../replay/real-days";
import { WEEK } from "../rosters/local-time";
import { halfWidthOfMean } from "../simulation/interval";
import { isWithin, replicatedShare } from "../simulation/on-time";
import type { Trying } from "../work/work";
import type { Menu, Pickers } from "./menu";
import { Slots } from "./slots";

export interface Goal {
  of: BatchTime;
  /** The share of orders that must be on time. */
  share: number;
  seed: number;
  replications: number;
}

/** By default a full replay has at most about this many orders, and a quick verdict the second number. */
const [FULL, QUICK] = [750_000, 100_000];

/** Those of `replay`, or fewer for a large file. */
export function replicationsFor(system: System, { stream }: RealDays, asked?: number): number {
  const { replications } = planOf(system, stream, asked);
  const affordable = Math.max(3, Math.floor(FULL / stream.kindOf.length));
  return asked === undefined ? Math.min(replications, affordable) : replications;
}

export class Trials {
  readonly slots: Slots;
  /** The orders replayed so far, in all replications of all rosters. */
  spent = 0;
  readonly orders: number;
  /** Those of a full replay. */
  readonly replications: number;
  private readonly mostLate: number;
  /** How many more a full replay may find late than one replication does. Full replays correct it. */
  private margin: number;
  private readonly start: ReturnType<typeof replayer>;
  /** By roster, the late orders in each replication so far. Infinity if it was cut short. */
  private readonly known = new Map<string, number[]>();
  /** Orders that have the same slots between being placed and being due. */
  private readonly windows: { slots: number[]; orders: number }[];
  private readonly times: Float64Array;
  private timesAreOf = "";

  constructor(
    readonly system: System,
    readonly days: RealDays,
    readonly menu: Menu,
    private readonly allowed: Float64Array,
    private readonly goal: Goal,
  ) {
    this.slots = new Slots(menu, days);
    this.orders = allowed.length;
    this.mostLate = (1 - goal.share) * this.orders + 1e-9;
    this.replications = goal.replications;
    this.margin = Math.sqrt(this.mostLate);
    this.start = replayer(system, days.stream, goal.seed);
    this.times = new Float64Array(this.orders);
    const windows = new Map<string, Trials["windows"][number]>();
    allowed.forEach((time, order) => {
      const seconds = time * days.stream.unit;
      if (seconds > WEEK) return;
      const slots: number[] = [];
      this.slots.during(order, seconds, (slot) => slots.push(slot));
      const key = slots.join();
      windows.set(key, { slots, orders: 1 + (windows.get(key)?.orders ?? 0) });
    });
    this.windows = [...windows.values()];
  }

  get tried(): number {
    return this.known.size;
  }

  /** Whether it has more pickers at once than a replay takes. */
  isTooLarge(pickers: Pickers): boolean {
    const crew = largest(this.slots.crewOf(pickers));
    return crew > limits.servers || crew * this.system.stops.length > limits.simulatedStops;
  }

  /** Whether too many orders find nobody on duty until they are due, which needs no replay to tell. */
  isHopeless(pickers: Pickers): boolean {
    if (this.isTooLarge(pickers)) return true;
    const crew = this.slots.crewOf(pickers);
    const unserved = this.windows.filter(({ slots }) => slots.every((slot) => crew[slot] === 0));
    return sum(unserved.map(({ orders }) => orders)) > this.mostLate;
  }

  /** The mean number late in the replications so far. */
  late(pickers: Pickers): number {
    const runs = this.known.get(pickers.join()) ?? [Infinity];
    return sum(runs) / runs.length;
  }

  /** A quick verdict. It stops as soon as the replications leave no doubt, and for a large file sooner. */
  *seemsKept(pickers: Pickers): Trying<boolean> {
    if (this.isHopeless(pickers)) return false;
    const most = Math.min(this.replications, Math.floor(QUICK / this.orders));
    if (most < 6 && this.replications > 1) {
      return (yield* this.replay(pickers, 1, true))[0] + this.margin <= this.mostLate;
    }
    for (let count = 1; count < most; count = Math.max(count + 2, Math.ceil(1.5 * count))) {
      const runs = yield* this.replay(pickers, count, true);
      const excess = sum(runs) / count - this.mostLate;
      if (excess === Infinity) return false;
      if (count > 1 && Math.abs(excess) > 2 * halfWidthOfMean(runs) + 1) return excess < 0;
    }
    const runs = yield* this.replay(pickers, most, true);
    // What a full replay would say, if its mean and spread were these.
    const margin = halfWidthOfMean(runs) * Math.sqrt(most / this.replications);
    return sum(runs) / most + (margin || 0) <= this.mostLate;
  }

  /** The verdict of a full replay: the whole interval must reach the share. */
  *isKept(pickers: Pickers): Trying<boolean> {
    const { interval } = yield* this.shareOf(pickers, this.replications);
    this.margin = (1 - interval.low) * this.orders - this.known.get(pickers.join())![0];
    return interval.low >= this.goal.share - 1e-12;
  }

  *shareOf(pickers: Pickers, count: number): Trying<ReturnType<typeof replicatedShare>> {
    const runs = yield* this.replay(pickers, count, false);
    return replicatedShare(
      runs.map((late) => this.orders - late),
      this.orders,
    );
  }

  /** By slot, about how many orders that are open in it are late, or nearly. It tells where a picker matters. */
  pressure(pickers: Pickers): number[] {
    const { times, allowed, slots } = this;
    if (this.timesAreOf !== pickers.join()) this.run(pickers, 0, Infinity);
    const totals = tabulate(slots.length, () => 0);
    times.forEach((time, order) => {
      const open = Math.min(time, allowed[order]);
      if (!(open > 0 && open < Infinity)) return;
      const seconds = open * this.days.stream.unit;
      const weight = (open / allowed[order]) ** 4 / seconds;
      slots.during(order, seconds, (slot, part) => (totals[slot] += weight * part));
    });
    return totals;
  }

  private *replay(pickers: Pickers, count: number, mayCut: boolean): Trying<number[]> {
    const key = pickers.join();
    const earlier = this.known.get(key) ?? [];
    const runs = mayCut ? earlier : earlier.filter(Number.isFinite);
    this.known.set(key, runs);
    // Past this many late in one replication, the mean of many is surely too high.
    const hopeless =
      this.replications > 1
        ? 1.3 * this.mostLate + 5 * Math.sqrt(this.mostLate + 1)
        : this.mostLate;
    while (runs.length < count && runs[0] !== Infinity) {
      const isFirst = runs.length === 0;
      runs.push(this.run(pickers, runs.length, mayCut && isFirst ? hopeless : Infinity));
      yield;
    }
    return runs.slice(0, count);
  }

  /** The number late in one replication, or Infinity as soon as that passes `most`. */
  private run(pickers: Pickers, run: number, most: number): number {
    const { allowed, orders, times } = this;
    const isDelivery = this.goal.of === "delivery";
    let onTime = 0;
    let late = 0;
    times.fill(Infinity);
    this.timesAreOf = "";
    const delivered = (order: number, sojourn: number, delivery: number): void => {
      times[order] = isDelivery ? delivery : sojourn;
      if (isWithin(times[order], allowed[order])) onTime++;
      else late++;
    };
    const crew = this.days.crew(this.menu.timetableOf(pickers));
    const bring = this.start(run, { served() {}, delivered }, crew);
    for (let order = 0; order < orders; order++, this.spent++) {
      if (late > most) return Infinity;
      bring(order);
    }
    this.timesAreOf = pickers.join();
    return orders - onTime;
  }
}
