import type { AnyModel } from "../model/model";
import { compile, type Compiled, isExact } from "../model/system";
import { sum } from "../numerics/arrays";
import { doubted } from "../simulation/interval";
import { randomStream } from "../simulation/random";
import { fittingRun } from "../simulation/run";
import { isInstability, judge, type Measured } from "../studies/judge";
import { type AnyMeasure, judgedBy, type Objective } from "../studies/objective";
import { standingOf } from "../studies/ranking";
import { type Sampling, samplingOf } from "../studies/sampling";
import type { Work } from "../work/work";
import { searchPlans } from "./arrangement";
import { caveatsOf } from "./caveats";
import type { AnyLever, BeforeAndAfter, Optimization, OptimizeOptions } from "./optimization";
import { asQueueOrder, asRoute } from "./plan";
import type { Freedom } from "./plan-space";
import { improves, type Searched } from "./search";

export type Options = OptimizeOptions<AnyMeasure, AnyLever>;
export type Result = Optimization<AnyModel>;

/** Two values side by side, with intervals where either is simulated. */
function changeOf(before: Measured, after: Measured): BeforeAndAfter {
  const { excessInterval: excess, tooClose } = standingOf(after, before);
  const doubt = before.sampled?.interval.warning ?? after.sampled?.interval.warning;
  return {
    before: before.value,
    after: after.value,
    ...(before.sampled && { beforeInterval: before.sampled.interval }),
    ...(after.sampled && { afterInterval: after.sampled.interval }),
    ...(excess && { gainInterval: doubted({ low: -excess.high, high: -excess.low }, doubt) }),
    ...((before.sampled || after.sampled || tooClose) && { tooClose }),
  };
}

export const isGain = ({ before, after, tooClose }: BeforeAndAfter): boolean =>
  improves(after, before) && !tooClose;

/** One optimisation's settings, and the warnings that it gathers. */
export class Optimizer {
  readonly warnings: string[];
  protected readonly searches: Searched<unknown>[] = [];
  protected readonly random: () => number;
  protected readonly exact: boolean;
  private readonly sampling: Sampling;

  constructor(
    protected readonly given: Compiled,
    protected readonly free: Freedom,
    protected readonly objective: Objective,
    protected readonly options: Options,
  ) {
    this.warnings = [...given.warnings];
    this.sampling = samplingOf(options);
    this.random = randomStream(this.sampling.seed);
    this.exact = isExact(given.system);
    // Runs of one length have sections that can be paired.
    if (!this.exact) this.sampling.batches ??= fittingRun(given.system);
  }

  *rearrange(): Work<Result> {
    const { model } = this.given;
    const before = yield* this.measure(model);
    const better = (yield* this.bestArrangement(this.given))(model);
    const ownWarnings = this.warnings.length;
    const change = yield* this.changeTo(better, before);
    if (isGain(change)) return this.result(better, change);
    this.warnings.length = ownWarnings;
    // If the search returned the same model, there is no tie to report.
    const tooClose = change.tooClose && change.after !== change.before;
    if (tooClose) {
      this.warnings.push(
        `Between the model and the best candidate it is too close to call, so the model is kept.${this.exact ? "" : " More batches may tell them apart."}`,
      );
    }
    return this.result(model, { ...changeOf(before, before), ...(tooClose && { tooClose }) });
  }

  protected *bestArrangement(compiled: Compiled): Work<(model: AnyModel) => AnyModel> {
    const { free, objective, random, options } = this;
    if (
      !free.discipline &&
      !free.order &&
      !free.gates &&
      !free.priorities &&
      free.extraStops === 0
    ) {
      return (model) => model;
    }
    const search = yield* searchPlans(
      compiled,
      free,
      objective,
      this.sampling,
      random,
      options.evaluations,
    );
    this.searches.push(search);
    // The queues stay in their places for a function, which may look one up by its index, and for a
    // simulation, whose common random numbers go by index.
    const routed =
      compiled.model.route ||
      free.gates ||
      !(free.discipline || free.order) ||
      free.extraStops > 0 ||
      (free.order && !this.exact) ||
      typeof objective.measure === "function";
    return (model) =>
      routed
        ? asRoute(compiled, free)(search.best, model)
        : asQueueOrder(search.best, model, compiled.system.names);
  }

  /** A candidate that won by luck would look too good on the search's own seed, so this uses the next. */
  protected *measure(model: AnyModel): Work<Measured> {
    const sampling = { ...this.sampling, seed: (this.sampling.seed + 1) % 2 ** 32 };
    const { value, sampled, error, warnings } = yield* judge(
      compile(model),
      this.objective,
      sampling,
    );
    this.warnings.push(...warnings);
    return { value, sampled, error, warnings };
  }

  /** `after` is Infinity if the model is unstable. */
  protected *changeTo(model: AnyModel, before: Measured): Work<BeforeAndAfter> {
    try {
      return changeOf(before, yield* this.measure(model));
    } catch (error) {
      if (!isInstability(error)) throw error;
      return { before: before.value, after: Infinity };
    }
  }

  protected result(model: AnyModel, change: BeforeAndAfter): Result {
    const { searches, objective, given, free } = this;
    // One search after another is no enumeration of their combinations.
    const enumerated = searches.length === 1 && searches[0].method === "enumeration";
    return {
      model,
      ...judgedBy(objective, model),
      ...change,
      method: enumerated ? "enumeration" : "local-search",
      evaluations: sum(searches.map(({ evaluations }) => evaluations)),
      warnings: [...new Set([...this.warnings, ...caveatsOf(given, model, free, objective)])],
      assumptions: this.exact && objective.measure === "mean" ? [] : given.assumptions,
    };
  }
}
