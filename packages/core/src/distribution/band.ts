// See docs/methods.md#by-a-fourier-sum.
import { tabulate } from "../numerics/arrays";
import { complex } from "../numerics/complex";
import type { Value } from "../numerics/arithmetic";
import { filterWeights } from "./filter";

/** The damping exponent over one period. The aliasing error is then at most e⁻¹⁶ ≈ 1e-7 of the tail. */
const DAMPING = 16;
export const ALIASING = 1 / Math.expm1(DAMPING);
/** The same for a tilted series, whose aliasing error is that share of Chernoff's bound. */
const TILTED_DAMPING = 20;
/** Each doubling of a tilted series' period allows this much more damping, and still magnifies noise less. */
const DAMPING_PER_DOUBLING = 5;

/** A filtered sum, as the complex number whose real part is the answer. */
export interface Sums {
  tail: Value;
  density: Value;
}

/** Σ w_k·c_k·exp(ik·angle), for `coefficients` as re, im, re, im, …. Without `weights`, all count in full. */
export function fourierSum(
  coefficients: readonly number[],
  angle: number,
  weights?: readonly number[],
): Value {
  const cosine = Math.cos(angle);
  const sine = Math.sin(angle);
  let re = 0;
  let im = 0;
  for (let k = (weights?.length ?? coefficients.length / 2) - 1; k >= 0; k--) {
    const weight = weights ? weights[k] : 1;
    const next = re * cosine - im * sine + weight * coefficients[2 * k];
    im = re * sine + im * cosine + weight * coefficients[2 * k + 1];
    re = next;
  }
  return complex(re, im);
}

/** The damped tail's and density's Fourier series (Abate and Whitt 1995), for times from reach/2 to reach. */
export class Band {
  // The coefficients, as re, im, re, im, ….
  private readonly tail: number[] = [];
  private readonly density: number[] = [];
  readonly damping: number;
  /** A bound on the transform's modulus at the nodes, which its errors are relative to. */
  private magnitude = 1;
  /** The aliasing error, as a share of the tail or, with a tilt, of Chernoff's bound. */
  readonly aliasing: number;

  /**
   * @param tilt - For a far tail, the rate by which the nodes move to the left.
   * @param doublings - How often `reach` was doubled beyond what the times need, for a smaller error.
   */
  constructor(
    readonly reach: number,
    private readonly chanceOfZero: number,
    tilt = 0,
    readonly doublings = 0,
  ) {
    const exponent = tilt > 0 ? TILTED_DAMPING + DAMPING_PER_DOUBLING * doublings : DAMPING;
    const damping = exponent / (2 * reach) - tilt;
    this.aliasing = 1 / Math.expm1(exponent);
    // The tail's transform is 0/0 at ω = 0.
    this.damping = Math.abs(damping) * reach < 0.5 ? 0.5 / reach : damping;
  }

  /** The arguments at which the transform is still needed for a sum of `terms` terms. */
  missing(terms: number): { k: number; omega: Value }[] {
    const have = this.tail.length / 2;
    return tabulate(Math.max(0, terms - have), (more) => ({
      k: have + more,
      omega: this.node(have + more),
    }));
  }

  /** Stores the transform's value at node k, unless a concurrent caller already has. */
  add(k: number, [re, im]: Value): void {
    if (k < this.tail.length / 2) return;
    const [x, y] = this.node(k);
    if (k === 0) this.magnitude = Math.max(1, re);
    const half = k === 0 ? 0.5 : 1;
    const factor = half / (x * x + y * y);
    this.tail.push(((1 - re) * x - im * y) * factor, (-im * x - (1 - re) * y) * factor);
    this.density.push(half * (re - this.chanceOfZero), half * im);
  }

  sums(time: number, terms: number): Sums {
    const weights = filterWeights(terms);
    const angle = (Math.PI * time) / this.reach;
    const gain = this.gain(time);
    const sum = (coefficients: readonly number[]): Value =>
      fourierSum(coefficients, angle, weights).map((part) => gain * part);
    return { tail: sum(this.tail), density: sum(this.density) };
  }

  /** How far each sum moves, in the root-sum-square sense, per unit of error in the transform. */
  sensitivity(time: number, terms: number): { tail: number; density: number } {
    const { reach, damping, magnitude } = this;
    const gain = magnitude * this.gain(time);
    return {
      tail: gain * Math.sqrt(reach / (2 * Math.abs(damping))),
      density: gain * Math.sqrt(terms),
    };
  }

  private node(k: number): Value {
    return complex(this.damping, (k * Math.PI) / this.reach);
  }

  private gain(time: number): number {
    return Math.exp(this.damping * time) / this.reach;
  }
}
