// See docs/methods.md#by-a-fourier-sum.
import type { Value } from "../numerics/arithmetic";
import type { Work } from "../work/work";
import { ALIASING, Band, type Sums } from "./band";
import type { Ripple } from "./batch-ripples";
import {
  better,
  farFromTarget,
  finerTolerance,
  type Goal,
  isPrecise,
  type Point,
  pointOf,
  relativeTolerance,
} from "./point";
import { rippleError, type Roughness, unseenErrors } from "./roughness";
import type { Tilt } from "./tilts";

/** What a Fourier sum needs to know of a positive random time. */
export interface Summable {
  mean: number;
  /** The scale of most of the distribution: the mean, unless rare batches dominate that. */
  typical: number;
  chanceOfZero: number;
  roughness: Roughness;
  /** The absolute error of a transform value. */
  noise: number;
  transform: { values(omegas: readonly Value[], error: number): Work<Value[]> };
}

/** The sum for one time. */
interface Sum {
  time: number;
  band: Band;
  tilt?: Tilt;
  ripples: readonly Ripple[];
}

/** The number of terms at each level, growing by 50%. */
export const termsAt = (level: number): number => Math.round(11 * 1.5 ** level);
const FIRST_LEVEL = 2;

/** A sum resolves a ripple if it has at least TERMS_PER_RIPPLE · reach / spacing terms. */
export const TERMS_PER_RIPPLE = 4.5;

/** A density is at most about 1/typical, and at most about LATE/time. */
const LATE = 4;

/** A value whose error is within this multiple of the tolerance is nearly found. */
const NEARLY = 50;

const MOST_DOUBLINGS = 2;

const distance = (a: Value, b: Value): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Inverts one transform, adding terms at each time until the error estimate meets the goal. */
export class FourierSums {
  private readonly bands = new Map<string, Band>();

  constructor(private readonly source: Summable) {}

  /**
   * The tail and density at each time. A time's result does not depend on the other times. With
   * `tilts`, one for each time, errors are small relative to the values. The sums resolve the
   * `ripples`, or else count them in the error.
   */
  *points(
    times: readonly number[],
    goal: Goal,
    tilts?: readonly Tilt[],
    ripples = this.source.roughness.ripples,
  ): Work<Point[]> {
    const { noise, transform } = this.source;
    const points: Point[] = [];
    let open = times.map((time, index) => {
      const tilt = tilts?.[index];
      const sum = { time, tilt, ripples, band: this.bandOf(time, tilt) };
      return { ...sum, index, level: this.firstLevel(sum, goal) };
    });
    while (open.length > 0) {
      const needs = new Map<Band, number>();
      for (const { band, level } of open) {
        needs.set(band, Math.max(needs.get(band) ?? 0, termsAt(level)));
      }
      const nodes = [...needs].flatMap(([band, terms]) =>
        band.missing(terms).map((node) => ({ band, ...node })),
      );
      const values =
        nodes.length > 0
          ? yield* transform.values(
              nodes.map(({ omega }) => omega),
              tilts ? 0 : noise / 20,
            )
          : [];
      nodes.forEach(({ band, k }, index) => band.add(k, values[index]));
      open = open.filter((item) => {
        const { index, time, tilt, band } = item;
        const { point, settled } = this.attempt(item, goal);
        points[index] = band.doublings > 0 ? better(point, points[index]) : point;
        if (!settled) return termsAt(++item.level) <= goal.maxTerms;
        // A tail far below Chernoff's bound drowns in the noise, which a longer period magnifies less.
        const drowned = tilt && !isPrecise(point.tail, goal) && !farFromTarget(goal, point);
        if (!drowned || band.doublings === MOST_DOUBLINGS) return false;
        item.band = this.bandOf(time, tilt, band.doublings + 1);
        item.level = Math.max(item.level + 1, this.firstLevel(item, goal));
        return termsAt(item.level) <= goal.maxTerms;
      });
    }
    return points;
  }

  /** False if ripples that the terms allowed cannot resolve would leave a sum's error about as large as `point`'s. */
  canImprove(time: number, point: Point, goal: Goal): boolean {
    const { maxTerms, polishTerms = maxTerms, tolerance } = goal;
    const nearly = point.tail.error < NEARLY * tolerance && polishTerms < maxTerms;
    const hidden = this.unresolved(
      { time, band: this.bandOf(time), ripples: this.source.roughness.ripples },
      nearly ? polishTerms : maxTerms,
      point.density.value,
    );
    const helps = (of: keyof Sums): boolean =>
      hidden[of] < Math.min(point[of].error / 2, nearly && of === "tail" ? tolerance : Infinity);
    return helps("tail") || (goal.density && helps("density"));
  }

  /** The errors from the ripples that are too fine for a sum of `terms` terms. */
  private unresolved(
    { time, band: { reach }, ripples }: Sum,
    terms: number,
    density: number,
    scale = this.source.typical,
  ): Record<keyof Sums, number> {
    const unseen = ripples.filter(({ spacing }) => TERMS_PER_RIPPLE * reach > terms * spacing);
    return unseenErrors(unseen, time, scale, density);
  }

  /** About the time over which the density changes by its own size. */
  private scaleOf(tilt?: Tilt): number {
    return Math.min(this.source.typical, 1 / (tilt?.rate ?? 0));
  }

  bandOf(time: number, tilt?: Tilt, doublings = 0): Band {
    const { mean, chanceOfZero } = this.source;
    // With this offset, most 95th percentiles and the first guess at them share a band.
    const octave = Math.ceil(Math.log2(time / (0.875 * mean)));
    const key = `${octave} ${tilt?.rate} ${doublings}`;
    const reach = 0.875 * mean * 2 ** (octave + doublings);
    const band = this.bands.get(key) ?? new Band(reach, chanceOfZero, tilt?.rate, doublings);
    this.bands.set(key, band);
    return band;
  }

  /** The first level that resolves every significant ripple that `maxTerms` terms can resolve. */
  private firstLevel({ time, band: { reach }, tilt, ripples }: Sum, goal: Goal): number {
    const { maxTerms, tolerance } = goal;
    const scale = this.scaleOf(tilt);
    const negligible = tilt
      ? (scale * relativeTolerance(goal)) / 10
      : (Math.max(scale, time / LATE) * tolerance) / 100;
    let level = FIRST_LEVEL;
    for (const ripple of ripples) {
      const needed = (TERMS_PER_RIPPLE * reach) / ripple.spacing;
      const matters = rippleError(ripple, time, scale) > negligible;
      while (matters && termsAt(level) < needed && 1.5 * needed <= maxTerms) level++;
    }
    return level;
  }

  /**
   * The error estimate is the modulus of the complex difference from a shorter sum: an envelope,
   * which unlike the real difference has no chance zeros. At a jump, the worst case, the error is
   * 3.9 times that modulus; at a kink, twice.
   */
  private attempt(own: Sum & { level: number }, goal: Goal): { point: Point; settled: boolean } {
    const { time, band, level, tilt } = own;
    const { mean, roughness, noise } = this.source;
    const terms = termsAt(level);
    // A tilted sum that is given no ripples is of the smooth part alone.
    const rough =
      time <= roughness.horizon && !(tilt && own.ripples.every(({ until }) => until < time));
    const [best, shorter] = [band.sums(time, terms), band.sums(time, termsAt(level - 1))];
    const shortest = rough ? band.sums(time, termsAt(level - 2)) : shorter;
    const truncation = (of: keyof Sums): number =>
      Math.max(5 * distance(best[of], shorter[of]), 2 * distance(shorter[of], shortest[of]));
    const sensitivity = band.sensitivity(time, terms);

    const raw = Math.min(1, Math.max(0, best.tail[0]));
    // Aliasing adds between 0 and ALIASING·tail. Subtract what it would add to an exponential tail.
    const tail = Math.min(1, Math.max(0, best.tail[0] - (tilt ? 0 : ALIASING * raw ** 3)));
    const density = Math.max(0, best.density[0]);

    // A far tail may fall faster than its tilt, which the decay rate limits.
    const scale = Math.min(this.scaleOf(tilt), (tilt && tail / density) || Infinity);
    const hidden = this.unresolved(own, terms, density, scale);
    const aliasing = tilt
      ? { tail: band.aliasing * tilt.bound, density: band.aliasing * tilt.bound * tilt.rate }
      : { tail: ALIASING * raw, density: ALIASING * (density + 3 / mean) };
    const withError = (of: keyof Sums, value: number): { value: number; error: number } => ({
      value,
      error: truncation(of) + aliasing[of] + noise * sensitivity[of] + hidden[of],
    });
    const point = pointOf(
      { tail: withError("tail", tail), density: withError("density", density) },
      goal,
      mean,
    );
    const finer = tilt
      ? (relativeTolerance(goal) * tail) / 2
      : rough
        ? goal.tolerance
        : finerTolerance(goal, tail);
    const atNoiseFloor = (of: keyof Sums): boolean => truncation(of) <= 2 * noise * sensitivity[of];
    const settled =
      (atNoiseFloor("tail") || (point.tail.converged && truncation("tail") <= finer)) &&
      (!goal.density || point.density.converged || atNoiseFloor("density"));
    return { point, settled: settled || farFromTarget(goal, point) };
  }
}
