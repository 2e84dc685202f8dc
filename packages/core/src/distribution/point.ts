/** A computed value with a bound on its absolute error. */
export interface Estimate {
  value: number;
  error: number;
  /** Whether the error is within the tolerance asked for. */
  converged: boolean;
}

/** What is known of a distribution at one time. */
export interface Point {
  tail: Estimate;
  density: Estimate;
}

export interface Goal {
  tolerance: number;
  maxTerms: number;
  /** Whether the density has to reach the tolerance too, in units of 1/mean. */
  density: boolean;
  /** Set in a search for the time with this tail. Elsewhere it is enough to know the way to go. */
  target?: number;
}

/** A value and its error, for the tail and for the density. */
export type Bounds = Record<keyof Point, Omit<Estimate, "converged">>;

export function pointOf({ tail, density }: Bounds, { tolerance }: Goal, mean: number): Point {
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

/** Whether a search can leave this time already. */
export function farFromTarget({ target }: Goal, { tail }: Point): boolean {
  return target !== undefined && Math.abs(tail.value - target) > 10 * tail.error;
}

/**
 * Makes tails at rising `times` fall. Each value moves to the least tail found so far, which
 * stays within its own error of the truth or within that of the value it takes.
 */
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
