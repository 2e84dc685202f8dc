// See docs/methods.md#mean-value-analysis.
import type { BatchTime } from "../input/measure";
import type { FinishTimes } from "../model/batches/kind";
import { largest, tabulate } from "../numerics/arrays";
import type { Field } from "../numerics/field";
import { DueSlots } from "./due-slots";
import { type Pass, passOver, placeOf, type Timeline } from "./timeline";

/**
 * A batch's mean time is linear in its counts once its last slot is known: the paper's (39) and
 * (40). The constant terms (`delays`) and the slopes (`growth`) cost O(NM) for all batches
 * together.
 */
export class FinishTables extends DueSlots implements FinishTimes {
  private readonly field: Field;
  private readonly queues: number;
  private readonly delivered: boolean;
  // By slot, for all that can be due in one cycle.
  /** For D, the first slot of its `lastVisit`; for T, the slot itself. */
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
    super(system, schedule, of);
    const { phases, slots, horizon } = schedule;
    this.delivered = of === "delivery";
    this.field = timeline.field;
    this.queues = system.size;
    this.until = this.bySlot((n) => (this.delivered ? schedule.firstSlot(this.lastVisit[n]) : n));
    const width = horizon + largest(tabulate(slots, (n) => this.until[n] - n)) + 1;
    this.rowOf = this.bySlot((n) => (n % slots) * width - n);
    this.growth = new Float64Array(slots * width);
    this.delays = new Float64Array((phases + 1) * system.size);
    this.pass = passOver(schedule, width);
    for (let n = 0; n < slots; n++) this.fillGrowth(n);
    const due = this.dueAtFirst.slice();
    for (let j = 0; j < phases; j++) this.fillDelays(j, due, r);
  }

  share(from: number, to: number): number {
    return this.timeline.shareOf(from, to);
  }

  delay(queue: number, _slot: number, from: number, to: number, chance: number): number {
    const { delays, queues } = this;
    return this.field.times(chance, delays[to * queues + queue] - delays[from * queues + queue]);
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
    const { timeline, pass, delays, queues, field } = this;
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
      const spared =
        share &&
        field.times(field.times(share, system.b[i]), overtaking[due[i] % schedule.slots] - 1);
      delays[row + i] =
        delays[row - queues + i] + this.endOf(due[i], firstVisit, firstSlot) - spared;
    }
  }
}
