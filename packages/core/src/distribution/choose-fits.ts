import { isConstant } from "../model/durations/duration";
import type { System } from "../model/system";
import { tabulate } from "../numerics/arrays";
import type { Subject } from "../transform/subject";
import type { Transform } from "../transform/transform";
import { FittedDistribution } from "./fitted";
import { calmUntil, type Roughness, switchingOf, unseenErrors } from "./roughness";

// Times here are in means, and frequencies in their inverse.

/** A fit has nothing to say beyond this time. */
const LATEST = 12;
/** Where a transform value takes fewer seconds, summing more of them is quicker than fitting. */
const WORTH_FITTING = 2e-4;
/** The whole fit reaches this many times the frequency of the shortest service. */
const BEYOND_SERVICE = 8;
/** The late fit reaches this frequency, and is not tried where it could hide this much. */
const [LATE_BAND, MOST_HIDDEN] = [30, 3e-7];
/** A fit that stops short of the kinks' frequencies serves times that are this many radians past them. */
const RADIANS = 25;

interface Source {
  mean: number;
  chanceOfZero: number;
  transform: Transform;
  roughness(): Roughness;
}

/** Sample k of `count`, spaced evenly below `scale` and by ratios above it. The last is at `top`. */
function frequencyOf(k: number, count: number, scale: number, top: number, thinning = 0): number {
  const x = (k + 0.5) / (count - 0.5);
  return scale * Math.sinh(Math.asinh(top / scale) * (x - thinning * x * x * (1 - x)));
}

/**
 * Gives a function from a time to the fits that are worth trying there, the cheaper first. The
 * *late* one keeps to low frequencies, which is all that times well past the kinks need. The
 * *whole* one goes on for as long as the transform does not oscillate.
 */
export function fitsFor(
  system: System,
  subject: Subject,
  source: Source,
): (time: number) => FittedDistribution[] {
  const { mean, transform, roughness } = source;
  // A cycle or a visit can have atoms, which a fit cannot.
  if (subject.kind === "cycle" || subject.kind === "visit") return () => [];
  const [ceiling, switching] = [calmUntil(system) * mean, switchingOf(system, subject) / mean];
  const unseen = (time: number, density: number): { tail: number; density: number } =>
    unseenErrors(roughness().ripples, time, mean, density);

  const low = (k: number): number => frequencyOf(k, 13, 2, LATE_BAND);
  const late = new FittedDistribution({
    ...source,
    first: tabulate(13, low),
    second: [1.5, 7.5, 11.5].map(low),
    ceiling: Math.min(ceiling, 4 * LATE_BAND),
    // Higher up it misses what happens early, which `unseen` knows not to last.
    heeded: 4,
    unseen,
  });

  const shortest = Math.min(...system.b.filter((_, i) => system.rho[i] > 0));
  const top = Math.min(BEYOND_SERVICE * Math.min(1e6, Math.max(4, mean / shortest)), ceiling / 3);
  // They thin out towards the top, where the functions only fade.
  const any = (k: number): number => frequencyOf(k, 16, 0.25, top, 0.5);
  const whole = new FittedDistribution({
    ...source,
    first: tabulate(16, any),
    second: [0.5, 2.5, 4.5, 6.5, 8.5, 10.5, 13.5, 16].map(any),
    ceiling,
    heeded: Infinity,
    unseen: ceiling < Infinity ? unseen : () => ({ tail: 0, density: 0 }),
  });

  const costly = transform.cost.value > WORTH_FITTING;
  const kinked = system.stops.some(
    ({ switchover }) => switchover.mean > 0 && isConstant(switchover),
  );
  return (time) => {
    const past = time / mean - switching;
    if (time > LATEST * mean) return [];
    if (!costly) return ceiling === Infinity && kinked && past < 0 ? [whole] : [];
    const lateServes =
      past * LATE_BAND > RADIANS &&
      ceiling > 1.5 * LATE_BAND &&
      unseen(time, 0.3 / time).tail < MOST_HIDDEN;
    const wholeServes = ceiling === Infinity || Math.min(past, 1) * top > RADIANS;
    return [...(lateServes ? [late] : []), ...(wholeServes ? [whole] : [])];
  };
}
