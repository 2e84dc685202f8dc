// See docs/methods.md#by-a-rational-fit.
import type { Value } from "../numerics/arithmetic";
import { largest } from "../numerics/arrays";
import { complex } from "../numerics/complex";
import type { Delayed } from "../transform/transform";
import type { Work } from "../work/work";
import { DAMPING, type Fit, fitTo, nextSamples, placeOf, pointAt, type Sampled } from "./fit";
import {
  type RawPoint,
  farFromTarget,
  finerTolerance,
  type Goal,
  type Point,
  pointOf,
  ROUGH_TOLERANCE,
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

const MOST_FITS = 7;
/** Two fits are compared at these multiples of a time, since at one time they may agree by chance. */
const NEIGHBOURS = [1, 0.7, 0.8, 0.9, 1.1, 1.25, 1.4];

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
      const noisy = 2 * this.fits[level].noise * Math.exp((DAMPING * time) / unit) > aim;
      // At a loose tolerance, one digit of a small tail does where the samples' noise allows no more.
      const allowed = noisy && goal.tolerance >= ROUGH_TOLERANCE ? 10 * aim : aim;
      const met =
        point.tail.converged && own <= allowed && (point.density.converged || !goal.density);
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
      const fit = fitTo(added, source.errorCutoff, last);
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
    const rough = fitTo(first, source.errorCutoff);
    if (this.fits === fits) this.fits = [rough, fitTo(second, source.errorCutoff, rough)];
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
