import type { Sensitivity } from "@sojourn/core";
import {
  checkOptions,
  formatCell,
  formatNumber,
  indices,
  meanSymbol,
  ofClass,
  quote,
  reject,
  responseLabel,
  withInterval,
} from "@sojourn/core/internal";
import { axisTitled, describe, errorBars, Figure, heading, type PlotOptions } from "./figure";
import { LIGHT, NEUTRAL, plain, tickLabel } from "./style";

const MOST_BARS = 13;

/**
 * Plots the elasticities of the mean, for the 13 inputs that affect it most. Simulated ones get error bars.
 * @param sensitivity - The result of `sensitivity`.
 * @param options - `title`, none by default.
 * @throws InputError if `sensitivity` is anything else, or an option is unknown.
 */
export function plotSensitivity(sensitivity: Sensitivity, options: PlotOptions = {}): Figure {
  checkOptions(options, ["title"]);
  if (!sensitivity?.responses) {
    reject("sensitivity", `is ${quote(sensitivity)}. Give the result of sensitivity(model).`);
  }
  const responses = sensitivity.responses.slice(0, MOST_BARS);
  const hidden = sensitivity.responses.length - responses.length;
  const y = indices(responses.length);
  const x = responses.map(({ elasticity }) => elasticity);
  const intervals = responses.map(({ elasticityInterval }) => elasticityInterval ?? null);
  const data = [
    {
      type: "bar",
      orientation: "h",
      x,
      y,
      marker: { color: NEUTRAL },
      ...(sensitivity.meanInterval
        ? { error_x: errorBars(x, intervals, LIGHT.muted).error_y }
        : { texttemplate: "%{x:.3~g}", textposition: "outside" }),
      cliponaxis: false,
      hoverinfo: "skip",
    },
  ];
  const layout = {
    ...heading(options.title, sensitivity.meanInterval && sensitivity, false),
    xaxis: axisTitled(
      `Change in ${ofClass(meanSymbol(sensitivity.of ?? "sojourn", sensitivity.timeUnit), sensitivity.class)} (%) for 1% more${hidden > 0 ? `; ${hidden} smaller not shown` : ""}`,
      { zeroline: true },
    ),
    yaxis: {
      tickvals: y,
      ticktext: responses.map((one) => tickLabel(responseLabel(one, sensitivity), 32)),
      wholeNames: responses.map((one) => plain(responseLabel(one, sensitivity))),
      autorange: "reversed",
      automargin: true,
      showgrid: false,
    },
  };
  const words = responses.map((one, k) => {
    const size = intervals[k]
      ? formatCell(withInterval(x[k], intervals[k]))
      : formatNumber(x[k], 4);
    return `${responseLabel(one, sensitivity)}: ${size}% for 1% more`;
  });
  return new Figure({ data, layout }, describe(options.title, words, sensitivity)).withLayout({
    margin: { r: 48 },
  });
}
