import type { Work } from "../work/work";

/** What a search learns at one value of its variable. */
export interface Trial {
  at: number;
  /** Whether `at` is below the boundary. */
  below: boolean;
  /** If given, a smooth function that rises through zero at the boundary. */
  excess?: number;
}

/** The nearest trials below and above the boundary. Each is unset until there is one. */
export type Bracket<T> = [low: T | undefined, high: T | undefined];

/**
 * The studies' one root search. Once both sides are known it proposes a `guess`: by the Illinois
 * variant of regula falsi where trials have an `excess`, and by bisection otherwise.
 *
 * @param attempt - Makes a trial.
 * @param next - The value to try next, or undefined to stop. It also finds the first bracket.
 * @param known - Trials to start from, in any order.
 */
export function* findBoundary<T extends Trial>(
  attempt: (at: number) => Work<T>,
  next: (low: T | undefined, high: T | undefined, guess: number) => number | undefined,
  known: readonly T[] = [],
): Work<Bracket<T>> {
  const rising = [...known].sort((a, b) => a.at - b.at);
  const first = rising.findIndex(({ below }) => !below);
  let high: T | undefined = rising[first];
  let low: T | undefined = first < 0 ? rising.at(-1) : rising[first - 1];
  // An end that is kept twice in a row has its weight halved, so that both ends close in.
  let [lowWeight, highWeight] = [1, 1];
  let moved: "low" | "high" | undefined;
  for (;;) {
    let guess = low && high ? (low.at + high.at) / 2 : NaN;
    if (low?.excess !== undefined && high?.excess !== undefined) {
      const [under, over] = [lowWeight * low.excess, highWeight * high.excess];
      guess = low.at + ((high.at - low.at) * under) / (under - over);
    }
    const at = next(low, high, guess);
    if (at === undefined) return [low, high];
    const trial: T = yield* attempt(at);
    const moving: typeof moved = low && high ? (trial.below ? "low" : "high") : undefined;
    const halving: number = moving && moving === moved ? 0.5 : 1;
    if (trial.below) [low, lowWeight, highWeight] = [trial, 1, halving * highWeight];
    else [high, highWeight, lowWeight] = [trial, 1, halving * lowWeight];
    moved = moving;
  }
}
