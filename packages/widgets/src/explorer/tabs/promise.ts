import type { PromiseOptions } from "@sojourn/core";
import { checkNumber, SECONDS_IN } from "@sojourn/core/internal";
import { PROMISE_KEYS } from "../document";
import { boundsOf, type Measured, type TabContext } from "./context";

/** The inputs of whatever replays the order file. */
export const REPLAYED = ["model", "orders", "roster", "seed", ...PROMISE_KEYS] as const;

export interface ServiceLevel {
  /** The share that is promised. */
  quantile: number;
  /** Set if one time is promised to all: in the model's unit. Only that can be judged in the steady state. */
  target?: number;
  /** Set once the promise is complete: what a replay takes. */
  replayed?: PromiseOptions;
}

export function promiseOf({ options, model, orders }: TabContext): ServiceLevel {
  const { percent, promiseBy, within, withinUnit, classWithin, placedBy, dueAt } = options;
  const { timeUnit } = model;
  const wanted = "a number from 1 to 99.99";
  checkNumber("The promise's percentage", percent, wanted, (x) => x >= 1 && x <= 99.99);
  const quantile = Number((percent / 100).toPrecision(12));
  const inUnit = (time: unknown, field: string): number =>
    checkNumber(field, time, "a number above 0", (x) => x > 0 && x < 1e15) *
    (timeUnit ? SECONDS_IN[withinUnit] / SECONDS_IN[timeUnit] : 1);
  if (promiseBy === "due") return { quantile, replayed: {} };
  if (promiseBy === "within" && within === "") return { quantile };
  const classes = new Set(orders?.arrivals && orders.model.batches.map((batch) => batch.class));
  const own = Object.entries(classWithin)
    .filter(([name, time]) => time !== "" && classes.has(name))
    .map(([name, time]) => [name, { target: inUnit(time, `The time promised for ${name}`) }]);
  const general =
    promiseBy === "cutoff"
      ? { cutoff: `${placedBy}=${dueAt}` }
      : { target: inUnit(within, "The promise's time") };
  return {
    quantile,
    target: own.length > 0 ? undefined : general.target,
    replayed: { ...general, ...(own.length > 0 && { promises: Object.fromEntries(own) }) },
  };
}

export type Outcome = "Kept" | "Missed" | "Too close to call";

export function outcomeOf(time: Measured, target: number): Outcome {
  const { low, high } = boundsOf(time);
  return high <= target ? "Kept" : low > target ? "Missed" : "Too close to call";
}

export const TONES = { Kept: "good", Missed: "bad", "Too close to call": undefined } as const;
