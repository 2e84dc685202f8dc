// See docs/methods.md#intervals-and-deadlines.
import type { BatchTime } from "../input/measure";
import type { MeanSystem } from "../model/mean-system";
import type { Schedule } from "../model/schedule";

/** By stop: the visits from it through the next drop-off. */
function visitsToDropOff({ stops }: MeanSystem): number[] {
  const visits = stops.map(() => 0);
  for (let n = 2 * stops.length - 1, left = 0; n >= 0; n--) {
    visits[n % stops.length] = left = stops[n % stops.length].dropOff ? 1 : left + 1;
  }
  return visits;
}

/** The part of `FinishTimes` that the route alone fixes: which slot is due when. */
export class DueSlots {
  readonly phases: number;
  readonly latest: number;
  readonly horizon: number;
  /** By queue; −1 where there is no stop. */
  protected readonly dueAtFirst: Int32Array;
  // By slot, for all that can be due in one cycle.
  protected readonly lastPhases: Int32Array;
  protected readonly nextDues: Int32Array;
  /** The visit in which a batch that ends at the slot is finished, or as it begins, delivered. */
  protected readonly lastVisit: Int32Array;

  constructor(system: MeanSystem, schedule: Schedule, of: BatchTime) {
    this.phases = schedule.phases;
    this.horizon = schedule.horizon;
    this.latest = schedule.slots + schedule.horizon + 1;
    this.dueAtFirst = new Int32Array(schedule.due(0).map((n) => (n < Infinity ? n : -1)));
    this.lastPhases = this.bySlot((n) => schedule.phaseOf(schedule.deadline(n)));
    this.nextDues = this.bySlot((n) => {
      let next = schedule.nextSlot(n);
      while (!schedule.serves(next)) next = schedule.nextSlot(next);
      return next;
    });
    const waits = of === "delivery" ? visitsToDropOff(system) : undefined;
    this.lastVisit = this.bySlot(
      (n) => schedule.visitOf(n) + (waits?.[schedule.visitOf(n) % schedule.stops] ?? 0),
    );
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

  protected bySlot(value: (n: number) => number): Int32Array {
    const values = new Int32Array(this.latest + this.horizon + 1);
    for (let n = 0; n < values.length; n++) values[n] = value(n);
    return values;
  }
}
