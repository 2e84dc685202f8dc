import { quote, rounded, suggest } from "../text/wording";
import { checkChoice, checkOptions, checkProbability } from "./checks";
import { reject } from "./errors";

/** What to judge a time by. */
export type Measure = "mean" | "variance" | { quantile: number };

/** One of a batch's two times: until its last customer is served, or until it is dropped off. */
export type BatchTime = "sojourn" | "delivery";

export const BATCH_TIMES = ["sojourn", "delivery"] as const;

export const TIME_NAMES = { sojourn: "Batch sojourn time", delivery: "Delivery time" };
export const TIME_SYMBOLS = { sojourn: "T", delivery: "D" };

export function checkBatchTime(of: unknown = "sojourn"): BatchTime {
  return checkChoice("of", of, BATCH_TIMES);
}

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
