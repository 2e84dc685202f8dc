import { kindOf } from "../model/batches";
import { withDiscipline, without, withoutGates } from "../model/edit";
import { type AnyDiscipline, type AnyModel, type AnyStop, type Priority } from "../model/model";
import { prioritiesOf, shortened, stopsOf } from "../model/shorthand";
import { isGated, isLimited, planRoute, slotsOf, switchoversOf } from "../model/route";
import type { Compiled } from "../model/system";

/** The gate of a stop that has none. Any other gate is its lead. */
export const EXHAUSTIVE = -1;

export type Ranked = Exclude<Priority<AnyDiscipline>, string>;

export interface Visit {
  queue: number;
  gate: number;
  /** The stop of the given route that it is, whose switch-over and drop-off it keeps. Unset for an extra one. */
  origin?: number;
}

/** A candidate in a search: where the server goes, and whom it serves there. */
export interface Plan {
  visits: readonly Visit[];
  /** Whether one gate at the first stop stands in for the visits' own. */
  global: boolean;
  /** The classes, most urgent first, each with any discipline of its own. Empty for no priorities. */
  classes: readonly Ranked[];
}

export function planOf({ model, system }: Compiled): Plan {
  const global = model.discipline === "globally-gated";
  const stops = model.priorities
    ? planRoute(without(model, "priorities"), system.indexOf)
    : system.stops;
  const visits = stops.map(({ queue, slots: [slot] }, origin) => ({
    queue,
    gate: !isGated(slot) ? EXHAUSTIVE : global ? 0 : slot.lead,
    origin,
  }));
  return { visits, global, classes: prioritiesOf(model) };
}

export function keyOf({ visits, global, classes }: Plan): string {
  const route = visits.map(
    ({ queue, gate, origin }) => `${origin ?? `+${queue}`}:${global || gate}`,
  );
  return route.join() + JSON.stringify(classes);
}

/** `model` with the plan's priorities. Where it has lost its `limit` and `chance`, so has a class that needs one. */
function withClasses(model: AnyModel, { classes }: Plan, keepsLimits = true): AnyModel {
  if (classes.length === 0) return model;
  const priorities = classes.map(({ class: name, discipline }) =>
    discipline && (keepsLimits || !isLimited({ discipline })) ? { class: name, discipline } : name,
  );
  return { ...model, priorities };
}

/** The discipline that `plan` has at every stop, if it has one. */
function commonDiscipline({ visits, global }: Plan): AnyModel["discipline"] {
  if (global || (visits.length > 1 && visits.every(({ gate }, v) => gate === v))) {
    return "globally-gated";
  }
  if (visits.every(({ gate }) => gate === 0)) return "locally-gated";
  return visits.every(({ gate }) => gate === EXHAUSTIVE) ? "exhaustive" : undefined;
}

/** Gives a function that writes a plan as the route of a model with the queues of `compiled`. */
export function asRoute(
  { model: given, system }: Compiled,
  free: { discipline: boolean; gates: boolean; order: boolean; extraStops: number },
): (plan: Plan, model?: AnyModel) => AnyModel {
  const { names, indexOf } = system;
  const stops = stopsOf(given, names);
  const switchovers = switchoversOf(given, stops, indexOf);
  const marked = stops.some(({ dropOff }) => dropOff);
  // A plan knows only one gate for each stop, so other disciplines and lists are copied unless they may change.
  const isRicher = slotsOf(system.stops).some(isLimited) || stops.some(({ queues }) => queues);
  const keepsService = isRicher && !free.discipline && !free.gates;
  const keepsRoute = !free.discipline && !free.gates && !free.order && free.extraStops === 0;
  const firstAt = (queue: number): number => stops.findIndex((stop) => stop.queue === names[queue]);
  const stopFor = ({ queue, origin }: Visit): AnyStop => {
    const own = stops[origin ?? firstAt(queue)];
    const stop = keepsService ? own : stopsOf({ route: [withoutGates(own)] }, names)[0];
    if (origin !== undefined) return marked ? stop : without(stop, "dropOff");
    const hasTime = given.travel ?? given.queues[queue].switchover !== undefined;
    return {
      ...without(stop, "switchover", "dropOff"),
      ...(!hasTime && { switchover: switchovers[firstAt(queue)] }),
    };
  };
  return (plan, model = given) => {
    if (keepsRoute) return withClasses(model, plan);
    if (keepsService) {
      return withClasses(
        { ...model, route: plan.visits.map((visit) => shortened(stopFor(visit))) },
        plan,
      );
    }
    const common = commonDiscipline(plan);
    const route = plan.visits.map((visit) =>
      shortened({
        ...stopFor(visit),
        ...(!common && visit.gate !== EXHAUSTIVE && { lead: visit.gate }),
      }),
    );
    return withClasses(
      { ...withDiscipline(without(model, "route"), common ?? "exhaustive"), route },
      plan,
      false,
    );
  };
}

/** A plan that visits each queue once, without leads, as `model` with its queues in that order. */
export function asQueueOrder(plan: Plan, model: AnyModel, names: readonly string[]): AnyModel {
  const common = commonDiscipline(plan);
  const base = withClasses(withDiscipline(model, common ?? "exhaustive"), plan, false);
  const order = plan.visits.map(({ queue }) => queue);
  const { travel } = model;
  return {
    ...base,
    queues: plan.visits.map(({ queue, gate }) => ({
      name: names[queue],
      ...base.queues[queue],
      ...(!common && gate === 0 && { discipline: "locally-gated" as const }),
    })),
    ...(travel && { travel: order.map((i) => order.map((j) => travel[i][j])) }),
    batches: model.batches.map((batch) => kindOf(batch).reordered(batch, order)),
  };
}
