import { largest, runningSums, tabulate, wrap } from "../numerics/arrays";
import type { VariableOrder } from "../numerics/product-tree";
import { isGated, nextAmong, type PlannedStop, stopsByQueue } from "./route";

type Route = readonly Pick<PlannedStop, "slots">[];

/**
 * Which slot serves an arrival, given its arrival time. The exact solvers need nothing else about
 * routes, disciplines and priorities. See docs/methods.md, "Intervals and deadlines".
 *
 * Visits are numbered across cycles: visit n is stop n mod M. Interval 2n is that visit, and
 * interval 2n + 1 the switch-over after it. A *slot* is one queue's part in a visit. Slots too are
 * numbered across cycles, by visit and then most urgent first. A slot's *window* is the intervals
 * whose arrivals at its queue it serves, and the last of them is its *deadline*. A *phase* is the
 * intervals from one deadline of any queue to the next. Phase 0 holds interval 0.
 */
export class Schedule {
  /** M, the number of stops in a cycle, and the number of slots. */
  readonly stops: number;
  readonly slots: number;
  readonly phases: number;
  /** The most by which a slot that is due in interval t lies beyond the first slot of visit ⌊t/2⌋. */
  readonly horizon: number;
  /** For each interval of a cycle, the slots whose deadline it is. */
  readonly closing: readonly (readonly number[])[];
  /** For each queue, its stops and its slots in the first cycle. */
  readonly stopsAt: readonly (readonly number[])[];
  readonly slotsAt: readonly (readonly number[])[];
  /** By stop, and for the first of the next cycle. */
  private readonly firstSlots: number[];
  // By slot of the first cycle.
  readonly queues: number[] = [];
  private readonly visits: number[] = [];
  private readonly firstInterval: number[] = [];
  private readonly lastInterval: number[] = [];
  private readonly phaseEnds: number[] = [];
  private readonly phaseOfInterval: number[];

  constructor(route: Route, queues: number) {
    const stops = (this.stops = route.length);
    this.firstSlots = runningSums(route.map((stop) => stop.slots.length));
    const slots = (this.slots = this.firstSlots[stops]);
    this.stopsAt = stopsByQueue(route, queues);
    const slotsAt = (this.slotsAt = tabulate(queues, (): number[] => []));
    const closing = (this.closing = tabulate(2 * stops, (): number[] => []));
    const closed = tabulate(queues, () => -Infinity);
    // The cycle before shows where each queue's first window opens.
    for (let n = -stops; n < stops; n++) {
      for (const slot of route[wrap(n, stops)].slots) {
        const opens = closed[slot.queue] + 1;
        const closes = Math.max(opens - 1, isGated(slot) ? 2 * (n - slot.lead) - 1 : 2 * n);
        closed[slot.queue] = closes;
        if (n < 0) continue;
        const number = this.visits.push(n) - 1;
        this.queues.push(slot.queue);
        slotsAt[slot.queue].push(number);
        this.firstInterval.push(opens);
        this.lastInterval.push(closes);
        const t = wrap(closes, 2 * stops);
        if (opens <= closes) closing[t].push(number + (((t - closes) / (2 * stops)) | 0) * slots);
      }
    }
    this.phaseOfInterval = closing.map((due, t) =>
      due.length > 0 ? this.phaseEnds.push(t) - 1 : this.phaseEnds.length,
    );
    this.phases = this.phaseEnds.length;
    this.horizon = largest(
      this.firstInterval.map((opens, slot) => slot - this.firstSlot(opens >> 1)),
    );
  }

  firstSlot(visit: number): number {
    const stop = wrap(visit, this.stops);
    return this.firstSlots[stop] + (((visit - stop) / this.stops) | 0) * this.slots;
  }

  /** The slots of one visit, most urgent first. */
  slotsIn(visit: number): number[] {
    const first = this.firstSlot(visit);
    return tabulate(this.firstSlot(visit + 1) - first, (c) => first + c);
  }

  visitOf(slot: number): number {
    return this.shifted(this.visits, slot, this.stops);
  }

  queueOf(slot: number): number {
    return this.queues[wrap(slot, this.slots)];
  }

  /** The first interval of a slot's window. */
  opens(slot: number): number {
    return this.shifted(this.firstInterval, slot, 2 * this.stops);
  }

  /** The last interval of a slot's window. */
  deadline(slot: number): number {
    return this.shifted(this.lastInterval, slot, 2 * this.stops);
  }

  /** A slot serves nobody if its gate closes no later than an earlier one at its queue. */
  serves(slot: number): boolean {
    const own = wrap(slot, this.slots);
    return this.firstInterval[own] <= this.lastInterval[own];
  }

  /** Whether a slot also serves those who arrive during its visit. */
  isExhaustive(slot: number): boolean {
    const own = wrap(slot, this.slots);
    return this.lastInterval[own] === 2 * this.visits[own];
  }

  phaseOf(interval: number): number {
    return this.shifted(this.phaseOfInterval, interval, this.phases);
  }

  endOf(phase: number): number {
    return this.shifted(this.phaseEnds, phase, 2 * this.stops);
  }

  /** For each queue, the slot that serves the arrivals of `interval`; Infinity if it has no stop. */
  due(interval: number): number[] {
    const { stops, slots, queues, firstInterval, lastInterval } = this;
    const due = this.stopsAt.map(() => Infinity);
    for (let slot = 0; slot < slots; slot++) {
      const cycles = Math.ceil((interval - lastInterval[slot]) / (2 * stops)) | 0;
      if (firstInterval[slot] + 2 * stops * cycles <= interval) {
        due[queues[slot]] = slot + slots * cycles;
      }
    }
    return due;
  }

  /** The queue of each deadline, going back through a cycle. */
  closingQueues(): number[] {
    const queues: number[] = [];
    for (let t = this.closing.length - 1; t >= 0; t--) {
      for (const slot of this.closing[t]) queues.push(this.queueOf(slot));
    }
    return queues;
  }

  /**
   * Every queue once, in the order in which their deadlines first come when going back. Those that
   * one visit serves exhaustively are a group.
   */
  backwardOrder(): VariableOrder {
    const left = new Set(this.stopsAt.keys());
    const order: (number | number[])[] = [];
    for (let t = this.closing.length - 1; t >= 0; t--) {
      const queues = this.closing[t]
        .map((slot) => this.queueOf(slot))
        .filter((i) => left.delete(i));
      if (t % 2 === 0 && queues.length > 1) order.push(queues);
      else for (const i of queues) order.push(i);
    }
    return [...order, ...left];
  }

  /** The next slot of the same queue. */
  nextSlot(slot: number): number {
    const own = wrap(slot, this.slots);
    const next = nextAmong(this.slotsAt[this.queues[own]], own);
    return slot - own + (next > own ? next : next + this.slots);
  }

  /** Entry `index` of a list that repeats with each cycle, rising by `step`. */
  private shifted(values: readonly number[], index: number, step: number): number {
    const own = wrap(index, values.length);
    return values[own] + (((index - own) / values.length) | 0) * step;
  }
}

let latest: { route: Route; schedule: Schedule } | undefined;

/** A system's schedule. The last one is kept, since its means, its costs and its transforms each ask for it. */
export function scheduleOf({ stops, size }: { stops: Route; size: number }): Schedule {
  if (latest?.route !== stops) latest = { route: stops, schedule: new Schedule(stops, size) };
  return latest.schedule;
}
