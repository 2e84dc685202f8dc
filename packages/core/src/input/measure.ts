import { checkOptions, checkProbability } from "./checks";
import { reject } from "./errors";
import { quote, rounded, suggest } from "../text/wording";

/** What to judge the batch sojourn time by. */
export type Measure = "mean" | "variance" | { quantile: number };

export function checkMeasure(measure: unknown = "mean"): Measure {
  if (measure === "mean" || measure === "variance") return measure;
  if (typeof measure !== "object") {
    const remedy = `${suggest(measure, ["mean", "variance"])} For a percentile, use { quantile: 0.95 }.`;
    reject("measure", `is ${quote(measure)}. ${remedy}`);
  }
  checkOptions(measure, ["quantile"]);
  return {
    quantile: checkProbability("measure.quantile", (measure as { quantile: unknown }).quantile),
  };
}

/** Such as "95th percentile". */
export function percentileLabel(probability: number): string {
  const percent = rounded(100 * probability, 8);
  const ending = /(?<!1)([123])$/.exec(percent)?.[1];
  return `${percent}${["th", "st", "nd", "rd"][Number(ending ?? 0)]} percentile`;
}

export function measureLabel(measure: Measure): string {
  if (typeof measure === "object") return `${percentileLabel(measure.quantile)} of T`;
  return measure === "mean" ? "Mean batch sojourn time" : "Variance of the batch sojourn time";
}

/** Means never rest on an assumed shape. */
export function assumptionsFor(
  { assumptions }: { assumptions: string[] },
  measure: Measure,
): string[] {
  return measure === "mean" ? [] : assumptions;
}

/** Values this close, relatively, differ by rounding alone. */
export function tieWidth(measure: Measure): number {
  return measure === "mean" ? 1e-11 : measure === "variance" ? 1e-9 : 1e-7;
}

/** The index of the least value; of the first, where rounding alone tells them apart. */
export function indexOfBest(values: readonly number[], measure: Measure): number {
  const least = Math.min(...values);
  return values.findIndex((value) => value <= least * (1 + tieWidth(measure)));
}
