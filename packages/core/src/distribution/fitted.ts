// See docs/methods.md#by-a-rational-fit.
import { Matrix } from "ml-matrix";
import type { Value } from "../numerics/arithmetic";
import { indices, largest, sum, tabulate } from "../numerics/arrays";
import { complex, type Complex } from "../numerics/complex";
import { fitFractions, type Fractions, fractionsAt } from "../numerics/rational-fit";
import type { Delayed } from "../transform/transform";
import type { Work } from "../work/work";
import { ExponentialSum } from "./exponential-sum";
import {
  type RawPoint,
  farFromTarget,
  finerTolerance,
  type Goal,
  type Point,
  pointOf,
} from "./point";
import type { Unsampled } from "./unsampled";

/** What a fit needs to know of a positive random time. */
export interface Fittable {
  mean: number;
  /** The fit's unit of time. */
  unit: number;
  chanceOfZero: number;
  /** Im ω, times the unit, for the samples of the first fit and for those that the second adds. */
  first: readonly number[];
  second: readonly number[];
  /** No later sample is taken above this frequency. */
  ceiling: number;
  /** The error allowed in a sample. */
  noise: number;
  /** Prediction errors above about this frequency are given less weight. */
  errorCutoff: number;
  transform: {
    delayed(omegas: readonly Value[], error: number, withKinks: boolean): Work<Delayed>;
  };
  /** Whether the components have to show kinks exactly, for a correction. */
  withKinks?: boolean;
}

/** A fit's result at one time. */
export interface Fitted {
  point: Point;
  /** Whether it meets the goal. */
  enough: boolean;
  /** Whether what it lacks is only due to unsampled frequencies. */
  settled: boolean;
}

// Here times are in the fit's unit. The samples lie on Re ω = DAMPING, at Im ω = DAMPING·sinh(s).
const DAMPING = 0.25;
const pointAt = (s: number): Complex => ({ re: DAMPING, im: DAMPING * Math.sinh(s) });
const placeOf = (frequency: number): number => Math.asinh(frequency / DAMPING);

/** The samples that each fit after the second adds. */
const MORE = 8;
/** The pole relocations in each vector fit. */
const ROUNDS = 3;
const MOST_FITS = 7;
/** Two fits are compared at these multiples of a time, since at one time they may agree by chance. */
const NEIGHBOURS = [1, 0.7, 0.8, 0.9, 1.1, 1.25, 1.4];

/** Every G_d at one s. */
interface Sample {
  s: number;
  values: Float64Array;
  kinks?: Float64Array;
}

interface Sampled {
  delays: readonly number[];
  samples: readonly Sample[];
  /** An estimate of the error that the samples' own errors cause in a fit. */
  noise: number;
}

interface Fit extends Sampled {
  fractions: Fractions;
  inverse: ExponentialSum;
  /** The inverse of the samples' `kinks`, if they have them; else `inverse`. */
  kinks: ExponentialSum;
  /** The previous fit's weighted mean error on the samples that this fit added. */
  predictionError: number;
}

/**
 * A distribution from rational fits to a few dozen values of its transform. Constant switch-overs
 * are factored out first, so their kinks are exact. Each fit's error is estimated from the previous
 * one.
 */
export class FittedDistribution {
  private fits: readonly Fit[] = [];

  constructor(private readonly source: Fittable) {}

  /**
   * The tail and density at a positive time, from the first fit that meets `goal` (`enough` is
   * true), or else from the best one tried. The result does not depend on earlier calls.
   */
  *at(time: number, goal: Goal, unsampled: readonly Unsampled[]): Work<Fitted> {
    const { mean, unit } = this.source;
    let best: Fitted | undefined;
    const before = { tail: Infinity, density: Infinity };
    let hiddenBefore = 60 * goal.tolerance;
    for (let level = 1; level < MOST_FITS; level++) {
      while (this.fits.length <= level) yield* this.refine();
      const raw = this.byFit(level, time);
      for (const of of ["tail", "density"] as const) {
        const { error } = raw[of];
        // If the estimate fell less than tenfold, the closer agreement may be chance: keep the larger one.
        if (error > before[of] / 10) raw[of].error = Math.max(error, before[of]);
        before[of] = error;
      }
      const own = raw.tail.error;
      const aim = finerTolerance(goal, raw.tail.value);
      const hidden = this.hiddenFrom(level, time, raw.density.value, unsampled, aim / 4);
      for (const of of ["tail", "density"] as const) {
        raw[of].value = Math.max(0, raw[of].value + hidden[of].value);
        raw[of].error += hidden[of].error;
      }
      raw.tail.value = Math.min(1, raw.tail.value);
      const point = pointOf(raw, goal, mean);
      const met = point.tail.converged && own <= aim && (point.density.converged || !goal.density);
      if (met || farFromTarget(goal, point)) return { point, enough: true, settled: true };
      if (!best || point.tail.error < best.point.tail.error) {
        best = {
          point,
          enough: false,
          settled: own <= Math.max(goal.tolerance, hidden.tail.error),
        };
      }
      // More samples cannot reduce sample noise, unresolved ripples, or the misfit of an oscillating
      // transform.
      const noisy = 2 * this.fits[level].noise * Math.exp((DAMPING * time) / unit) > aim;
      const unresolved =
        hidden.tail.error > Math.max(goal.tolerance, own, hiddenBefore / 2) ||
        (goal.density && hidden.density.error > goal.tolerance / mean);
      // That estimate rests on the fit, and so may fall as the fit improves.
      hiddenBefore = hidden.tail.error;
      const stalled =
        level > 2 &&
        !(this.fits[level].predictionError < this.fits[level - 2].predictionError / 10);
      if (noisy || unresolved || stalled) break;
    }
    return best!;
  }

  /** The best of the estimates `unsampled`, which are tried in turn until one is within `aim`. */
  private hiddenFrom(
    level: number,
    time: number,
    density: number,
    unsampled: readonly Unsampled[],
    aim: number,
  ): RawPoint {
    const { unit } = this.source;
    const components = this.fits[level].kinks.componentsAt(time / unit).map((one) => ({
      age: one.age * unit,
      density: one.density / unit,
      slope: one.slope / unit ** 2,
      curvature: one.curvature / unit ** 3,
    }));
    let best = unsampled[0](time, density, components);
    for (const estimate of unsampled.slice(1)) {
      if (best.tail.error <= aim) break;
      const other = estimate(time, density, components);
      if (other.tail.error < best.tail.error) best = other;
    }
    return best;
  }

  private byFit(level: number, time: number): RawPoint {
    const { unit, chanceOfZero } = this.source;
    const rough = this.fits[level - 1].inverse;
    const { inverse, predictionError, noise } = this.fits[level];
    const t = time / unit;
    const pairs = NEIGHBOURS.map((factor) => [inverse.at(factor * t), rough.at(factor * t)]);
    const { cdf, density } = pairs[0][0];
    const apart = (of: "cdf" | "density"): number =>
      2 * largest(pairs.map(([one, other]) => Math.abs(one[of] - other[of])));
    // Inversion multiplies an error on the line Re ω = DAMPING by exp(DAMPING·t).
    const floor = Math.exp(DAMPING * t) * (3 * predictionError + noise);
    return {
      tail: {
        value: Math.min(1, Math.max(0, 1 - chanceOfZero - cdf)),
        error: apart("cdf") + floor,
      },
      density: {
        value: Math.max(0, density) / unit,
        error: (apart("density") + floor * (1 + 1 / t)) / unit,
      },
    };
  }

  /** Adds the next fit in one assignment, so an abort or a concurrent caller cannot corrupt `fits`. */
  private *refine(): Work<void> {
    const { fits, source } = this;
    const last = fits.at(-1);
    if (last) {
      const added = yield* this.sample(nextSamples(fits.at(-2)!, last, placeOf(source.ceiling)));
      const fit = fitTo(added, source, last);
      if (this.fits === fits) this.fits = [...fits, fit];
      return;
    }
    // The first two fits are sampled together, in one stage.
    const own = source.first.map(placeOf);
    const taken = yield* this.sample([...own, ...source.second.map(placeOf)]);
    const [first, second] = [true, false].map((wanted) => ({
      ...taken,
      samples: taken.samples.filter(({ s }) => own.includes(s) === wanted),
    }));
    const rough = fitTo(first, source);
    if (this.fits === fits) this.fits = [rough, fitTo(second, source, rough)];
  }

  private *sample(places: readonly number[]): Work<Sampled> {
    const { unit, chanceOfZero, transform, noise, withKinks = false } = this.source;
    // Arguments computed in the same lanes should cost about the same, as neighbours do.
    const sorted = [...places].sort((a, b) => a - b);
    const omegas = sorted.map(pointAt).map(({ re, im }) => complex(re / unit, im / unit));
    const { delays, values, kinks, rounding } = yield* transform.delayed(omegas, noise, withKinks);
    for (const value of values) value[0] -= chanceOfZero;
    return {
      delays: delays.map((delay) => delay / unit),
      samples: sorted.map((s, k) => ({ s, values: values[k], kinks: kinks?.[k] })),
      noise: 2 * noise + 10 * rounding,
    };
  }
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
function fitTo(added: Sampled, { errorCutoff }: Fittable, before?: Fit): Fit {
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
function nextSamples(before: Fit, last: Fit, ceiling: number): number[] {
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
