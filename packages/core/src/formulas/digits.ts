// See docs/methods.md#closed-forms.
import { limits } from "../input/limits";
import type { Compiled, System } from "../model/system";
import { largest } from "../numerics/arrays";
import { Field } from "../numerics/field";
import { fractionOf, gcd } from "../numerics/fraction";
import { systemIn } from "./exact-means";

/** Floating point that notes how long the numbers read into it are, over their common denominator. */
class DigitCounter extends Field {
  private denominator = 1n;
  private largest = 1;
  private readonly seen = new Set<number>();
  private isTooLong = false;

  get digits(): number {
    return String(this.denominator).length + Math.floor(Math.log10(this.largest));
  }

  override of(typed: number): number {
    if (this.isTooLong || this.seen.has(typed)) return typed;
    const [, denominator] = fractionOf(typed);
    this.seen.add(typed);
    this.denominator *= denominator / gcd(this.denominator, denominator);
    this.largest = Math.max(this.largest, typed);
    this.isTooLong = this.denominator >> BigInt(4 * limits.formulaDigits) > 0n;
    return typed;
  }
}

/** About the digits of a formula's coefficients: those of the model's numbers, once for each unknown and each power of a spread. */
export function digitsOf(compiled: Compiled, split: System, unknowns: number): number {
  const counter = new DigitCounter();
  systemIn(counter, compiled, split);
  const sizes = compiled.model.batches.map((batch) => {
    if (!("size" in batch)) return 0;
    const { size } = batch;
    return typeof size === "number" ? size : size.type === "listed" ? size.probabilities.length : 1;
  });
  return counter.digits * (unknowns + largest(sizes));
}
