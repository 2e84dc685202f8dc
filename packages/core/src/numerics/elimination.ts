// See docs/methods.md#closed-forms.
import { indices, tabulate } from "./arrays";
import { type Field, UnluckyPrime } from "./field";

/** Gives the x with A·x = `right`. */
export type Solver = (right: ArrayLike<number>) => Float64Array;

/** Factors A by Gaussian elimination with row pivoting, in any field. It overwrites `rows`. */
export function eliminate(field: Field, rows: Float64Array[]): Solver {
  const size = rows.length;
  const order = indices(size);
  const inverses: number[] = [];
  for (const row of rows) for (let j = 0; j < size; j++) row[j] = field.reduced(row[j]);
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    [order[k], order[best]] = [order[best], order[k]];
    const pivot = rows[k];
    if (field.isExact && pivot[k] === 0) throw new UnluckyPrime();
    inverses.push(field.over(1, pivot[k]));
    const used = indices(size).filter((j) => j > k && pivot[j] !== 0);
    for (let i = k + 1; i < size; i++) {
      const row = rows[i];
      if (row[k] === 0) continue;
      const factor = (row[k] = field.times(row[k], inverses[k]));
      for (const j of used) row[j] = field.reduced(row[j] - factor * pivot[j]);
    }
  }
  return (right) => {
    const x = Float64Array.from(order, (i) => field.reduced(right[i]));
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < i; j++) x[i] = field.reduced(x[i] - rows[i][j] * x[j]);
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i + 1; j < size; j++) x[i] = field.reduced(x[i] - rows[i][j] * x[j]);
      x[i] = field.times(x[i], inverses[i]);
    }
    return x;
  };
}

/** The rows of I − F, for a linear map F that `map` writes to `out`. */
export function identityMinus(
  size: number,
  map: (x: Float64Array, out: Float64Array) => void,
): Float64Array[] {
  const all = new Float64Array(size * (size + 2));
  const [unit, image, ...rows] = tabulate(size + 2, (i) => all.subarray(i * size, (i + 1) * size));
  for (let column = 0; column < size; column++) {
    unit[column] = 1;
    map(unit, image);
    for (let row = 0; row < size; row++) rows[row][column] = unit[row] - image[row];
    unit[column] = 0;
  }
  return rows;
}
