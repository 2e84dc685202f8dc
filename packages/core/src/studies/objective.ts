import type { Regime } from "../asymptotics/limit";
import { reject } from "../input/errors";
import {
  type BatchTime,
  checkBatchTime,
  checkMeasure,
  type Measure,
  ofClass,
  percentileLabel,
  timeName,
  timeSymbol,
} from "../input/measure";
import type { Solution } from "../solve/solution";
import type { Cell } from "../text/report";
import { quote } from "../text/wording";
import { asTime, asVariance, type Timed, unitOf } from "../text/units";

/** A measure of your own: any number that a solution gives. Less is better. For a model that is simulated or replayed, it should read only what an `Answer` has, or a simulation's `queues`. */
export type MeasureFunction = (solution: Solution) => number;

export type AnyMeasure = Measure | MeasureFunction;

/** How a study or a search is told what to judge by. */
export interface ObjectiveOptions<Measures = Measure> {
  /** "mean" by default. */
  measure?: Measures;
  /** The time that is measured. "sojourn" by default. A function chooses for itself. */
  of?: BatchTime;
  /** The class of batches whose time that is. All batches by default. */
  class?: string;
  /** What tables and figures call the measure. */
  label?: string;
}

/** What a result was judged by. */
export interface Judged extends Timed {
  /** As it was given, so a function where that was one. */
  measure: Measure;
  /** Not set for a function. */
  of?: BatchTime;
  /** Each is set if one was given. */
  class?: string;
  label?: string;
  limit?: Regime;
}

/** Those options, validated. */
export interface Objective {
  measure: AnyMeasure;
  of: BatchTime;
  class?: string;
  label?: string;
  limit?: Regime;
  /** Whether an exact percentile may be found to fewer digits, which is quicker. It then has an `error`. */
  rough?: boolean;
}

export const OBJECTIVE_OPTIONS = ["measure", "of", "class", "label"] as const;

export function objectiveOf(options: ObjectiveOptions<AnyMeasure>): Objective {
  const { measure, of, label } = options;
  for (const key of ["class", "label"] as const) {
    if (options[key] !== undefined && typeof options[key] !== "string") {
      reject(key, `is ${quote(options[key])}. Use text in quotes.`);
    }
  }
  if (typeof measure === "function" && options.class !== undefined) {
    reject(
      "class",
      `is ${quote(options.class)}, but the measure is a function. Remove it, and let the function read solution.classes.`,
    );
  }
  if (typeof measure === "function" && of !== undefined) {
    const remedy = "Remove it, and let the function read solution.sojourn or solution.delivery.";
    reject("of", `is ${quote(of)}, but the measure is a function. ${remedy}`);
  }
  return {
    measure: typeof measure === "function" ? measure : checkMeasure(measure),
    of: checkBatchTime(of),
    class: options.class,
    label,
  };
}

export function judgedBy(
  { measure, of, class: name, label, limit }: Objective,
  model?: Timed,
): Judged {
  return {
    ...unitOf(model),
    measure: measure as Measure,
    ...(typeof measure !== "function" && { of }),
    ...(name !== undefined && { class: name }),
    ...(label !== undefined && { label }),
    ...(limit && { limit }),
  };
}

const IN_A_LIMIT: Record<Regime, string> = {
  "heavy-traffic": "in heavy traffic, with times scaled by 1 − ρ",
  "light-traffic": "in light traffic",
  "long-switchovers": "with long switch-overs, with times scaled by 1/s",
};

/** Such as "Mean delivery time". */
export function labelOf(judged: Judged | (Objective & Timed)): string {
  const { measure, of = "sojourn", class: name, label, timeUnit, limit } = judged;
  if (label !== undefined) return label;
  if (limit) return `${labelOf({ ...judged, limit: undefined })} ${IN_A_LIMIT[limit]}`;
  if (typeof measure === "function") return "Your measure";
  if (typeof measure === "object") {
    return ofClass(`${percentileLabel(measure.quantile)} of ${timeSymbol(of, timeUnit)}`, name);
  }
  return ofClass(
    `${measure === "mean" ? "Mean" : "Variance of the"} ${timeName(of, timeUnit).toLowerCase()}`,
    name,
  );
}

/** A value of the measure, in words if its model has a unit. What a function gives may be no time. */
export function asMeasured(cell: Cell, { measure, timeUnit }: Judged): Cell {
  if (typeof measure === "function") return cell;
  return (measure === "variance" ? asVariance : asTime)(cell, timeUnit);
}

/** Values this close, relatively, differ by rounding alone. */
export function tieWidth(measure: AnyMeasure): number {
  return measure === "mean" ? 1e-11 : typeof measure === "object" ? 1e-7 : 1e-9;
}

/** How much worse than `best` a value is, as a share of it. A function's values may be negative. */
export function excessOver(best: number, value: number): number {
  return value === best ? 0 : (value - best) / Math.abs(best);
}

/** The index of the least value; of the first, where rounding alone tells them apart. */
export function indexOfBest(values: readonly number[], measure: AnyMeasure): number {
  const least = Math.min(...values);
  return values.findIndex((value) => excessOver(least, value) <= tieWidth(measure));
}
