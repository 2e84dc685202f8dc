import type { AnyDiscipline, AnyModel, Discipline, Model } from "./model";
import { shortened } from "./route";

// Each function here gives a `Model` for a `Model`. That signature stands first, for calls, and
// last, for ReturnType and for passing the function along.

export function without<T extends object>(source: T, ...keys: (keyof T)[]): T {
  const copy = { ...source };
  for (const key of keys) delete copy[key];
  return copy;
}

/** `model` with one discipline at every stop, and no leads. Limits are kept for "k-limited" alone. */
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

/** `model` at another load, whether it had a load or an arrival rate. */
export function withLoad(model: Model, load: number): Model;
export function withLoad(model: AnyModel, load: number): AnyModel;
export function withLoad(model: Model, load: number): Model;
export function withLoad(model: AnyModel, load: number): AnyModel {
  return { ...without(model, "arrivalRate"), load };
}

/** `model` at another arrival rate, whether it had a load or an arrival rate. */
export function withArrivalRate(model: Model, arrivalRate: number): Model;
export function withArrivalRate(model: AnyModel, arrivalRate: number): AnyModel;
export function withArrivalRate(model: Model, arrivalRate: number): Model;
export function withArrivalRate(model: AnyModel, arrivalRate: number): AnyModel {
  return { ...without(model, "load"), arrivalRate };
}
