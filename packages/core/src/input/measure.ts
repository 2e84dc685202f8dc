import { timeText, type TimeUnit } from "../text/units";
import { quote, rounded, suggest } from "../text/wording";
import { checkChoice, checkOptions, checkProbability } from "./checks";
import { reject } from "./errors";

/** The statistic by which a random time is judged. */
export type Measure = "mean" | "variance" | { quantile: number };

/** One of a batch's two times: until its last customer is served, or until it is dropped off. */
export type BatchTime = "sojourn" | "delivery";

export const BATCH_TIMES = ["sojourn", "delivery"] as const;

/** What a time is called: as in the paper, or in a user's words if the model names its unit. */
export function timeName(of: BatchTime, unit?: TimeUnit): string {
  return of === "delivery" ? "Delivery time" : unit ? "Completion time" : "Batch sojourn time";
}

/** The name of a time or a measure, with the class that it is about, if any. */
export const ofClass = (label: string, name?: string): string =>
  name === undefined ? label : `${label} (${name})`;

/** A time's name inside a phrase or a formula, such as "T" or "completion time". */
export function timeSymbol(of: BatchTime, unit?: TimeUnit): string {
  return unit ? timeName(of, unit).toLowerCase() : of === "delivery" ? "D" : "T";
}

export function meanSymbol(of: BatchTime, unit?: TimeUnit): string {
  return unit ? `the mean ${timeSymbol(of, unit)}` : `E[${timeSymbol(of)}]`;
}

/** Such as "P(T ≤ 5)", or "Share done within 20 min". */
export function withinLabel(of: BatchTime, time: number, unit?: TimeUnit): string {
  if (!unit) return `P(${timeSymbol(of)} ≤ ${time})`;
  return `Share ${of === "delivery" ? "delivered" : "done"} within ${timeText(time, unit)}`;
}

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
