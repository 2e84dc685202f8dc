// See docs/methods.md#closed-forms.
import { ComputationError } from "../input/errors";
import { adaptive, heartbeat, stage, type Work } from "../work/work";
import { largest, sum, tabulate } from "./arrays";
import { type Field, primeFields, UnluckyPrime } from "./field";
import { absolute, type Fraction } from "./fraction";
import { interpolate, type Residues, SPARE_POINTS } from "./interpolation";
import { contentOf, type WholePolynomial } from "./whole-polynomial";

/** A ratio of polynomials in lowest terms. The denominator is positive just above 0. */
export type Quotient = Record<"numerator" | "denominator", WholePolynomial>;

/** Several ratios of polynomials with unknown coefficients, which can be evaluated modulo any prime. */
export type Evaluator = (field: Field) => (x: number) => number[];

/** A residue is taken for a fraction only if chance would give so short a one once in this many times. */
const ODDS = 1n << 48n;
const MOST_UNLUCKY = 50;
const MOST_PRIMES = 20_000;

/** The functions modulo one prime, from at least `points` values. Undefined if the prime is unlucky. */
function imageOf(evaluator: Evaluator, field: Field, points: number): Residues[] | undefined {
  // Far from the small whole numbers, where the functions may have poles, and different for each prime.
  const first = field.power(7, 1001);
  const samples: number[][] = [];
  try {
    const valuesAt = evaluator(field);
    for (; ; points = Math.ceil(1.5 * points)) {
      while (samples.length < points) {
        heartbeat();
        samples.push(valuesAt(field.reduced(first + samples.length)));
      }
      const found = samples[0].map((_, k) =>
        interpolate(
          field,
          first,
          samples.map((values) => field.reduced(values[k])),
        ),
      );
      if (found.every((one) => one !== undefined)) return found;
    }
  } catch (error) {
    if (error instanceof UnluckyPrime) return undefined;
    throw error;
  }
}

/** The short fraction that is `residue` modulo `modulus`, if there is one: Monagan's (2004) maximal quotient method. */
function fractionFrom(residue: bigint, modulus: bigint): Fraction | undefined {
  let [remainder, earlier] = [residue, modulus];
  let [factor, earlierFactor] = [1n, 0n];
  if (residue === 0n) return [0n, 1n];
  while (remainder > 0n) {
    const quotient = earlier / remainder;
    if (quotient > ODDS) return [factor < 0n ? -remainder : remainder, absolute(factor)];
    [remainder, earlier] = [earlier - quotient * remainder, remainder];
    [factor, earlierFactor] = [earlierFactor - quotient * factor, factor];
  }
  return undefined;
}

/** The coefficients modulo the product of the primes so far, by the Chinese remainder theorem. */
class Remainders {
  private modulus = 1n;
  /** Numerators and denominators in turn. */
  private polynomials: bigint[][] = [];

  /** The points that the next prime needs. */
  get points(): number {
    const { polynomials: all } = this;
    const unknowns = tabulate(all.length / 2, (k) => all[2 * k].length + all[2 * k + 1].length - 1);
    return Math.max(largest(unknowns) + SPARE_POINTS, all.length > 0 ? 0 : 8);
  }

  /** An unlucky prime can only lower a degree, so the images of the highest degrees are the true ones. */
  add(field: Field, image: readonly Residues[]): void {
    const residues = image.flatMap(({ numerator, denominator }) => [numerator, denominator]);
    if (sum(residues.map((p) => p.length)) > sum(this.polynomials.map((p) => p.length))) {
      this.modulus = 1n;
      this.polynomials = residues.map((p) => p.map(() => 0n));
    }
    const { modulus, polynomials } = this;
    if (residues.some((p, k) => p.length !== polynomials[k].length)) return;
    const inverse = field.over(1, field.ofWhole(modulus));
    this.polynomials = polynomials.map((p, k) =>
      p.map(
        (c, j) => c + modulus * BigInt(field.times(residues[k][j] - field.ofWhole(c), inverse)),
      ),
    );
    this.modulus *= BigInt(field.prime);
  }

  /** The functions, if the primes so far are enough. */
  quotients(): Quotient[] | undefined {
    const quotients: Quotient[] = [];
    for (let k = 0; k < this.polynomials.length; k += 2) {
      const [numerator, denominator] = this.polynomials.slice(k, k + 2);
      const whole = this.inWholeNumbers([...denominator, ...numerator]);
      if (!whole) return undefined;
      const divisor = contentOf(whole) * (whole.find((c) => c !== 0n)! < 0n ? -1n : 1n);
      const lowest = whole.map((c) => c / divisor);
      quotients.push({
        numerator: lowest.slice(denominator.length),
        denominator: lowest.slice(0, denominator.length),
      });
    }
    return quotients.length > 0 ? quotients : undefined;
  }

  /** The fractions that `residues` stand for, times their common denominator. */
  private inWholeNumbers(residues: readonly bigint[]): bigint[] | undefined {
    let whole: bigint[] = [];
    let common = 1n;
    for (const residue of residues) {
      const fraction = fractionFrom((residue * common) % this.modulus, this.modulus);
      if (!fraction) return undefined;
      if (fraction[1] > 1n) whole = whole.map((c) => c * fraction[1]);
      whole.push(fraction[0]);
      common *= fraction[1];
    }
    return whole;
  }
}

/** Finds the exact coefficients: it interpolates modulo one prime after another, until they are fractions beyond doubt. */
export function reconstruct(name: string, evaluator: Evaluator): Work<Quotient[]> {
  function* work(): Work<Quotient[]> {
    const primes = primeFields();
    const remainders = new Remainders();
    for (let used = 0, unlucky = 0; used < MOST_PRIMES && unlucky < MOST_UNLUCKY + used / 2;) {
      const fields = tabulate(Math.ceil(used / 5) || 1, () => primes.next().value);
      const { points } = remainders;
      const run = (field: Field): Residues[] | undefined => imageOf(evaluator, field, points);
      const images = yield* stage({ name, inputs: fields, run });
      images.forEach((image, k) => (image ? remainders.add(fields[k], image) : unlucky++));
      used += fields.length;
      const quotients = remainders.quotients();
      if (quotients) return quotients;
    }
    throw new ComputationError("No exact formula was found. Round the model's numbers.");
  }
  return adaptive(work());
}
