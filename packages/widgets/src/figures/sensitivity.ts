import type { Sensitivity } from "@sojourn/core";
import {
  checkOptions,
  formatNumber,
  indices,
  meanSymbol,
  quote,
  reject,
  responseLabel,
} from "@sojourn/core/internal";
import { axisTitled, describe, Figure, heading, type PlotOptions } from "./figure";
import { NEUTRAL, tickLabel } from "./style";

const MOST_BARS = 13;

/**
 * Plots the elasticities of the mean, for the 13 inputs that affect it most.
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
  const data = [
    {
      type: "bar",
      orientation: "h",
      x,
      y,
      marker: { color: NEUTRAL },
      texttemplate: "%{x:.3~g}",
      textposition: "outside",
      cliponaxis: false,
      hoverinfo: "skip",
    },
  ];
  const layout = {
    ...heading(options.title, {}, false),
    xaxis: axisTitled(
      `Change in ${meanSymbol(sensitivity.of ?? "sojourn", sensitivity.timeUnit)} (%) for 1% more${hidden > 0 ? `; ${hidden} smaller not shown` : ""}`,
      { zeroline: true },
    ),
    yaxis: {
      tickvals: y,
      ticktext: responses.map((one) => tickLabel(responseLabel(one, sensitivity.timeUnit), 32)),
      autorange: "reversed",
      automargin: true,
      showgrid: false,
    },
  };
  const words = responses.map(
    (one) =>
      `${responseLabel(one, sensitivity.timeUnit)}: ${formatNumber(one.elasticity, 4)}% for 1% more`,
  );
  return new Figure({ data, layout }, describe(options.title, words)).withLayout({
    margin: { r: 48 },
  });
}
