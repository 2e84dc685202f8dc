// See docs/methods.md#complex-arguments.
import { Arithmetic, type Feedback, type Transformable, type Value } from "./arithmetic";
import { oneMinusExp } from "./complex";

const MOST_NEWTON_STEPS = 500;
const VALUES_IN_BLOCK = 64;

/** Several independent complex numbers (*lanes*) in one value, which share the overhead of each step. */
export class ComplexArithmetic extends Arithmetic {
  readonly isNumeric = true;
  /** Twice the number of lanes in use. */
  width: number;
  /** Whether arguments may lie left of the imaginary axis, as they do for far tails. */
  tilted = false;
  /** New values are cut from a block of memory, which is far quicker than allocating each. */
  private block = new ArrayBuffer(0);
  private used = 0;
  private readonly out = new Float64Array(4);
  private readonly start: Value;
  private readonly image: Value;
  private readonly slope: Value;

  constructor(readonly lanes: number) {
    super();
    this.width = 2 * lanes;
    this.start = this.of(0);
    this.image = this.of(0);
    this.slope = this.of(0);
  }

  /** Packs `numbers` into one value. Until the next call, only that many lanes are computed. */
  pack(numbers: readonly Value[]): Value {
    this.width = 2 * numbers.length;
    const value = this.of(0);
    numbers.forEach((number, lane) => value.set(number, 2 * lane));
    return value;
  }

  of(constant: number): Value {
    const length = 2 * this.lanes;
    if (this.used === this.block.byteLength) {
      this.block = new ArrayBuffer(8 * length * VALUES_IN_BLOCK);
      this.used = 0;
    }
    const value = new Float64Array(this.block, this.used, length);
    this.used += 8 * length;
    for (let k = 0; constant !== 0 && k < value.length; k += 2) value[k] = constant;
    return value;
  }

  fill(out: Value, constant: number): void {
    for (let k = 0, { width } = this; k < width; k += 2) {
      out[k] = constant;
      out[k + 1] = 0;
    }
  }

  assign(out: Value, a: Value, factor: number, constant = 0): void {
    for (let k = 0, { width } = this; k < width; k += 2) {
      out[k] = factor * a[k] + constant;
      out[k + 1] = factor * a[k + 1];
    }
  }

  accumulate(out: Value, a: Value, factor: number): void {
    for (let k = 0, { width } = this; k < width; k += 2) {
      out[k] += factor * a[k];
      out[k + 1] += factor * a[k + 1];
    }
  }

  multiply(out: Value, a: Value, b: Value): void {
    for (let k = 0, { width } = this; k < width; k += 2) {
      const re = a[k] * b[k] - a[k + 1] * b[k + 1];
      out[k + 1] = a[k] * b[k + 1] + a[k + 1] * b[k];
      out[k] = re;
    }
  }

  addProduct(out: Value, a: Value, b: Value, factor: number): void {
    for (let k = 0, { width } = this; k < width; k += 2) {
      const re = a[k] * b[k] - a[k + 1] * b[k + 1];
      out[k + 1] += factor * (a[k] * b[k + 1] + a[k + 1] * b[k]);
      out[k] += factor * re;
    }
  }

  either(out: Value, a: Value, b: Value): void {
    for (let k = 0, { width } = this; k < width; k += 2) {
      const rest = 1 - a[k];
      const re = a[k] + rest * b[k] + a[k + 1] * b[k + 1];
      out[k + 1] = a[k + 1] + rest * b[k + 1] - a[k + 1] * b[k];
      out[k] = re;
    }
  }

  divide(out: Value, a: Value, b: Value): void {
    for (let k = 0, { width } = this; k < width; k += 2) {
      const inverse = 1 / (b[k] * b[k] + b[k + 1] * b[k + 1]);
      const re = (a[k] * b[k] + a[k + 1] * b[k + 1]) * inverse;
      out[k + 1] = (a[k + 1] * b[k] - a[k] * b[k + 1]) * inverse;
      out[k] = re;
    }
  }

  oneMinusExp(out: Value, a: Value): void {
    for (let k = 0; k < this.width; k += 2) {
      oneMinusExp(a[k], a[k + 1], this.out);
      out[k] = this.out[0];
      out[k + 1] = this.out[1];
    }
  }

  transform(out: Value, time: Transformable, x: Value, slope?: Value): void {
    for (let k = 0; k < this.width; k += 2) {
      time.complement(x[k], x[k + 1], this.out);
      out[k] = this.out[0];
      out[k + 1] = this.out[1];
      if (!slope) continue;
      slope[k] = this.out[2];
      slope[k + 1] = this.out[3];
    }
  }

  /** Newton's method. A lane that has converged is left alone. */
  fixedPoint(x: Value, feedback: Feedback, load: number, scale: number): boolean {
    const { start, image, slope, width } = this;
    this.assign(start, x, 1);
    for (let k = 0; k < width; k += 2) {
      if (x[k] * x[k] + x[k + 1] * x[k + 1] > (scale * (1 - load)) ** 2) continue;
      x[k] /= 1 - load;
      x[k + 1] /= 1 - load;
    }
    let open = 2 ** width - 1;
    for (let iteration = 0; iteration < MOST_NEWTON_STEPS; iteration++) {
      feedback.mapAt(x, image, slope);
      for (let k = 0; k < width; k += 2) {
        if (((open >> k) & 1) === 0) continue;
        const slopeRe = 1 - slope[k];
        const slopeIm = -slope[k + 1];
        const inverse = 1 / (slopeRe * slopeRe + slopeIm * slopeIm);
        const gapRe = image[k] - x[k];
        const gapIm = image[k + 1] - x[k + 1];
        const stepRe = (gapRe * slopeRe + gapIm * slopeIm) * inverse;
        const stepIm = (gapIm * slopeRe - gapRe * slopeIm) * inverse;
        x[k] += stepRe;
        x[k + 1] += stepIm;
        // The error left is about the square of the step, relative to the part of x that feeds back.
        const moved = (x[k] - start[k]) ** 2 + (x[k + 1] - start[k + 1]) ** 2;
        const rounding = 1e-30 * (x[k] * x[k] + x[k + 1] * x[k + 1]);
        if (stepRe * stepRe + stepIm * stepIm <= 1e-15 * moved + rounding) open &= ~(3 << k);
        else if (this.tilted ? slope[k] ** 2 + slope[k + 1] ** 2 >= 1 : x[k] < 0) {
          // Newton's step may leave the region where F contracts. A fixed-point step stays inside.
          x[k] = image[k];
          x[k + 1] = image[k + 1];
        }
      }
      if (open === 0) return true;
    }
    return false;
  }

  isZero(a: Value): boolean {
    for (let k = 0; k < this.width; k++) if (a[k] !== 0) return false;
    return true;
  }
}
