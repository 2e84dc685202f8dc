import type { Calibration, Prediction } from "@sojourn/core";
import { checkOptions, quote, reject, timeName } from "@sojourn/core/internal";
import {
  type Attributes,
  axisTitled,
  errorBars,
  type Figure,
  type PlotOptions,
  titledFigure,
} from "./figure";
import { ACCENT, COLOURS, LIGHT, thinned } from "./style";
import { timeAxis, timeHover } from "./time-axis";

/** The share of the figure's width between two panels. */
const GAP = 0.04;

const TITLES = {
  fits: "The model explains the later days",
  "does-not-fit": "The model does not explain the later days",
  inconclusive: "The days are too few to judge the model",
};

/**
 * Plots observed against predicted times on the days that a calibration was judged on: by
 * percentile, and the median by hour and by the size of the order.
 * @param calibration - The result of `calibrate`.
 * @param options - The `title` is the verdict by default.
 * @throws InputError if `calibration` or an option is invalid.
 */
export function plotCalibration(calibration: Calibration, options: PlotOptions = {}): Figure {
  checkOptions(options, ["title"]);
  if (!calibration?.percentiles) {
    reject("calibration", `is ${quote(calibration)}. Give the result of calibrate(model, orders).`);
  }
  const { percentiles, hours, sizes, timeUnit: unit, of, verdict, summary } = calibration;
  const named: [string, readonly Prediction[]][] = [
    [
      "Percentile",
      percentiles.map((one) => ({ ...one, label: String(Math.round(100 * one.probability)) })),
    ],
    ["Median, by hour placed", hours],
    ["Median, by order size", sizes],
  ];
  const panels = named.filter(([, rows]) => rows.length > 0);
  const width = (1 - GAP * (panels.length - 1)) / panels.length;
  const shown = new Set<string>();
  const data = panels.flatMap(([, rows], k) => {
    const trace = (
      name: string,
      own: readonly Prediction[],
      key: "observed" | "predicted",
      more: Attributes,
    ): Attributes[] => {
      const y = own.map((one) => one[key]);
      const points = {
        type: "scatter",
        mode: "markers",
        name,
        legendgroup: name,
        showlegend: own.length > 0 && shown.size < shown.add(name).size,
        xaxis: `x${k + 1}`,
        x: own.map(({ label }) => label),
        y,
        ...timeHover(`${name}, %{x}: TIME<extra></extra>`, unit, y, "%{y:.4~g}"),
      };
      return own.length > 0 ? [{ ...points, ...more }] : [];
    };
    const color = COLOURS.exhaustive;
    const finite = rows.filter(({ predicted }) => predicted < Infinity);
    const bars = errorBars(
      finite.map(({ predicted }) => predicted),
      finite.map(({ interval }) => interval),
      color,
    );
    const [agreeing, off] = [true, false].map((is) => rows.filter(({ agrees }) => agrees === is));
    return [
      ...trace("Predicted", finite, "predicted", {
        mode: "lines",
        line: { color, width: 1.8 },
        ...bars,
      }),
      ...trace("Observed", agreeing, "observed", { marker: { color: LIGHT.ink, size: 7 } }),
      ...trace("Observed, and off", off, "observed", {
        marker: { color: ACCENT, size: 10, symbol: "diamond" },
      }),
    ];
  });
  const axes = panels.map(([title, rows], k) => {
    const labels = rows.map(({ label }) => label);
    const axis = axisTitled(title, {
      domain: [k * (width + GAP), Math.min(1, k * (width + GAP) + width)],
      anchor: "y",
      type: "category",
      categoryorder: "array",
      categoryarray: labels,
      tickvals: thinned(labels, k === 1 ? 4 : 6),
      showgrid: false,
    });
    return [`xaxis${k === 0 ? "" : k + 1}`, axis];
  });
  const times = panels.flatMap(([, rows]) => rows.flatMap((one) => [one.observed, one.predicted]));
  const layout = {
    ...Object.fromEntries(axes),
    hovermode: "closest",
    yaxis: axisTitled(timeName(of, unit), { rangemode: "tozero", ...timeAxis(unit, times) }),
  };
  return titledFigure(options.title ?? TITLES[verdict], { data, layout, words: [summary] });
}
