import { halfWidthOfMean, type Interval } from "../simulation/interval";
import type { Sampled } from "../simulation/time-estimates";
import type { Measured } from "./judge";
import { excessOver, indexOfBest, type Objective } from "./objective";

/**
 * The best of many rivals leads by chance more often than the better of two, so intervals widen.
 * This is Tukey's studentised range at 95% over its value for two, within 2% up to 100 rivals.
 */
const wideningFor = (rivals: number): number =>
  Number(Math.sqrt(1 + 1.12 * Math.log(rivals / 2)).toFixed(2));

/** The 95% interval for `one` less `other`, if either is an estimate. Runs with common random numbers are paired. */
export function differenceOf(one: Measured, other: Measured, rivals = 2): Interval | undefined {
  const ours = one.sampled;
  const theirs = other.sampled;
  const widening = wideningFor(rivals);
  const apart = one.value - other.value;
  if (ours && theirs && ours.byGroup.length === theirs.byGroup.length) {
    if (ours.byGroup.length === 1) return { low: -Infinity, high: Infinity };
    const half =
      widening * halfWidthOfMean(ours.byGroup.map((value, k) => value - theirs.byGroup[k]));
    return { low: apart - half, high: apart + half };
  }
  if (!ours && !theirs) return undefined;
  const reach = (sampled: Sampled | undefined, end: "low" | "high"): number =>
    sampled ? widening * Math.abs(sampled.interval[end] - sampled.value) : 0;
  return {
    low: apart - Math.hypot(reach(ours, "low"), reach(theirs, "high")),
    high: apart + Math.hypot(reach(ours, "high"), reach(theirs, "low")),
  };
}

/** Runs that should be identical differ by no more than this share. */
const ROUNDING = 1e-11;

/** Whether an estimate's interval comes with a warning. */
export const isFlagged = ({ sampled }: Measured): boolean =>
  sampled?.interval.warning !== undefined;

/** How a value stands against a reference, such as the best. */
export interface Standing {
  /** How much worse it is, as a share of the reference. */
  excess: number;
  /** Set where either is an estimate. */
  excessInterval?: Interval;
  /** Whether chance or error could explain the difference. */
  tooClose: boolean;
}

export function standingOf(one: Measured, reference: Measured, rivals?: number): Standing {
  const apart = one === reference ? undefined : differenceOf(one, reference, rivals);
  const excess = excessOver(reference.value, one.value);
  const errors = (one.error ?? 0) + (reference.error ?? 0);
  // A run that is too short tends to miss long times, so it is the lower value that cannot be trusted.
  const lower = one.value < reference.value ? one : reference;
  const doubtful =
    one !== reference &&
    (isFlagged(lower) || (errors > 0 && Math.abs(one.value - reference.value) <= errors));
  if (!apart) return { excess, tooClose: doubtful };
  const [low, high] = [apart.low, apart.high].map((end) =>
    excessOver(reference.value, reference.value + end),
  );
  return {
    excess,
    ...(high < Infinity && { excessInterval: { low, high } }),
    tooClose: doubtful || (low <= ROUNDING && high >= -ROUNDING),
  };
}

/** The index of the best, and how each stands against it. */
export function rank(
  all: readonly Measured[],
  { measure }: Objective,
): { winner: number; standings: Standing[] } {
  const winner = indexOfBest(
    all.map(({ value }) => value),
    measure,
  );
  return { winner, standings: all.map((one) => standingOf(one, all[winner], all.length)) };
}

/** Whether a measure is at most `target`, allowing for its interval or its error, but not for a warning on that interval. */
export function verdictOn(
  { value, sampled, error = 0 }: Measured,
  target: number,
): "kept" | "missed" | "too close to call" {
  const { low, high } = sampled?.interval ?? { low: value - error, high: value + error };
  return high <= target ? "kept" : low > target ? "missed" : "too close to call";
}
