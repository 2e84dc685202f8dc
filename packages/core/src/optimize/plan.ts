import { kindOf } from "../model/batches";
import { withDiscipline, without } from "../model/edit";
import type { AnyModel, AnyStop } from "../model/model";
import { isGated, isLimited, shortened, stopsOf, switchoversOf } from "../model/route";
import type { Compiled } from "../model/system";

/** The gate of a stop that has none. Any other gate is its lead. */
export const EXHAUSTIVE = -1;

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
}

export function planOf({ system: { stops } }: Compiled): Plan {
  const global = stops[0].discipline === "globally-gated";
  const visits = stops.map((stop, origin) => ({
    queue: stop.queue,
    gate: !isGated(stop) ? EXHAUSTIVE : global ? 0 : stop.lead,
    origin,
  }));
  return { visits, global };
}

export function keyOf({ visits, global }: Plan): string {
  return visits
    .map(({ queue, gate, origin }) => `${origin ?? `+${queue}`}:${global || gate}`)
    .join();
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
  free: { discipline: boolean; gates: boolean },
): (plan: Plan, model?: AnyModel) => AnyModel {
  const { names, indexOf } = system;
  const stops = stopsOf(given, names);
  const switchovers = switchoversOf(given, stops, indexOf);
  const marked = stops.some(({ dropOff }) => dropOff);
  // A plan knows only gates, so k-limited and decrementing stops are copied unless they may change.
  const keepsService = system.stops.some(isLimited) && !free.discipline && !free.gates;
  const stopFor = ({ queue, origin }: Visit): AnyStop => {
    if (origin !== undefined) {
      return without(
        stops[origin],
        "discipline",
        "lead",
        ...(marked ? [] : (["dropOff"] as const)),
      );
    }
    if (given.travel ?? given.queues[queue].switchover !== undefined) {
      return { queue: names[queue] };
    }
    const first = stops.findIndex((stop) => stop.queue === names[queue]);
    return { queue: names[queue], switchover: switchovers[first] };
  };
  return (plan, model = given) => {
    if (keepsService) {
      const route = plan.visits.map((visit) => {
        const own =
          stops[visit.origin ?? stops.findIndex(({ queue }) => queue === names[visit.queue])];
        return shortened({ ...without(own, "switchover", "dropOff"), ...stopFor(visit) });
      });
      return { ...model, route };
    }
    const common = commonDiscipline(plan);
    const route = plan.visits.map((visit) =>
      shortened({
        ...stopFor(visit),
        ...(!common && visit.gate !== EXHAUSTIVE && { lead: visit.gate }),
      }),
    );
    return { ...withDiscipline(without(model, "route"), common ?? "exhaustive"), route };
  };
}

/** A plan that visits each queue once, without leads, as `model` with its queues in that order. */
export function asQueueOrder(plan: Plan, model: AnyModel, names: readonly string[]): AnyModel {
  const common = commonDiscipline(plan);
  const base = withDiscipline(model, common ?? "exhaustive");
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
