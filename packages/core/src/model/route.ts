import { tabulate } from "../numerics/arrays";
import type { QueueIndex } from "./batches/by-queue";
import { createDuration, type AnyDurationSpec } from "./durations";
import type { Duration } from "./durations/duration";
import { type AnyDiscipline, type AnyModel, type AnyStop, disciplineOf } from "./model";
import { entriesOf, prioritiesOf, stopsOf } from "./shorthand";

/** One queue's part in a stop, or with priorities, one class's part of that. */
export interface Slot {
  queue: number;
  /** The class's place in `priorities`; 0 if there are none. */
  rank: number;
  /** A slot with a lead of its own is "locally-gated". */
  discipline: AnyDiscipline;
  /** How many stops earlier its gate closes; 0 if it has no gate. */
  lead: number;
  /** Its queue's, or else the model's. Each is read only by the disciplines that have it. */
  limit?: number;
  chance?: number;
}

/** One stop of the cycle with every default filled in, as the solvers and the simulator use it. */
export interface PlannedStop {
  /** Its place: the first of its queues. */
  queue: number;
  /** Most urgent first. */
  slots: readonly Slot[];
  switchover: Duration;
  dropOff: boolean;
}

export const isGated = ({ discipline }: Pick<Slot, "discipline">): boolean =>
  discipline === "locally-gated" || discipline === "globally-gated";

/** Whether a visit may leave behind customers who came in time for it. */
export const isLimited = (slot: Pick<Slot, "discipline">): boolean =>
  slot.discipline !== "exhaustive" && !isGated(slot);

export function slotsOf(stops: readonly PlannedStop[]): Slot[] {
  const slots: Slot[] = [];
  for (const stop of stops) for (const slot of stop.slots) slots.push(slot);
  return slots;
}

export function switchoversOf(
  { travel, queues }: AnyModel,
  stops: readonly AnyStop[],
  indexOf: QueueIndex,
): (AnyDurationSpec | undefined)[] {
  return stops.map(({ queue, switchover }, v) => {
    const from = indexOf.get(queue)!;
    const to = indexOf.get(stops[(v + 1) % stops.length].queue)!;
    return switchover ?? travel?.[from][to] ?? queues[from].switchover;
  });
}

/** The slots of stop number `v`. A discipline is the class's, the entry's, the stop's or the queue's, in that order. */
export function planSlots(model: AnyModel, stop: AnyStop, v: number, indexOf: QueueIndex): Slot[] {
  const classes = model.priorities && prioritiesOf(model);
  const entries = stop.queues ? entriesOf(stop) : [stop];
  const slots: Slot[] = [];
  for (let rank = 0; rank < (classes?.length ?? 1); rank++) {
    const priority = classes?.[rank];
    for (const entry of entries) {
      const queue = indexOf.get(entry.queue)!;
      const { limit = model.limit, chance = model.chance } = model.queues[queue];
      const { discipline: given, lead }: { discipline?: AnyDiscipline; lead?: number } =
        priority?.discipline
          ? priority
          : (entry.discipline ?? entry.lead) === undefined
            ? stop
            : entry;
      const discipline =
        lead === undefined ? (given ?? disciplineOf(model, model.queues[queue])) : "locally-gated";
      slots.push({
        queue,
        rank,
        discipline,
        lead: discipline === "globally-gated" ? v : (lead ?? 0),
        limit,
        chance,
      });
    }
  }
  return slots;
}

export function planRoute(model: AnyModel, indexOf: QueueIndex): PlannedStop[] {
  const stops = stopsOf(model, [...indexOf.keys()]);
  const switchovers = switchoversOf(model, stops, indexOf);
  const marked = stops.some(({ dropOff }) => dropOff);
  return stops.map((stop, v) => ({
    queue: indexOf.get(stop.queue)!,
    slots: planSlots(model, stop, v, indexOf),
    switchover: createDuration(switchovers[v]!),
    dropOff: marked ? stop.dropOff === true : v === stops.length - 1,
  }));
}

/** For each queue, the stops that serve it, in the route's order. */
export function stopsByQueue(
  stops: readonly Pick<PlannedStop, "slots">[],
  queues: number,
): number[][] {
  const byQueue = tabulate(queues, (): number[] => []);
  stops.forEach(({ slots }, v) => {
    for (const { queue, rank } of slots) if (rank === 0) byQueue[queue].push(v);
  });
  return byQueue;
}

/** Of one queue's `stops`, the first that the route comes to after the stop `from`. */
export function nextAmong(stops: readonly number[], from: number): number {
  for (const v of stops) if (v > from) return v;
  return stops[0];
}

/**
 * The cycles over which one generation of customers gives rise to the next. A gate that leads by
 * a cycle or more can leave whole cycles that pass nothing on.
 */
export function cyclesPerRound(stops: readonly PlannedStop[]): number {
  let longest = 0;
  for (const { slots } of stops) for (const { lead } of slots) longest = Math.max(longest, lead);
  return 1 + Math.floor(longest / stops.length);
}
