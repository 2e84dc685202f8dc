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
  timeText,
  withInterval,
} from "@sojourn/core/internal";
import type { Verdict } from "../contract";
import { termsOf } from "../terms";
import type { Task } from "../compute/memo";
import { outcomeOf, promiseOf, TONES } from "./promise";
import { FEW_REPLICATIONS, outcomeOfShare, promisedOrders, replayed, replayKey } from "./real-days";
import { judged, measuredText, type TabContext } from "./context";

export type Answer = Omit<Verdict, "label"> & { warnings?: readonly string[] };
export interface Promised {
  quantile: number;
  target: number;
}

/** Rounded down, so that a share which misses a promise never reads as keeping it. */
function shareText(share: number, estimated: boolean): string {
  if (share > 0.9999) return "Over 99.99%";
  const scale = estimated && share < 0.99 ? 100 : share > 0.99 ? 1e4 : 1e3;
  return `${estimated ? "About " : ""}${rounded((100 * Math.floor(scale * share + 1e-9)) / scale)}%`;
}

export function* whetherKept(ctx: TabContext, model: AnyModel, promise: Promised): Task<Answer> {
  const { of } = ctx.options;
  const { quantile, target } = promise;
  if (ctx.isOverloaded) {
    return { value: "Missed", detail: "Overloaded: the backlog grows without end", tone: "bad" };
  }
  const now = yield* judged(ctx, model, { quantile });
  const exact = now.solution[of] as ExactDistribution;
  const share = now.simulation
    ? now.simulation[of].cdf(target)
    : (yield* ctx.memo.get("Judging the promise", [model, of, promise], () =>
        exact.estimateWork("cdf", [target], model.timeUnit ? { tolerance: 1e-4 } : {}),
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

/** In each of the many runs of a simulated model. The card shows the interval that this leaves. */
const CAPACITY_BATCHES = 80_000;

export function* mostOrders(ctx: TabContext, model: AnyModel, promise: Promised): Task<Answer> {
  const { quantile, target } = promise;
  const { of, seed } = ctx.options;
  const options = { target, measure: { quantile }, of, seed, batches: CAPACITY_BATCHES };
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
  const ratio = arrivalRate / ctx.demand;
  const against =
    ratio >= 2
      ? `${rounded(ratio, 2)} times as many as now`
      : `${formatPercent(Math.abs(ratio - 1), 2)} ${ratio < 1 ? "fewer" : "more"} than now`;
  return { value, detail: `${against}\nAt a load of ${rounded(load, 3)}`, warnings };
}

/** With `replay`, for the file's own orders. */
function staffing(
  ctx: TabContext,
  model: AnyModel,
  { quantile, target }: Promised,
  replay?: { replications?: number },
): Task<Staffing | undefined> {
  const { memo } = ctx;
  const { of, seed } = ctx.options;
  const options = { target, measure: { quantile }, of, seed, ...replay };
  return withinReach(
    memo.get(
      "Counting the pickers",
      [replay ? replayKey(ctx, { ...model, servers: 0 }) : { ...model, servers: 0 }, options],
      () =>
        fewestServersWork(model, { ...options, ...(replay && { orders: promisedOrders(ctx) }) }),
    ),
  );
}

/** A further line of a card, if orders were dealt out at random only because no dispatch was chosen. */
function byLeastWork({ leastWork }: Staffing, model: AnyModel): string {
  if (!leastWork) return "";
  return `\n${leastWork.servers}${leastWork.tooClose ? ", or perhaps fewer," : ""} if each ${termsOf(model).order} goes to the least busy`;
}

export function* fewestPickers(ctx: TabContext, model: AnyModel, promise: Promised): Task<Answer> {
  const found = yield* staffing(ctx, model, promise);
  if (!found) return outOfReach(ctx);
  const time = measuredText(found, model.timeUnit);
  const detail = `Now ${model.servers ?? 1}\nWith ${found.servers}: ${rounded(100 * promise.quantile)}% within ${time}${byLeastWork(found, model)}`;
  return { value: String(found.servers), detail, warnings: found.warnings };
}

/** With a promise by the clock or by class, constant crews are tried up to this size. */
const LARGEST_CREW = 64;

/** The constant crew that the real days take, as a line of a card. */
export function* crewNeeded(ctx: TabContext, model: AnyModel): Task<Answer> {
  const { quantile, target } = promiseOf(ctx);
  const { server } = termsOf(model);
  const takes = (count: number): string =>
    `${ctx.roster ? "Without the roster, it" : "It"} takes ${counted(count, server)} all day`;
  if (target !== undefined) {
    const replications = Math.min(FEW_REPLICATIONS, (yield* replayed(ctx)).replications);
    let found = yield* staffing(ctx, model, { quantile, target }, { replications });
    if (found?.tooClose) found = yield* staffing(ctx, model, { quantile, target }, {});
    return {
      detail: found
        ? takes(found.servers) + byLeastWork(found, model)
        : `No number of ${server}s is enough`,
      warnings: found?.tooClose ? found.warnings.slice(-1) : [],
    };
  }
  let fewest = Infinity;
  for (let missed = 0, servers = 1; fewest - missed > 1 && servers <= LARGEST_CREW;) {
    const { onTime } = yield* replayed(ctx, { model: { ...model, servers }, roster: null });
    if (outcomeOfShare(onTime!, quantile) === "Kept") fewest = servers;
    else missed = servers;
    servers = fewest < Infinity ? (missed + fewest) >> 1 : 2 * servers;
  }
  return {
    detail: fewest < Infinity ? takes(fewest) : `Even ${LARGEST_CREW} ${server}s are not enough`,
  };
}
