// See docs/methods.md#complex-arguments.
import type { Value } from "../numerics/arithmetic";

/** Estimates an infinite product of transforms from its first factors. All are complements. */
export interface Closure {
  /** Starts a product. Its error is judged relative to `scale`, or after multiplication by `weight`. */
  begin(scale: Value, weight?: Value): void;
  /** Takes a round's `factor`, and −log of the rest to first order. Returns the product once converged. */
  add(factor: Value, remains: Value): Value | undefined;
}
