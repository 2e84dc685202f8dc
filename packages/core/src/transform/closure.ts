import type { Value } from "../numerics/arithmetic";

/** Estimates an infinite product of transforms from its first factors. All are complements. */
export interface Closure {
  /** Starts a product, which is to be accurate relative to `scale`, or as far as its `weight` needs. */
  begin(scale: Value, weight?: Value): void;
  /**
   * Takes one more round's `factor`, and the first-order exponent of all that `remains`.
   * Gives the whole product once it is known.
   */
  add(factor: Value, remains: Value): Value | undefined;
}
