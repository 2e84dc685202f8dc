import { type Regime, REGIMES } from "../asymptotics/limit";
import { checkChoice, checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import type { Measure } from "../input/measure";
import type { AnyPolicy, PolicyOf } from "../model/labels";
import type { AnyModel, Model, ModelInput } from "../model/model";
import { compile, type Draft, draftOf } from "../model/system";
import type { Replay } from "../replay/result";
import { type Interval, withInterval } from "../simulation/interval";
import type { Simulation } from "../simulation/simulation";
import type { Solution } from "../solve/solution";
import { type Cell, formatPercent, type Report, reportable } from "../text/report";
import { listOf, quote } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, type Work } from "../work/work";
import type { Answer, Basis } from "./answer";
import { assumptionsFor, samplingNotes } from "./judge";
import { steeperOf } from "./light-ties";
import {
  type AnyMeasure,
  asMeasured,
  type Judged,
  judgedBy,
  labelOf,
  type Objective,
  OBJECTIVE_OPTIONS,
  objectiveOf,
  type ObjectiveOptions,
  tieWidth,
} from "./objective";
import { rank } from "./ranking";
import {
  disciplineRivals,
  judgeAll,
  namedRivals,
  requireSameLoad,
  rivalLabel,
  type Rivals,
} from "./rivals";
import { REPLAYING_OPTIONS, type ReplayingOptions, type Sampling, samplingOf } from "./sampling";

export interface CompareOptions<Measures = Measure>
  extends ObjectiveOptions<Measures>, ReplayingOptions, Control {
  /** Judges in a limit: see `heavyTraffic`, `lightTraffic` and `longSwitchovers`. Every contender must have an exact answer. */
  limit?: Regime;
}

export interface Contender<Solved extends AnyModel = Model> {
  /** Set for one of `rivals`. */
  name?: string;
  discipline: PolicyOf<Solved>;
  value: number;
  /** How much worse than the best it is, as a share of the best. */
  excess: number;
  /** Set for a mean in light traffic: its slope in the load. */
  slope?: number;
  /** Set if it ties with the best in light traffic, but rises faster with the demand. */
  steeper?: boolean;
  /** Its solution, simulation, replay or limit. */
  answer: Answer;
  /** In a limit, or unless the basis is exact, it has only what an `Answer` has, and a simulation's `queues`. */
  solution: Solution<Solved>;
  /** Set unless it is "exact". */
  basis?: Basis;
  /** Set where chance plays a part. */
  interval?: Interval;
  excessInterval?: Interval;
  /** Set if chance could explain its excess. */
  tooClose?: boolean;
  simulation?: Simulation<PolicyOf<Solved>>;
  replay?: Replay;
}

export interface Comparison<
  Solved extends AnyModel = Model,
  Name = PolicyOf<Solved>,
> extends Judged {
  /** The paper's three disciplines, then the model as given if it is none of them; or the `rivals`. */
  results: Contender<Solved>[];
  best: Name;
  /** The runner-up's excess. Zero in a tie. */
  margin: number;
  /** Set if anything is estimated or in doubt: whether chance or error could explain the margin. */
  tooClose?: boolean;
  warnings: string[];
  assumptions: string[];
}

function standing(
  { excess, excessInterval, tooClose }: Contender<AnyModel>,
  close?: boolean,
): Cell {
  if (tooClose) return { value: excess, text: "too close to call" };
  if (excess === 0) return { value: 0, text: close ? "too close to call" : "best" };
  const half = excessInterval ? ` ± ${formatPercent(excess - excessInterval.low, 2)}` : "";
  return { value: excess, text: excess < Infinity ? `+${formatPercent(excess)}${half}` : "worse" };
}

function comparisonReport(comparison: Comparison<AnyModel>, winner: number): Report {
  const { results, tooClose, warnings, assumptions } = comparison;
  const hasSlopes = results[0].slope !== undefined;
  const rows = results.map((one) => [
    rivalLabel(one),
    asMeasured(one.interval ? withInterval(one.value, one.interval) : one.value, comparison),
    ...(hasSlopes ? [asMeasured(one.slope, comparison)] : []),
    one.steeper ? { value: 0, text: "equal, but steeper" } : standing(one, tooClose),
  ]);
  const columns = [
    results[0].name === undefined ? "Discipline" : "Rival",
    labelOf(comparison),
    ...(hasSlopes ? ["Slope in the load"] : []),
    "Against the best",
  ];
  const highlight = tooClose ? undefined : winner;
  return {
    tables: [{ columns, rows, highlight }],
    warnings,
    notes: [...samplingNotes(results), ...assumptions],
  };
}

export function* compareWork(
  draft: Draft,
  objective: Objective,
  sampling?: Sampling,
  rivals = disciplineRivals(draft, sampling),
): Work<Comparison<AnyModel>> {
  const { measure } = objective;
  const { judged, unstable } = yield* judgeAll(rivals, objective);
  const named = rivals[0].name !== undefined;
  if (judged.length === 0) {
    const [{ rival, error }] = unstable;
    throw named ? error.at(`Every rival is unstable. In ${quote(rival.name)}`) : error;
  }
  const { winner: least, standings } = rank(judged, objective);
  const tied = judged.filter((_, k) => standings[k].excess <= tieWidth(measure));
  const steeper = objective.limit === "light-traffic" ? yield* steeperOf(tied, objective) : [];
  const winner = steeper.includes(judged[least])
    ? judged.indexOf(tied.find((one) => !steeper.includes(one))!)
    : least;
  const results = judged.map(
    (
      {
        rival: { name, discipline },
        value,
        answer,
        solution,
        basis,
        sampled,
        simulation,
        replay,
        slope,
      },
      k,
    ) => {
      const { excess, excessInterval, tooClose } = standings[k];
      return {
        ...(name !== undefined && { name }),
        discipline,
        value,
        excess: excess > tieWidth(measure) ? excess : 0,
        ...(slope !== undefined && { slope }),
        ...(steeper.includes(judged[k]) && { steeper: true }),
        answer,
        solution,
        ...(basis !== "exact" && { basis }),
        ...(sampled && { interval: sampled.interval }),
        ...(excessInterval && { excessInterval }),
        ...(tooClose && { tooClose }),
        ...(simulation && { simulation }),
        ...(replay && { replay }),
      };
    },
  );
  const close = results.filter(({ tooClose }, k) => tooClose || k === winner);
  const names = named
    ? listOf(
        close.map(({ name }) => quote(name)),
        "and",
      )
    : `${listOf(
        close.map((one) => rivalLabel(one).toLowerCase()),
        "and",
      )} service`;
  const exact = judged.every(({ basis }) => basis === "exact");
  const remedy = ` More ${sampling?.stream ? "replications" : "batches"} may tell them apart.`;
  const warnings = [
    ...rivals.flatMap((rival) => rival.draft.warnings),
    ...(judged[winner].replay?.warnings ?? []),
    ...judged.flatMap((one) => one.warnings),
    ...unstable.map(
      ({ rival, error }) =>
        `${named ? quote(rival.name) : `${rivalLabel(rival)} service`} is left out: ${error.message}`,
    ),
    ...(close.length > 1
      ? [`Between ${names} it is too close to call.${exact ? "" : remedy}`]
      : []),
  ];
  const others = results.filter((_, k) => k !== winner).map(({ excess }) => excess);
  const comparison = {
    ...judgedBy(objective, draft.model),
    results,
    best: (results[winner].name ?? results[winner].discipline) as AnyPolicy,
    margin: others.length > 0 ? Math.min(...others) : 0,
    ...((!exact || close.length > 1) && { tooClose: close.length > 1 }),
    warnings: [...new Set(warnings)],
    assumptions: [
      ...new Set(
        objective.limit && objective.limit !== "light-traffic"
          ? judged.flatMap(({ solution }) => solution.sojourn.assumptions)
          : rivals.flatMap((rival) => assumptionsFor(rival.draft, measure, judged)),
      ),
    ],
  };
  return reportable(comparison, () => comparisonReport(comparison, winner));
}

function checkLimit({ limit, measure, orders }: CompareOptions<AnyMeasure>): Regime | undefined {
  if (limit === undefined) return undefined;
  checkChoice("limit", limit, REGIMES);
  if (orders !== undefined) {
    reject(
      "limit",
      `is ${quote(limit)}, but a replay has no limit. Remove it, or leave out orders.`,
    );
  }
  if (typeof measure === "function") {
    reject(
      "measure",
      'is a function, which a limit cannot answer. Use "mean", "variance" or a percentile.',
    );
  }
  return limit;
}

/**
 * Sets the disciplines side by side, or any number of named `rivals`, and names the best.
 *
 * @param model - Each contender is solved if it can be, and else simulated with common random numbers.
 * @param options - The `measure` ("mean") `of` a time ("sojourn"). With `orders`, those are replayed, and with a `limit`, it judges there.
 * Each of `rivals` holds the keys of the model that it changes, and may have a `policy` of your own. It keeps the total arrival rate,
 * unless it sets `load` or `arrivalRate`.
 * @throws InputError if the model or an option is invalid, or every contender is unstable.
 * @example
 * compare(paperModel("a")).best; // "locally-gated"
 * compare(paperModel("a"), { of: "delivery" }).best; // "globally-gated"
 * compare(paperModel("c"), { limit: "heavy-traffic" }).best; // "globally-gated"
 * compare(model, { rivals: { "as now": {}, "cart of 8": { cart: 8 }, "two": { servers: 2 } } }).best;
 */
export function compare(
  model: ModelInput,
  options: CompareOptions<AnyMeasure> & { rivals: Rivals },
): Comparison<AnyModel, string>;
export function compare(model: Model, options?: CompareOptions<AnyMeasure>): Comparison;
export function compare(
  model: ModelInput,
  options?: CompareOptions<AnyMeasure>,
): Comparison<AnyModel>;
export function compare(model: Model, options?: CompareOptions<AnyMeasure>): Comparison;
export function compare(
  model: ModelInput,
  options: CompareOptions<AnyMeasure> & { rivals?: unknown } = {},
): Comparison<AnyModel, string> {
  checkOptions(options, [
    "rivals",
    "limit",
    ...OBJECTIVE_OPTIONS,
    ...REPLAYING_OPTIONS,
    ...CONTROL_OPTIONS,
  ]);
  const named = options.rivals !== undefined;
  const draft = named || options.orders !== undefined ? draftOf(model) : compile(model);
  const objective = { ...objectiveOf(options), limit: checkLimit(options) };
  const rivals = named ? namedRivals(draft, options.rivals, options) : undefined;
  if (rivals && objective.limit === "heavy-traffic") requireSameLoad(rivals);
  return finish(compareWork(draft, objective, samplingOf(options, draft), rivals), options);
}
