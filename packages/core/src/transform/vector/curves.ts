// See docs/methods.md#complex-arguments.
import type { Duration } from "../../model/durations/duration";
import type { Complement, Value } from "../../numerics/arithmetic";
import { complementSeries } from "../../numerics/polynomial";
import type { Kernel } from "./kernel";

const DEGREE = 16;
/** The relative error allowed to a series that is cut short. */
const ROUNDING = 1e-16;
/** Beyond this |y|, a series' terms cancel too much. */
const FARTHEST = 2;

const known = new WeakMap<Duration, Value>();

/**
 * Stores `share` times a function as a Curve record, and returns its address. The series' radius
 * comes from the first omitted term, which for 1 − B̃ and 1 − G(1 − u) bounds the remainder.
 */
export function storeCurve(
  kernel: Kernel,
  seriesTo: (order: number) => Value,
  exact: Complement,
  share = 1,
): number {
  const series = seriesTo(DEGREE + 1);
  const scale = series[1];
  const terms = Array.from(series.subarray(1), (term, k) => term / scale ** (k + 1) || 0);
  const ratio = terms[1];
  const geometric = terms.every((term, k) => Math.abs(term / ratio ** k - 1) < 1e-14);
  const omitted = Math.abs(terms.pop()!);
  while (terms.length > 1 && (geometric || terms.at(-1) === 0)) terms.pop();
  const inRange = scale === 0 || (scale ** (DEGREE + 1) > 1e-300 && series.every(Number.isFinite));
  const reach = inRange ? Math.min(FARTHEST, (ROUNDING / omitted) ** (1 / DEGREE)) ** 2 : -1;

  const first = kernel.record(terms.map((term) => share * term));
  const curve = kernel.record(
    [scale, reach, geometric && inRange ? ratio : 0],
    [first, first + 8 * (terms.length - 1)],
  );
  const scaled: Complement = (re, im, out) => {
    exact(re, im, out);
    for (let k = 0; k < 4; k++) out[k] *= share;
  };
  kernel.exact.set(curve, share === 1 ? exact : scaled);
  return curve;
}

export function storeDuration(kernel: Kernel, time: Duration): number {
  const seriesTo = (order: number): Value => {
    // A series with an infinite coefficient is never used.
    const moment = (k: number): number =>
      k < (time.tailIndex ?? Infinity) ? time.moment(k) : Infinity;
    if (!known.has(time)) known.set(time, complementSeries(moment, order));
    return known.get(time)!;
  };
  return storeCurve(kernel, seriesTo, time.complement);
}
