import type { Value } from "./arithmetic";
import { SeriesArithmetic } from "./series-arithmetic";

/** Power series to third order, as every variance uses, with the inner loops written out. */
export class CubicArithmetic extends SeriesArithmetic {
  constructor() {
    super(3);
  }

  override fill(out: Value, constant: number): void {
    out[0] = constant;
    out[1] = out[2] = out[3] = 0;
  }

  override assign(out: Value, a: Value, factor: number, constant = 0): void {
    out[0] = factor * a[0] + constant;
    out[1] = factor * a[1];
    out[2] = factor * a[2];
    out[3] = factor * a[3];
  }

  override accumulate(out: Value, a: Value, factor: number): void {
    out[0] += factor * a[0];
    out[1] += factor * a[1];
    out[2] += factor * a[2];
    out[3] += factor * a[3];
  }

  override addProduct(out: Value, a: Value, b: Value, factor: number): void {
    const a0 = factor * a[0];
    const a1 = factor * a[1];
    const a2 = factor * a[2];
    const b0 = b[0];
    const b1 = b[1];
    const b2 = b[2];
    out[3] += a0 * b[3] + a1 * b2 + a2 * b1 + factor * a[3] * b0;
    out[2] += a0 * b2 + a1 * b1 + a2 * b0;
    out[1] += a0 * b1 + a1 * b0;
    out[0] += a0 * b0;
  }
}
