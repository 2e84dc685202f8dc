import { checkNumber, SECONDS_IN } from "@sojourn/core/internal";
import { boundsOf, type Measured, type TabContext } from "./context";

/** The promise: the `quantile` of the time is at most `target`, in the model's unit, once set. */
export interface ServiceLevel {
  quantile: number;
  target?: number;
}

export function promiseOf({ options, compiled }: TabContext): ServiceLevel {
  const { percent, within, withinUnit } = options;
  const { timeUnit } = compiled.model;
  checkNumber(
    "The promise's percentage",
    percent,
    "a number from 1 to 99.99",
    (x) => x >= 1 && x <= 99.99,
  );
  const quantile = Number((percent / 100).toPrecision(12));
  if (within === "") return { quantile };
  checkNumber("The promise's time", within, "a number above 0", (x) => x > 0 && x < 1e15);
  return {
    quantile,
    target: timeUnit ? (within * SECONDS_IN[withinUnit]) / SECONDS_IN[timeUnit] : within,
  };
}

export type Outcome = "Kept" | "Missed" | "Too close to call";

export function outcomeOf(time: Measured, target: number): Outcome {
  const { low, high } = boundsOf(time);
  return high <= target ? "Kept" : low > target ? "Missed" : "Too close to call";
}
