import type {
  AnyModel,
  AnyPolicy,
  BatchTime,
  Comparison,
  Curve,
  Distribution,
  Estimate,
  InversionOptions,
  Limit,
  Policy,
  Replay,
  Simulation,
  Solution,
} from "@sojourn/core";
import {
  asTime,
  checkBatchTime,
  checkChoice,
  checkOptions,
  ExactDistribution,
  finish,
  formatCell,
  ofClass,
  percentileLabel,
  quote,
  reject,
  rounded,
  tabulate,
  timeName,
  timeText,
  type Work,
} from "@sojourn/core/internal";
import { type Labelled, seriesOf } from "./distribution-series";
import { estimatedTrace, lastTime, type Run, runLabel } from "./estimated";
import {
  type Attributes,
  axisTitled,
  type Figure,
  type PlotOptions,
  titledFigure,
  traceOf,
} from "./figure";
import { COLOURS, LIGHT, NEUTRAL } from "./style";
import { timeAxis, timeHover } from "./time-axis";

export type DistributionView = "cdf" | "tail" | "density";

export interface DistributionPlotOptions<Named extends AnyPolicy = Policy> extends PlotOptions {
  /** "cdf" by default. The tail is drawn on a logarithmic axis. */
  show?: DistributionView;
  /** Which batch time to draw. By default "sojourn", or the one that was compared. */
  of?: BatchTime;
  /** Which class to draw. By default the one that was compared, or else each class of one result. */
  class?: string;
  /** The probabilities to mark. 0.5, 0.95 and 0.99 by default. */
  percentiles?: readonly number[];
  /** The last time drawn. By default, about the 99.9th percentile. A tail is drawn down to 1e-30. */
  to?: number;
  /** Simulations whose 95% intervals are laid over the distribution function or the tail. */
  simulations?: readonly Simulation<Named>[];
}

/** A distribution, computed as far as a figure needs it. */
export interface Drawn extends Labelled {
  curve: Curve;
  percentiles: { probability: number; time: Estimate }[];
}

const POINTS = 81;
/** A power tail gets a logarithmic axis of time if it spans more than this factor. */
const WIDE = 400;
const LABELS = { cdf: "P(time ≤ t)", tail: "P(time > t)", density: "Density" };
const IN_WORDS = { cdf: "Share within this time", tail: "Share that takes longer" };
/** Accurate to under a pixel, and far cheaper than the default where there are kinks. */
const PLOT_ACCURACY: InversionOptions = { tolerance: 1e-4, maxTerms: 300 };

export function* drawDistributions(
  subjects: readonly Labelled[],
  probabilities: readonly number[],
  to?: number,
  accuracy = PLOT_ACCURACY,
): Work<Drawn[]> {
  let end = 0;
  let median = Infinity;
  for (const { distribution } of subjects) {
    const hasPowerTail = distribution.whyInfinite(2) !== undefined;
    const levels = [
      ...(to === undefined ? [hasPowerTail ? 0.992 : 0.999] : []),
      ...(hasPowerTail ? [0.5] : []),
    ];
    const found = yield* distribution.estimateWork("quantile", levels, PLOT_ACCURACY);
    end = Math.max(end, to ?? found[0].value);
    if (hasPowerTail) median = Math.min(median, found.at(-1)!.value || Infinity);
  }
  end = to ?? (Number(rounded(end, 2)) || 1);
  // A power tail would squeeze the rest of the curve against the axis, so its times rise geometrically.
  const first = median / 10;
  const grid =
    end > WIDE * first
      ? { times: tabulate(POINTS, (k) => first * (end / first) ** (k / (POINTS - 1))) }
      : { points: POINTS, to: end };
  const drawn: Drawn[] = [];
  for (const subject of subjects) {
    const { distribution } = subject;
    const curve = yield* distribution.curveWork({ ...accuracy, ...grid });
    const times = yield* distribution.estimateWork("quantile", probabilities, {
      maxTerms: PLOT_ACCURACY.maxTerms,
    });
    drawn.push({
      ...subject,
      curve,
      percentiles: probabilities.map((probability, k) => ({ probability, time: times[k] })),
    });
  }
  return drawn;
}

function exactTraces(
  { label, discipline, style, curve, percentiles, distribution }: Drawn,
  show: DistributionView,
  alone: boolean,
): Attributes[] {
  const unit = distribution.timeUnit;
  const color = style?.color ?? (discipline ? COLOURS[discipline] : NEUTRAL);
  const peak = Math.max(...curve.density.filter((value, k) => curve.densityError[k] < value), 0);
  // A value is drawn only where its error estimate is small.
  const sure = (value: number, k: number): boolean =>
    show === "cdf" ||
    (show === "tail" ? curve.error[k] < value / 4 : curve.densityError[k] < peak / 20);
  const y = curve[show].map((value, k) => (sure(value, k) ? value : NaN));
  const line = {
    ...traceOf({ name: label, x: curve.times, y, discipline }, style ?? { color }),
    legendgroup: label,
    ...timeHover("TIME: %{y:.3~g}", unit, curve.times, "t = %{x:.4~g}"),
  };
  const heightAt = ({ probability }: { probability: number }): number =>
    show === "density" ? 0 : show === "cdf" ? probability : 1 - probability;
  const marks = {
    type: "scatter",
    mode: alone ? "markers+text" : "markers",
    name: "Percentiles",
    legendgroup: label,
    showlegend: false,
    cliponaxis: false,
    x: percentiles.map(({ time }) => time.value),
    y: percentiles.map(heightAt),
    text: percentiles.map(({ probability }) => `${rounded(100 * probability)}%`),
    textposition: show === "cdf" ? "bottom right" : "top right",
    hovertext: percentiles.map(
      ({ probability, time }) =>
        `${percentileLabel(probability)}: ${formatCell(asTime(time, unit))}`,
    ),
    hoverinfo: "text",
    marker: { color, size: 10, symbol: "diamond", line: { color: LIGHT.paper, width: 1 } },
  };
  return [line, marks];
}

export function distributionFigure(
  drawn: readonly Drawn[],
  runs: readonly Run[],
  {
    title,
    show = "cdf",
    of = "sojourn",
    class: name,
    to,
  }: Omit<DistributionPlotOptions, "simulations">,
): Figure {
  if (drawn.length === 0 && show === "density") {
    reject("show", 'is "density", which only an exact solution has. Use "cdf" or "tail".');
  }
  const end =
    drawn[0]?.curve.times.at(-1) ?? to ?? Math.max(...runs.map((run) => lastTime(run, of)));
  const start = drawn[0]?.curve.times[0] ?? 0;
  const unit = (drawn[0]?.distribution ?? runs[0]).timeUnit;
  // A run with a matching exact curve is drawn as a check on it. Any other gets its own line.
  const isCheck = (run: Run): boolean =>
    drawn.some(({ label, style, discipline = run.discipline }) =>
      style || run.style ? label === run.label : discipline === run.discipline,
    );
  const estimated = runs.map((run) => ({
    ...estimatedTrace(run, of, end, show === "tail"),
    ...(isCheck(run)
      ? { name: "Simulated", legendgroup: "simulated", showlegend: run === runs.find(isCheck) }
      : { mode: "lines+markers", line: { width: 1, ...run.style } }),
  }));
  const data = [
    ...drawn.flatMap((one) => exactTraces(one, show, drawn.length === 1)),
    ...(show === "density" ? [] : estimated),
  ];
  const caveats = {
    warnings: [
      ...drawn.flatMap(({ curve }) => curve.warnings),
      ...runs.flatMap(({ warnings }) => warnings),
    ],
    notes: (drawn[0]?.curve ?? runs[0]).assumptions,
  };
  const lowest = Math.max(
    to === undefined ? 1e-5 : 1e-30,
    Math.min(
      drawn.length > 0 ? 0.1 : 1e-3,
      ...drawn.flatMap(({ curve }) => curve.tail.filter((tail, k) => curve.error[k] < tail / 4)),
    ) / 1.5,
  );
  const scale = {
    cdf: { range: [0, 1.03] },
    tail: {
      type: "log",
      dtick: Math.ceil(-Math.log10(lowest) / 8),
      ...(lowest < 1e-5 && { exponentformat: "power" }),
      range: [Math.log10(lowest), 0.08],
    },
    density: { rangemode: "tozero" },
  };
  const layout = {
    xaxis: axisTitled(
      `${drawn[0] && !drawn[0].style ? drawn[0].distribution.name : ofClass(timeName(of, unit), name)}${unit ? "" : " t"}`,
      start > 0
        ? {
            type: "log",
            range: [start, end].map(Math.log10),
            ...timeAxis(unit, [start, end], { log: true }),
          }
        : { range: [0, end], ...timeAxis(unit, [end]) },
    ),
    yaxis: axisTitled(
      unit ? { ...IN_WORDS, density: `Density, per ${unit}` }[show] : LABELS[show],
      scale[show],
    ),
  };
  const words = drawn.map(
    ({ label, percentiles }) =>
      `${label}: ${percentiles.map(({ probability, time }) => `${percentileLabel(probability)} ${formatCell(asTime(time, unit))}`).join(", ")}`,
  );
  for (const run of runs.filter((one) => !isCheck(one))) {
    words.push(
      `${runLabel(run)}, estimated: mean ${unit ? timeText(run[of].mean, unit) : rounded(run[of].mean, 3)}`,
    );
  }
  return titledFigure(title, { data, layout, words }, caveats);
}

/**
 * Plots the distribution of the sojourn time, the delivery time, or another exact time.
 * @param subject - The result of `solve`, `simulate`, `replay`, `compare` or a limit such as `heavyTraffic`, or one exact time.
 * @param options - By default `show` is "cdf", and `percentiles` is [0.5, 0.95, 0.99].
 * @throws InputError if `subject` or an option is invalid. "density" needs an exact solution.
 * @example plotDistribution(compare(model), { show: "tail", of: "delivery" });
 */
export function plotDistribution(
  subject:
    | Distribution
    | Solution<AnyModel>
    | Limit<Distribution>
    | Comparison<AnyModel, string>
    | Simulation<AnyPolicy>
    | Replay,
  options: DistributionPlotOptions<AnyPolicy> = {},
): Figure {
  checkOptions(options, ["title", "show", "of", "class", "percentiles", "to", "simulations"]);
  checkChoice("show", options.show ?? "cdf", ["cdf", "tail", "density"]);
  const { of: compared, class: comparedClass } = (subject ?? {}) as Partial<Comparison>;
  const own = subject instanceof ExactDistribution ? subject.batchTime : compared;
  const of = checkBatchTime(options.of ?? own);
  if (subject instanceof ExactDistribution && options.of && options.of !== own) {
    reject(
      "of",
      `is ${quote(of)}, but the time given is the ${subject.name.toLowerCase()}. Remove it.`,
    );
  }
  const name = options.class ?? comparedClass;
  if (subject instanceof ExactDistribution && name !== undefined) {
    reject(
      "class",
      `is ${quote(name)}, but the time given is the ${subject.name.toLowerCase()}. Remove it.`,
    );
  }
  const { subjects, runs } = seriesOf(subject, of, name);
  if (subjects.length + runs.length === 0) {
    reject(
      "subject",
      `is ${quote(subject)}. Give the result of solve, simulate, replay or compare, or an exact time.`,
    );
  }
  const { percentiles = [0.5, 0.95, 0.99], to, show } = options;
  // A tail that is drawn far out needs its small values too.
  const accuracy = show === "tail" && to !== undefined ? { tolerance: 1e-6 } : undefined;
  return distributionFigure(
    finish(drawDistributions(subjects, percentiles, to, accuracy)),
    [...runs, ...(options.simulations ?? []).flatMap((one) => seriesOf(one, of, name).runs)],
    { ...options, of, class: name },
  );
}
