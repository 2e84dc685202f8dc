import { checkChoice, checkNumber, checkOptions, checkWhole } from "../input/checks";
import { reject } from "../input/errors";
import { limits } from "../input/limits";
import type { AnyModel, Model, ModelInput } from "../model/model";
import { stopsOf } from "../model/shorthand";
import { compile, type Compiled } from "../model/system";
import {
  type AnyMeasure,
  type Objective,
  OBJECTIVE_OPTIONS,
  objectiveOf,
} from "../studies/objective";
import { SAMPLING_OPTIONS } from "../studies/sampling";
import { reportable } from "../text/report";
import { quote } from "../text/wording";
import { CONTROL_OPTIONS, finish, type Work } from "../work/work";
import {
  type AnyLever,
  type Optimization,
  optimizationReport,
  type OptimizeOptions,
} from "./optimization";
import { Optimizer, type Options, type Result } from "./optimizer";
import type { Freedom } from "./plan-space";
import { Reallocator } from "./reallocator";

const LEVERS = ["discipline", "order", "gates", "route", "priorities", "allocation"] as const;

function freedomOf(
  { model, system }: Compiled,
  over: readonly AnyLever[],
  objective: Objective,
  maxStops?: number,
): Freedom {
  const stops = system.stops.length;
  if (maxStops !== undefined && !over.includes("route")) {
    reject(
      "maxStops",
      `is ${quote(maxStops)}, but only "route" adds stops. Add it to over, or remove this.`,
    );
  }
  const most = checkWhole(
    "maxStops",
    maxStops ?? Math.min(limits.stops, 2 * stops),
    stops,
    limits.stops,
  );
  if (over.includes("priorities") && !model.batches.every((batch) => batch.class !== undefined)) {
    reject(
      "over",
      'holds "priorities", but not every batch has a class. Give each one, such as class: "express".',
    );
  }
  const marked = stopsOf(model, system.names).some(({ dropOff }) => dropOff);
  return {
    discipline: over.includes("discipline"),
    gates: over.includes("gates"),
    order: over.includes("order"),
    priorities: over.includes("priorities"),
    extraStops: over.includes("route") ? most - stops : 0,
    firstMatters:
      typeof objective.measure === "function" || (objective.of === "delivery" && !marked),
  };
}

export function* optimizeWork(model: AnyModel, options: Options = {}): Work<Result> {
  checkOptions(options, [
    "over",
    ...OBJECTIVE_OPTIONS,
    "maxStops",
    ...SAMPLING_OPTIONS,
    "evaluations",
    "products",
    "holdout",
    "maxMoves",
    ...CONTROL_OPTIONS,
  ]);
  const { products, evaluations, maxMoves, holdout = 0.25 } = options;
  const over = [options.over ?? ["discipline", "order"]]
    .flat()
    .map((lever) => checkChoice("over", lever, LEVERS));
  if (over.length === 0) {
    reject("over", 'is empty. Name what may change, such as ["discipline", "order"].');
  }
  if (evaluations !== undefined) checkWhole("evaluations", evaluations, 1, 1e7);
  checkNumber("holdout", holdout, "a share from 0 to 0.9", (share) => share >= 0 && share <= 0.9);
  const compiled = compile(model);
  const objective = objectiveOf(options);
  const free = freedomOf(compiled, over, objective, options.maxStops);
  const allocating = over.includes("allocation");
  if (maxMoves !== undefined && !allocating) {
    reject(
      "maxMoves",
      `is ${quote(maxMoves)}, but only "allocation" moves products. Add it to over, or remove this.`,
    );
  }
  if (maxMoves !== undefined) checkWhole("maxMoves", maxMoves, 2);
  if (allocating && !(products?.baskets?.length && products.products?.length)) {
    reject(
      "products",
      "is missing. Fit the orders with a product column, and pass that fit's products.",
    );
  }
  const result = yield* allocating
    ? new Reallocator(compiled, free, objective, options).reallocate(products!, holdout)
    : new Optimizer(compiled, free, objective, options).rearrange();
  return reportable(result, () => optimizationReport(result));
}

/**
 * Finds the disciplines, gates, visiting order, route, priorities or allocation of products that make a measure
 * least. Orders and routes are judged with the model's `travel`. The arrival rate stays as it is.
 *
 * @param model - With no exact answer it is simulated, with common random numbers, and the best
 * candidate replaces it only if a fresh run shows a gain beyond chance.
 * @param options - What to search `over` (disciplines and order), and the `measure` ("mean") `of` a time ("sojourn").
 * @throws InputError if the model or an option is invalid.
 * @example
 * optimize(model, { over: ["discipline", "order"] }).model;
 * optimize(model, { over: ["gates", "route"], maxStops: 6, of: "delivery" }).model.route;
 * optimize(fit.model, { over: "allocation", products: fit.products, maxMoves: 20 }).allocation.heldOut;
 */
export function optimize(
  model: Model,
  options?: OptimizeOptions<AnyMeasure, AnyLever>,
): Optimization;
export function optimize(
  model: ModelInput,
  options?: OptimizeOptions<AnyMeasure, AnyLever>,
): Optimization<AnyModel>;
export function optimize(
  model: Model,
  options?: OptimizeOptions<AnyMeasure, AnyLever>,
): Optimization;
export function optimize(model: ModelInput, options: Options = {}): Result {
  return finish(optimizeWork(model as AnyModel, options), options);
}
