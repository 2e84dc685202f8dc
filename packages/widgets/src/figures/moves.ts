import type { AnyModel, Optimization } from "@sojourn/core";
import { checkOptions, formatPercent, labelOf, quote, reject } from "@sojourn/core/internal";
import {
  axisTitled,
  describe,
  errorBars,
  Figure,
  heading,
  LOG_AXIS,
  type PlotOptions,
  traceOf,
} from "./figure";
import { ACCENT, LIGHT, NEUTRAL } from "./style";

/**
 * Plots the gain against the number of products moved, on the orders searched and those held out.
 * @param result - The result of `optimize` with `over: "allocation"`.
 * @param options - `title`, none by default.
 * @throws InputError if `result` is anything else, or an option is unknown.
 */
export function plotMoves(result: Optimization<AnyModel>, options: PlotOptions = {}): Figure {
  checkOptions(options, ["title"]);
  if (!result?.allocation?.gains) {
    reject("result", `is ${quote(result)}. Give the result of optimize with over: "allocation".`);
  }
  const { gains: all, moves, heldOut } = result.allocation;
  const gains = all.filter((gain) => gain.moves > 0);
  const x = gains.map((gain) => gain.moves);
  function curve(name: string, key: "searched" | "heldOut", colour: string): object {
    const y = gains.map((gain) => 100 * gain[key]!);
    const intervals = gains
      .map((gain) => gain[`${key}Interval`])
      .map((one) => (one ? { ...one, low: 100 * one.low, high: 100 * one.high } : null));
    return {
      ...traceOf({ name, x, y, style: key === "searched" ? "dashed" : "line" }, { color: colour }),
      ...(intervals.some(Boolean) && errorBars(y, intervals, colour)),
      mode: "lines+markers",
      hovertemplate: "%{x} moves: %{y:.3~g}%",
    };
  }
  const data = [
    curve("Orders searched", "searched", NEUTRAL),
    ...(heldOut ? [curve("Orders held out", "heldOut", ACCENT)] : []),
  ];
  const chosen = { type: "line", x0: moves.length, x1: moves.length, yref: "paper", y0: 0, y1: 1 };
  const layout = {
    ...heading(options.title),
    xaxis: axisTitled("Products moved", LOG_AXIS),
    yaxis: axisTitled("Gain (%)", { rangemode: "tozero" }),
    shapes: moves.length > 0 ? [{ ...chosen, line: { color: LIGHT.muted, width: 0.6 } }] : [],
  };
  const words = gains.map(
    (gain) =>
      `${gain.moves} moves: ${formatPercent(gain.searched)}${gain.heldOut === null ? "" : `, and ${formatPercent(gain.heldOut)} held out`}`,
  );
  return new Figure(
    { data, layout },
    describe(options.title, [`Gain in: ${labelOf(result)}`, ...words], result),
  );
}
