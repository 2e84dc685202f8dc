import type { AnyPolicy, CheapestRoster, CrewHour, Replay, Simulation } from "@sojourn/core";
import { checkOptions, formatNumber, hourLabel, quote, reject } from "@sojourn/core/internal";
import { type Attributes, axisTitled, type Figure, type PlotOptions, titledFigure } from "./figure";
import { ACCENT, COLOURS, LIGHT, pale, thinned } from "./style";

type Hour = CrewHour & { label: string; orders: number; within?: number | null };

function hoursOf(result: Replay | CheapestRoster | Simulation<AnyPolicy>): Hour[] {
  const own = result && typeof result === "object" && "replay" in result ? result.replay : result;
  if (own?.hours?.[0]?.crew === undefined) {
    reject(
      "result",
      `is ${quote(result)}. Give what cheapestRoster gives, or replay or simulate with a roster.`,
    );
  }
  // A replay counts the orders of all its days.
  const days = "days" in own ? own.days.filter(({ orders }) => orders > 0).length : 1;
  return own.hours.flatMap((hour) => {
    const orders = hour.orders / days;
    const label = ("day" in hour ? `${hour.day} ` : "") + hourLabel(hour.hour);
    return hour.crew! + hour.orders + hour.overtime! > 0
      ? { ...(hour as CrewHour), label, orders }
      : [];
  });
}

/**
 * Plots a roster hour by hour: the pickers on duty, busy and in overtime, under the demand; the backlog; and the share on time.
 * @param result - What `cheapestRoster` gives, or `replay` or `simulate` with a roster. Real days are averaged.
 * @param options - A `title`.
 * @throws InputError if `result` or an option is invalid.
 */
export function plotRoster(
  result: Replay | CheapestRoster | Simulation<AnyPolicy>,
  options: PlotOptions = {},
): Figure {
  checkOptions(options, ["title"]);
  const hours = hoursOf(result);
  const x = hours.map(({ label }) => label);
  const hasPromise = hours.some(({ within }) => typeof within === "number");
  const bars = (name: string, y: number[], marker: Attributes): Attributes => ({
    type: "bar",
    name,
    x,
    y,
    marker,
    hovertemplate: `${name}: %{y:.2~f}<extra></extra>`,
  });
  const line = (name: string, yaxis: string, y: (number | null)[], unit = ""): Attributes => ({
    type: "scatter",
    mode: hours.length > 30 ? "lines" : "lines+markers",
    name,
    showlegend: false,
    x,
    y,
    yaxis,
    line: { color: LIGHT.ink, width: 1.6 },
    hovertemplate: `${name}: %{y:.1f}${unit}<extra></extra>`,
  });
  const busy = hours.map(({ crew, busy: share }) => crew * (share ?? 0));
  const shares = hours.map(({ within }) => (typeof within === "number" ? 100 * within : null));
  const color = COLOURS.exhaustive;
  const data = [
    bars("Busy", busy, { color }),
    bars(
      "Free",
      hours.map(({ crew }, k) => crew - busy[k]),
      { color: pale(color) },
    ),
    bars(
      "In overtime",
      hours.map(({ overtime }) => overtime),
      { color: ACCENT },
    ),
    {
      ...line(
        "Orders an hour",
        "y4",
        hours.map(({ orders }) => orders),
      ),
      showlegend: true,
    },
    line(
      "Backlog",
      "y2",
      hours.map(({ backlog }) => backlog),
    ),
    ...(hasPromise ? [line("On time", "y3", shares, "%")] : []),
  ];
  const layout = {
    height: hasPromise ? 520 : 440,
    barmode: "stack",
    bargap: 0.06,
    xaxis: axisTitled("Hour", {
      type: "category",
      categoryorder: "array",
      categoryarray: x,
      tickvals: thinned(x, x[0].length > 5 ? 7 : 12),
      anchor: hasPromise ? "y3" : "y2",
      showgrid: false,
    }),
    yaxis: axisTitled("Pickers", { domain: [hasPromise ? 0.58 : 0.45, 1] }),
    yaxis4: axisTitled("Orders an hour", {
      overlaying: "y",
      side: "right",
      rangemode: "tozero",
      showgrid: false,
      automargin: true,
    }),
    yaxis2: axisTitled("Backlog", {
      domain: hasPromise ? [0.29, 0.51] : [0, 0.37],
      rangemode: "tozero",
    }),
    ...(hasPromise && { yaxis3: axisTitled("On time", { domain: [0, 0.22], ticksuffix: "%" }) }),
  };
  const worst = hours.reduce((a, b) => (b.backlog > a.backlog ? b : a));
  const words = [
    `The crew by the hour. The backlog is largest at ${worst.label}: ${formatNumber(worst.backlog, 3)} orders, with ${formatNumber(worst.crew, 3)} on duty.`,
  ];
  const warnings = result.warnings.filter((text) => /unstable|never finished|short/.test(text));
  return titledFigure(options.title, { data, layout, words }, { warnings });
}
