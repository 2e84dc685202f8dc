// The answers about a promise. Each gives one card of the Decide tab.
import type { AnyModel, Staffing } from "@sojourn/core";
import {
  asRate,
  capacityWork,
  counted,
  type ExactDistribution,
  fewestServersWork,
  formatCell,
  formatPercent,
  InputError,
  periodOf,
  rounded,
  type TimeEstimates,
  timeText,
  totalRate,
  withInterval,
} from "@sojourn/core/internal";
import type { Verdict } from "../contract";
import { termsOf } from "../terms";
import type { Task } from "../compute/memo";
import { type Outcome, outcomeOf, type ServiceLevel } from "./promise";
import { replayed } from "./replay";
import { judged, measuredText, type TabContext } from "./context";

export type Answer = Omit<Verdict, "label"> & { warnings?: readonly string[] };
type Promised = Required<ServiceLevel>;

const TONES: Record<Outcome, Verdict["tone"]> = {
  Kept: "good",
  Missed: "bad",
  "Too close to call": undefined,
};

/** Rounded down, so that a share which misses a promise never reads as keeping it. */
function shareText(share: number, estimated: boolean): string {
  if (share > 0.9999) return "Over 99.99%";
  const scale = estimated && share < 0.99 ? 100 : share > 0.99 ? 1e4 : 1e3;
  return `${estimated ? "About " : ""}${rounded((100 * Math.floor(scale * share + 1e-9)) / scale)}%`;
}

export function* whetherKept(ctx: TabContext, model: AnyModel, promise: Promised): Task<Answer> {
  const { of } = ctx.options;
  const { quantile, target } = promise;
  const now = yield* judged(ctx, model, { quantile });
  const exact = now.solution[of] as ExactDistribution;
  const share = now.simulation
    ? now.simulation[of].cdf(target)
    : (yield* ctx.memo.get("Judging the promise", [model, of, promise], () =>
        exact.estimateWork("cdf", [target], {}),
      ))[0].value;
  const unit = ctx.compiled.model.timeUnit;
  const value = outcomeOf(now, target);
  const reached = shareText(share, Boolean(now.interval));
  const detail = `${reached} within ${timeText(target, unit)}\n${rounded(100 * quantile)}% within ${measuredText(now, unit)}`;
  return { value, detail, tone: TONES[value], warnings: now.warnings };
}

/** Runs `task`, but returns undefined if it finds the target unreachable. */
function* withinReach<Result>(task: Task<Result>): Task<Result | undefined> {
  try {
    return yield* task;
  } catch (error) {
    if (error instanceof InputError && error.problems[0].field === "target") return undefined;
    throw error;
  }
}

const outOfReach = ({ compiled }: TabContext): Answer => ({
  value: "Out of reach",
  detail: `Even with no other ${termsOf(compiled.model).orders} it takes too long`,
  tone: "bad",
});

export function* mostOrders(ctx: TabContext, model: AnyModel, promise: Promised): Task<Answer> {
  const { quantile, target } = promise;
  const { of, seed } = ctx.options;
  const { system } = ctx.compiled;
  const options = { target, measure: { quantile }, of, seed };
  const found = yield* withinReach(
    ctx.memo.get("Finding the most orders", [{ ...model, arrivalRate: 0 }, options], () =>
      capacityWork(model, options),
    ),
  );
  if (!found) return outOfReach(ctx);
  const { arrivalRate, arrivalRateInterval: interval, load, warnings } = found;
  const unit = model.timeUnit;
  const count = arrivalRate * (unit ? periodOf(unit).length : 1);
  const step = Math.min(1, 10 ** (Math.floor(Math.log10(count)) - (unit ? 2 : 3)));
  const value = interval
    ? formatCell(asRate(withInterval(arrivalRate, interval), { timeUnit: unit })).replace(
        / orders? .*/,
        "",
      )
    : (Math.floor(count / step) * step).toLocaleString("en-US", { maximumSignificantDigits: 12 });
  const ratio = arrivalRate / totalRate(system);
  const against =
    ratio >= 2
      ? `${rounded(ratio, 2)} times as many as now`
      : `${formatPercent(Math.abs(ratio - 1), 2)} ${ratio < 1 ? "fewer" : "more"} than now`;
  return { value, detail: `${against}\nAt a load of ${rounded(load, 3)}`, warnings };
}

function staffing(
  ctx: TabContext,
  model: AnyModel,
  { quantile, target }: Promised,
  replay: boolean,
): Task<Staffing | undefined> {
  const { orders, memo } = ctx;
  const { of, seed } = ctx.options;
  const options = { target, measure: { quantile }, of, seed };
  return withinReach(
    memo.get(
      "Counting the pickers",
      [{ ...model, servers: 0, ...(replay && { arrivalRate: 0 }) }, options, replay],
      () => fewestServersWork(model, { ...options, ...(replay && { orders }) }),
    ),
  );
}

/** A further line of a card, if orders were dealt out at random only because no dispatch was chosen. */
function byLeastWork({ leastWork }: Staffing, model: AnyModel): string {
  if (!leastWork) return "";
  return `\n${leastWork.servers}${leastWork.tooClose ? ", or perhaps fewer," : ""} if each ${termsOf(model).order} goes to the least busy`;
}

export function* fewestPickers(ctx: TabContext, model: AnyModel, promise: Promised): Task<Answer> {
  const found = yield* staffing(ctx, model, promise, false);
  if (!found) return outOfReach(ctx);
  const time = measuredText(found, model.timeUnit);
  const detail = `Now ${model.servers ?? 1}\nWith ${found.servers}: ${rounded(100 * promise.quantile)}% within ${time}${byLeastWork(found, model)}`;
  return { value: String(found.servers), detail, warnings: found.warnings };
}

export function* onRealDays(ctx: TabContext, model: AnyModel, promise: Promised): Task<Answer> {
  const replay = yield* replayed(ctx);
  const estimates = replay[ctx.options.of] as unknown as TimeEstimates;
  const { value, interval } = estimates.measure({ quantile: promise.quantile });
  const time = { value, interval: replay.replications > 1 ? interval : undefined };
  const outcome = outcomeOf(time, promise.target);
  const share = shareText(estimates.cdf(promise.target), replay.replications > 1);
  const found = yield* staffing(ctx, model, promise, true);
  const needs = found
    ? `It takes ${counted(found.servers, termsOf(model).server)}${byLeastWork(found, model)}`
    : "No number of pickers is enough";
  return {
    value: outcome,
    detail: `${share} within ${timeText(promise.target, replay.timeUnit)}\n${needs}`,
    tone: TONES[outcome],
    warnings: [...replay.warnings, ...(found?.tooClose ? found.warnings.slice(-1) : [])].map(
      (text) => `In the replay: ${text}`,
    ),
  };
}
