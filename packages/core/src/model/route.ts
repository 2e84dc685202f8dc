import { largest } from "../numerics/arrays";
import type { QueueIndex } from "./batches/by-queue";
import { createDuration, type DurationSpec } from "./durations";
import type { Duration } from "./durations/duration";
import { type AnyModel, type AnyDiscipline, disciplineOf, type AnyStop } from "./model";

/** One stop of the cycle with every default filled in, as the solvers and the simulator use it. */
export interface PlannedStop {
  queue: number;
  /** A stop with a lead of its own is "locally-gated". */
  discipline: AnyDiscipline;
  /** How many stops earlier its gate closes; 0 if it has no gate. */
  lead: number;
  /** Customers per visit; Infinity unless k-limited. */
  limit: number;
  switchover: Duration;
  dropOff: boolean;
}

export const isGated = ({ discipline }: Pick<PlannedStop, "discipline">): boolean =>
  discipline === "locally-gated" || discipline === "globally-gated";

/** Whether a visit may leave behind customers who came in time for it. */
export const isLimited = ({ discipline }: Pick<PlannedStop, "discipline">): boolean =>
  discipline !== "exhaustive" && !isGated({ discipline });

export function stopsOf({ route }: Pick<AnyModel, "route">, names: readonly string[]): AnyStop[] {
  return (route ?? names).map((stop) => (typeof stop === "string" ? { queue: stop } : stop));
}

/** The queue's name alone, if the stop has no other key. */
export function shortened(stop: AnyStop): AnyStop | string {
  return Object.keys(stop).length === 1 ? stop.queue : stop;
}

export function disciplineAt(model: AnyModel, stop: AnyStop, queue: number): AnyDiscipline {
  if (stop.lead !== undefined) return "locally-gated";
  return stop.discipline ?? disciplineOf(model, model.queues[queue]);
}

export function switchoversOf(
  { travel, queues }: AnyModel,
  stops: readonly AnyStop[],
  indexOf: QueueIndex,
): (DurationSpec | undefined)[] {
  return stops.map(({ queue, switchover }, v) => {
    const from = indexOf.get(queue)!;
    const to = indexOf.get(stops[(v + 1) % stops.length].queue)!;
    return switchover ?? travel?.[from][to] ?? queues[from].switchover;
  });
}

export function planRoute(model: AnyModel, indexOf: QueueIndex): PlannedStop[] {
  const stops = stopsOf(model, [...indexOf.keys()]);
  const switchovers = switchoversOf(model, stops, indexOf);
  const marked = stops.some(({ dropOff }) => dropOff);
  return stops.map((stop, v) => {
    const queue = indexOf.get(stop.queue)!;
    const discipline = disciplineAt(model, stop, queue);
    return {
      queue,
      discipline,
      lead: discipline === "globally-gated" ? v : (stop.lead ?? 0),
      limit: discipline === "k-limited" ? (model.queues[queue].limit ?? model.limit!) : Infinity,
      switchover: createDuration(switchovers[v]!),
      dropOff: marked ? stop.dropOff === true : v === stops.length - 1,
    };
  });
}

/**
 * The cycles over which one generation of customers gives rise to the next. A gate that leads by
 * a cycle or more can leave whole cycles that pass nothing on.
 */
export function cyclesPerRound(stops: readonly PlannedStop[]): number {
  return 1 + Math.floor(largest(stops.map(({ lead }) => lead)) / stops.length);
}
