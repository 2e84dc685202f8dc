// See docs/methods.md#complex-arguments.
import type { Complement } from "../../numerics/arithmetic";
import { largest, sum } from "../../numerics/arrays";

/** With |x − centre| × the largest value at most √½, the series' remainder is below 1e-17. */
const TERMS = 17;
const MOST_KEPT = 1024;

/**
 * 1 − D̃ for a time that takes many `values`, from Taylor series about the points of a square grid.
 * Each series is made when it is first needed. After that, the cost does not grow with the values.
 */
export function localSeries(weights: readonly number[], values: readonly number[]): Complement {
  const longest = largest(values);
  const total = sum(weights);
  const known = new Map<number, Float64Array>();

  /** The coefficients of D̃ in powers of (x − centre)·longest, as re, im, re, im, …. */
  function seriesAt(column: number, row: number): Float64Array {
    const series = new Float64Array(2 * TERMS);
    values.forEach((value, i) => {
      const ratio = value / longest;
      const cosine = Math.cos(row * ratio);
      const sine = Math.sin(row * ratio);
      let size = (weights[i] / total) * Math.exp(-column * ratio);
      for (let k = 0; k < TERMS; k++) {
        series[2 * k] += size * cosine;
        series[2 * k + 1] -= size * sine;
        size *= -ratio / (k + 1);
      }
    });
    return series;
  }

  return (re, im, out) => {
    const column = Math.round(re * longest);
    const row = Math.round(im * longest);
    // Far from the origin no two arguments are likely to share a series, and keys would collide.
    const key = Math.abs(column) + Math.abs(row) < 2 ** 20 ? column * 2 ** 22 + row : undefined;
    const series = known.get(key!) ?? seriesAt(column, row);
    if (key !== undefined && !known.has(key)) {
      if (known.size === MOST_KEPT) known.clear();
      known.set(key, series);
    }
    const x = re * longest - column;
    const y = im * longest - row;
    let valueRe = 0;
    let valueIm = 0;
    let slopeRe = 0;
    let slopeIm = 0;
    for (let k = TERMS - 1; k >= 0; k--) {
      const nextSlope = slopeRe * x - slopeIm * y + valueRe;
      slopeIm = slopeRe * y + slopeIm * x + valueIm;
      slopeRe = nextSlope;
      // At the origin the constant term is 1, and leaving it out keeps the complement's digits.
      const constant = k === 0 ? (key === 0 ? 0 : series[0] - 1) : series[2 * k];
      const nextValue = valueRe * x - valueIm * y + constant;
      valueIm = valueRe * y + valueIm * x + series[2 * k + 1];
      valueRe = nextValue;
    }
    out[0] = -valueRe;
    out[1] = -valueIm;
    out[2] = -slopeRe * longest;
    out[3] = -slopeIm * longest;
  };
}
