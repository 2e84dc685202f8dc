import type { BatchTime, Period, Replay } from "@sojourn/core";
import {
  checkBatchTime,
  checkChoice,
  checkOptions,
  formatNumber,
  hourLabel,
  quote,
  reject,
  timeName,
  timeText,
} from "@sojourn/core/internal";
import {
  type Attributes,
  axisTitled,
  errorBars,
  type Figure,
  type FigureParts,
  type PlotOptions,
  titledFigure,
} from "./figure";
import { ACCENT, COLOURS, LIGHT, NEUTRAL, thinned } from "./style";
import { timeAxis, timeHover } from "./time-axis";

export type ReplayView = "hour" | "day" | "backlog";

export interface ReplayPlotOptions extends PlotOptions {
  /** The mean by "hour" or "day", or the "backlog". "hour" by default, if orders have dates. */
  show?: ReplayView;
  /** Which batch time to draw. By default, the replay's own `of`. */
  of?: BatchTime;
}

const MOST_TICKS = 8;

function periodParts(replay: Replay, of: BatchTime, show: "hour" | "day"): FigureParts {
  const periods: (Period & { label: string; caughtUp?: boolean })[] =
    show === "hour"
      ? replay.hours.map((hour) => ({ ...hour, label: hourLabel(hour.hour) }))
      : replay.days.map((day) => ({ ...day, label: day.day }));
  const unit = replay.timeUnit;
  const name = timeName(of, unit).toLowerCase();
  const labels = periods.map(({ label }) => label);
  const bars = (name: string, color: string, behind: boolean): Attributes[] => {
    const own = periods.filter(
      (one) => one[of] && one[of].mean < Infinity && (one.caughtUp === false) === behind,
    );
    const y = own.map((one) => one[of]!.mean);
    const intervals = own.map((one) => one[of]!.meanInterval);
    const bar = {
      type: "bar",
      name,
      x: own.map(({ label }) => label),
      y,
      hovertext: own.map(({ orders }) => orders),
      marker: {
        color,
        ...(behind && {
          pattern: { shape: "/", solidity: 0.75, bgcolor: LIGHT.paper, fgcolor: color },
        }),
      },
      ...(replay.replications > 1 && errorBars(y, intervals, LIGHT.ink)),
      ...timeHover("%{x}: TIME, over %{hovertext} orders<extra></extra>", unit, y, "%{y:.4~g}"),
    };
    return own.length > 0 ? [bar] : [];
  };
  const steady = replay.steadyState?.[of].mean;
  const level = {
    type: "scatter",
    mode: "lines",
    name: "Steady state",
    x: [labels[0], labels.at(-1)],
    y: [steady, steady],
    line: { color: LIGHT.ink, width: 1.6, dash: "6px,5px" },
    ...timeHover("TIME", unit, [steady, steady], "%{y:.4~g}"),
  };
  const means = periods.flatMap((one) => (one[of] ? [[one.label, one[of].mean] as const] : []));
  const [worst, longest] = means.reduce((a, b) => (b[1] > a[1] ? b : a));
  return {
    data: [
      ...bars("Replayed", NEUTRAL, false),
      ...bars("Never catches up", ACCENT, true),
      ...(steady === undefined ? [] : [level]),
    ],
    layout: {
      barmode: "overlay",
      xaxis: axisTitled(
        show === "day"
          ? replay.timeline
            ? "Day"
            : "Working day"
          : `Hour in which orders ${replay.timeline ? "are placed" : "join"}`,
        {
          type: "category",
          categoryorder: "array",
          categoryarray: labels,
          tickvals: thinned(labels, MOST_TICKS),
          automargin: true,
          showgrid: false,
        },
      ),
      yaxis: axisTitled(`Mean ${name}`, {
        rangemode: "tozero",
        ...timeAxis(unit, [...means.map(([, mean]) => mean), steady]),
      }),
    },
    words: [
      `The mean ${name} by ${show} is longest at ${worst}: ${timeText(longest, unit, 4)}.`,
      ...(steady === undefined ? [] : [`In the steady state it is ${timeText(steady, unit, 4)}.`]),
    ],
  };
}

function backlogParts({ backlog, days, timeUnit, timeline }: Replay): FigureParts {
  const clock = timeline ? "Elapsed time" : "Working time";
  const ticks = thinned(days, MOST_TICKS);
  const behind = days.filter(({ caughtUp }) => !caughtUp);
  const line = {
    type: "scatter",
    mode: "lines",
    name: "Backlog",
    x: backlog.times,
    y: backlog.orders,
    fill: "tozeroy",
    line: { color: COLOURS.exhaustive, width: 1.2 },
    hovertemplate: "%{y:.3~g} orders<extra></extra>",
  };
  const marks = {
    type: "scatter",
    mode: "markers",
    name: "Closing of a day that never catches up",
    x: behind.map(({ closes }) => closes),
    y: behind.map(({ openAtClose }) => openAtClose),
    text: behind.map(({ day }) => day),
    marker: { color: ACCENT, size: 9, symbol: "diamond" },
    hovertemplate: "%{text}: %{y:.3~g} orders<extra></extra>",
  };
  const byDay = days.length > 1 && {
    tickmode: "array",
    tickvals: ticks.map(({ opens }) => opens),
    ticktext: ticks.map(({ day }) => day),
    automargin: true,
  };
  return {
    data: [line, ...(behind.length > 0 ? [marks] : [])],
    layout: {
      xaxis: axisTitled(
        byDay ? `${clock}, with each day marked as it opens` : `${clock} from the first order`,
        byDay || timeAxis(timeUnit, backlog.times),
      ),
      yaxis: axisTitled("Orders not yet delivered", { rangemode: "tozero" }),
    },
    words: [`The backlog reaches ${formatNumber(Math.max(...backlog.orders), 3)} orders.`],
  };
}

/**
 * Plots a replay's mean time by hour or day beside the steady state, or its backlog over time.
 * @param replay - The result of `replay`.
 * @param options - `show` is "hour" by default, or "backlog" if the orders have no dates.
 * @throws InputError if `replay` or an option is invalid. "hour" and "day" need dates.
 */
export function plotReplay(replay: Replay, options: ReplayPlotOptions = {}): Figure {
  checkOptions(options, ["title", "show", "of"]);
  if (!replay?.backlog) {
    reject("replay", `is ${quote(replay)}. Give the result of replay(model, orders).`);
  }
  const dated = replay.days.length > 0;
  const show = checkChoice("show", options.show ?? (dated ? "hour" : "backlog"), [
    "hour",
    "day",
    "backlog",
  ]);
  if (show !== "backlog" && !dated) {
    reject(
      "show",
      `is ${quote(show)}, but a list of orders has no calendar. Use "backlog", or replay a file.`,
    );
  }
  const of = checkBatchTime(options.of ?? replay.of);
  const parts = show === "backlog" ? backlogParts(replay) : periodParts(replay, of, show);
  const caveats = {
    warnings: replay.warnings.filter((text) => /unstable|no interval|never finished/.test(text)),
    notes: replay.assumptions,
  };
  return titledFigure(options.title, parts, caveats, parts.data.length > 1);
}
