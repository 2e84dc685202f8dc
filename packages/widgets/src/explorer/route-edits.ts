import type { AnyModel, AnyStop, AnyDurationSpec } from "@sojourn/core";
import {
  compact,
  namesOf,
  type Patch,
  patched,
  removed,
  replaced,
  routeOf,
  stopsOf,
  withQueue,
} from "./edits";

// Edits of a draft's route and travel times. Editing a stop makes an implicit route explicit.

function routed(model: AnyModel, stops: readonly AnyStop[]): AnyModel {
  return withQueue({ ...model, route: routeOf(stops) }, 0, {});
}

export function withStop(model: AnyModel, v: number, changes: Patch<AnyStop>): AnyModel {
  const stops = stopsOf(model);
  return routed(
    model,
    replaced(
      stops,
      v,
      patched(stops[v], { ...changes, ...(changes.queue !== undefined && { queues: null }) }),
    ),
  );
}

/** Sets or clears the drop-off after stop `v`. If none is marked the last stop has one, which the first mark moves. */
export function withDropOff(model: AnyModel, v: number, dropOff: boolean): AnyModel {
  const marked = stopsOf(model).map((stop) => stop.dropOff === true);
  const marks = replaced(marked, v, dropOff);
  return routed(
    model,
    stopsOf(model).map((stop, k) => ({ ...stop, dropOff: marks[k] || undefined })),
  );
}

export function dropOffsOf(model: AnyModel): boolean[] {
  const marks = stopsOf(model).map(({ dropOff }) => dropOff === true);
  return marks.includes(true) ? marks : marks.map((_, v) => v === marks.length - 1);
}

export function withStopMoved(model: AnyModel, v: number, by: number): AnyModel {
  const stops = stopsOf(model);
  if (!stops[v] || !stops[v + by]) return model;
  return routed(model, replaced(replaced(stops, v, stops[v + by]), v + by, stops[v]));
}

export const withoutStop = (model: AnyModel, v: number): AnyModel =>
  routed(model, removed(stopsOf(model), v));

/** Appends a stop at the first queue that has none, or else at the second queue. */
export function withNewStop(model: AnyModel): AnyModel {
  const stops = stopsOf(model);
  const names = namesOf(model);
  const missed = names.find((name) => !stops.some(({ queue }) => queue === name));
  return routed(model, [...stops, { queue: missed ?? names[1] ?? names[0] }]);
}

/** Visits each queue once or, with `andBack`, goes up the queues and back down. */
export function withUsualRoute(model: AnyModel, andBack: boolean): AnyModel {
  const names = namesOf(model);
  const route = andBack ? [...names, ...names.slice(1, -1).reverse()] : undefined;
  return withQueue({ ...model, route }, 0, {});
}

/** Sets travel times from the queues' `positions` on a line. Null goes back to switch-overs. */
export function withTravel(model: AnyModel, positions: readonly number[] | null): AnyModel {
  if (!positions) {
    const queues = model.queues.map((queue, i) => ({
      switchover: model.travel?.[i][(i + 1) % model.queues.length] ?? 0,
      ...queue,
    }));
    return compact({ ...model, queues, travel: undefined });
  }
  const apart = (from: number, to: number): number => Number(Math.abs(to - from).toPrecision(12));
  return { ...model, travel: positions.map((from) => positions.map((to) => apart(from, to))) };
}

export function withTravelTime(
  model: AnyModel,
  from: number,
  to: number,
  time: AnyDurationSpec,
): AnyModel {
  return {
    ...model,
    travel: replaced(model.travel!, from, replaced(model.travel![from], to, time)),
  };
}
