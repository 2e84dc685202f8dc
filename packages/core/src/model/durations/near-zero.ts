import type { Complement } from "../../numerics/arithmetic";
import { once } from "../../numerics/arrays";
import { complementSeries, Polynomial } from "../../numerics/polynomial";

const TERMS = 16;

/**
 * `complement`, replaced by its Taylor series wherever that is exact to rounding. On Re x ≥ 0 the
 * series' error is at most its first omitted term, even where the series diverges. This saves
 * most calls of a costly transform, and avoids cancellation in a closed form.
 */
export function seriesNearZero(
  moment: (order: number) => number,
  complement: Complement,
): Complement {
  const series = once(() => new Polynomial(complementSeries(moment, TERMS), 1e-16));
  return (re, im, out) => {
    if (!series().evaluate(re, im, out)) complement(re, im, out);
  };
}
