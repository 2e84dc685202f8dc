import type { AnyModel, AnyPolicy, ModelInput, Solution, TimeUnit } from "@sojourn/core";
import {
  checkOptions,
  compile,
  formatNumber,
  indices,
  ofClass,
  POLICY_LABELS,
  policyOfSlots,
  quote,
  reject,
  type Slot,
  slotsByQueue,
  slotsLabel,
  stopName,
  sum,
  tabulate,
  timeText,
} from "@sojourn/core/internal";
import { type Attributes, axisTitled, type Figure, type PlotOptions, titledFigure } from "./figure";
import { COLOURS, LIGHT, NEUTRAL, plain, seriesStyle, thinned, tickLabel } from "./style";
import { timeAxis, timeHover } from "./time-axis";

/** One trace for each discipline. `trace` gets the indices of the `groups` that use it. */
function byDiscipline(
  groups: readonly (readonly Slot[])[],
  trace: (indices: number[], color: string) => Attributes,
): Attributes[] {
  const policies = groups.map((slots): AnyPolicy | undefined =>
    slots.length > 0 ? policyOfSlots(slots) : undefined,
  );
  const ahead = groups.every(
    (slots, k) => policies[k] !== "mixed" || slots.every(({ lead }) => lead > 0),
  );
  return [...new Set(policies)].flatMap((policy) =>
    policy
      ? {
          name: policy === "mixed" && ahead ? "Gated with a lead" : POLICY_LABELS[policy],
          ...trace(
            indices(groups.length).filter((k) => policies[k] === policy),
            COLOURS[policy],
          ),
        }
      : [],
  );
}

/**
 * Plots each queue's mean wait, for each class if there are several, above its load.
 * @param solution - The result of `solve`.
 * @param options - `title`, none by default.
 * @throws InputError if `solution` is not a result, or an option is unknown.
 */
export function plotQueues(solution: Solution<AnyModel>, options: PlotOptions = {}): Figure {
  checkOptions(options, ["title"]);
  if (!solution?.sojourn || !solution.model) {
    reject("solution", `is ${quote(solution)}. Give the result of solve(model).`);
  }
  const { queues, model, classes = [] } = solution;
  const { timeUnit } = model;
  const width = queues.length < 5 ? 0.5 : 0.75;
  const bars = (
    at: number[],
    value: (i: number) => number | undefined,
    label: string,
    unit?: TimeUnit,
  ): Attributes => ({
    type: "bar",
    x: at,
    y: at.map((i) => value(i) ?? null),
    hovertext: at.map((i) => plain(queues[i].name)),
    ...timeHover(`%{hovertext}<br>${label} TIME<extra></extra>`, unit, at.map(value), "%{y:.6~g}"),
    width,
  });
  const all = indices(queues.length);
  const groups =
    classes.length > 1 ? classes.map(({ waits }) => waits) : [queues.map(({ wait }) => wait)];
  const waits = groups.flat().map((wait) => wait?.mean);
  const waitBars = (at: number[], color: string, k = 0): Attributes => ({
    ...bars(at, (i) => groups[k][i]?.mean, "Mean wait", timeUnit),
    width: width / groups.length,
    offset: width * (k / groups.length - 0.5),
    marker: { color },
    yaxis: "y2",
  });
  const data = [
    ...(groups.length > 1
      ? classes.map(({ name }, k) => ({
          name: plain(name),
          ...waitBars(all, seriesStyle(k).color, k),
        }))
      : byDiscipline(slotsByQueue(compile(model).system), waitBars)),
    {
      ...bars(all, (i) => queues[i].load, "Load"),
      name: "Load",
      marker: { color: NEUTRAL },
      showlegend: false,
    },
  ];
  const labelled = thinned(all, 32);
  const layout = {
    barmode: "overlay",
    xaxis: axisTitled("Queue", {
      tickvals: labelled,
      ticktext: labelled.map((i) => tickLabel(queues[i].name)),
      wholeNames: queues.map(({ name }) => plain(name)),
      range: [-0.6, queues.length - 0.4],
      automargin: true,
      showgrid: false,
      tickfont: { size: queues.length > 15 ? 10 : 13 },
    }),
    yaxis: axisTitled("Load", { domain: [0, 0.3] }),
    yaxis2: axisTitled("Mean wait", { domain: [0.39, 1], ...timeAxis(timeUnit, waits) }),
  };
  const waitText = (i: number): string =>
    groups
      .map(({ [i]: wait }, k) =>
        ofClass(
          wait ? timeText(wait.mean, timeUnit) : "none",
          groups.length > 1 ? classes[k].name : undefined,
        ),
      )
      .join(", ");
  const words = queues
    .slice(0, 30)
    .map(({ name, load }, i) => `${name}: mean wait ${waitText(i)}, load ${formatNumber(load)}`);
  const notes = waits.includes(Infinity) ? ["The mean waits are infinite, and are not drawn."] : [];
  return titledFigure(options.title, { data, layout, words }, { notes });
}

/**
 * Plots the route as a ring of stops. A stop's area is proportional to its queue's load.
 * @param model - The model whose route is drawn.
 * @param options - `title`, none by default.
 * @throws InputError if the model is invalid, or an option is unknown.
 */
export function plotRing(model: ModelInput, options: PlotOptions = {}): Figure {
  checkOptions(options, ["title"]);
  const { system } = compile(model);
  const { stops, s, cycle, timeUnit } = system;
  const size = stops.length;
  const names = stops.map((stop) => stopName(stop, system));
  const rho = stops.map(({ slots }) =>
    sum(slots.map(({ queue, rank }) => (rank === 0 ? system.rho[queue] : 0))),
  );
  const angle = (position: number): number => (2 * Math.PI * position) / size;
  const on = (positions: readonly number[]): Attributes => ({
    type: "scatter",
    x: positions.map((at) => Number(Math.sin(angle(at)).toFixed(4))),
    y: positions.map((at) => Number(Math.cos(angle(at)).toFixed(4))),
  });
  const all = indices(size);
  const widest = Math.min(46, 560 / size);
  const heaviest = Math.max(...rho);
  const halfway = all.map((i) => i + 0.5);
  const crowded = size > 12;
  const labels = thinned(all, 32).map((i) => {
    const [across, up] = [Math.sin(angle(i)), Math.cos(angle(i))];
    const text = tickLabel(names[i], crowded ? 9 : 12);
    // Where names would collide they point outwards, like the spokes of a wheel.
    const outwards = crowded
      ? 8 + widest / 2 + 2.8 * Math.min(9, names[i].length)
      : 12 + widest / 2;
    const turn = { textangle: (360 * i) / size - (across >= 0 ? 90 : 270), font: { size: 10 } };
    const upright = { xanchor: Math.abs(across) < 0.3 ? "center" : across > 0 ? "left" : "right" };
    const place = {
      x: across,
      y: up,
      xshift: outwards * across,
      yshift: outwards * up,
      yanchor: "middle",
      xanchor: "center",
    };
    return { ...place, text, showarrow: false, ...(crowded ? turn : upright) };
  });
  const data = [
    {
      ...on(tabulate(97, (k) => (k * size) / 96)),
      mode: "lines",
      line: { color: NEUTRAL, width: 1.5 },
      hoverinfo: "skip",
      showlegend: false,
    },
    {
      ...on(halfway),
      mode: "markers",
      showlegend: false,
      marker: {
        symbol: "triangle-right",
        size: size > 15 ? 5 : 11,
        color: NEUTRAL,
        angle: halfway.map((at) => (((360 * at) / size + 180) % 360) - 180),
      },
      hovertext: all.map(
        (i) => `Switch-over after ${plain(names[i])}: ${timeText(s[i], timeUnit)}`,
      ),
      hoverinfo: "text",
    },
    ...byDiscipline(
      stops.map(({ slots }) => slots),
      (at, color) => ({
        ...on(at),
        mode: "markers",
        marker: {
          color,
          opacity: 1,
          size: at.map((i) => Math.max(5, widest * Math.sqrt(rho[i] / heaviest))),
          line: { color: LIGHT.paper, width: 1.5 },
        },
        hovertext: at.map(
          (i) =>
            `${plain(names[i])}<br>${plain(slotsLabel(stops[i].slots, system))}<br>Load ${formatNumber(rho[i])}`,
        ),
        hoverinfo: "text",
      }),
    ),
    {
      ...on(all.filter((v) => stops[v].dropOff).map((v) => v + 0.72)),
      mode: "markers",
      name: "Drop-off",
      marker: { symbol: "square", size: size > 15 ? 6 : 10, color: LIGHT.ink },
      hoverinfo: "name",
    },
  ];
  const hidden = { visible: false, fixedrange: true, range: crowded ? [-1.7, 1.7] : [-1.45, 1.45] };
  const layout = {
    legend: { itemsizing: "constant" },
    xaxis: hidden,
    yaxis: { ...hidden, scaleanchor: "x" },
    annotations: [
      ...labels,
      {
        x: 0,
        y: 0,
        showarrow: false,
        text: `Mean cycle<br><b>${timeText(cycle, timeUnit, 4)}</b>`,
      },
    ],
  };
  const words = [
    `The server visits ${names.slice(0, 30).join(", ")} in a mean cycle of ${timeText(cycle, timeUnit)}.`,
  ];
  return titledFigure(options.title, { data, layout, words }).withLayout({
    margin: { l: 24, r: 24, b: 8 },
  });
}
