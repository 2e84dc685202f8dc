export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function tabulate<T>(length: number, value: (index: number) => T): T[] {
  const values: T[] = [];
  for (let i = 0; i < length; i++) values.push(value(i));
  return values;
}

export function indices(length: number): number[] {
  return tabulate(length, (i) => i);
}

/** `[0, x₀, x₀ + x₁, …, Σx]`. */
export function runningSums(values: ArrayLike<number>): number[] {
  const sums = [0];
  for (let i = 0; i < values.length; i++) sums.push(sums[i] + values[i]);
  return sums;
}

/** The index of the first smallest value. */
export function indexOfLeast(values: readonly number[]): number {
  return values.reduce((best, value, i) => (value < values[best] ? i : best), 0);
}

/** Wraps `compute` so that it runs on first use only. */
export function once<T>(compute: () => T): () => T {
  let kept: { value: T } | undefined;
  return () => (kept ??= { value: compute() }).value;
}

/** A whole `value` modulo `period`, from 0 to period − 1 for a negative value too. */
export function wrap(value: number, period: number): number {
  // Avoids −0, which would make the engine treat every index derived from it as a float.
  return value >= 0 ? value % period : period - 1 - ((-value - 1) % period);
}

/** The largest of `values`, or 0. Unlike Math.max, it takes any number of them. */
export function largest(values: readonly number[]): number {
  return values.reduce((a, b) => Math.max(a, b), 0);
}
