// See docs/methods.md#mean-value-analysis.
import type { BatchTime } from "../input/measure";
import type { FinishTimes } from "../model/batches/kind";
import { largest, tabulate } from "../numerics/arrays";
import { type Pass, passOver, placeOf, type Timeline } from "./timeline";

/** By stop: the visits from it through the next drop-off. */
function visitsToDropOff({ system: { stops } }: Timeline): number[] {
  const visits = stops.map(() => 0);
  for (let n = 2 * stops.length - 1, left = 0; n >= 0; n--) {
    visits[n % stops.length] = left = stops[n % stops.length].dropOff ? 1 : left + 1;
  }
  return visits;
}

/**
 * A batch's mean time is linear in its counts once its last slot is known: the paper's (39) and
 * (40). The constant terms (`delays`) and the slopes (`growth`) cost O(NM) for all batches
 * together.
 */
export class FinishTables implements FinishTimes {
  readonly phases: number;
  readonly latest: number;
  readonly horizon: number;
  private readonly queues: number;
  private readonly delivered: boolean;
  /** By queue; −1 where there is no stop. */
  private readonly dueAtFirst: Int32Array;
  // By slot, for all that can be due in one cycle.
  private readonly lastPhases: Int32Array;
  private readonly nextDues: Int32Array;
  /** The visit in which a batch that ends at the slot is finished, or as it begins, delivered. */
  private readonly lastVisit: Int32Array;
  /** For D, that visit's first slot; for T, the slot itself. */
  private readonly until: Int32Array;
  /** The offset of the slot's row in `growth`, to be indexed by the later slot's number. */
  private readonly rowOf: Int32Array;
  /** By slot, then by `until`: the time that one customer served at the slot adds. */
  private readonly growth: Float64Array;
  /** By phase j, then by queue: the delay, summed over the phases before j. */
  private readonly delays: Float64Array;
  private readonly pass: Pass;

  constructor(
    private readonly timeline: Timeline,
    r: Float64Array,
    of: BatchTime,
  ) {
    const { system, schedule } = timeline;
    const { phases, stops, slots, horizon } = schedule;
    const bySlot = (value: (n: number) => number): Int32Array => {
      const values = new Int32Array(slots + 2 * horizon + 2);
      for (let n = 0; n < values.length; n++) values[n] = value(n);
      return values;
    };
    this.delivered = of === "delivery";
    this.phases = phases;
    this.latest = slots + horizon + 1;
    this.horizon = horizon;
    this.queues = system.size;
    this.dueAtFirst = new Int32Array(schedule.due(0).map((n) => (n < Infinity ? n : -1)));
    this.lastPhases = bySlot((n) => schedule.phaseOf(schedule.deadline(n)));
    this.nextDues = bySlot((n) => {
      let next = schedule.nextSlot(n);
      while (!schedule.serves(next)) next = schedule.nextSlot(next);
      return next;
    });
    const waits = of === "delivery" ? visitsToDropOff(timeline) : undefined;
    this.lastVisit = bySlot(
      (n) => schedule.visitOf(n) + (waits?.[schedule.visitOf(n) % stops] ?? 0),
    );
    this.until = bySlot((n) => (waits ? schedule.firstSlot(this.lastVisit[n]) : n));
    const width = horizon + largest(tabulate(slots, (n) => this.until[n] - n)) + 1;
    this.rowOf = bySlot((n) => (n % slots) * width - n);
    this.growth = new Float64Array(slots * width);
    this.delays = new Float64Array((phases + 1) * system.size);
    this.pass = passOver(schedule, width);
    for (let n = 0; n < slots; n++) this.fillGrowth(n);
    const due = this.dueAtFirst.slice();
    for (let j = 0; j < phases; j++) this.fillDelays(j, due, r);
  }

  firstDue(queue: number): number {
    return this.dueAtFirst[queue];
  }

  lastPhase(slot: number): number {
    return this.lastPhases[slot];
  }

  nextDue(slot: number): number {
    return this.nextDues[slot];
  }

  share(from: number, to: number): number {
    return this.timeline.shareOf(from, to);
  }

  delay(queue: number, from: number, to: number): number {
    return this.delays[to * this.queues + queue] - this.delays[from * this.queues + queue];
  }

  perCustomer(slot: number, lastSlot: number): number {
    return this.growth[this.rowOf[slot] + this.until[lastSlot]];
  }

  /** After a pass from `firstVisit` and its `firstSlot`: when the time of a batch that ends at `slot` is over. */
  private endOf(slot: number, firstVisit: number, firstSlot: number): number {
    const { times, work } = this.pass;
    return this.delivered
      ? times[placeOf(2 * this.lastVisit[slot] - 1, firstVisit)]
      : work[slot - firstSlot];
  }

  private fillGrowth(n: number): void {
    const { timeline, growth, pass, until, horizon } = this;
    const { schedule, system } = timeline;
    const visit = schedule.visitOf(n);
    const first = schedule.firstSlot(visit);
    const visits = this.lastVisit[n + horizon] - visit + 1;
    pass.times.fill(0, 0, 2 * visits + 2);
    pass.work.fill(0, 0, schedule.firstSlot(visit + visits) - first);
    pass.work[n - first] = system.b[schedule.queueOf(n)];
    timeline.accumulate(pass, visit, visits);
    for (let later = n, row = this.rowOf[n]; later <= n + horizon; later++) {
      growth[row + until[later]] = this.endOf(later, visit, first);
    }
  }

  /** Advances `due` to phase j, and fills that phase's row of `delays`. */
  private fillDelays(j: number, due: Int32Array, r: Float64Array): void {
    const { timeline, pass, delays, queues } = this;
    const { schedule, system, overtaking } = timeline;
    let last = 0;
    for (let i = 0; i < queues; i++) {
      if (due[i] < 0) continue;
      if (this.lastPhases[due[i]] < j) due[i] = this.nextDues[due[i]];
      last = Math.max(last, due[i]);
    }
    const arrivals = timeline.arrivalsOf(j, j, this.lastVisit[last]);
    const { firstVisit } = arrivals;
    const firstSlot = schedule.firstSlot(firstVisit);
    const row = (j + 1) * queues;
    const share =
      !this.delivered && schedule.slots > schedule.stops ? timeline.shareOf(j, j + 1) : 0;
    timeline.writeDirectTimes(r, arrivals, pass);
    timeline.accumulate(pass, firstVisit, arrivals.visits);
    for (let i = 0; i < queues; i++) {
      if (due[i] < 0) continue;
      // `growth` lets more urgent arrivals prolong each of the batch's services, but none overtakes the last.
      const spared = share && share * system.b[i] * (overtaking[due[i] % schedule.slots] - 1);
      delays[row + i] =
        delays[row - queues + i] + this.endOf(due[i], firstVisit, firstSlot) - spared;
    }
  }
}
