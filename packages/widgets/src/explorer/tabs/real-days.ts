// The answers about the order file's own days, which several tabs share.
import type { AnyModel, Fit, OnTime, Replay, Shift } from "@sojourn/core";
import {
  counted,
  formatCell,
  formatPercent,
  once,
  onTimeCell,
  replayWork,
  sequences,
  without,
} from "@sojourn/core/internal";
import type { Task } from "../compute/memo";
import type { Verdict } from "../contract";
import { termsOf } from "../terms";
import type { TabContext } from "./context";
import { type Outcome, promiseOf, TONES } from "./promise";

/** The orders, without their due times unless those are the promise. */
export function promisedOrders({ orders, options }: TabContext): Fit<AnyModel> {
  const sequence = sequences.get(orders!)!();
  const dates = sequence.dates!;
  if (options.promiseBy === "due" || !dates.real().due) return orders!;
  const copy = { ...orders! };
  const real = once(() => without(dates.real(), "due"));
  sequences.set(copy, () => ({ ...sequence, dates: { ...dates, real } }));
  return copy;
}

/** What tells one replay from another: all but the model's traffic. */
export const replayKey = (ctx: TabContext, model: AnyModel): unknown[] => [
  without(model, "load", "arrivalRate", "batches", "name"),
  ctx.file,
  ctx.options.promiseBy,
];

/** The most for each of many replays, which only have to tell kept from missed. */
export const FEW_REPLICATIONS = 15;

interface Variation {
  model?: AnyModel;
  roster?: readonly Shift[] | null;
  replications?: number;
  /** Whether to set the steady state beside it. */
  steady?: boolean;
}

/** Replays the file's orders through the model and its roster, with the promise. */
export function replayed(ctx: TabContext, variation: Variation = {}): Task<Replay> {
  const { model = ctx.model, roster = ctx.roster, replications, steady = false } = variation;
  const { of, seed } = ctx.options;
  const { quantile, replayed: promise } = promiseOf(ctx);
  const options = {
    quantiles: [quantile],
    ...promise,
    of,
    seed,
    replications,
    roster: roster ?? undefined,
  };
  const work = (): ReturnType<typeof replayWork> =>
    replayWork(model, promisedOrders(ctx), options, steady);
  return ctx.memo.get("Replaying the orders", [replayKey(ctx, model), options, steady], work, 12);
}

/** Without those that the file's summary has, and those about figures that only the Replay tab shows. */
export const ownWarnings = ({ orders }: TabContext, { warnings }: Replay): string[] =>
  warnings.filter(
    (text) => !orders!.warnings.includes(text) && !text.startsWith("Too few batches took"),
  );

export function outcomeOfShare({ interval }: Pick<OnTime, "interval">, promised: number): Outcome {
  if (interval.low >= promised - 1e-12) return "Kept";
  return interval.high < promised ? "Missed" : "Too close to call";
}

const DISPATCHED = {
  random: "at random",
  "in-turn": "in turn",
  "least-work": "to the least busy",
  pool: "from one line",
};

function assumed(ctx: TabContext, replay: Replay, roster?: readonly Shift[] | null): string {
  const { model, orders } = ctx;
  const terms = termsOf({ timeUnit: replay.timeUnit, batchName: model.batchName });
  const dates = sequences.get(orders!)!().dates!;
  const crew = roster
    ? "the roster"
    : `${counted(replay.servers, terms.server)} all through ${dates.hours}${dates.hoursGuessed ? " (a guess)" : ""}`;
  const dispatch = DISPATCHED[model.dispatch ?? (roster ? "pool" : "random")];
  return [
    `Assumes ${crew}${replay.servers > 1 ? `, with ${terms.orders} given out ${dispatch}` : ""}.`,
    replay.timeline ? "Closed hours count." : "Closed hours do not count.",
    ...(dates.real().datesOnly
      ? [
          `The file has only dates, so a whole day's ${terms.orders} come as it opens. If they trickle in, go by the steady answer.`,
        ]
      : []),
  ].join(" ");
}

/** Whether a replay with a promise keeps it. */
export function realVerdict(
  ctx: TabContext,
  replay: Replay,
  roster = ctx.roster,
): Omit<Verdict, "label"> {
  const onTime = replay.onTime!;
  const value = outcomeOfShare(onTime, promiseOf(ctx).quantile);
  const classes = onTime.classes.map(({ name, share }) => `${name} ${formatPercent(share)}`);
  const lines = [
    `${formatCell(onTimeCell(onTime))} ${onTime.promise}`,
    ...(classes.length > 1 ? [`${classes.join(", ")}; the promised share is of all together`] : []),
  ];
  return {
    value,
    detail: lines.join("\n"),
    tone: TONES[value],
    assumes: assumed(ctx, replay, roster),
  };
}
