// See docs/methods.md#closed-forms.
import { tabulate } from "./arrays";
import type { Field } from "./field";

/** A ratio of polynomials modulo a prime, lowest power first. The denominator's last coefficient is 1. */
export type Residues = Record<"numerator" | "denominator", number[]>;

/** A function is accepted once it passes through this many more points than it has unknowns. */
export const SPARE_POINTS = 2;

/** p −= factor·x^shift·q, in place. */
function subtract(field: Field, p: number[], factor: number, shift: number, q: number[]): void {
  while (p.length < q.length + shift) p.push(0);
  for (let k = 0; k < q.length; k++) p[k + shift] = field.reduced(p[k + shift] - factor * q[k]);
  while (p.at(-1) === 0) p.pop();
}

/** The polynomial through the `values` at first, first + 1, …, by Newton's forward differences, and the one that vanishes there. */
function through(field: Field, first: number, values: readonly number[]): [number[], number[]] {
  const differences = [...values];
  const polynomial: number[] = [];
  let vanishing = [1];
  let factorial = 1;
  for (let k = 0; k < values.length; k++) {
    subtract(field, polynomial, field.over(-differences[k], factorial), 0, vanishing);
    for (let j = values.length - 1; j > k; j--) {
      differences[j] = field.reduced(differences[j] - differences[j - 1]);
    }
    const lower = vanishing;
    vanishing = tabulate(k + 2, (j) => (j > 0 ? lower[j - 1] : 0));
    subtract(field, vanishing, field.reduced(first + k), 0, lower);
    factorial = field.times(factorial, k + 1);
  }
  return [polynomial, vanishing];
}

/**
 * The ratio of polynomials that takes the `values` at first, first + 1, …, if there are enough of
 * them to tell. This is Cauchy interpolation by the extended Euclidean algorithm: see von zur Gathen
 * and Gerhard, Modern Computer Algebra, section 5.8.
 */
export function interpolate(
  field: Field,
  first: number,
  values: readonly number[],
): Residues | undefined {
  let [numerator, earlier] = through(field, first, values);
  if (numerator.length === 0) return { numerator, denominator: [1] };
  let denominator = [1];
  let earlierDenominator: number[] = [];
  while (numerator.length + denominator.length - 1 + SPARE_POINTS > values.length) {
    const inverse = field.over(1, numerator.at(-1)!);
    while (earlier.length >= numerator.length) {
      const factor = field.times(earlier.at(-1)!, inverse);
      const shift = earlier.length - numerator.length;
      subtract(field, earlier, factor, shift, numerator);
      subtract(field, earlierDenominator, factor, shift, denominator);
    }
    if (earlier.length === 0) return undefined;
    [numerator, earlier] = [earlier, numerator];
    [denominator, earlierDenominator] = [earlierDenominator, denominator];
  }
  const inverse = field.over(1, denominator.at(-1)!);
  const monic = (p: number[]): number[] => p.map((c) => field.times(c, inverse));
  return { numerator: monic(numerator), denominator: monic(denominator) };
}
