import type {
  AnyModel,
  BatchTime,
  Comparison,
  Curve,
  Distribution,
  Estimate,
  InversionOptions,
  Policy,
  Simulation,
  Solution,
} from "@sojourn/core";
import {
  checkBatchTime,
  checkChoice,
  checkOptions,
  ExactDistribution,
  finish,
  formatCell,
  percentileLabel,
  POLICY_LABELS,
  quote,
  reject,
  rounded,
  tabulate,
  type Work,
} from "@sojourn/core/internal";
import {
  type Attributes,
  axisTitled,
  describe,
  Figure,
  heading,
  type PlotOptions,
  traceOf,
} from "./figure";
import { COLOURS, LIGHT, NEUTRAL } from "./style";

export type DistributionView = "cdf" | "tail" | "density";

export interface DistributionPlotOptions extends PlotOptions {
  /** "cdf" by default. The tail is drawn on a logarithmic axis. */
  show?: DistributionView;
  /** The time drawn of a solution or a comparison. By default "sojourn", or what was compared. */
  of?: BatchTime;
  /** The probabilities to mark. 0.5, 0.95 and 0.99 by default. */
  percentiles?: readonly number[];
  /** The last time drawn. By default, about the 99.9th percentile. */
  to?: number;
  /** Simulations whose 95% intervals are laid over the distribution function or the tail. */
  simulations?: readonly Simulation[];
}

export interface Labelled {
  label: string;
  discipline?: Policy;
  distribution: ExactDistribution;
}

/** A distribution, computed as far as a figure needs it. */
export interface Drawn extends Labelled {
  curve: Curve;
  percentiles: { probability: number; time: Estimate }[];
}

const POINTS = 81;
const LABELS = { cdf: "P(time ≤ t)", tail: "P(time > t)", density: "Density" };
/** Finer than a pixel, and far cheaper than the default where there are kinks. */
const TO_THE_EYE: InversionOptions = { tolerance: 1e-4, maxTerms: 300 };

export function* drawDistributions(
  subjects: readonly Labelled[],
  probabilities: readonly number[],
  to?: number,
): Work<Drawn[]> {
  let end = 0;
  for (const { distribution } of to === undefined ? subjects : []) {
    end = Math.max(
      end,
      (yield* distribution.estimateWork("quantile", [0.999], TO_THE_EYE))[0].value,
    );
  }
  const drawn: Drawn[] = [];
  for (const subject of subjects) {
    const { distribution } = subject;
    const curve = yield* distribution.curveWork({
      ...TO_THE_EYE,
      points: POINTS,
      to: to ?? (Number(rounded(end, 2)) || 1),
    });
    const times = yield* distribution.estimateWork("quantile", probabilities, {
      maxTerms: TO_THE_EYE.maxTerms,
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
  { label, discipline, curve, percentiles }: Drawn,
  show: DistributionView,
  alone: boolean,
): Attributes[] {
  const color = discipline ? COLOURS[discipline] : NEUTRAL;
  const peak = Math.max(...curve.density.filter((value, k) => curve.densityError[k] < value), 0);
  // A value is drawn only where its error is too small to see.
  const sure = (value: number, k: number): boolean =>
    show === "cdf" ||
    (show === "tail" ? curve.error[k] < value / 4 : curve.densityError[k] < peak / 20);
  const y = curve[show].map((value, k) => (sure(value, k) ? value : NaN));
  const line = {
    ...traceOf({ name: label, x: curve.times, y, discipline }, color),
    legendgroup: label,
    hovertemplate: "t = %{x:.4~g}: %{y:.3~g}",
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
      ({ probability, time }) => `${percentileLabel(probability)}: ${formatCell(time)}`,
    ),
    hoverinfo: "text",
    marker: { color, size: 10, symbol: "diamond", line: { color: LIGHT.paper, width: 1 } },
  };
  return [line, marks];
}

function simulatedTrace(
  of: BatchTime,
  { [of]: time, discipline }: Simulation,
  end: number,
  show: DistributionView,
  first: boolean,
): Attributes {
  // Where the interval reaches 1, too few batches took longer to say anything.
  const x = tabulate(12, (k) => (end * (k + 0.5)) / 12).filter((t) => time.cdfInterval(t).high < 1);
  const y = x.map((t) => (show === "cdf" ? time.cdf(t) : 1 - time.cdf(t)));
  const error = x.map((t) => time.cdfInterval(t).high - time.cdf(t));
  return {
    ...traceOf({ name: "Simulated", x, y, error, discipline, style: "points" }),
    legendgroup: "simulated",
    showlegend: first,
    hovertemplate: "t = %{x:.4~g}: %{y:.3~g}",
  };
}

export function distributionFigure(
  drawn: readonly Drawn[],
  { title, show = "cdf", of = "sojourn", simulations = [] }: DistributionPlotOptions,
): Figure {
  const end = drawn[0].curve.times.at(-1)!;
  const data = [
    ...drawn.flatMap((one) => exactTraces(one, show, drawn.length === 1)),
    ...(show === "density"
      ? []
      : simulations.map((one, k) => simulatedTrace(of, one, end, show, k === 0))),
  ];
  const caveats = {
    warnings: [
      ...drawn.flatMap(({ curve }) => curve.warnings),
      ...simulations.flatMap(({ warnings }) => warnings),
    ],
    notes: drawn[0].curve.assumptions,
  };
  const lowest = Math.max(
    1e-5,
    Math.min(0.1, ...drawn.map(({ curve }) => curve.tail.at(-1)!)) / 1.5,
  );
  const scale = {
    cdf: { range: [0, 1.03] },
    tail: { type: "log", dtick: 1, range: [Math.log10(lowest), 0.08] },
    density: { rangemode: "tozero" },
  };
  const layout = {
    ...heading(title, caveats),
    xaxis: axisTitled(`${drawn[0].distribution.name} t`, { range: [0, end] }),
    yaxis: axisTitled(LABELS[show], scale[show]),
  };
  const words = drawn.map(
    ({ label, percentiles }) =>
      `${label}: ${percentiles.map(({ probability, time }) => `${percentileLabel(probability)} ${formatCell(time)}`).join(", ")}`,
  );
  return new Figure({ data, layout }, describe(title, words, caveats));
}

export function labelled(solution: Solution<AnyModel>, of: BatchTime = "sojourn"): Labelled {
  const { discipline } = solution;
  return {
    label: POLICY_LABELS[discipline],
    discipline,
    distribution: solution[of] as ExactDistribution,
  };
}

/** The distribution of one time, of a solution's T or D, or of either under each discipline of a comparison. */
export function plotDistribution(
  subject: Distribution | Solution<AnyModel> | Comparison<AnyModel>,
  options: DistributionPlotOptions = {},
): Figure {
  checkOptions(options, ["title", "show", "of", "percentiles", "to", "simulations"]);
  checkChoice("show", options.show ?? "cdf", ["cdf", "tail", "density"]);
  const { results, sojourn, of: compared } = (subject ?? {}) as Partial<Comparison & Solution>;
  const own = subject instanceof ExactDistribution ? subject.batchTime : compared;
  const of = checkBatchTime(options.of ?? own);
  if (subject instanceof ExactDistribution && options.of && options.of !== own) {
    reject(
      "of",
      `is ${quote(of)}, but the time given is the ${subject.name.toLowerCase()}. Remove it.`,
    );
  }
  const subjects =
    subject instanceof ExactDistribution
      ? [{ label: "Exact", distribution: subject }]
      : (results?.map(({ solution }) => labelled(solution, of)) ??
        (sojourn instanceof ExactDistribution ? [labelled(subject as Solution, of)] : []));
  if (subjects.length === 0) {
    reject(
      "subject",
      `is ${quote(subject)}. Give the result of solve or compare, or one of its times.`,
    );
  }
  return distributionFigure(
    finish(drawDistributions(subjects, options.percentiles ?? [0.5, 0.95, 0.99], options.to)),
    { ...options, of },
  );
}
