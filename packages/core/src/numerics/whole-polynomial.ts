// See docs/methods.md#closed-forms.
import { indices, tabulate } from "./arrays";
import type { Field } from "./field";
import { type Fraction, gcd } from "./fraction";

/** A polynomial's whole coefficients, lowest power first, with no zero at the end. Zero itself has none. */
export type WholePolynomial = readonly bigint[];

export function trimmed(coefficients: bigint[]): WholePolynomial {
  while (coefficients.at(-1) === 0n) coefficients.pop();
  return coefficients;
}

export const scaled = (p: WholePolynomial, factor: bigint): WholePolynomial =>
  trimmed(p.map((c) => c * factor));

export const plus = (p: WholePolynomial, q: WholePolynomial): WholePolynomial =>
  trimmed(tabulate(Math.max(p.length, q.length), (k) => (p[k] ?? 0n) + (q[k] ?? 0n)));

export function times(p: WholePolynomial, q: WholePolynomial): WholePolynomial {
  const product = tabulate(p.length + q.length, () => 0n);
  p.forEach((a, j) => q.forEach((b, k) => (product[j + k] += a * b)));
  return trimmed(product);
}

export const derivativeOf = (p: WholePolynomial): WholePolynomial =>
  p.slice(1).map((c, k) => c * BigInt(k + 1));

/** The greatest common divisor of the coefficients. */
export const contentOf = (p: WholePolynomial): bigint => p.reduce((a, b) => gcd(b, a), 0n);

export function valueAt(p: WholePolynomial, [numerator, denominator]: Fraction): Fraction {
  let value = 0n;
  let power = 1n;
  for (let k = p.length - 1; k >= 0; k--) {
    value = value * numerator + p[k] * power;
    if (k > 0) power *= denominator;
  }
  return [value, power];
}

/** `p` as a function modulo a prime. */
export function modulo(p: WholePolynomial, field: Field): (x: number) => number {
  const residues = p.map((c) => field.ofWhole(c));
  return (x) => field.reduced(residues.reduceRight((value, c) => field.times(value, x) + c, 0));
}

/** p/(constant + slope·x), if that has whole coefficients and no remainder. `constant` is not 0. */
function overLinear(p: WholePolynomial, [constant, slope]: WholePolynomial): bigint[] | undefined {
  const quotient: bigint[] = [];
  for (let k = 0; k < p.length; k++) {
    const rest = p[k] - (k > 0 ? slope * quotient[k - 1] : 0n);
    if (k === p.length - 1) return rest === 0n ? quotient : undefined;
    if (rest % constant !== 0n) return undefined;
    quotient.push(rest / constant);
  }
  return undefined;
}

/** A linear factor is worth taking out if its coefficients are no larger than this. */
const SIMPLE = 999;

export interface Factored {
  scalar: bigint;
  /** Each is positive just above 0 and has no common divisor. Only the last may be of a higher degree than 1. */
  factors: { polynomial: WholePolynomial; power: number }[];
}

/** Takes the simple linear factors out of a polynomial other than 0, by the rational root theorem. */
export function factored(p: WholePolynomial): Factored {
  const zeros = p.findIndex((c) => c !== 0n);
  const scalar = contentOf(p) * (p[zeros] < 0n ? -1n : 1n);
  let rest = p.slice(zeros).map((c) => c / scalar);
  const factors: Factored["factors"] = zeros > 0 ? [{ polynomial: [0n, 1n], power: zeros }] : [];
  const divisorsOf = (x: bigint): bigint[] =>
    indices(SIMPLE)
      .map((k) => BigInt(k + 1))
      .filter((divisor) => x % divisor === 0n);
  const slopes = divisorsOf(rest.at(-1)!).flatMap((slope) => [-slope, slope]);
  for (const constant of divisorsOf(rest[0])) {
    for (const slope of slopes) {
      if (gcd(constant, slope) > 1n) continue;
      const polynomial = [constant, slope];
      let power = 0;
      for (let less; (less = overLinear(rest, polynomial)); power++) rest = less;
      if (power > 0) factors.push({ polynomial, power });
    }
  }
  if (rest.length > 1) factors.push({ polynomial: rest, power: 1 });
  return { scalar, factors };
}
