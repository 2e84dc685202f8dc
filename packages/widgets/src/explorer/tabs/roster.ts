import type { CheapestRoster, Shift } from "@sojourn/core";
import {
  cheapestRosterWork,
  type CheckedShift,
  checkShifts,
  constantCrew,
  hoursOnDuty,
  sum,
  formatCell,
  onTimeCell,
  rounded,
  sequences,
} from "@sojourn/core/internal";
import { plotRoster } from "../../figures/roster";
import type { Task } from "../compute/memo";
import type { Verdict } from "../contract";
import { note, orMessage, report, type Tab, type TabContent, type TabContext } from "./context";
import { promiseOf, REPLAYED } from "./promise";
import { ownWarnings, promisedOrders, realVerdict, replayed, replayKey } from "./real-days";

function cheapest(ctx: TabContext): Task<CheapestRoster> {
  const { of, seed } = ctx.options;
  const { quantile: share, replayed: promise } = promiseOf(ctx);
  const options = { ...promise, share, of, seed };
  return ctx.memo.get("Finding the cheapest roster", [replayKey(ctx, ctx.model), options], () =>
    cheapestRosterWork(ctx.model, promisedOrders(ctx), options),
  );
}

function cardOf({ pickerHours, onTime, heldOut, proved, roster }: CheapestRoster): Verdict {
  const shifts = roster
    .filter(({ pickers }) => pickers > 0)
    .map(({ days, start, end, pickers }) => `${pickers} on ${days} ${start}-${end}`);
  const lines = [
    ...(shifts.length > 4 ? [`${shifts.length} shifts, listed below`] : shifts),
    `${formatCell(onTimeCell(onTime))} on time${heldOut ? `; ${formatCell(onTimeCell(heldOut))} on days that a search did not see` : ""}`,
  ];
  return {
    label: proved ? "The cheapest" : "The cheapest found",
    value: `${rounded(pickerHours, 4)} hours a week`,
    detail: lines.join("\n"),
  };
}

/** A shift on a date is spread over the `weeks` of the file, as the search does. */
function weeklyHours(roster: readonly Shift[], weeks: number): number {
  const times = ({ weekdays, dates }: CheckedShift): number =>
    weekdays.length + dates.length / Math.max(1, Math.round(weeks));
  return sum(
    checkShifts("roster", roster).shifts.map(
      (shift) => shift.pickers * times(shift) * hoursOnDuty(shift),
    ),
  );
}

function* build(ctx: TabContext): Task<TabContent> {
  const real = sequences.get(ctx.orders!)!().dates!.real();
  const roster = (ctx.roster as Shift[] | null) ?? constantCrew(real, ctx.model.servers ?? 1);
  const replay = yield* orMessage(replayed(ctx, { roster }));
  if (typeof replay === "string") {
    return { roster, figures: [], reports: [{ tables: [], warnings: [replay] }] };
  }
  const hours = `${rounded(weeklyHours(roster, replay.timeline!.length / 168), 4)} hours a week`;
  const label = ctx.roster ? "This roster" : "The present crew, as a roster";
  const verdict = replay.onTime && realVerdict(ctx, replay, roster);
  const own = verdict
    ? { label, ...verdict, detail: `${verdict.detail}\n${hours}` }
    : { label, value: hours, assumes: "Enter a promise, to judge it or to find the cheapest." };
  const warnings = ownWarnings(ctx, replay);
  const content = {
    roster,
    height: 420,
    verdicts: [own],
    figures: [plotRoster(replay)],
    reports: [{ ...report(replay.hours), warnings }],
  };
  if (!ctx.requests.includes("cheapest") || !verdict) return content;

  ctx.show({ ...content, verdicts: [own, { label: "The cheapest" }] });
  const found = yield* orMessage(cheapest(ctx));
  if (typeof found === "string") {
    return {
      ...content,
      verdicts: [own, { label: "The cheapest", value: "None found", tone: "bad" }],
      reports: [
        { tables: [], warnings: [found.replace(/^share is [\d.]+, but no/, "No")] },
        ...content.reports,
      ],
    };
  }
  const { tables, notes = [] } = report(found);
  const [[, ...first], ...others] = tables[2].rows;
  const checks = {
    ...tables[2],
    title: "Checks of the cheapest roster",
    rows: [["On all the days", ...first], ...others],
  };
  const isInUse = JSON.stringify(found.roster) === JSON.stringify(ctx.roster);
  const doubts = found.warnings.filter((text) => !found.replay.warnings.includes(text));
  return {
    ...content,
    verdicts: [own, cardOf(found)],
    offers: isInUse ? [] : [{ id: "cheapest", label: "Use this roster" }],
    proposals: { cheapest: { roster: [...found.roster] } },
    reports: [
      { tables: [tables[0], checks], warnings: doubts },
      ...content.reports,
      ...notes.map(note),
    ],
  };
}

export const rosterTab: Tab = {
  label: "Roster",
  inputs: [...REPLAYED, "cheapest"],
  applies: ({ timed }) => timed,
  controls: ({ options }) => [
    (options.promiseBy !== "within" || options.within !== "") && {
      label: "Find the cheapest",
      action: { type: "cheapest" },
    },
  ],
  needsFile: true,
  takesOverload: true,
  summarisesItself: true,
  build,
};
