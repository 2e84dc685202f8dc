import type { AnyDiscipline, AnyModel, Discipline, Model } from "./model";
import { shortened } from "./route";

// Each `with…` function maps a `Model` to a `Model`. That overload comes first, for calls, and
// again last, for ReturnType and for passing the function as a value.

export function without<T extends object>(source: T, ...keys: (keyof T)[]): T {
  const copy = { ...source };
  for (const key of keys) delete copy[key];
  return copy;
}

/**
 * A copy of `model` with one discipline at every stop, and no gate leads. It is not validated.
 * @param model - The model. Its visit limits are kept only for "k-limited", which needs them.
 * @param discipline - Such as "exhaustive", "locally-gated" or "globally-gated".
 */
export function withDiscipline(model: Model, discipline: Discipline): Model;
export function withDiscipline(model: AnyModel, discipline: AnyDiscipline): AnyModel;
export function withDiscipline(model: Model, discipline: Discipline): Model;
export function withDiscipline(model: AnyModel, discipline: AnyDiscipline): AnyModel {
  const unused = discipline === "k-limited" ? [] : (["limit"] as const);
  return {
    ...without(model, ...unused),
    discipline,
    queues: model.queues.map((queue) => without(queue, "discipline", ...unused)),
    ...(Array.isArray(model.route) && {
      route: model.route.map((stop) =>
        stop?.queue === undefined ? stop : shortened(without(stop, "discipline", "lead")),
      ),
    }),
  };
}

/**
 * A copy of `model` at another load. It is not validated.
 * @param model - The model. Its `load` or `arrivalRate` is replaced.
 * @param load - The fraction of time that a server spends serving, ρ, above 0 and below 1.
 */
export function withLoad(model: Model, load: number): Model;
export function withLoad(model: AnyModel, load: number): AnyModel;
export function withLoad(model: Model, load: number): Model;
export function withLoad(model: AnyModel, load: number): AnyModel {
  return { ...without(model, "arrivalRate"), load };
}

/**
 * A copy of `model` at another arrival rate. It is not validated.
 * @param model - The model. Its `load` or `arrivalRate` is replaced.
 * @param arrivalRate - Batches per unit of time, λ, for all servers together.
 */
export function withArrivalRate(model: Model, arrivalRate: number): Model;
export function withArrivalRate(model: AnyModel, arrivalRate: number): AnyModel;
export function withArrivalRate(model: Model, arrivalRate: number): Model;
export function withArrivalRate(model: AnyModel, arrivalRate: number): AnyModel {
  return { ...without(model, "load"), arrivalRate };
}
