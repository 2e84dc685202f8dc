import type { FittedTime } from "@sojourn/core";
import { asTime, calibrateWork, formatCell, timeText, withInterval } from "@sojourn/core/internal";
import { plotCalibration } from "../../figures/calibration";
import type { Task } from "../compute/memo";
import { orMessage, report, type Tab, type TabContent, type TabContext } from "./context";
import { replayKey } from "./real-days";

const VERDICTS = {
  fits: { value: "Fits", tone: "good" },
  "does-not-fit": { value: "Does not fit", tone: "bad" },
  inconclusive: { value: "Inconclusive" },
} as const;

function* build(ctx: TabContext): Task<TabContent> {
  const { model, orders, memo } = ctx;
  if (ctx.file!.moves > 0) {
    const why =
      "The file's times were recorded before the products were moved, so they say nothing about this layout. To fit the times, undo the moves.";
    return { figures: [], reports: [{ tables: [], warnings: [why] }] };
  }
  const { doneIs: of, rosterWorked, seed } = ctx.options;
  const options = { of, seed, roster: (rosterWorked && ctx.roster) || undefined };
  const found = yield* orMessage(
    memo.get("Fitting the times", [replayKey(ctx, model), options], () =>
      calibrateWork(model, orders!, options),
    ),
  );
  if (typeof found === "string") {
    return { figures: [], reports: [{ tables: [], warnings: [found] }] };
  }
  const { pick, walk, timeUnit, summary, assumptions } = found;
  const card = (
    label: string,
    { mean, interval, before }: FittedTime,
  ): { label: string; value: string; detail: string } => ({
    label,
    value: formatCell(asTime(withInterval(mean, interval), timeUnit)),
    detail: `The model has ${timeText(before, timeUnit)}`,
  });
  const isInUse = [pick, walk].every(
    ({ mean, interval, before }) => Math.abs(mean - before) <= (interval.high - mean) / 2,
  );
  // The fit may be an earlier model's, with other traffic or batches.
  const { queues, route, travel } = found.model;
  const fitted = { ...model, queues, route, travel, timeUnit };
  const said = [summary, ...orders!.warnings];
  return {
    verdicts: [
      {
        label: "With the fitted times, on later days",
        ...VERDICTS[found.verdict],
        detail: summary,
        assumes: assumptions[0].replace(/, with \S+ dispatch.*/, "."),
      },
      card("A pick", pick),
      card("Walking a round", walk),
    ],
    offers: isInUse ? [] : [{ id: "times", label: "Use the fitted times" }],
    proposals: { times: { model: JSON.parse(JSON.stringify(fitted)) } },
    figures: [plotCalibration(found, { title: "" })],
    reports: [
      {
        tables: report(found).tables.slice(2),
        warnings: found.warnings.filter((text) => !said.includes(text)),
        notes: assumptions.slice(1),
      },
    ],
  };
}

const EVENTS = { sojourn: "Done at the last pick", delivery: "Done at the drop-off" };

export const calibrationTab: Tab = {
  label: "Observed",
  inputs: ["model", "orders", "roster", "doneIs", "rosterWorked", "seed"],
  applies: ({ observed }) => observed,
  controls: ({ hasRoster }) => [
    { label: "What the file records", option: "doneIs", choices: EVENTS },
    hasRoster && { label: "The roster was worked", option: "rosterWorked" },
  ],
  needsFile: true,
  takesOverload: true,
  build,
};
