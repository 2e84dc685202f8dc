import type { Axis, Grid } from "@sojourn/core";
import {
  checkOptions,
  formatPercent,
  labelOf,
  POLICY_LABELS,
  quote,
  reject,
  tabulate,
} from "@sojourn/core/internal";
import {
  type Attributes,
  axisTitled,
  type Figure,
  LOG_AXIS,
  type PlotOptions,
  titledFigure,
} from "./figure";
import { channelsOf, COLOURS, LIGHT, pale, plain } from "./style";

/** The number of colour bands on each side of a tie. */
const BANDS = 5;

const translucent = (hex: string, opacity: number): string => `rgba(${channelsOf(hex)},${opacity})`;

function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((multiple) => multiple * power >= least)!;
}

/** Two disciplines: the winner's margin in its colour, and a line where they tie. */
function marginTrace({ x, y, series: [first, second] }: Grid): Attributes {
  const z = first.values.map((row, r) =>
    row.map((a, c) =>
      Number(((100 * (a - second.values[r][c])) / Math.min(a, second.values[r][c])).toPrecision(5)),
    ),
  );
  const [below, above] = [-1, 1].map((sign) =>
    z.flat().reduce((most, value) => Math.max(most, sign * value), 0),
  );
  const step = roundStep(
    (Math.min(Math.max(below, above), 2 * Math.min(below, above) || Infinity) || 1) / BANDS,
  );
  const levels = tabulate(2 * BANDS - 1, (k) => Number(((k + 1 - BANDS) * step).toPrecision(3)));
  const [one, other] = [first, second].map(({ discipline }) => COLOURS[discipline]);
  const [oneName, otherName] = [first, second].map(({ discipline }) =>
    POLICY_LABELS[discipline].toLowerCase(),
  );
  return {
    type: "contour",
    x: x.values,
    y: y.values,
    z,
    showlegend: false,
    autocontour: false,
    contours: { start: levels[0], end: levels.at(-1), size: step, showlines: false },
    colorscale: [
      [0, one],
      [0.5, pale(one)],
      [0.5, pale(other)],
      [1, other],
    ],
    colorbar: {
      title: { text: "Winner's margin (%)", side: "right" },
      tickvals: levels,
      ticktext: levels.map((level) => String(Math.abs(level))),
      thickness: 14,
      outlinewidth: 0,
    },
    hovertemplate: `${plain(x.label)}: %{x:.3~g}<br>${plain(y.label)}: %{y:.3~g}<br>${oneName} against ${otherName}: %{z:+.3~g}%<extra></extra>`,
  };
}

/** More than two: a patch of colour for each point's winner. */
function winnerTrace({ x, y, series, best }: Grid): Attributes {
  const order = series.map(({ discipline }) => discipline);
  return {
    type: "heatmap",
    x: x.values,
    y: y.values,
    z: best.map((row) => row.map((winner) => order.indexOf(winner))),
    text: best.map((row) => row.map((winner) => POLICY_LABELS[winner])),
    zmin: -0.5,
    zmax: order.length - 0.5,
    colorscale: order.flatMap((discipline, k) =>
      [k, k + 1].map((end) => [end / order.length, translucent(COLOURS[discipline], 0.75)]),
    ),
    showscale: false,
    hovertemplate: `${plain(x.label)}: %{x:.3~g}<br>${plain(y.label)}: %{y:.3~g}<br>%{text} wins<extra></extra>`,
  };
}

function axisOver({ label, values, scale }: Axis): Attributes {
  const ends = [values[0], values.at(-1)!];
  return axisTitled(label, {
    showgrid: false,
    ...(scale === "log" ? { ...LOG_AXIS, range: ends.map(Math.log10) } : { range: ends }),
  });
}

/**
 * Plots a map of which discipline wins, as in the paper's Figure 4.
 * @param grid - The result of `sweepGrid`.
 * @param options - `title`, none by default.
 * @throws InputError if `grid` is anything else, or an option is unknown.
 */
export function plotGrid(grid: Grid, options: PlotOptions = {}): Figure {
  checkOptions(options, ["title"]);
  if (!grid?.x) reject("grid", `is ${quote(grid)}. Give the result of sweepGrid.`);
  const { x, y, series, best, warnings, assumptions: notes } = grid;
  const keys = series.map(({ discipline }) => ({
    type: "scatter",
    mode: "markers",
    name: `${POLICY_LABELS[discipline]} wins`,
    x: [null],
    y: [null],
    marker: {
      symbol: "square",
      size: 13,
      color: COLOURS[discipline],
      line: { color: LIGHT.paper },
    },
  }));
  const layout = { height: 460, xaxis: axisOver(x), yaxis: axisOver(y) };
  const winners = best.flat();
  const shares = series.map(({ discipline }) => {
    const share = winners.filter((winner) => winner === discipline).length / winners.length;
    return `${POLICY_LABELS[discipline]} wins at ${formatPercent(share)} of the points.`;
  });
  const words = [`${labelOf(grid)} over ${x.label} and ${y.label}.`, ...shares];
  const data = [series.length === 2 ? marginTrace(grid) : winnerTrace(grid), ...keys];
  return titledFigure(options.title, { data, layout, words }, { warnings, notes });
}
