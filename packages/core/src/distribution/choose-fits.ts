// See docs/methods.md#by-a-rational-fit.
import { isConstant } from "../model/durations/duration";
import { hasPowerTails } from "../model/heavy-tails";
import type { System } from "../model/system";
import { once, tabulate } from "../numerics/arrays";
import type { Subject } from "../model/subject";
import type { Transform } from "../transform/transform";
import { FittedDistribution } from "./fitted";
import { ROUGH_TOLERANCE } from "./point";
import type { TimeScales } from "./time-scales";
import { byRenewals, byWorstCase, latticeOf, type Unsampled } from "./unsampled";
import { oscillatesFrom, type Roughness, switchoverHorizon, unseenErrors } from "./roughness";

// Times here are in the fits' unit, which is usually the mean, and frequencies in its inverse.

/** No fit is used beyond this time. */
const LATEST = 12;
/** If a transform value takes fewer seconds than this, a Fourier sum is faster than a fit. */
const WORTH_FITTING = 2e-4;
/** The `whole` fit samples up to this multiple of 1/(the shortest mean service time). */
const BEYOND_SERVICE = 8;
/** The highest frequency of the `low` fit's first samples. A delivery time is seldom short, and needs less. */
const LOW_BAND = { sojourn: 60, wait: 60, delivery: 45 };
/** A time is well past the kinks if (the time since them) × (a fit's top frequency) exceeds this. */
const RADIANS = 25;
/** No band-limited fit is tried where time × (its top frequency) is below this. */
const FEWEST_RADIANS = 4;
/** A time that holds this many services is smooth at the scale of one. */
const MANY_SERVICES = 150;
/** The error allowed in a sample, for a tight tolerance and for a loose one. */
const NOISE = 3e-9;
const ROUGH_NOISE = 5e-6;

interface Source extends TimeScales {
  mean: number;
  chanceOfZero: number;
  transform: Transform;
  rough: boolean;
  roughness(): Roughness;
}

/** The frequency of sample k of `count`: evenly spaced below `scale`, then geometrically up to `top`. */
function frequencyOf(k: number, count: number, scale: number, top: number, thinning = 0): number {
  const x = (k + 0.5) / (count - 0.5);
  return scale * Math.sinh(Math.asinh(top / scale) * (x - thinning * x * x * (1 - x)));
}

/** A fit, and the ways of estimating what its samples miss at the time in question. */
export interface Candidate {
  fit: FittedDistribution;
  unsampled: Unsampled[];
}

const NOTHING_MISSED: Unsampled = () => ({
  tail: { value: 0, error: 0 },
  density: { value: 0, error: 0 },
});

/**
 * Returns a function from a time to the fits worth trying there, the cheaper first. The `low` fit
 * samples only low frequencies, which suffice unless the time is close to a strong kink. The `whole`
 * fit samples all frequencies up to where the transform starts to oscillate.
 */
export function fitsFor(
  system: System,
  subject: Subject,
  source: Source,
): (time: number) => Candidate[] {
  const { typical, hugeVisit, transform, roughness, rough } = source;
  // A shorter unit damps the transform more, which hides the kinks that huge batches cause later.
  const unit = Math.min(typical, Math.max(typical / 4, hugeVisit / (4 * LATEST)));
  // A cycle or a visit can have atoms, which a fit cannot.
  if (subject.kind === "cycle" || subject.kind === "visit") return () => [];
  // Nor can it follow the branch point at 0 that a power tail brings.
  if (hasPowerTails(system)) return () => [];
  const ceiling = oscillatesFrom(system) * unit;
  const smooth = ceiling === Infinity;
  const switching = switchoverHorizon(system, subject) / unit;
  const noise = rough ? ROUGH_NOISE : NOISE;

  const band = Math.min((LOW_BAND[subject.kind] * unit) / typical, ceiling / 1.5);
  const inBand = (k: number): number => frequencyOf(k, 13, (2 * unit) / typical, band);
  const low = new FittedDistribution({
    ...source,
    unit,
    noise,
    withKinks: latticeOf(system) > 0,
    first: tabulate(13, inBand),
    second: [1.5, 7.5, 11.5].map(inBand),
    ceiling: Math.min(ceiling, 4 * band),
    // Errors at higher frequencies affect only early times, and `unsampled` accounts for them.
    errorCutoff: 4,
  });

  const shortest = Math.min(...system.b.filter((_, i) => system.rho[i] > 0));
  const top = Math.min(BEYOND_SERVICE * Math.min(1e6, Math.max(4, unit / shortest)), ceiling / 3);
  // Samples are sparser near the top, where the G_d decay smoothly.
  const any = (k: number): number => frequencyOf(k, 16, 0.25, top, 0.5);
  const whole = new FittedDistribution({
    ...source,
    unit,
    noise,
    first: tabulate(16, any),
    second: [0.5, 2.5, 4.5, 6.5, 8.5, 10.5, 13.5, 16].map(any),
    ceiling,
    errorCutoff: Infinity,
  });

  const tolerance = rough ? ROUGH_TOLERANCE : 1e-6;
  const worstCase = byWorstCase({ ...source, tolerance });
  const renewals = once(() => byRenewals(system, subject, { ...source, tolerance }, band / unit));
  const costly = transform.cost.value > WORTH_FITTING;
  const kinked = system.stops.some(
    ({ switchover }) => switchover.mean > 0 && isConstant(switchover),
  );
  // Where the `whole` fit is sure to serve, a try that may fail pays only if it is likely to succeed.
  const worthTrying = !smooth || rough || typical > MANY_SERVICES * shortest;
  return (time) => {
    const past = time / unit - switching;
    const last = smooth ? [{ fit: whole, unsampled: [NOTHING_MISSED] }] : [];
    if (time > LATEST * unit) return [];
    if (!costly) return kinked && past < 0 ? last : [];
    const late =
      past * band > RADIANS &&
      unseenErrors(roughness().ripples, time, typical, 0.3 / time).tail < 0.3 * tolerance;
    const early = worthTrying && system.cycle > 0 && (time / unit) * band > FEWEST_RADIANS;
    const unsampled = [...(late ? [worstCase] : []), ...(early ? [renewals()] : [])];
    if (!smooth && Math.min(past, 1) * top > RADIANS) {
      last.push({ fit: whole, unsampled: [worstCase] });
    }
    return [...(unsampled.length > 0 ? [{ fit: low, unsampled }] : []), ...last];
  };
}
