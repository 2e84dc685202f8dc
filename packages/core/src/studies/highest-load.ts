// The search for the highest load at which a measure meets a target, for `capacity`.
import { InputError } from "../input/errors";
import type { Interval } from "../simulation/interval";
import type { Work } from "../work/work";
import { type Bracket, findBoundary, type Trial } from "./boundary";
import type { Judgement } from "./judge";
import type { AnyMeasure } from "./objective";
import { verdictOn } from "./ranking";

/** The measure at a load, or the error if the system is unstable there. */
export type Probe = (load: number, bracketing?: boolean) => Work<Judgement | InputError>;

export interface LoadTrial extends Trial {
  found: Judgement | InputError;
}

/** The lowest load that is simulated, and the share of the load to which an estimate is narrowed. */
const LIGHTEST = 1e-4;
export const WIDTH = 1e-3;

/** Brackets and then narrows by regula falsi, to nearly every digit. */
export function searchExactly(
  probe: Probe,
  measure: AnyMeasure,
  target: number,
  highest: number,
): Work<Bracket<LoadTrial>> {
  const width = typeof measure === "string" ? 1e-11 : 1e-7;
  let steps = 0;
  return findBoundary<LoadTrial>(
    function* (at) {
      const found = yield* probe(at, steps < 2);
      if (found instanceof InputError) throw found;
      // The factor (1 − ρ) makes the function nearly straight.
      return { at, found, below: found.value <= target, excess: (found.value - target) * (1 - at) };
    },
    (low, high, guess) => {
      // The bracket is sought from above, since the highest load that meets the target is wanted.
      if (!low) return [0.9, 0.7, 0.5, 0.3, 0.1, 1e-9].find((load) => load < (high?.at ?? 1));
      if (!high) return low.at < highest ? Math.min(highest, 1 - (1 - low.at) / 10) : undefined;
      const isWide = high.at - low.at > width * (1 - low.at) * high.at;
      const isShort = (low.found as Judgement).value < target * (1 - width);
      return isWide && isShort && steps++ < 100 ? guess : undefined;
    },
  );
}

/**
 * Bisects three times over shared probes: for the estimate, and for each end of its interval.
 *
 * @param start - Set for real orders: their own load.
 */
export function* searchEstimates(
  probe: Probe,
  target: number,
  highest: number,
  start?: number,
): Work<[...Bracket<LoadTrial>, Interval?]> {
  const probes = new Map<number, Judgement | InputError>();
  function boundary(
    meets: (one: Judgement) => boolean,
    width: (low: number) => number,
  ): Work<Bracket<LoadTrial>> {
    const trialAt = (at: number): LoadTrial => {
      const found = probes.get(at)!;
      return { at, found, below: !(found instanceof InputError) && meets(found) };
    };
    return findBoundary(
      function* (at) {
        probes.set(at, yield* probe(at));
        return trialAt(at);
      },
      (low, above) => {
        const high = above?.at ?? highest;
        // Each probe of real orders costs in proportion to its load, so that rises by doubling.
        if (start && !above && (low?.at ?? 0) < highest) {
          return low ? Math.min(highest, 2 * low.at) : start;
        }
        if (start && !low) return high > start / 100 ? high / 2 : undefined;
        if (low) return high - low.at > width(low.at) ? (low.at + high) / 2 : undefined;
        return high >= 0.1 ? high / 2 : high > LIGHTEST ? LIGHTEST : undefined;
      },
      [...probes.keys()].map(trialAt),
    );
  }
  const [low, high] = yield* boundary(
    ({ value }) => value <= target,
    (at) => WIDTH * at,
  );
  if (!low) return [low, high];
  const coarse = (at: number): number => Math.max(WIDTH * low.at, Math.abs(at - low.at) / 4);
  const [kept] = yield* boundary((one) => verdictOn(one, target) === "kept", coarse);
  const [, missed] = yield* boundary((one) => verdictOn(one, target) !== "missed", coarse);
  return [low, high, { low: kept?.at ?? 0, high: missed?.at ?? highest }];
}
