import type { AnyPolicy, Policy, Sweep } from "@sojourn/core";
import {
  capitalised,
  checkOptions,
  excessOver,
  formatNumber,
  labelOf,
  quote,
  reject,
  rivalLabel,
  UNIT_SYMBOLS,
} from "@sojourn/core/internal";
import {
  type Attributes,
  axisTitled,
  errorBars,
  type Figure,
  LOG_AXIS,
  type PlotOptions,
  titledFigure,
  traceOf,
} from "./figure";
import { COLOURS, CURSOR, LIGHT, seriesStyle } from "./style";
import { rateAxis, sortedFinite, timeAxis, timeHover } from "./time-axis";

export interface SweepPlotOptions<Named extends AnyPolicy = Policy> extends PlotOptions {
  /** Plot the percent excess over the best, which separates close curves. False by default. */
  relative?: boolean;
  /** A logarithmic vertical axis. By default, where the values span more than a factor of 30. */
  log?: boolean;
  /** A point to mark: where it is on the axis, and each discipline's value there. */
  mark?: { at: number; results: readonly { discipline: Named; value: number }[] };
}

/** The ranges of the axis over which one discipline is best, in words. */
function winnersInWords({
  axis,
  series,
  best: least,
  tooClose,
}: Sweep<AnyPolicy, string>): string[] {
  const labels = new Map(series.map((one) => [one.name ?? one.discipline, rivalLabel(one)]));
  const best = least.map((winner, k) =>
    tooClose?.[k] ? "It is too close to call" : `${labels.get(winner)} is best`,
  );
  const starts = best.flatMap((winner, k) => (winner === best[k - 1] ? [] : [k]));
  return starts.map((start, n) => {
    const [from, to] = [start, (starts[n + 1] ?? best.length) - 1].map((k) =>
      formatNumber(axis.values[k], 3),
    );
    return `${best[start]} at ${from === to ? from : `the points from ${from} to ${to}`}.`;
  });
}

/** Thin lines in each curve's colour, which stop a little above `highest`. */
function asymptoteTraces(
  { axis, series }: Sweep<AnyPolicy, string>,
  highest: number,
): Attributes[] {
  return (["light", "heavy"] as const).flatMap((regime) => {
    return series.flatMap((one, k) => {
      const values = one.asymptotes?.[regime];
      if (!values) return [];
      const color = one.name === undefined ? COLOURS[one.discipline] : seriesStyle(k).color;
      return {
        type: "scatter",
        mode: "lines",
        name: `${capitalised(regime)}-traffic asymptote`,
        showlegend: false,
        hoverinfo: "skip",
        x: axis.values,
        y: values.map((value) => (value <= 1.2 * highest ? value : NaN)),
        line: { color, width: 1, dash: regime === "light" ? "2px,3px" : "10px,4px" },
      };
    });
  });
}

/**
 * Plots each discipline's or rival's curve along a sweep, as in the paper's Figure 5.
 * @param sweep - The result of `sweep`. Its `asymptotes`, if it has them, are drawn too.
 * @param options - By default `relative` is false, and `log` is true if values span over 30-fold.
 * @throws InputError if `sweep` is anything else, or an option is unknown.
 * @example plotSweep(sweep(model), { relative: true });
 */
export function plotSweep(
  sweep: Sweep<AnyPolicy, string>,
  options: SweepPlotOptions<AnyPolicy> = {},
): Figure {
  checkOptions(options, ["title", "relative", "log", "mark"]);
  if (!sweep?.axis) reject("sweep", `is ${quote(sweep)}. Give the result of sweep(model).`);
  const { axis, series, warnings, assumptions: notes } = sweep;
  const { title, relative = false, mark } = options;
  const shown = (value: number, rivals: number[]): number =>
    relative ? 100 * excessOver(Math.min(...rivals), value) : value;
  const valuesAt = (k: number): number[] => series.map(({ values }) => values[k]);
  const isTime = !relative && sweep.measure !== "variance" && typeof sweep.measure !== "function";
  const unit = isTime ? sweep.timeUnit : undefined;
  const data: Attributes[] = series.map(({ name, discipline, values, intervals }, k) => {
    const style = name === undefined ? undefined : seriesStyle(k);
    const y = values.map((value, k) => shown(value, valuesAt(k)));
    const bars = intervals?.map((interval, k) => {
      const scale = relative ? 100 / Math.abs(Math.min(...valuesAt(k))) : 1;
      const moved = (end: number): number => y[k] + scale * (end - values[k]);
      return interval && { ...interval, low: moved(interval.low), high: moved(interval.high) };
    });
    return {
      ...traceOf({ name: rivalLabel({ name, discipline }), x: axis.values, y, discipline }, style),
      ...(bars && errorBars(y, bars, style?.color ?? COLOURS[discipline])),
      ...timeHover("TIME", unit, y, relative ? "+%{y:.3~f}%" : "%{y:.6~g}"),
    };
  });
  const curves = sortedFinite(data.flatMap(({ y }) => y));
  const asymptotes = relative ? [] : asymptoteTraces(sweep, curves.at(-1)!);
  data.push(...asymptotes);
  if (mark) {
    const values = mark.results.map(({ value }) => value);
    const cursor = { type: "scatter", meta: CURSOR, showlegend: false, hoverinfo: "skip" };
    data.push(
      {
        ...cursor,
        mode: "lines",
        x: [mark.at, mark.at],
        y: [curves[0], curves.at(-1)],
        line: { color: LIGHT.muted, width: 0.6 },
      },
      {
        ...cursor,
        mode: "markers",
        name: "Present point",
        cliponaxis: false,
        x: values.map(() => mark.at),
        y: values.map((value) => shown(value, values)),
        marker: {
          size: 11,
          color: mark.results.map(({ discipline }) => COLOURS[discipline]),
          line: { color: LIGHT.paper, width: 1.5 },
        },
      },
    );
  }
  const all = sortedFinite(series.flatMap(({ values }) => values));
  const log = options.log ?? (!relative && all[0] > 0 && all.at(-1)! > 30 * all[0]);
  const squared =
    sweep.measure === "variance" && sweep.timeUnit ? ` (${UNIT_SYMBOLS[sweep.timeUnit]}²)` : "";
  const label = relative ? "Excess over the best (%)" : labelOf(sweep) + squared;
  const layout = {
    hovermode: "x unified",
    xaxis: axisTitled(axis.label, {
      hoverformat: ".4~g",
      ...(axis.scale === "log" && LOG_AXIS),
      ...(axis.isRate && sweep.timeUnit && rateAxis(sweep, axis.values)),
    }),
    yaxis: axisTitled(label, {
      ...(log ? LOG_AXIS : { rangemode: relative ? "normal" : "tozero" }),
      ...timeAxis(unit, all, { log }),
    }),
  };
  const words = [`${label} against ${axis.label}.`, ...winnersInWords(sweep)];
  const key = "Thin lines are asymptotes: dotted for light traffic, and dashed for heavy.";
  const caveats = { warnings, notes: asymptotes.length > 0 ? [...(notes ?? []), key] : notes };
  return titledFigure(title, { data, layout, words }, caveats);
}
