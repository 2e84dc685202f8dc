import { InputError } from "../input/errors";
import type { AnyModel } from "../model/model";
import { compile, type Compiled } from "../model/system";
import { sum } from "../numerics/arrays";
import { randomStream } from "../simulation/random";
import { checkSeed } from "../simulation/simulate";
import { measureModel } from "../studies/measuring";
import { type AnyMeasure, assumptionsFor, judgedBy, type Objective } from "../studies/objective";
import type { Work } from "../work/work";
import { searchPlans } from "./arrangement";
import { caveatsOf } from "./caveats";
import type { AnyLever, Optimization, OptimizeOptions } from "./optimization";
import { asQueueOrder, asRoute } from "./plan";
import type { Freedom } from "./plan-space";
import { improves, type Searched } from "./search";

export type Options = OptimizeOptions<AnyMeasure, AnyLever>;
export type Result = Optimization<AnyModel>;

/** One optimisation's settings, and the warnings that it gathers. */
export class Optimizer {
  readonly warnings: string[];
  protected readonly searches: Searched<unknown>[] = [];
  protected readonly random: () => number;

  constructor(
    protected readonly given: Compiled,
    protected readonly free: Freedom,
    protected readonly objective: Objective,
    protected readonly options: Options,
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

  protected *bestArrangement(compiled: Compiled): Work<(model: AnyModel) => AnyModel> {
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

  protected *value(model: AnyModel): Work<number> {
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

  protected result(model: AnyModel, before: number, after: number): Result {
    const { searches, objective, given, free } = this;
    // One search after another is no enumeration of their combinations.
    const exact = searches.length === 1 && searches[0].method === "enumeration";
    return {
      model,
      ...judgedBy(objective, model),
      before,
      after,
      method: exact ? "enumeration" : "local-search",
      evaluations: sum(searches.map(({ evaluations }) => evaluations)),
      warnings: [...new Set([...this.warnings, ...caveatsOf(given, model, free, objective)])],
      assumptions: assumptionsFor(given, objective.measure),
    };
  }
}
