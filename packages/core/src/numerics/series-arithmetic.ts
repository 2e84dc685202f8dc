// See docs/methods.md#moments.
import { Arithmetic, type Feedback, type Transformable, type Value } from "./arithmetic";
import { complementSeries } from "./polynomial";

/** Power series in ω, cut after ω^order. */
export class SeriesArithmetic extends Arithmetic {
  readonly isNumeric = false;
  private readonly known = new Map<Transformable, Value>();
  private readonly logarithm: Value;
  private readonly exponential: Value;
  private readonly image: Value;

  constructor(readonly order: number) {
    super();
    this.logarithm = this.of(0).map((_, k) => (k === 0 ? 0 : 1 / k));
    this.exponential = complementSeries(() => 1, order);
    this.image = this.of(0);
  }

  /** The series ω. */
  variable(): Value {
    const value = this.of(0);
    value[1] = 1;
    return value;
  }

  /** −log(1 − a), where a vanishes at ω = 0. */
  exponentOf(a: Value, out = this.of(0)): Value {
    return this.compose(out, this.logarithm, a);
  }

  of(constant: number): Value {
    const value = new Float64Array(this.order + 1);
    value[0] = constant;
    return value;
  }

  fill(out: Value, constant: number): void {
    out[0] = constant;
    for (let k = 1; k < out.length; k++) out[k] = 0;
  }

  assign(out: Value, a: Value, factor: number, constant = 0): void {
    out[0] = factor * a[0] + constant;
    for (let k = 1; k < out.length; k++) out[k] = factor * a[k];
  }

  accumulate(out: Value, a: Value, factor: number): void {
    for (let k = 0; k < out.length; k++) out[k] += factor * a[k];
  }

  multiply(out: Value, a: Value, b: Value): void {
    for (let k = out.length - 1; k >= 0; k--) {
      let term = 0;
      for (let j = 0; j <= k; j++) term += a[j] * b[k - j];
      out[k] = term;
    }
  }

  addProduct(out: Value, a: Value, b: Value, factor: number): void {
    for (let k = out.length - 1; k >= 0; k--) {
      let term = 0;
      for (let j = 0; j <= k; j++) term += a[j] * b[k - j];
      out[k] += factor * term;
    }
  }

  either(out: Value, a: Value, b: Value): void {
    const restOfA = 1 - a[0];
    const restOfB = 1 - b[0];
    for (let k = out.length - 1; k > 0; k--) {
      let term = a[k] * restOfB + b[k] * restOfA;
      for (let j = 1; j < k; j++) term -= a[j] * b[k - j];
      out[k] = term;
    }
    out[0] = a[0] + restOfA * b[0];
  }

  divide(out: Value, a: Value, b: Value): void {
    const shift = b[0] === 0 ? 1 : 0;
    const divisor = out === b ? b.slice() : b;
    for (let k = 0; k + shift < out.length; k++) {
      let term = a[k + shift];
      for (let j = 0; j < k; j++) term -= out[j] * divisor[k - j + shift];
      out[k] = term / divisor[shift];
    }
    if (shift) out[this.order] = 0;
  }

  oneMinusExp(out: Value, a: Value): void {
    this.compose(out, this.exponential, a);
    this.assign(out, out, Math.exp(-a[0]), -Math.expm1(-a[0]));
  }

  transform(out: Value, time: Transformable, x: Value): void {
    let series = this.known.get(time);
    if (!series) this.known.set(time, (series = complementSeries(time.moment, this.order)));
    this.compose(out, series, x);
  }

  /** The slope at ω = 0 is known, so each step with that slope fixes one more order. */
  fixedPoint(x: Value, feedback: Feedback, load: number): boolean {
    const { image } = this;
    x[1] /= 1 - load;
    for (let order = 2; order <= this.order; order++) {
      x[order] = 0;
      feedback.mapAt(x, image);
      x[order] = image[order] / (1 - load);
    }
    return true;
  }

  isZero(a: Value): boolean {
    return a.every((coefficient) => coefficient === 0);
  }

  /** out := Σ coefficients[k]·(x − x(0))^k by Horner's rule, skipping terms that would be truncated. */
  compose(out: Value, coefficients: Value, x: Value): Value {
    for (let k = 0; k < out.length; k++) out[k] = 0;
    for (let power = coefficients.length - 1; power >= 0; power--) {
      for (let k = this.order - power; k > 0; k--) {
        let term = 0;
        for (let j = 0; j < k; j++) term += out[j] * x[k - j];
        out[k] = term;
      }
      out[0] = coefficients[power];
    }
    return out;
  }
}
