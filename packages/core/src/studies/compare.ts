import { checkOptions } from "../input/checks";
import type { Measure } from "../input/measure";
import { withDiscipline } from "../model/edit";
import { type Policy, POLICY_LABELS, policyOf } from "../model/labels";
import { type AnyModel, EXACT_DISCIPLINES, type Model } from "../model/model";
import { compile, type Compiled, isExact, revise } from "../model/system";
import type { Solution } from "../solve/solution";
import { ExactSolution } from "../solve/solve";
import { formatPercent, type Report, reportable } from "../text/report";
import { type Control, CONTROL_OPTIONS, finish, followedBy, type Work } from "../work/work";
import { measureOf } from "./measuring";
import {
  type AnyMeasure,
  assumptionsFor,
  excessOver,
  indexOfBest,
  type Judged,
  judgedBy,
  labelOf,
  type Objective,
  OBJECTIVE_OPTIONS,
  objectiveOf,
  type ObjectiveOptions,
  tieWidth,
} from "./objective";

export interface CompareOptions<Measures = Measure> extends ObjectiveOptions<Measures>, Control {}

export interface Contender<Solved extends AnyModel = Model> {
  discipline: Policy;
  value: number;
  /** How much worse than the best it is, as a share of the best. */
  excess: number;
  solution: Solution<Solved>;
}

export interface Comparison<Solved extends AnyModel = Model> extends Judged {
  /** The three exact disciplines, then the model as given if its stops mix them or have leads. */
  results: Contender<Solved>[];
  best: Policy;
  /** The runner-up's excess. Zero in a tie. */
  margin: number;
  warnings: string[];
  assumptions: string[];
}

function comparisonReport(comparison: Comparison<AnyModel>): Report {
  const { results, best, warnings, assumptions } = comparison;
  const rows = results.map(({ discipline, value, excess }) => [
    POLICY_LABELS[discipline],
    value,
    {
      value: excess,
      text: excess === 0 ? "best" : excess < Infinity ? `+${formatPercent(excess)}` : "worse",
    },
  ]);
  const columns = ["Discipline", labelOf(comparison), "Against the best"];
  const highlight = results.findIndex(({ discipline }) => discipline === best);
  return { tables: [{ columns, rows, highlight }], warnings, notes: assumptions };
}

/** The model under each exact discipline, and as given if it is a mix that can be solved. */
export function contendersOf(compiled: Compiled): Compiled[] {
  const { model, system } = compiled;
  const pure = EXACT_DISCIPLINES.map((discipline) =>
    revise(compiled, withDiscipline(model, discipline)),
  );
  const solvableMix = policyOf(system) === "mixed" && isExact(system);
  return solvableMix ? [...pure, compiled] : pure;
}

export function* compareWork(compiled: Compiled, objective: Objective): Work<Comparison<AnyModel>> {
  const { measure } = objective;
  const warnings = [...compiled.warnings];
  if (!isExact(compiled.system)) {
    warnings.push(
      "The model's own k-limited service has no exact answer and is left out. Simulate it.",
    );
  }
  const solutions = contendersOf(compiled).map((contender) => new ExactSolution(contender));
  const values: number[] = [];
  for (const solution of solutions) {
    const measured = yield* followedBy(
      solutions.length - values.length - 1,
      measureOf(solution, objective),
    );
    values.push(measured.value);
    warnings.push(...measured.warnings);
  }
  const winner = indexOfBest(values, measure);
  const results = solutions.map((solution, k) => {
    const excess = excessOver(values[winner], values[k]);
    return {
      discipline: solution.discipline,
      value: values[k],
      excess: excess > tieWidth(measure) ? excess : 0,
      solution,
    };
  });
  const comparison = {
    ...judgedBy(objective),
    results,
    best: results[winner].discipline,
    margin: Math.min(...results.filter((_, k) => k !== winner).map(({ excess }) => excess)),
    warnings,
    assumptions: assumptionsFor(compiled, measure),
  };
  return reportable(comparison, () => comparisonReport(comparison));
}

/**
 * Solves a model under every exact discipline and names the best.
 *
 * @example
 * compare(paperModel("a")).best; // "locally-gated"
 * compare(paperModel("a"), { of: "delivery" }).best; // "globally-gated"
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
  checkOptions(options, [...OBJECTIVE_OPTIONS, ...CONTROL_OPTIONS]);
  return finish(compareWork(compile(model), objectiveOf(options)), options);
}
