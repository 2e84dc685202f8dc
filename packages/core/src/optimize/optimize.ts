import { checkChoice, checkNumber, checkOptions, checkWhole } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { limits } from "../input/limits";
import { withArrivalRate, withLoad } from "../model/edit";
import type { AnyModel, Model } from "../model/model";
import { stopsOf } from "../model/route";
import { compile, type Compiled, queueIndex, requireExact } from "../model/system";
import { sum } from "../numerics/arrays";
import type { ProductOrders } from "../orders/products";
import { reportable } from "../text/report";
import { quote } from "../text/wording";
import { randomStream } from "../simulation/random";
import { checkSeed } from "../simulation/simulate";
import { measureModel } from "../studies/measuring";
import {
  type AnyMeasure,
  assumptionsFor,
  judgedBy,
  type Objective,
  OBJECTIVE_OPTIONS,
  objectiveOf,
} from "../studies/objective";
import { CONTROL_OPTIONS, finish, type Work } from "../work/work";
import { holdOut, searchAllocations } from "./allocation";
import { searchPlans } from "./arrangement";
import { caveatsOf } from "./caveats";
import {
  type AnyLever,
  type Optimization,
  optimizationReport,
  type OptimizeOptions,
  type SampleGain,
} from "./optimization";
import { type Baskets, Placement } from "./placement";
import { asQueueOrder, asRoute } from "./plan";
import type { Freedom } from "./plan-space";
import { improves, type Searched } from "./search";

const LEVERS = ["discipline", "order", "gates", "route", "allocation"] as const;

type Options = OptimizeOptions<AnyMeasure, AnyLever>;
type Result = Optimization<AnyModel>;

/** One optimisation's settings, and the warnings that it gathers. */
class Optimizer {
  readonly warnings: string[];
  private readonly searches: Searched<unknown>[] = [];
  private readonly random: () => number;

  constructor(
    private readonly given: Compiled,
    private readonly free: Freedom,
    private readonly objective: Objective,
    private readonly options: Options,
  ) {
    this.warnings = [...given.warnings];
    this.random = randomStream(checkSeed(options.seed));
  }

  *rearrange(): Work<Result> {
    const { model } = this.given;
    const better = (yield* this.bestArrangement(this.given))(model);
    const [before, after] = [yield* this.value(model), yield* this.value(better)];
    return improves(after, before)
      ? this.result(better, before, after)
      : this.result(model, before, before);
  }

  *reallocate({ products, baskets }: ProductOrders, holdout: number): Work<Result> {
    const { system } = this.given;
    const old = products.map(({ queue }) => queueIndex(system, "products[].queue", queue));
    if (
      !baskets.every(({ counts }) =>
        counts.every((value, at) => (at % 2 ? value > 0 : value in old)),
      )
    ) {
      reject(
        "products.baskets",
        "names a product that is not listed. Pass a fit's products as they are.",
      );
    }
    const [searched, heldOut] = holdOut(baskets, holdout, this.random);
    const search = yield* searchAllocations(
      system,
      this.objective.of,
      searched,
      old,
      this.random,
      this.options.evaluations,
    );
    this.searches.push(search);
    let home = search.best;
    let arrange = yield* this.bestArrangement(compile(this.modelOf(searched, old, home)));
    const gainOn = function* (this: Optimizer, sample: Baskets): Work<SampleGain> {
      const before = yield* this.value(this.modelOf(sample, old, old));
      const after = yield* this.value(arrange(this.modelOf(sample, old, home)));
      return { orders: sum(sample.map(({ orders }) => orders)), before, after };
    }.bind(this);

    let whole = yield* gainOn(baskets);
    if (!improves(whole.after, whole.before)) {
      this.warnings.push(
        "No allocation found beats the present one on all the orders, so it is kept.",
      );
      home = old;
      arrange = yield* this.bestArrangement(compile(this.modelOf(baskets, old, old)));
      whole = yield* gainOn(baskets);
    }
    if (Math.abs(whole.before / (yield* this.value(this.given.model)) - 1) > 1e-6) {
      this.warnings.push(
        "The model's batches are not those of these orders. Before and after both use the orders', at the model's load.",
      );
    }
    const onHeldOut = heldOut.length > 0 ? yield* gainOn(heldOut) : null;
    if (onHeldOut && improves(onHeldOut.before, onHeldOut.after)) {
      this.warnings.push(
        "The change is worse on the orders held out: the search has fitted noise. Use more orders.",
      );
    }
    const placed = products.map(({ name, queue }, p) => ({
      product: name,
      from: queue,
      to: system.names[home[p]],
    }));
    const allocation = {
      locations: Object.fromEntries(placed.map(({ product, to }) => [product, to])),
      moves: placed.filter(({ from, to }) => from !== to),
      searched: yield* gainOn(searched),
      heldOut: onHeldOut,
    };
    const result = this.result(
      arrange(this.modelOf(baskets, old, home)),
      whole.before,
      whole.after,
    );
    // Products are placed by the mean, so no other measure is known to be at its least.
    return {
      ...result,
      method: this.objective.measure === "mean" ? result.method : "local-search",
      allocation,
    };
  }

  /** The model of some orders with products at `home`, at the rate that gives `old` the given load. */
  private modelOf(sample: Baskets, old: readonly number[], home: readonly number[]): AnyModel {
    const { model, system } = this.given;
    const placement = new Placement(sample, home);
    const batches = placement.patterns.toBatches(system.names);
    const [before, after] = [new Placement(sample, old).work(system), placement.work(system)];
    const keepsLoad = model.load !== undefined && Math.abs(after / before - 1) < 1e-12;
    return {
      ...(keepsLoad
        ? withLoad(model, system.load)
        : withArrivalRate(model, (system.servers * system.load) / before)),
      batches,
    };
  }

  private *bestArrangement(compiled: Compiled): Work<(model: AnyModel) => AnyModel> {
    const { free, objective, random, options } = this;
    if (!free.discipline && !free.order && !free.gates && free.extraStops === 0) {
      return (model) => model;
    }
    const search = yield* searchPlans(compiled, free, objective, random, options.evaluations);
    this.searches.push(search);
    // A function may look a queue up by its index, so for one the queues stay in their places.
    const routed =
      compiled.model.route ||
      free.gates ||
      free.extraStops > 0 ||
      typeof objective.measure === "function";
    return (model) =>
      routed
        ? asRoute(compiled)(search.best, model)
        : asQueueOrder(search.best, model, compiled.system.names);
  }

  private *value(model: AnyModel): Work<number> {
    try {
      const { value, warnings } = yield* measureModel(compile(model), this.objective);
      this.warnings.push(...warnings);
      return value;
    } catch (error) {
      // Products moved to slower queues can overload the server on orders that the search never saw.
      if (!(error instanceof InputError) || error.problems[0].field !== "arrivalRate") throw error;
      this.warnings.push("On some of the orders, the new allocation overloads the server.");
      return Infinity;
    }
  }

  private result(model: AnyModel, before: number, after: number): Result {
    const { searches, objective, given, free } = this;
    // One search after another is no enumeration of their combinations.
    const exact = searches.length === 1 && searches[0].method === "enumeration";
    return {
      model,
      ...judgedBy(objective),
      before,
      after,
      method: exact ? "enumeration" : "local-search",
      evaluations: sum(searches.map(({ evaluations }) => evaluations)),
      warnings: [...new Set([...this.warnings, ...caveatsOf(given, model, free, objective)])],
      assumptions: assumptionsFor(given, objective.measure),
    };
  }
}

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
  const marked = stopsOf(model, system.names).some(({ dropOff }) => dropOff);
  return {
    discipline: over.includes("discipline"),
    gates: over.includes("gates"),
    order: over.includes("order"),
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
    "seed",
    "evaluations",
    "products",
    "holdout",
    ...CONTROL_OPTIONS,
  ]);
  const { products, evaluations, holdout = 0.25 } = options;
  const over = [options.over ?? ["discipline", "order"]]
    .flat()
    .map((lever) => checkChoice("over", lever, LEVERS));
  if (over.length === 0) {
    reject("over", 'is empty. Name what may change, such as ["discipline", "order"].');
  }
  if (evaluations !== undefined) checkWhole("evaluations", evaluations, 1, 1e7);
  checkNumber("holdout", holdout, "a share from 0 to 0.9", (share) => share >= 0 && share <= 0.9);
  const compiled = compile(model);
  requireExact(compiled.system);
  const objective = objectiveOf(options);
  const free = freedomOf(compiled, over, objective, options.maxStops);
  const optimizer = new Optimizer(compiled, free, objective, options);
  const allocating = over.includes("allocation");
  if (allocating && !(products?.baskets?.length && products.products?.length)) {
    reject(
      "products",
      "is missing. Fit the orders with a product column, and pass that fit's products.",
    );
  }
  const result = yield* allocating
    ? optimizer.reallocate(products!, holdout)
    : optimizer.rearrange();
  return reportable(result, () => optimizationReport(result));
}

/**
 * Finds the disciplines, gates, visiting order, route or allocation of products that make a measure
 * least. Orders and routes are judged with the model's `travel`. The arrival rate stays as it is.
 *
 * @example
 * optimize(model, { over: ["discipline", "order"] }).model;
 * optimize(model, { over: ["gates", "route"], maxStops: 6, of: "delivery" }).model.route;
 * optimize(fit.model, { over: "allocation", products: fit.products }).allocation.heldOut;
 */
export function optimize(
  model: Model,
  options?: OptimizeOptions<AnyMeasure, AnyLever>,
): Optimization;
export function optimize(
  model: AnyModel,
  options?: OptimizeOptions<AnyMeasure, AnyLever>,
): Optimization<AnyModel>;
export function optimize(
  model: Model,
  options?: OptimizeOptions<AnyMeasure, AnyLever>,
): Optimization;
export function optimize(model: AnyModel, options: Options = {}): Result {
  return finish(optimizeWork(model, options), options);
}
