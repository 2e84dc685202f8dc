/**
 * xI − T at complex x, for the rates T among the phases of a Markov chain that ends. For Re x above
 * minus its decay rate the matrix is an H-matrix, so that elimination needs no pivoting.
 */
export class ShiftedMatrix {
  /** The LU factors by row, as re, im, re, im, …, with each pivot's inverse in its place. */
  private readonly rows: Float64Array[];

  constructor(private readonly rates: readonly (readonly number[])[]) {
    this.rows = rates.map(() => new Float64Array(2 * rates.length));
  }

  factor(re: number, im: number): void {
    const { rates, rows } = this;
    rows.forEach((row, i) => {
      row.fill(0);
      for (let j = 0; j < rows.length; j++) row[2 * j] = -rates[i][j];
      row[2 * i] += re;
      row[2 * i + 1] = im;
      for (let k = 0; k < 2 * i; k += 2) {
        if (row[k] === 0 && row[k + 1] === 0) continue;
        const above = rows[k / 2];
        const x = row[k] * above[k] - row[k + 1] * above[k + 1];
        const y = row[k] * above[k + 1] + row[k + 1] * above[k];
        row[k] = x;
        row[k + 1] = y;
        for (let j = k + 2; j < row.length; j += 2) {
          row[j] -= x * above[j] - y * above[j + 1];
          row[j + 1] -= x * above[j + 1] + y * above[j];
        }
      }
      const norm = row[2 * i] ** 2 + row[2 * i + 1] ** 2;
      row[2 * i] /= norm;
      row[2 * i + 1] /= -norm;
    });
  }

  /** Multiplies `vector` by the inverse of the matrix last factored, in place. */
  solve(vector: Float64Array): void {
    const { rows } = this;
    const reduce = (i: number, from: number, to: number): void => {
      const row = rows[i];
      for (let j = 2 * from; j < 2 * to; j += 2) {
        vector[2 * i] -= row[j] * vector[j] - row[j + 1] * vector[j + 1];
        vector[2 * i + 1] -= row[j] * vector[j + 1] + row[j + 1] * vector[j];
      }
    };
    for (let i = 0; i < rows.length; i++) reduce(i, 0, i);
    for (let i = rows.length - 1, k = 2 * i; i >= 0; i--, k -= 2) {
      reduce(i, i + 1, rows.length);
      const re = vector[k] * rows[i][k] - vector[k + 1] * rows[i][k + 1];
      vector[k + 1] = vector[k] * rows[i][k + 1] + vector[k + 1] * rows[i][k];
      vector[k] = re;
    }
  }

  /** Minus T's largest eigenvalue: the θ up to which all pivots at x = −θ are positive, by bisection. */
  decayRate(): number {
    let low = 0;
    let high = Math.min(...this.rates.map((row, i) => -row[i]));
    while (high - low > 1e-15 * high) {
      const middle = (low + high) / 2;
      this.factor(-middle, 0);
      if (this.rows.every((row, i) => row[2 * i] > 0)) low = middle;
      else high = middle;
    }
    return high;
  }
}
