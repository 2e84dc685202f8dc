import { rateText } from "@sojourn/core/internal";
import { plotReplay } from "../../figures/replay";
import type { Task } from "../compute/memo";
import { pointsOf, report, type Tab, type TabContent, type TabContext } from "./context";
import { hasOwnOrders } from "./orders";
import { REPLAYED } from "./promise";
import { replayed } from "./real-days";

const OTHER_ORDERS =
  "The model's kinds of order are not the file's. The replay, and any steady state beside it, have the file's.";

function* build(ctx: TabContext): Task<TabContent> {
  const replay = yield* replayed(ctx, { steady: true });
  const { tables, warnings, notes = [] } = report(replay);
  const spansHours = replay.hours.filter(({ orders }) => orders > 0).length > 1;
  const show = ctx.options.replayBy || (spansHours ? "hour" : "day");
  const own = replay.arrivalRate;
  const differs = own !== null && Math.abs(ctx.demand / own - 1) > 0.005;
  const [ownRate, setRate] = [own ?? 0, ctx.demand].map((rate) => rateText(rate, replay));
  const remark = `The replay, and any steady state beside it, have the file's own ${ownRate}, and not the ${setRate} set above.`;
  const [overview, sojourn, delivery, ...periods] = tables;
  const times = ctx.options.of === "delivery" ? [delivery, sojourn] : [sojourn, delivery];
  const mismatches = [...(differs ? [remark] : []), ...(hasOwnOrders(ctx) ? [] : [OTHER_ORDERS])];
  const figure = plotReplay({ ...replay, assumptions: [] }, { show });
  return {
    figures: [figure],
    reports: [
      { tables: [...times, overview, ...periods], warnings: [...mismatches, ...warnings!], notes },
    ],
    data: [pointsOf(figure)],
  };
}

const VIEWS = { "": "By hour or day", hour: "By hour", day: "By day", backlog: "Backlog" };

export const replayTab: Tab = {
  label: "Replay",
  inputs: [...REPLAYED, "replayBy"],
  applies: ({ timed }) => timed,
  controls: () => [{ label: "Replay shown", option: "replayBy", choices: VIEWS }],
  needsFile: true,
  takesOverload: true,
  build,
};
