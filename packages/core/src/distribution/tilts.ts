// See docs/methods.md#far-tails.
import { indexOfLeast, indices } from "../numerics/arrays";
import { complex } from "../numerics/complex";
import type { Transform } from "../transform/transform";
import type { Work } from "../work/work";

/** An exponential tilt for one time. */
export interface Tilt {
  /** η, below the decay rate. */
  rate: number;
  /** Chernoff's bound on the tail there: e^(−ηt)·E[e^(ηX)]. */
  bound: number;
}

/** The most that η·t may be, so that the transform's square stays within double precision. */
const LARGEST_EXPONENT = 300;
/** Rates are tried this many at a time. */
const AT_ONCE = 4;

/**
 * Chooses tilts from a fixed ladder of rates, so that times share transform values. The steps rise
 * by √2 far below the decay rate θ, and near it their distance from θ shrinks by √2.
 */
export class Tilts {
  /** log E[e^(ηX)], by step. */
  private readonly logs = new Map<number, number>();

  constructor(
    private readonly transform: Pick<Transform, "values">,
    private readonly decayRate: number,
    private readonly mean: number,
  ) {}

  /** The tilt with the least bound. */
  *at(time: number): Work<Tilt> {
    const exponent = (step: number): number => this.logs.get(step)! - this.rateAt(step) * time;
    const step = yield* this.least(exponent, this.highestStep(time));
    return { rate: this.rateAt(step), bound: Math.exp(exponent(step)) };
  }

  /** A time by which the tail has surely fallen to `tail`, and not long before. */
  *timeFor(tail: number): Work<number> {
    const time = (step: number): number =>
      (this.logs.get(step)! - Math.log(tail)) / this.rateAt(step);
    return time(yield* this.least(time, this.highestStep(this.earliest(tail))));
  }

  private earliest(tail: number): number {
    return Math.max(this.mean, -Math.log(tail) / this.decayRate);
  }

  private rateAt(step: number): number {
    return this.decayRate / (1 + Math.SQRT2 ** -step);
  }

  /** Nearer to θ than 2/time gains little, and costs many rounds of the infinite product. */
  private highestStep(time: number): number {
    const { decayRate } = this;
    const rate = Math.min(Math.max(decayRate - 2 / time, decayRate / 2), LARGEST_EXPONENT / time);
    return Math.floor(2 * Math.log2(rate / (decayRate - rate)));
  }

  /** Goes down from the step `top` to where `cost`, which has one minimum, is least. */
  private *least(cost: (step: number) => number, top: number): Work<number> {
    for (; ; top -= AT_ONCE - 1) {
      const steps = indices(AT_ONCE).map((k) => top - k);
      const missing = steps.filter((step) => !this.logs.has(step));
      const omegas = missing.map((step) => complex(-this.rateAt(step), 0));
      const values = missing.length > 0 ? yield* this.transform.values(omegas) : [];
      missing.forEach((step, k) => this.logs.set(step, Math.log(values[k][0])));
      const best = steps[indexOfLeast(steps.map(cost))];
      if (best > steps.at(-1)! || this.rateAt(best) * this.mean < 1e-3) return best;
    }
  }
}
