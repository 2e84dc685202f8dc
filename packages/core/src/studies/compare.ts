import { checkOptions } from "../input/checks";
import type { Measure } from "../input/measure";
import { withDiscipline } from "../model/edit";
import { type AnyPolicy, POLICY_LABELS, policyOf, type PolicyOf } from "../model/labels";
import { type AnyModel, EXACT_DISCIPLINES, type Model } from "../model/model";
import { isLimited } from "../model/route";
import { Overloaded } from "../model/stability";
import { compile, type Draft, draftOf } from "../model/system";
import type { Replay } from "../replay/result";
import { type Interval, withInterval } from "../simulation/interval";
import type { Simulation } from "../simulation/simulation";
import type { Solution } from "../solve/solution";
import { type Cell, formatPercent, type Report, reportable } from "../text/report";
import { listOf } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, followedBy, type Work } from "../work/work";
import {
  type Basis,
  judge,
  type Judgement,
  prepare,
  rank,
  REPLAYING_OPTIONS,
  type ReplayingOptions,
  type Sampling,
  samplingNotes,
  samplingOf,
} from "./judge";
import {
  type AnyMeasure,
  asMeasured,
  assumptionsFor,
  type Judged,
  judgedBy,
  labelOf,
  type Objective,
  OBJECTIVE_OPTIONS,
  objectiveOf,
  type ObjectiveOptions,
  tieWidth,
} from "./objective";

export interface CompareOptions<Measures = Measure>
  extends ObjectiveOptions<Measures>, ReplayingOptions, Control {}

export interface Contender<Solved extends AnyModel = Model> {
  discipline: PolicyOf<Solved>;
  value: number;
  /** How much worse than the best it is, as a share of the best. */
  excess: number;
  /** Unless the basis is exact it holds estimates: the times' means, variances and percentiles. */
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

export interface Comparison<Solved extends AnyModel = Model> extends Judged {
  /** The paper's three disciplines, then the model as given if it is none of them. */
  results: Contender<Solved>[];
  best: PolicyOf<Solved>;
  /** The runner-up's excess. Zero in a tie. */
  margin: number;
  /** Set if anything is estimated: whether chance could explain the margin. */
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

function comparisonReport(comparison: Comparison<AnyModel>): Report {
  const { results, best, tooClose, warnings, assumptions } = comparison;
  const rows = results.map((one) => [
    POLICY_LABELS[one.discipline],
    asMeasured(one.interval ? withInterval(one.value, one.interval) : one.value, comparison),
    standing(one, tooClose),
  ]);
  const columns = ["Discipline", labelOf(comparison), "Against the best"];
  const highlight = tooClose
    ? undefined
    : results.findIndex(({ discipline }) => discipline === best);
  return {
    tables: [{ columns, rows, highlight }],
    warnings,
    notes: [...samplingNotes(results), ...assumptions],
  };
}

/** The model under each of the paper's disciplines, and as given if it is none of them. Without `sampling`, only if that is exact. */
export function rivalsOf({ model, system }: Draft, sampling?: Sampling): [AnyPolicy, AnyModel][] {
  const rivals = EXACT_DISCIPLINES.map((one): [AnyPolicy, AnyModel] => [
    one,
    withDiscipline(model, one),
  ]);
  const own = policyOf(system);
  const joins = system.stops.some(isLimited) ? sampling !== undefined : own === "mixed";
  return joins ? [...rivals, [own, model]] : rivals;
}

/** Judges each of `rivals`. One that a visit limit or the cart makes unstable gives that error instead. */
export function* judgeAll(
  draft: Draft,
  rivals: readonly [AnyPolicy, AnyModel][],
  objective: Objective,
  sampling?: Sampling,
): Work<{
  judged: (Judgement & { discipline: AnyPolicy })[];
  unstable: [AnyPolicy, Overloaded][];
}> {
  const [judged, unstable]: [(Judgement & { discipline: AnyPolicy })[], [AnyPolicy, Overloaded][]] =
    [[], []];
  for (const [k, [discipline, model]] of rivals.entries()) {
    try {
      const work = judge(prepare(draft, model, sampling), objective, sampling);
      judged.push(Object.assign(yield* followedBy(rivals.length - k - 1, work), { discipline }));
    } catch (error) {
      if (!(error instanceof Overloaded && sampling)) throw error;
      unstable.push([discipline, error]);
    }
  }
  return { judged, unstable };
}

export function* compareWork(
  draft: Draft,
  objective: Objective,
  sampling?: Sampling,
): Work<Comparison<AnyModel>> {
  const { measure } = objective;
  const { judged, unstable } = yield* judgeAll(
    draft,
    rivalsOf(draft, sampling),
    objective,
    sampling,
  );
  if (judged.length === 0) throw unstable[0][1];
  const { winner, standings } = rank(judged, objective);
  const results = judged.map(
    ({ discipline, value, solution, basis, sampled, simulation, replay }, k) => {
      const { excess, excessInterval, tooClose } = standings[k];
      return {
        discipline,
        value,
        excess: excess > tieWidth(measure) ? excess : 0,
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
  const names = listOf(
    close.map(({ discipline }) => POLICY_LABELS[discipline].toLowerCase()),
    "and",
  );
  const warnings = [
    ...draft.warnings,
    ...(judged[winner].replay?.warnings ?? []),
    ...judged.flatMap((one) => one.warnings),
    ...unstable.map(
      ([policy, { message }]) => `${POLICY_LABELS[policy]} service is left out: ${message}`,
    ),
    ...(close.length > 1
      ? [
          `Between ${names} service it is too close to call. More ${sampling?.playlist ? "replications" : "batches"} may tell them apart.`,
        ]
      : []),
  ];
  const exact = judged.every(({ basis }) => basis === "exact");
  const others = results.filter((_, k) => k !== winner).map(({ excess }) => excess);
  const comparison = {
    ...judgedBy(objective, draft.model),
    results,
    best: results[winner].discipline,
    margin: others.length > 0 ? Math.min(...others) : 0,
    ...(!exact && { tooClose: close.length > 1 }),
    warnings: [...new Set(warnings)],
    assumptions: exact ? assumptionsFor(draft, measure) : draft.assumptions,
  };
  return reportable(comparison, () => comparisonReport(comparison));
}

/**
 * Sets the disciplines side by side, and names the best. Each is solved if it can be and simulated
 * if not, or with `orders` replayed.
 *
 * @example
 * compare(paperModel("a")).best; // "locally-gated"
 * compare(paperModel("a"), { of: "delivery" }).best; // "globally-gated"
 * compare({ ...paperModel("a", 0.5), cart: 4 }).tooClose;
 */
export function compare(model: Model, options?: CompareOptions<AnyMeasure>): Comparison;
export function compare(
  model: AnyModel,
  options?: CompareOptions<AnyMeasure>,
): Comparison<AnyModel>;
export function compare(model: Model, options?: CompareOptions<AnyMeasure>): Comparison;
export function compare(
  model: AnyModel,
  options: CompareOptions<AnyMeasure> = {},
): Comparison<AnyModel> {
  checkOptions(options, [...OBJECTIVE_OPTIONS, ...REPLAYING_OPTIONS, ...CONTROL_OPTIONS]);
  const draft = options.orders === undefined ? compile(model) : draftOf(model);
  return finish(compareWork(draft, objectiveOf(options), samplingOf(options, draft)), options);
}
