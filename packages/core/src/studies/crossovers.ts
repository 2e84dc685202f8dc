import { checkOptions } from "../input/checks";
import { withDiscipline } from "../model/edit";
import type { AnyModel } from "../model/model";
import { EXACT_DISCIPLINES } from "../model/model";
import { compile, requireExact, revise } from "../model/system";
import { tabulate } from "../numerics/arrays";
import { type Report, reportable } from "../text/report";
import { type Policy, POLICY_LABELS } from "../model/labels";
import { rounded } from "../text/wording";
import { finish, type Work } from "../work/work";
import { type AnyMeasure, type Judged, judgedBy, labelOf, objectiveOf } from "./objective";
import { STUDY_OPTIONS, type StudyOptions, type Sweep, sweepWork } from "./sweep";

export interface Crossover {
  load: number;
  /** The best discipline just below this load. */
  from: Policy;
  /** The best just above it. */
  to: Policy;
}

export interface Crossovers extends Judged {
  /** The lowest and highest load examined. */
  range: [number, number];
  /** The best discipline at the lowest load. */
  first: Policy;
  changes: Crossover[];
  warnings: string[];
  assumptions: string[];
}

function crossoversReport(result: Crossovers): Report {
  const { range, first, changes, warnings, assumptions } = result;
  const ends = [range[0], ...changes.map(({ load }) => load), range[1]].map((load) => ({
    value: load,
    text: rounded(load, 5),
  }));
  const rows = [first, ...changes.map(({ to }) => to)].map((best, k) => [
    ends[k],
    ends[k + 1],
    POLICY_LABELS[best],
  ]);
  const table = {
    title: `${labelOf(result)}, by load`,
    columns: ["From load", "To load", "Best discipline"],
    rows,
  };
  return { tables: [table], warnings, notes: assumptions };
}

export function* crossoversWork(
  model: AnyModel,
  options: StudyOptions<AnyMeasure> = {},
): Work<Crossovers> {
  checkOptions(options, STUDY_OPTIONS);
  const objective = objectiveOf(options);
  const { measure, of, label, disciplines = EXACT_DISCIPLINES } = options;
  const compiled = compile(model);
  requireExact(revise(compiled, withDiscipline(compiled.model, "exhaustive")).system);
  const at = (load: number[]): Work<Sweep> =>
    sweepWork(model, { load, measure, of, label, disciplines }) as Work<Sweep>;
  // A function may well ask for a percentile.
  const costly = typeof objective.measure !== "string";
  const [points, edge, width] = costly ? [24, 0.01, 1e-6] : [200, 0.001, 1e-10];
  // Chebyshev spacing: the curves turn fastest near no load and near saturation.
  const loads = tabulate(points + 1, (k) => 0.5 - (0.5 - edge) * Math.cos((Math.PI * k) / points));
  const { best, warnings, assumptions } = yield* at(loads);

  const changes: Crossover[] = [];
  for (let k = 0; k < points; k++) {
    // A third discipline may win in between, so go on from each change found.
    for (let [low, from] = [loads[k], best[k]]; from !== best[k + 1];) {
      let [high, to] = [loads[k + 1], best[k + 1]];
      while (high - low > width) {
        const middle = (low + high) / 2;
        const [winner] = (yield* at([middle])).best;
        if (winner === from) low = middle;
        else [high, to] = [middle, winner];
      }
      changes.push({ load: (low + high) / 2, from, to });
      [low, from] = [high, to];
    }
  }
  const result: Crossovers = {
    ...judgedBy(objective, compiled.model),
    range: [edge, 1 - edge],
    first: best[0],
    changes,
    warnings,
    assumptions,
  };
  return reportable(result, () => crossoversReport(result));
}

/**
 * The loads at which the best discipline changes: a scan of 201 loads (25 for a percentile or a function),
 * then bisection. A change that is undone between two scanned loads goes unseen.
 *
 * @example
 * crossovers(paperModel("c")).changes; // at 0.59172 and 0.95105
 */
export function crossovers(model: AnyModel, options: StudyOptions<AnyMeasure> = {}): Crossovers {
  return finish(crossoversWork(model, options), options);
}
