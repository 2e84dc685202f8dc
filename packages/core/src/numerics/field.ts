// See docs/methods.md#closed-forms.
import { fractionOf } from "./fraction";

/** A divisor happened to be a multiple of the prime. Another prime will do. */
export class UnluckyPrime extends Error {}

/**
 * The numbers that mean value analysis runs on: doubles, or whole numbers modulo a prime below 2²⁶,
 * which doubles hold and multiply exactly. In both, sums and differences are written with + and −.
 */
export class Field {
  /** @param prime - 0 for ordinary floating point. */
  constructor(readonly prime = 0) {}

  get isExact(): boolean {
    return this.prime !== 0;
  }

  /** A number of the model, read as the fraction that was meant. */
  of(typed: number): number {
    if (this.prime === 0) return typed;
    const [numerator, denominator] = fractionOf(typed);
    return this.over(this.ofWhole(numerator), this.ofWhole(denominator));
  }

  ofWhole(whole: bigint): number {
    return this.reduced(Number(whole % BigInt(this.prime)));
  }

  /** The one way to write `x` in this field. */
  reduced(x: number): number {
    const { prime } = this;
    return prime === 0 ? x : x - prime * Math.floor(x / prime);
  }

  times(a: number, b: number): number {
    return this.prime === 0 ? a * b : this.reduced(this.reduced(a) * this.reduced(b));
  }

  over(a: number, b: number): number {
    return this.prime === 0 ? a / b : this.times(a, this.inverse(b));
  }

  /** x to a whole power of 0 or more. */
  power(x: number, exponent: number): number {
    if (this.prime === 0) return x ** exponent;
    let result = 1;
    for (let bit = 31 - Math.clz32(exponent); bit >= 0; bit--) {
      result = this.times(result, result);
      if ((exponent >> bit) & 1) result = this.times(result, x);
    }
    return result;
  }

  /** A probability, kept from 0 to 1 in spite of rounding. An exact field has no rounding. */
  probability(x: number): number {
    return this.prime === 0 ? Math.min(1, Math.max(0, x)) : this.reduced(x);
  }

  /** The extended Euclidean algorithm. */
  private inverse(x: number): number {
    let remainder = this.reduced(x);
    if (remainder === 0) throw new UnluckyPrime();
    let earlier = this.prime;
    let factor = 1;
    let earlierFactor = 0;
    while (remainder !== 1) {
      const quotient = Math.floor(earlier / remainder);
      const next = earlier - quotient * remainder;
      const nextFactor = earlierFactor - quotient * factor;
      earlier = remainder;
      earlierFactor = factor;
      remainder = next;
      factor = nextFactor;
    }
    return factor;
  }
}

export const REALS = new Field();

/** The primes below 2²⁶, largest first, each as a field. */
export function* primeFields(): Generator<Field, never> {
  for (let candidate = 2 ** 26 - 1; ; candidate -= 2) {
    let divisor = 3;
    while (divisor * divisor <= candidate && candidate % divisor !== 0) divisor += 2;
    if (divisor * divisor > candidate) yield new Field(candidate);
  }
}
