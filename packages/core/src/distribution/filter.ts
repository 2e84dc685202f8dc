// See docs/methods.md#by-a-fourier-sum.
import { runningSums, tabulate } from "../numerics/arrays";

/** The fraction of the terms whose weight is 1. */
const FLAT = 0.2;

const known = new Map<number, number[]>();

/** The Bessel function I₀, by its series. */
function bessel(x: number): number {
  let total = 1;
  for (let k = 1, term = 1; term > 1e-17 * total; k++) total += term *= (x / (2 * k)) ** 2;
  return total;
}

/**
 * Weights, falling from 1 to 0, for the first `terms` terms of a Fourier series. They follow the
 * integral of a Kaiser window, which suppresses the Gibbs oscillations from a jump a quarter of a
 * period away about as well as any filter that long. Euler summation uses a binomial window instead.
 */
export function filterWeights(terms: number): readonly number[] {
  let weights = known.get(terms);
  if (!weights) {
    const flat = Math.round(FLAT * terms);
    const width = terms - flat;
    const sharpness = Math.min(0.72 * width, 34);
    const window = tabulate(width + 1, (k) =>
      bessel(sharpness * Math.sqrt(1 - ((2 * k - width) / (width + 1)) ** 2)),
    );
    const sums = runningSums(window);
    weights = tabulate(terms, (k) => (k < flat ? 1 : sums[terms - k] / sums[width + 1]));
    known.set(terms, weights);
  }
  return weights;
}
