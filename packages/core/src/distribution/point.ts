// See docs/methods.md#inversion.
import { rounded } from "../text/wording";

/** A computed value with an estimate of its absolute error. */
export interface Estimate {
  value: number;
  error: number;
  /** Whether the error is within the tolerance asked for. */
  converged: boolean;
}

/** The end of a warning about a probability that its own error outweighs. */
export const belowItsError = ({ value, error }: Estimate): string =>
  `is smaller than its error, and known only to be below ${rounded(value + error, 2)}.`;

/** What is known of a distribution at one time. */
export interface Point {
  tail: Estimate;
  density: Estimate;
}

/** The tail and the density that have the smaller error. */
export function better(one: Point, other = one): Point {
  const [tail, density] = (["tail", "density"] as const).map((of) =>
    other[of].error < one[of].error ? other[of] : one[of],
  );
  return { tail, density };
}

/** From this tolerance up, a costly transform is computed to fewer digits. */
export const ROUGH_TOLERANCE = 1e-4;

export interface Goal {
  tolerance: number;
  maxTerms: number;
  /** The most Fourier terms spent on a value whose fit already comes close to the tolerance. */
  polishTerms?: number;
  /** Whether the density has to reach the tolerance too, in units of 1/mean. */
  density: boolean;
  /** The tail sought by a quantile search. Far from it, only the sign of tail − target has to be right. */
  target?: number;
  /** A tail below this is wanted to a relative error: see `isPrecise`. */
  smallTail?: number;
}

/** The default `smallTail`, and the least tail for which a relative error is promised. */
export const SMALL_TAIL = 5e-4;
export const SMALLEST_TAIL = 1e-30;

/** The error allowed in a small tail, as a share of it: 1e-4 at the default tolerance. */
export const relativeTolerance = ({ tolerance }: Goal): number => Math.min(0.1, 100 * tolerance);

/** False for a small tail that lacks its relative precision. */
export function isPrecise({ value, error }: Omit<Estimate, "converged">, goal: Goal): boolean {
  return value >= (goal.smallTail ?? 0) || error <= relativeTolerance(goal) * value;
}

/** A small tail as it is reported: 0 if its error outweighs it, and not converged if it should have more digits. */
export function withoutNoise(tail: Estimate, goal: Goal): Estimate {
  if (isPrecise(tail, goal)) return tail;
  const { value, error } = tail;
  const converged = value + error < SMALLEST_TAIL;
  return value < error
    ? { value: 0, error: value + error, converged }
    : { value, error, converged };
}

/** A value and its error, for the tail and for the density. */
export type RawPoint = Record<keyof Point, Omit<Estimate, "converged">>;

export function pointOf({ tail, density }: RawPoint, { tolerance }: Goal, mean: number): Point {
  return {
    tail: { ...tail, converged: tail.error <= tolerance },
    density: {
      ...density,
      converged: density.error <= tolerance * Math.max(1 / mean, density.value),
    },
  };
}

/** The error to aim at far in a smooth tail: a relative one, which high percentiles need. */
export function finerTolerance({ tolerance, target = 0 }: Goal, tail: number): number {
  return tolerance * Math.min(1, 100 * Math.max(tail, target));
}

/** Whether the tail is clearly on one side of the target, so that a quantile search can move on. */
export function farFromTarget({ target }: Goal, { tail }: Point): boolean {
  return target !== undefined && Math.abs(tail.value - target) > 10 * tail.error;
}

/** Makes `tails` non-increasing in time, by a running minimum. A replaced value takes the larger error. */
export function makeMonotone(times: readonly number[], tails: Estimate[]): Estimate[] {
  const result = [...tails];
  let least: Estimate | undefined;
  for (const index of times.map((_, i) => i).sort((a, b) => times[a] - times[b])) {
    const own = tails[index];
    if (!least || own.value <= least.value) least = own;
    else {
      const error = Math.max(own.error, least.error);
      result[index] = { value: least.value, error, converged: own.converged && least.converged };
    }
  }
  return result;
}
