import { complex } from "../numerics/complex";
import type { Value } from "../numerics/arithmetic";
import type { Work } from "../work/work";
import { ALIASING, Band, type Sums } from "./band";
import type { Ripple, Roughness } from "./roughness";

/** A computed value with a bound on its absolute error. */
export interface Estimate {
  value: number;
  error: number;
  /** Whether the error is within the tolerance asked for. */
  converged: boolean;
}

export interface Goal {
  tolerance: number;
  maxTerms: number;
  /** Whether the density has to reach the tolerance too, in units of 1/mean. */
  density: boolean;
}

export interface Point {
  tail: Estimate;
  density: Estimate;
}

/** What the inversion needs to know of a positive random time. */
export interface Invertible {
  mean: number;
  chanceOfZero: number;
  roughness: Roughness;
  /** The absolute error of a transform value. */
  noise: number;
  transform: { values(omegas: readonly Value[]): Work<Value[]>; at(omega: Value): Value };
}

/** The numbers of terms tried: each half as many again as the last. */
const termsAt = (level: number): number => Math.round(11 * 1.5 ** level);
const FIRST_LEVEL = 2;

/** Times outside this range, in units of the mean, are answered from the range's ends. */
const [EARLIEST, LATEST] = [1e-30, 1e15];

/** A sum resolves ripples of this many terms a period. */
const TERMS_PER_RIPPLE = 4.5;

const distance = (a: Value, b: Value): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Inverts one transform, adding terms at each time until the error estimate meets the goal. */
export class Inverter {
  private readonly bands = new Map<number, Band>();

  constructor(private readonly source: Invertible) {}

  /** The tail and density at each time. A time's result does not depend on the other times. */
  *points(times: readonly number[], goal: Goal): Work<Point[]> {
    const { mean, transform } = this.source;
    const points: Point[] = [];
    let open = times.flatMap((time, index) => {
      if (time > 0 && time < LATEST * mean) {
        const inside = Math.max(time, EARLIEST * mean);
        const band = this.bandOf(inside);
        return [{ index, time: inside, band, level: this.firstLevel(inside, band, goal) }];
      }
      points[index] = this.outside(time, goal);
      return [];
    });
    while (open.length > 0) {
      const needs = new Map<Band, number>();
      for (const { band, level } of open) {
        needs.set(band, Math.max(needs.get(band) ?? 0, termsAt(level)));
      }
      const nodes = [...needs].flatMap(([band, terms]) =>
        band.missing(terms).map((at) => ({ band, at })),
      );
      const values = yield* transform.values(nodes.map(({ at }) => at));
      nodes.forEach(({ band }, k) => band.add(values[k]));
      open = open.filter((item) => {
        const { point, settled } = this.attempt(item.time, item.band, item.level, goal);
        points[item.index] = this.nearZero(times[item.index], point, goal);
        return !settled && termsAt(++item.level) <= goal.maxTerms;
      });
    }
    return points;
  }

  private bandOf(time: number): Band {
    const { mean, chanceOfZero } = this.source;
    // With this offset, most 95th percentiles and the first guess at them share a band.
    const octave = Math.ceil(Math.log2(time / (0.875 * mean)));
    let band = this.bands.get(octave);
    if (!band) this.bands.set(octave, (band = new Band(0.875 * mean * 2 ** octave, chanceOfZero)));
    return band;
  }

  /** Enough terms to see every ripple that the allowed number of terms can see. */
  private firstLevel(time: number, { reach }: Band, { maxTerms, tolerance }: Goal): number {
    const { roughness, mean } = this.source;
    let level = FIRST_LEVEL;
    for (const ripple of roughness.ripples) {
      const needed = (TERMS_PER_RIPPLE * reach) / ripple.spacing;
      const matters = time <= ripple.until && this.hidden(ripple, time) / mean > tolerance / 100;
      while (matters && termsAt(level) < needed && 1.5 * needed <= maxTerms) level++;
    }
    return level;
  }

  /** The error that an unseen ripple can leave, over the density: a step, or a chord against its arc. */
  private hidden({ spacing, steps }: Ripple, time: number): number {
    return steps ? spacing : spacing ** 2 / (8 * Math.min(time, this.source.mean));
  }

  /**
   * The error estimate is the modulus of the complex difference from a shorter sum: an envelope,
   * which unlike the real difference has no chance zeros. At a jump, the worst case, the error is
   * 3.9 times that modulus; at a kink, twice.
   */
  private attempt(
    time: number,
    band: Band,
    level: number,
    goal: Goal,
  ): { point: Point; settled: boolean } {
    const { mean, roughness, noise } = this.source;
    const terms = termsAt(level);
    const rough = time <= roughness.horizon;
    const [best, shorter] = [band.sums(time, terms), band.sums(time, termsAt(level - 1))];
    const shortest = rough ? band.sums(time, termsAt(level - 2)) : shorter;
    const truncation = (of: keyof Sums): number =>
      Math.max(5 * distance(best[of], shorter[of]), 2 * distance(shorter[of], shortest[of]));
    const sensitivity = band.sensitivity(time, terms);

    const raw = Math.min(1, Math.max(0, best.tail[0]));
    // The periodic images add between 0 and ALIASING·tail; an exponential tail would add this.
    const tail = Math.min(1, Math.max(0, best.tail[0] - ALIASING * raw ** 3));
    const density = Math.max(0, best.density[0]);

    const unseen = roughness.ripples.filter(
      ({ spacing, until }) => time <= until && TERMS_PER_RIPPLE * band.reach > terms * spacing,
    );
    const worst = (of: (ripple: Ripple) => number): number =>
      density * Math.max(0, ...unseen.map(of));
    const floor = {
      tail:
        ALIASING * raw + noise * sensitivity.tail + worst((ripple) => this.hidden(ripple, time)),
      density:
        ALIASING * (density + 3 / mean) +
        noise * sensitivity.density +
        worst((ripple) => (8 * this.hidden(ripple, time)) / ripple.spacing),
    };
    const estimate = (of: keyof Sums, value: number, tolerance: number): Estimate => {
      const error = truncation(of) + floor[of];
      return { value, error, converged: error <= tolerance };
    };
    const point = {
      tail: estimate("tail", tail, goal.tolerance),
      density: estimate("density", density, goal.tolerance * Math.max(1 / mean, density)),
    };
    // Far in a smooth tail, go on to relative accuracy, which high percentiles need.
    const finer = rough ? goal.tolerance : Math.min(goal.tolerance, 100 * goal.tolerance * tail);
    const spent = (of: keyof Sums): boolean => truncation(of) <= 2 * noise * sensitivity[of];
    const settled =
      (spent("tail") || (point.tail.converged && truncation("tail") <= finer)) &&
      (!goal.density || point.density.converged || spent("density"));
    return { point, settled };
  }

  /** Before zero, at zero, and so late that Markov's inequality says all. */
  private outside(time: number, { tolerance }: Goal): Point {
    const { mean, chanceOfZero } = this.source;
    const value = time < 0 ? 1 : time === 0 ? 1 - chanceOfZero : 0;
    const error = time > 0 && mean > 0 ? mean / time : time === 0 && chanceOfZero > 0 ? 1e-12 : 0;
    return {
      tail: { value, error, converged: error <= tolerance },
      density:
        time === 0 && mean > 0
          ? this.densityAtZero(tolerance)
          : { value: 0, error: time > 0 ? error / time : 0, converged: true },
    };
  }

  /** The initial value theorem: f(0+) is the limit of ω(X̃(ω) − P(X = 0)). */
  private densityAtZero(tolerance: number): Estimate {
    const { mean, chanceOfZero, transform, noise } = this.source;
    const [a, b, c] = [1e5, 1e6, 1e7].map(
      (size) => (size / mean) * (transform.at(complex(size / mean, 0))[0] - chanceOfZero),
    );
    const [early, late] = [(10 * b - a) / 9, (10 * c - b) / 9];
    const rounding = (1e7 * (1e-15 + noise * chanceOfZero)) / mean;
    const error = 10 * Math.abs(late - early) + rounding;
    return {
      value: Math.max(0, late),
      error,
      converged: error <= tolerance * Math.max(1 / mean, late),
    };
  }

  /** Below the earliest time inverted, the tail lies between its values there and at zero. */
  private nearZero(time: number, point: Point, goal: Goal): Point {
    if (time >= EARLIEST * this.source.mean) return point;
    const atZero = this.outside(0, goal).tail;
    const error = point.tail.error + Math.abs(atZero.value - point.tail.value);
    return {
      ...point,
      tail: { value: point.tail.value, error, converged: error <= goal.tolerance },
    };
  }
}

/**
 * Makes tails at rising `times` fall. Each value moves to the least tail found so far, which
 * stays within its own error of the truth or within that of the value it takes.
 */
export function makeMonotone(times: readonly number[], tails: Estimate[]): Estimate[] {
  const result = [...tails];
  let least: Estimate | undefined;
  for (const index of times.map((_, i) => i).sort((a, b) => times[a] - times[b])) {
    const own = tails[index];
    if (!least || own.value <= least.value) least = own;
    else {
      const error = Math.max(own.error, least.error);
      result[index] = { value: least.value, error, converged: own.converged && least.converged };
    }
  }
  return result;
}
