import { checkChoice, checkNumber, checkOptions, checkWhole } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { withArrivalRate, withLoad } from "../model/edit";
import type { Model } from "../model/model";
import { compile, type Compiled, queueIndex, requireExact } from "../model/system";
import { sum } from "../numerics/arrays";
import type { ProductOrders } from "../orders/read";
import { reportable } from "../text/report";
import { randomStream } from "../simulation/random";
import { checkSeed } from "../simulation/simulate";
import { assumptionsFor, checkMeasure, type Measure } from "../input/measure";
import { measureModel } from "../studies/measuring";
import { CONTROL_OPTIONS, finish, type Work } from "../work/work";
import { holdOut, searchAllocations } from "./allocation";
import { applyArrangement, type Freedom, searchArrangements } from "./arrangement";
import {
  type Optimization,
  optimizationReport,
  type OptimizeOptions,
  type SampleGain,
} from "./optimization";
import { type Baskets, Placement } from "./placement";
import { improves, type Searched } from "./search";

const LEVERS = ["discipline", "order", "allocation"] as const;

/** One optimisation's settings, and the warnings that it gathers. */
class Optimizer {
  readonly warnings: string[];
  private readonly searches: Searched<unknown>[] = [];
  private readonly random: () => number;

  constructor(
    private readonly given: Compiled,
    private readonly free: Freedom,
    private readonly measure: Measure,
    private readonly options: OptimizeOptions,
  ) {
    this.warnings = [...given.warnings];
    this.random = randomStream(checkSeed(options.seed));
  }

  *rearrange(): Work<Optimization> {
    const { model } = this.given;
    const better = (yield* this.bestArrangement(this.given))(model);
    const [before, after] = [yield* this.value(model), yield* this.value(better)];
    return improves(after, before)
      ? this.result(better, before, after)
      : this.result(model, before, before);
  }

  *reallocate({ products, baskets }: ProductOrders, holdout: number): Work<Optimization> {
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
      method: this.measure === "mean" ? result.method : "local-search",
      allocation,
    };
  }

  /** The model of some orders with products at `home`, at the rate that gives `old` the given load. */
  private modelOf(sample: Baskets, old: readonly number[], home: readonly number[]): Model {
    const { model, system } = this.given;
    const placement = new Placement(sample, home);
    const batches = placement.patterns.toBatches(system.names);
    const [before, after] = [new Placement(sample, old).work(system), placement.work(system)];
    const keepsLoad = model.load !== undefined && Math.abs(after / before - 1) < 1e-12;
    return {
      ...(keepsLoad ? withLoad(model, system.load) : withArrivalRate(model, system.load / before)),
      batches,
    };
  }

  private *bestArrangement(compiled: Compiled): Work<(model: Model) => Model> {
    const { free, measure, random, options } = this;
    if (!free.discipline && !free.order) return (model) => model;
    const search = yield* searchArrangements(compiled, free, measure, random, options.evaluations);
    this.searches.push(search);
    return (model) => applyArrangement(model, compiled.system.names, search.best);
  }

  private *value(model: Model): Work<number> {
    try {
      const { value, warnings } = yield* measureModel(compile(model), this.measure);
      this.warnings.push(...warnings);
      return value;
    } catch (error) {
      // Products moved to slower queues can overload the server on orders that the search never saw.
      if (!(error instanceof InputError) || error.problems[0].field !== "arrivalRate") throw error;
      this.warnings.push("On some of the orders, the new allocation overloads the server.");
      return Infinity;
    }
  }

  private result(model: Model, before: number, after: number): Optimization {
    const { searches, measure } = this;
    // One search after another is no enumeration of their combinations.
    const exact = searches.length === 1 && searches[0].method === "enumeration";
    return {
      model,
      measure,
      before,
      after,
      method: exact ? "enumeration" : "local-search",
      evaluations: sum(searches.map(({ evaluations }) => evaluations)),
      warnings: [...new Set(this.warnings)],
      assumptions: assumptionsFor(this.given, measure),
    };
  }
}

export function* optimizeWork(model: Model, options: OptimizeOptions = {}): Work<Optimization> {
  checkOptions(options, [
    "over",
    "measure",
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
  const free = { discipline: over.includes("discipline"), order: over.includes("order") };
  const optimizer = new Optimizer(compiled, free, checkMeasure(options.measure), options);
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
 * Finds the disciplines, visiting order or allocation of products with the least sojourn time.
 * A switch-over travels with the queue that it follows. The arrival rate stays as it is.
 *
 * @example
 * optimize(model, { over: ["discipline", "order"] }).model;
 * optimize(fit.model, { over: "allocation", products: fit.products }).allocation.heldOut;
 */
export function optimize(model: Model, options: OptimizeOptions = {}): Optimization {
  return finish(optimizeWork(model, options), options);
}
