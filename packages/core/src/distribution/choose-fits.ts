// See docs/methods.md#by-a-rational-fit.
import { isConstant } from "../model/durations/duration";
import type { System } from "../model/system";
import { tabulate } from "../numerics/arrays";
import type { Subject } from "../transform/subject";
import type { Transform } from "../transform/transform";
import { FittedDistribution } from "./fitted";
import { oscillatesFrom, type Roughness, switchoverHorizon, unseenErrors } from "./roughness";

// Times here are in units of the mean, and frequencies in units of 1/mean.

/** No fit is used beyond this time. */
const LATEST = 12;
/** If a transform value takes fewer seconds than this, a Fourier sum is faster than a fit. */
const WORTH_FITTING = 2e-4;
/** The `whole` fit samples up to this multiple of 1/(the shortest mean service time). */
const BEYOND_SERVICE = 8;
const LATE_BAND = 30; // The highest frequency of the `late` fit's first samples.
const MOST_HIDDEN = 3e-7; // It is not tried where unresolved ripples could add this error.
/** A band-limited fit is used only where (time past the kinks) × (its top frequency) exceeds this. */
const RADIANS = 25;

interface Source {
  mean: number;
  chanceOfZero: number;
  transform: Transform;
  roughness(): Roughness;
}

/** The frequency of sample k of `count`: evenly spaced below `scale`, then geometrically up to `top`. */
function frequencyOf(k: number, count: number, scale: number, top: number, thinning = 0): number {
  const x = (k + 0.5) / (count - 0.5);
  return scale * Math.sinh(Math.asinh(top / scale) * (x - thinning * x * x * (1 - x)));
}

/**
 * Returns a function from a time to the fits worth trying there, the cheaper first. The `late` fit
 * samples only low frequencies, which suffice for times well past the kinks. The `whole` fit
 * samples all frequencies up to where the transform starts to oscillate.
 */
export function fitsFor(
  system: System,
  subject: Subject,
  source: Source,
): (time: number) => FittedDistribution[] {
  const { mean, transform, roughness } = source;
  // A cycle or a visit can have atoms, which a fit cannot.
  if (subject.kind === "cycle" || subject.kind === "visit") return () => [];
  const ceiling = oscillatesFrom(system) * mean;
  const switching = switchoverHorizon(system, subject) / mean;
  const unseen = (time: number, density: number): { tail: number; density: number } =>
    unseenErrors(roughness().ripples, time, mean, density);

  const low = (k: number): number => frequencyOf(k, 13, 2, LATE_BAND);
  const late = new FittedDistribution({
    ...source,
    first: tabulate(13, low),
    second: [1.5, 7.5, 11.5].map(low),
    ceiling: Math.min(ceiling, 4 * LATE_BAND),
    // Errors at higher frequencies affect only early times, and `unseen` accounts for them.
    errorCutoff: 4,
    unseen,
  });

  const shortest = Math.min(...system.b.filter((_, i) => system.rho[i] > 0));
  const top = Math.min(BEYOND_SERVICE * Math.min(1e6, Math.max(4, mean / shortest)), ceiling / 3);
  // Samples are sparser near the top, where the G_d decay smoothly.
  const any = (k: number): number => frequencyOf(k, 16, 0.25, top, 0.5);
  const whole = new FittedDistribution({
    ...source,
    first: tabulate(16, any),
    second: [0.5, 2.5, 4.5, 6.5, 8.5, 10.5, 13.5, 16].map(any),
    ceiling,
    errorCutoff: Infinity,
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
