import { isRecord } from "../input/checks";
import type { AnyDiscipline, AnyModel, AnyStop, Discipline, Model, ModelInput } from "./model";
import { VISIT_RULES } from "./policies";
import { shortened } from "./shorthand";

// Each `with…` function maps a `Model` to a `Model`. That overload comes first, for calls, and
// again last, for ReturnType and for passing the function as a value.

export function without<T extends object>(source: T, ...keys: (keyof T)[]): T {
  const copy = { ...source };
  for (const key of keys) if (key in copy) delete copy[key];
  return copy;
}

/** A stop without the disciplines and leads that it and its entries set. Anything else is left for validation. */
export function withoutGates(stop: string | AnyStop): string | AnyStop {
  if (!isRecord(stop)) return stop;
  const { queue, queues } = stop;
  const rest = without(stop as AnyStop, "discipline", "lead");
  if (Array.isArray(queues)) {
    return { ...rest, queues: queues.map((entry) => entry?.queue ?? entry) };
  }
  return queue === undefined ? stop : shortened(rest);
}

/**
 * A copy of `model` with one discipline at every stop and for every class, and no gate leads. It is not validated.
 * @param model - The model. Its `limit` and `chance` are kept only for a discipline that needs them.
 * @param discipline - Such as "exhaustive", "locally-gated" or "globally-gated".
 */
export function withDiscipline(model: Model, discipline: Discipline): Model;
export function withDiscipline(model: ModelInput, discipline: AnyDiscipline): AnyModel;
export function withDiscipline(model: Model, discipline: Discipline): Model;
export function withDiscipline(given: ModelInput, discipline: AnyDiscipline): AnyModel {
  const model = given as AnyModel;
  const needed = VISIT_RULES[discipline]?.parameter?.key;
  const unused = (["limit", "chance"] as const).filter((key) => key !== needed);
  return {
    ...without(model, ...unused),
    discipline,
    queues: model.queues.map((queue) => without(queue, "discipline", ...unused)),
    ...(Array.isArray(model.route) && { route: model.route.map(withoutGates) }),
    ...(Array.isArray(model.priorities) && {
      priorities: model.priorities.map((entry) => entry?.class ?? entry),
    }),
  };
}

/**
 * A copy of `model` at another load. It is not validated.
 * @param model - The model. Its `load` or `arrivalRate` is replaced.
 * @param load - The fraction of time that a server spends serving, ρ, above 0 and below 1.
 */
export function withLoad(model: Model, load: number): Model;
export function withLoad(model: ModelInput, load: number): AnyModel;
export function withLoad(model: Model, load: number): Model;
export function withLoad(given: ModelInput, load: number): AnyModel {
  return { ...without(given as AnyModel, "arrivalRate"), load };
}

/**
 * A copy of `model` at another arrival rate. It is not validated.
 * @param model - The model. Its `load` or `arrivalRate` is replaced.
 * @param arrivalRate - Batches per unit of time, λ, for all servers together.
 */
export function withArrivalRate(model: Model, arrivalRate: number): Model;
export function withArrivalRate(model: ModelInput, arrivalRate: number): AnyModel;
export function withArrivalRate(model: Model, arrivalRate: number): Model;
export function withArrivalRate(given: ModelInput, arrivalRate: number): AnyModel {
  return { ...without(given as AnyModel, "load"), arrivalRate };
}
