import { checkOptions } from "../input/checks";
import { withDiscipline } from "../model/edit";
import { EXACT_DISCIPLINES, type Model } from "../model/model";
import { compile, type Compiled, revise } from "../model/system";
import { formatPercent, type Report, reportable } from "../text/report";
import { type Policy, POLICY_LABELS, policyOf } from "../model/labels";
import type { Solution } from "../solve/solution";
import { ExactSolution } from "../solve/solve";
import { type Control, CONTROL_OPTIONS, finish, type Work } from "../work/work";
import {
  assumptionsFor,
  checkMeasure,
  indexOfBest,
  type Measure,
  measureLabel,
  tieWidth,
} from "../input/measure";
import { measureOf } from "./measuring";

export interface CompareOptions extends Control {
  /** "mean" by default. */
  measure?: Measure;
}

export interface Contender {
  discipline: Policy;
  value: number;
  /** How much worse than the best it is, as a share of the best. */
  excess: number;
  solution: Solution;
}

export interface Comparison {
  measure: Measure;
  /** The three exact disciplines, then the model as given if its queues mix them. */
  results: Contender[];
  best: Policy;
  /** The runner-up's excess. Zero in a tie. */
  margin: number;
  warnings: string[];
  assumptions: string[];
}

function comparisonReport({ measure, results, best, warnings, assumptions }: Comparison): Report {
  const rows = results.map(({ discipline, value, excess }) => [
    POLICY_LABELS[discipline],
    value,
    { value: excess, text: excess === 0 ? "best" : `+${formatPercent(excess)}` },
  ]);
  const columns = ["Discipline", measureLabel(measure), "Against the best"];
  const highlight = results.findIndex(({ discipline }) => discipline === best);
  return { tables: [{ columns, rows, highlight }], warnings, notes: assumptions };
}

/** The model under each exact discipline, and as given if it is a mix that can be solved. */
export function contendersOf(compiled: Compiled): Compiled[] {
  const { model, system } = compiled;
  const pure = EXACT_DISCIPLINES.map((discipline) =>
    revise(compiled, withDiscipline(model, discipline)),
  );
  const solvableMix = policyOf(system) === "mixed" && !system.disciplines.includes("k-limited");
  return solvableMix ? [...pure, compiled] : pure;
}

export function* compareWork(compiled: Compiled, measure: Measure): Work<Comparison> {
  const warnings = [...compiled.warnings];
  if (compiled.system.disciplines.includes("k-limited")) {
    warnings.push(
      "The model's own k-limited service has no exact answer and is left out. Simulate it.",
    );
  }
  const solutions = contendersOf(compiled).map((contender) => new ExactSolution(contender));
  const values: number[] = [];
  for (const { sojourn } of solutions) {
    const measured = yield* measureOf(sojourn, measure);
    values.push(measured.value);
    warnings.push(...measured.warnings);
  }
  const winner = indexOfBest(values, measure);
  const results = solutions.map((solution, k) => {
    const excess = values[k] / values[winner] - 1;
    return {
      discipline: solution.discipline,
      value: values[k],
      excess: excess > tieWidth(measure) ? excess : 0,
      solution,
    };
  });
  const comparison = {
    measure,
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
 */
export function compare(model: Model, options: CompareOptions = {}): Comparison {
  checkOptions(options, ["measure", ...CONTROL_OPTIONS]);
  return finish(compareWork(compile(model), checkMeasure(options.measure)), options);
}
