// See docs/methods.md#moments.
import type { Value } from "../numerics/arithmetic";
import type { SeriesArithmetic } from "../numerics/series-arithmetic";
import type { Closure } from "./closure";

/**
 * Closes an infinite product of power series. After a few rounds only the slowest mode is left, so
 * −log of the remaining factors is a power series G(v) in its first-order part v. If a round takes
 * v to v′, its exponent is G(v) − G(v′): a triangular system for G's coefficients. This sums the
 * geometric tails in closed form, so the number of rounds does not grow with the load.
 */
export class GeometricTail implements Closure {
  private readonly tolerance: number;
  private rounds = 0;
  private readonly scale: Value;
  /** −log of the factors so far, and of the last one alone. */
  private readonly exponent: Value;
  private readonly step: Value;
  /** v before the last round. */
  private readonly before: Value;
  /** The estimate of −log of the whole product, and its last change. */
  private readonly estimate: Value;
  private readonly change: Value;
  private readonly powers: readonly [Value, Value];

  constructor(
    private readonly series: SeriesArithmetic,
    load: number,
  ) {
    this.tolerance = 1e-13 / (1 - load);
    this.scale = series.of(0);
    this.exponent = series.of(0);
    this.step = series.of(0);
    this.before = series.of(0);
    this.estimate = series.of(0);
    this.change = series.of(0);
    this.powers = [series.of(0), series.of(0)];
  }

  begin(scale: Value): void {
    this.series.assign(this.scale, scale, 1);
    this.series.fill(this.exponent, 0);
    this.rounds = 0;
  }

  add(factor: Value, remains: Value): Value | undefined {
    const { series, exponent, step, estimate, change } = this;
    series.accumulate(exponent, series.exponentOf(factor, step), 1);
    if (this.negligible(remains, exponent)) return this.productOf(series.plus(exponent, remains));
    if (++this.rounds > 1) {
      series.assign(change, estimate, -1);
      series.assign(estimate, exponent, 1);
      this.addTail(remains);
      series.accumulate(change, estimate, 1);
      if (this.rounds > 2 && this.negligible(change, estimate)) return this.productOf(estimate);
    }
    series.assign(this.before, remains, 1);
    return undefined;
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

  /** Adds G(v′) to the estimate, overwriting `step`. */
  private addTail(after: Value): void {
    const { series, before, step: unexplained, estimate } = this;
    const power = this.powers[0];
    const nextPower = this.powers[1];
    // In this unit, the powers of v stay in range.
    const unit = 1 / before[1];
    series.fill(power, 1);
    series.fill(nextPower, 1);
    for (let k = 1; k <= series.order; k++) {
      series.multiply(power, power, before);
      series.multiply(nextPower, nextPower, after);
      series.assign(power, power, unit);
      series.assign(nextPower, nextPower, unit);
      const coefficient = unexplained[k] / (power[k] - nextPower[k]);
      series.accumulate(unexplained, power, -coefficient);
      series.accumulate(unexplained, nextPower, coefficient);
      series.accumulate(estimate, nextPower, coefficient);
    }
  }
}
