import type { Value } from "../numerics/arithmetic";
import type { SeriesArithmetic } from "../numerics/series-arithmetic";
import type { Closure } from "./closure";

/**
 * Closes an infinite product of power series. After a few rounds one mode is left, so the exponent
 * of all that remains is a power series G(v) in its first-order part v. One round tells G:
 * G(v) − G(v′) is that round's exponent, a triangular system in G's coefficients. This sums the
 * geometric tails in ξ, ξ², … at once, so the number of rounds does not grow with the load.
 */
export class GeometricTail implements Closure {
  private readonly scale: Value;
  private readonly exponent: Value;
  private readonly tolerance: number;
  private before?: Value;
  private estimate?: Value;

  constructor(
    private readonly series: SeriesArithmetic,
    load: number,
  ) {
    this.scale = series.of(0);
    this.exponent = series.of(0);
    this.tolerance = 1e-13 / (1 - load);
  }

  begin(scale: Value): void {
    this.scale.set(scale);
    this.exponent.fill(0);
    this.before = this.estimate = undefined;
  }

  add(factor: Value, remains: Value): Value | undefined {
    const { series, exponent, before } = this;
    const step = series.exponentOf(factor);
    series.accumulate(exponent, step, 1);
    if (this.negligible(remains, exponent)) return this.productOf(series.plus(exponent, remains));
    this.before = series.scaled(remains);
    if (!before) return undefined;
    const previous = this.estimate;
    const estimate = (this.estimate = series.plus(exponent, this.tail(before, remains, step)));
    const done = previous && this.negligible(series.minus(estimate, previous), estimate);
    return done ? this.productOf(estimate) : undefined;
  }

  private productOf(exponent: Value): Value {
    const product = this.series.of(0);
    this.series.oneMinusExp(product, exponent);
    return product;
  }

  private negligible(value: Value, beside: Value): boolean {
    const { scale, tolerance } = this;
    for (let k = 0; k < value.length; k++) {
      const most = tolerance * (Math.abs(beside[k]) + Math.abs(scale[k]));
      if (!(Math.abs(value[k]) <= most && most < Infinity)) return false;
    }
    return true;
  }

  private tail(before: Value, after: Value, unexplained: Value): Value {
    const { series } = this;
    const [v, next] = [series.scaled(before, 1 / before[1]), series.scaled(after, 1 / before[1])];
    const [power, nextPower, tail] = [series.of(1), series.of(1), series.of(0)];
    for (let k = 1; k <= series.order; k++) {
      series.multiply(power, power, v);
      series.multiply(nextPower, nextPower, next);
      const coefficient = unexplained[k] / (power[k] - nextPower[k]);
      series.accumulate(unexplained, power, -coefficient);
      series.accumulate(unexplained, nextPower, coefficient);
      series.accumulate(tail, nextPower, coefficient);
    }
    return tail;
  }
}
