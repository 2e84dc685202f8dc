import type { RandomSource } from "../model/durations/duration";
import { indices, tabulate } from "../numerics/arrays";
import { stage, type Work } from "../work/work";

/** Whether every candidate was tried, so that the answer is the optimum, or only some. */
export type SearchMethod = "enumeration" | "local-search";

export interface Searched<T> {
  best: T;
  method: SearchMethod;
  evaluations: number;
}

/** Whether `value` beats `best` by more than rounding, so that a tie keeps what came first. */
export const improves = (value: number, best: number): boolean =>
  value < best * (1 - Math.sign(best) * 1e-11);

export const pick = <T>(items: readonly T[], random: RandomSource): T =>
  items[Math.floor(random() * items.length)];

/** Every distinct ordering of `items`, which may repeat. */
export function* orderings(items: readonly number[]): Generator<number[]> {
  if (items.length < 2) return yield [...items];
  for (const first of new Set(items)) {
    const at = items.indexOf(first);
    for (const rest of orderings(items.filter((_, k) => k !== at))) yield [first, ...rest];
  }
}

/** The number of those orderings; Infinity if it overflows. */
export function countOrderings(items: readonly number[]): number {
  const seen = new Map<number, number>();
  return items.reduce(
    (count, item, k) => (count * (k + 1)) / seen.set(item, (seen.get(item) ?? 0) + 1).get(item)!,
    1,
  );
}

/** Every list of `length` digits below `base`. */
export function* digits(length: number, base: number): Generator<number[]> {
  for (let number = 0; number < base ** length; number++) {
    yield tabulate(length, (k) => Math.floor(number / base ** k) % base);
  }
}

/** Calls `step` for each index below `times`, as a stage with progress. */
export function* repeat(name: string, times: number, step: (index: number) => void): Work<void> {
  yield* stage({ name, inputs: indices(times), run: step });
}
