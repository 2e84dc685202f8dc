import type { Replay } from "@sojourn/core";
import { rateText, replayWork, totalRate } from "@sojourn/core/internal";
import { plotReplay } from "../../figures/replay";
import type { Task } from "../compute/memo";
import { hasOwnOrders, mismatchOf } from "./orders";
import { promiseOf } from "./promise";
import { report, type TabContext, type TabContent } from "./context";

const OTHER_ORDERS =
  "The model's kinds of order are not the file's. The replay, and the steady state beside it, have the file's.";

/** Replays the file's orders through the current model, with the promise's quantile and target. */
export function replayed(ctx: TabContext): Task<Replay> {
  const { orders, memo } = ctx;
  const { model } = ctx.compiled;
  const { of, seed } = ctx.options;
  const { quantile, target } = promiseOf(ctx);
  const options = { quantiles: [quantile], target, of, seed };
  const unused = { load: undefined, arrivalRate: undefined, batches: undefined };
  return memo.get("Replaying the orders", [{ ...model, ...unused }, options], () =>
    replayWork(model, orders!, options),
  );
}

export function* replayTab(ctx: TabContext): Task<TabContent> {
  const mismatch = mismatchOf(ctx);
  if (mismatch) return { figures: [], reports: [{ tables: [], warnings: [mismatch] }] };
  const replay = yield* replayed(ctx);
  const { tables, warnings, notes = [] } = report(replay);
  const spansHours = replay.hours.filter(({ orders }) => orders > 0).length > 1;
  const show = ctx.options.replayBy || (spansHours ? "hour" : "day");
  const [own, set] = [replay.arrivalRate, totalRate(ctx.compiled.system)];
  const differs = own !== null && Math.abs(set / own - 1) > 0.005;
  const [ownRate, setRate] = [own ?? 0, set].map((rate) => rateText(rate, replay));
  const remark = `The replay, and the steady state beside it, have the file's own ${ownRate}, and not the ${setRate} set above.`;
  const [overview, sojourn, delivery, ...periods] = tables;
  const times = ctx.options.of === "delivery" ? [delivery, sojourn] : [sojourn, delivery];
  const mismatches = [...(differs ? [remark] : []), ...(hasOwnOrders(ctx) ? [] : [OTHER_ORDERS])];
  return {
    figures: [plotReplay({ ...replay, assumptions: [] }, { show })],
    reports: [
      { tables: [...times, overview, ...periods], warnings: [...mismatches, ...warnings!], notes },
    ],
  };
}
