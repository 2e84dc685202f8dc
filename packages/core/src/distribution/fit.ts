// One rational fit to samples of a transform, and where to sample next.
// See docs/methods.md#by-a-rational-fit.
import { Matrix } from "ml-matrix";
import { indices, largest, sum, tabulate } from "../numerics/arrays";
import type { Complex } from "../numerics/complex";
import { fitFractions, type Fractions, fractionsAt } from "../numerics/rational-fit";
import { ExponentialSum } from "./exponential-sum";

// Here times are in the fit's unit. The samples lie on Re ω = DAMPING, at Im ω = DAMPING·sinh(s).
export const DAMPING = 0.25;
export const pointAt = (s: number): Complex => ({ re: DAMPING, im: DAMPING * Math.sinh(s) });
export const placeOf = (frequency: number): number => Math.asinh(frequency / DAMPING);

/** The samples that each fit after the second adds. */
const MORE = 8;
/** The pole relocations in each vector fit. */
const ROUNDS = 3;

/** Every G_d at one s. */
interface Sample {
  s: number;
  values: Float64Array;
  kinks?: Float64Array;
}

export interface Sampled {
  delays: readonly number[];
  samples: readonly Sample[];
  /** An estimate of the error that the samples' own errors cause in a fit. */
  noise: number;
}

export interface Fit extends Sampled {
  fractions: Fractions;
  inverse: ExponentialSum;
  /** The inverse of the samples' `kinks`, if they have them; else `inverse`. */
  kinks: ExponentialSum;
  /** The previous fit's weighted mean error on the samples that this fit added. */
  predictionError: number;
}

const placesOf = (samples: readonly Sample[]): number[] => samples.map(({ s }) => s);

function matrixOf(samples: readonly Sample[], of: "values" | "kinks" = "values"): Matrix {
  return new Matrix(
    samples.flatMap((sample) =>
      [0, 1].map((side) => sample[of]!.filter((_, at) => at % 2 === side)),
    ),
  );
}

/** The fit to the samples `added`, and to those of the fit before. */
export function fitTo(added: Sampled, errorCutoff: number, before?: Fit): Fit {
  const { delays } = added;
  const samples = [...(before?.samples ?? []), ...added.samples];
  // Each sample gives two equations for each function, and the poles are shared among them.
  const functions = Math.min(6, delays.length);
  const count = Math.round((1.7 * samples.length * functions) / (functions + 1));
  const highest = pointAt(largest(placesOf(samples))).im;
  const poles = tabulate(count, (k) => ({
    re: -0.7 * (highest / 1.4) ** (k / (count - 1)),
    im: 0,
  }));
  const points = placesOf(samples).map(pointAt);
  const fractions = fitFractions(points, matrixOf(samples), poles, ROUNDS);
  const inverse = new ExponentialSum(delays, fractions);
  const misses = before
    ? distances(valuesOf(before.fractions, placesOf(added.samples)), matrixOf(added.samples))
    : [Infinity];
  const weightOf = ({ s }: Sample): number => 1 / (1 + (pointAt(s).im / errorCutoff) ** 6);
  return {
    delays,
    samples,
    noise: Math.max(added.noise, before?.noise ?? 0),
    fractions,
    inverse,
    kinks: samples[0].kinks
      ? new ExponentialSum(
          delays,
          fitFractions(points, matrixOf(samples, "kinks"), fractions.poles, 0),
        )
      : inverse,
    predictionError:
      sum(misses.map((miss, k) => miss * weightOf(added.samples[k]))) / misses.length,
  };
}

/** The midpoints of the gaps between samples, or beyond them, where two fits differ most. */
export function nextSamples(before: Fit, last: Fit, ceiling: number): number[] {
  const known = placesOf(last.samples).sort((a, b) => a - b);
  const ends = [-known[0], ...known, Math.min(known.at(-1)! + 2, ceiling)];
  const middles = ends.slice(1).map((end, k) => (Math.max(0, ends[k]) + end) / 2);
  const scores = distances(
    valuesOf(before.fractions, middles),
    valuesOf(last.fractions, middles),
  ).map((distance, k) => distance * (ends[k + 1] - ends[k]) ** 2);
  return indices(middles.length)
    .sort((a, b) => scores[b] - scores[a])
    .slice(0, MORE)
    .map((k) => middles[k]);
}

function valuesOf({ poles, coefficients }: Fractions, places: readonly number[]): Matrix {
  return fractionsAt(places.map(pointAt), poles).mmul(coefficients);
}

/** At each point, the sum over the functions of how far apart their two values are. */
function distances(one: Matrix, other: Matrix): number[] {
  const gaps = Matrix.sub(one, other);
  return tabulate(gaps.rows / 2, (k) =>
    sum(tabulate(gaps.columns, (d) => Math.hypot(gaps.get(2 * k, d), gaps.get(2 * k + 1, d)))),
  );
}
