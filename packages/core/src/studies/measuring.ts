import type { ExactDistribution } from "../distribution/exact";
import type { Compiled } from "../model/system";
import type { Measure } from "../input/measure";
import { ExactSolution } from "../solve/solve";
import type { Work } from "../work/work";

/** A measure's value, with a warning if it is less exact than usual. */
export interface Measured {
  value: number;
  warnings: string[];
}

export function* measureOf(sojourn: ExactDistribution, measure: Measure): Work<Measured> {
  if (measure === "mean") return { value: sojourn.mean, warnings: [] };
  if (measure === "variance") return { value: yield* sojourn.varianceWork(), warnings: [] };
  const estimates = yield* sojourn.estimateWork("quantile", [measure.quantile]);
  const warnings = sojourn.shortfall("quantile", [measure.quantile], estimates);
  return { value: estimates[0].value, warnings };
}

export function measureModel(compiled: Compiled, measure: Measure): Work<Measured> {
  return measureOf(new ExactSolution(compiled).sojourn, measure);
}
