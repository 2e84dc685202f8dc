// See docs/methods.md#by-a-rational-fit.
import { EigenvalueDecomposition, Matrix, QrDecomposition } from "ml-matrix";
import { tabulate } from "./arrays";
import type { Complex } from "./complex";

/**
 * Several functions with the same poles, each real on the real axis:
 *
 *     r/ω + Σ c/(ω − p)
 *
 * A pole above the axis stands for its conjugate too, and has two coefficients: c's two parts.
 */
export interface Fractions {
  poles: readonly Complex[];
  /** A column for each function: r, and then the poles' coefficients. */
  coefficients: Matrix;
}

/** The Tikhonov regularisation of least squares, with columns scaled to unit norm. */
const DAMPING = 1e-13;
/** The poles are fitted to at most this many linear combinations of the functions. */
const MIXTURES = 8;
/** The largest |Im p / Re p|. A pole nearer the imaginary axis could peak unnoticed between two samples. */
const STEEPEST = 5;

/** The fractions at these points: two rows for each point, its real and its imaginary parts. */
export function fractionsAt(points: readonly Complex[], poles: readonly Complex[]): Matrix {
  const rows = points.flatMap(({ re, im }) => {
    const [real, imaginary]: number[][] = [[], []];
    for (const pole of [{ re: 0, im: 0 }, ...poles]) {
      const x = re - pole.re;
      const y = im - pole.im;
      const mirrored = im + pole.im;
      const [near, far] = [x * x + y * y, x * x + mirrored * mirrored];
      if (pole.im === 0) {
        real.push(x / near);
        imaginary.push(-y / near);
      } else {
        real.push(x / near + x / far, y / near - mirrored / far);
        imaginary.push(-y / near - mirrored / far, x / near - x / far);
      }
    }
    return [real, imaginary];
  });
  return new Matrix(rows);
}

const normsOf = (matrix: Matrix): number[] =>
  tabulate(matrix.columns, (j) => Math.hypot(...matrix.getColumn(j)) || 1);

function leastSquares(matrix: Matrix, right: Matrix): Matrix {
  const { rows, columns } = matrix;
  const norms = normsOf(matrix);
  const tall = new Matrix(rows + columns, columns)
    .setSubMatrix(matrix.clone().divRowVector(norms), 0, 0)
    .setSubMatrix(Matrix.eye(columns, columns, DAMPING), rows, 0);
  const padded = new Matrix(rows + columns, right.columns).setSubMatrix(right, 0, 0);
  return new QrDecomposition(tall).solve(padded).divColumnVector(norms);
}

/** MIXTURES linear combinations of the columns, with fixed pseudo-random weights. */
function mixturesOf(values: Matrix): Matrix {
  if (values.columns <= MIXTURES) return values;
  const weights = tabulate(values.columns, (d) =>
    tabulate(MIXTURES, (k) => Math.cos((k + 1) * (d + 1) ** 2)),
  );
  return values.mmul(new Matrix(weights));
}

/** The c for which (1 + Σ c/(ω − p)) times each function is most nearly a sum of the same fractions. */
function denominator(fractions: Matrix, values: Matrix): number[] {
  const { rows, columns } = fractions;
  const square = new Matrix(rows, rows).setSubMatrix(
    fractions.clone().divRowVector(normsOf(fractions)),
    0,
    0,
  );
  // The orthogonal complement of the span of the fractions.
  const beyond = new QrDecomposition(square).orthogonalMatrix
    .subMatrix(0, rows - 1, columns, rows - 1)
    .transpose();
  const misfits = new Matrix(beyond.rows * values.columns, columns);
  const products = new Matrix(rows, columns);
  for (let f = 0; f < values.columns; f++) {
    for (let k = 0; k < rows; k += 2) {
      const [re, im] = [values.get(k, f), values.get(k + 1, f)];
      products.set(k, 0, -re).set(k + 1, 0, -im);
      for (let j = 1; j < columns; j++) {
        products.set(k, j, re * fractions.get(k, j) - im * fractions.get(k + 1, j));
        products.set(k + 1, j, re * fractions.get(k + 1, j) + im * fractions.get(k, j));
      }
    }
    misfits.setSubMatrix(beyond.mmul(products), f * beyond.rows, 0);
  }
  const right = misfits.getColumnVector(0);
  return leastSquares(misfits.removeColumn(0), right).to1DArray();
}

/** The zeros of 1 + Σ c/(ω − p), as eigenvalues, brought into the left half-plane. */
function zerosOf(poles: readonly Complex[], c: readonly number[]): Complex[] {
  const matrix = new Matrix(c.length, c.length);
  let k = 0;
  for (const { re, im } of poles) {
    matrix.setRow(
      k,
      c.map((value) => (im === 0 ? -value : -2 * value)),
    );
    matrix.set(k, k, matrix.get(k, k) + re);
    if (im !== 0) {
      matrix
        .set(k, k + 1, matrix.get(k, k + 1) + im)
        .set(k + 1, k, -im)
        .set(k + 1, k + 1, re);
    }
    k += im === 0 ? 1 : 2;
  }
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
  return realEigenvalues
    .map((re, j) => ({ re, im: imaginaryEigenvalues[j] }))
    .filter(({ im }) => im >= 0)
    .map(({ re, im }) => ({ re: -Math.max(Math.abs(re), im / STEEPEST), im }));
}

/**
 * Fits functions that are analytic in the right half-plane, by vector fitting (Gustavsen and Semlyen
 * 1999): each round moves the poles to the zeros of the best common denominator. `values` has a
 * column for each function, and its rows are those of `fractionsAt`.
 */
export function fitFractions(
  points: readonly Complex[],
  values: Matrix,
  firstPoles: readonly Complex[],
  rounds: number,
): Fractions {
  const mixtures = mixturesOf(values);
  let poles = firstPoles;
  for (let round = 0; round < rounds; round++) {
    const c = denominator(fractionsAt(points, poles), mixtures);
    // The eigenvalue routine never returns from a NaN.
    if (!c.every(Number.isFinite)) break;
    poles = zerosOf(poles, c);
  }
  return { poles, coefficients: leastSquares(fractionsAt(points, poles), values) };
}
