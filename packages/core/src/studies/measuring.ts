import { reject } from "../input/errors";
import type { AnyModel } from "../model/model";
import type { Compiled } from "../model/system";
import type { Solution } from "../solve/solution";
import { ExactSolution } from "../solve/solve";
import { quote, rounded } from "../text/wording";
import { collectWarnings, type Work } from "../work/work";
import type { MeasureFunction, Objective } from "./objective";

/** A measure's value, with a warning if it is less exact than usual. */
export interface Measured {
  value: number;
  warnings: string[];
}

export function applied(measure: MeasureFunction, solution: Solution<AnyModel>): Measured {
  const { result: value, warnings } = collectWarnings(() => measure(solution as Solution));
  if (Number.isFinite(value)) return { value, warnings };
  const where = `${solution.discipline} service at load ${rounded(solution.load)}`;
  const remedy = "Make it give a finite number, such as solution.queues[0].wait.mean.";
  return reject("measure", `gave ${quote(value)} for ${where}. ${remedy}`);
}

export function* measureOf(solution: ExactSolution, { measure, of }: Objective): Work<Measured> {
  if (typeof measure === "function") return applied(measure, solution);
  const time = solution[of];
  if (measure === "mean") return { value: time.mean, warnings: [] };
  if (measure === "variance") return { value: yield* time.varianceWork(), warnings: [] };
  const estimates = yield* time.estimateWork("quantile", [measure.quantile]);
  const warnings = time.shortfall("quantile", [measure.quantile], estimates);
  return { value: estimates[0].value, warnings };
}

export function measureModel(compiled: Compiled, objective: Objective): Work<Measured> {
  return measureOf(new ExactSolution(compiled), objective);
}
