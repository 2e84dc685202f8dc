import { type Duration, varianceOf } from "../model/durations/duration";
import { cyclesPerRound } from "../model/route";
import type { System } from "../model/system";
import { largest, sum } from "../numerics/arrays";
import type { Subject } from "../transform/subject";

/** Below this squared coefficient of variation, a time leaves ripples much as a constant does. */
const NEARLY_CONSTANT = 0.1;
/** A time with more corners than this has only faint ones, which matter through their common grid. */
const MOST_CORNERS = 20;

/** Features that may repeat at some distance, up to some time. */
export interface Ripple {
  spacing: number;
  until: number;
  /** Whether they are steps in the distribution function, or only kinks. */
  steps: boolean;
}

/**
 * Where a distribution may have kinks or ripples. A Fourier sum too short to see them looks
 * converged, so the inversion has to be told of them.
 */
export interface Roughness {
  ripples: readonly Ripple[];
  /** The distribution is smooth beyond this time. */
  horizon: number;
}

/** The greatest common divisor, up to rounding; 0 if there is none worth the name. */
function commonGrid(lengths: readonly number[]): number {
  const noise = 1e-9 * largest(lengths);
  const grid = lengths.reduce((a, b) => {
    while (b > noise) [a, b] = [b, Math.abs(a - b * Math.round(a / b))];
    return a;
  }, 0);
  return grid > 1000 * noise ? grid : 0;
}

/** How long a sum of such times keeps a trace of their length. */
function memoryOf(mean: number, variance: number): number {
  return variance < NEARLY_CONSTANT * mean ** 2 ? (1.5 * mean ** 3) / variance : 0;
}

function spacingsOf(time: Duration): readonly number[] {
  const nearlyConstant = memoryOf(time.mean, varianceOf(time)) > 0 ? [time.mean] : [];
  return time.corners.length > 0 && time.corners.length <= MOST_CORNERS
    ? time.corners
    : nearlyConstant;
}

/** Large batches bring nearly constant work. Each kind leaves a step, and several leave a comb. */
function batchRipples({ batches, service, b }: System, switching: number): Ripple[] {
  const sharp = batches.law
    .works(b, service.map(varianceOf))
    .filter(({ share, work, variance }) => share > 1e-7 && memoryOf(work, variance) > 0);
  sharp.sort((one, other) => one.work - other.work);
  const until = 2 * (sharp.at(-1)?.work ?? 0) + switching;
  const ripples = sharp.flatMap(({ work, variance }, k) => {
    const gap = work - (sharp[k - 1]?.work ?? 0);
    // Steps that are wider than their gap merge into a slope.
    const comb =
      gap ** 2 > variance + 1e-12 * work ** 2 ? [{ spacing: gap, until, steps: true }] : [];
    return [...comb, { spacing: work, until: memoryOf(work, variance) + switching, steps: false }];
  });
  // One for each doubling of the spacing says as much as all of them.
  const kinds = new Map<string, Ripple>();
  for (const ripple of ripples) {
    const key = `${Math.floor(Math.log2(ripple.spacing))} ${ripple.steps}`;
    const { spacing, until: known } = kinds.get(key) ?? ripple;
    kinds.set(key, {
      ...ripple,
      spacing: Math.min(spacing, ripple.spacing),
      until: Math.max(known, ripple.until),
    });
  }
  return [...kinds.values()];
}

export function roughnessOf(system: System, { kind }: Subject): Roughness {
  const { stops, cycle } = system;
  const switchover = stops.map((stop) => stop.switchover);
  const services = system.service.filter((_, i) => system.rho[i] > 0);
  // A time spans only so many cycles' switch-overs, but services come in any number.
  const cycles = cyclesPerRound(stops) + (kind === "delivery" ? 2 : 1);
  const switching =
    (cycles + 0.5) * sum(switchover.map((time) => largest([...time.corners, ...spacingsOf(time)])));
  const lasting = (time: Duration): number =>
    time.corners.length > 0 ? Infinity : memoryOf(time.mean, varianceOf(time)) + switching;
  const kinked = services.some(({ corners }) => corners.length > 0) ? Infinity : switching;
  const grid = commonGrid([...services, ...switchover].flatMap(({ corners }) => corners));
  // An arrival meets the rest of some time, which smooths jumps into kinks, unless it finds none.
  const startsAfresh = kind === "cycle" || kind === "visit" || cycle === 0;
  const jumps = startsAfresh && services.some(({ discrete }) => discrete);
  const ripples = [
    ...services.flatMap((time) =>
      spacingsOf(time).map((spacing) => ({ spacing, until: lasting(time), steps: false })),
    ),
    ...switchover.flatMap(spacingsOf).map((spacing) => ({ spacing, until: kinked, steps: false })),
    ...(grid > 0 ? [{ spacing: grid, until: kinked, steps: jumps }] : []),
    ...batchRipples(system, switching),
  ];
  return { ripples, horizon: largest([kinked, ...ripples.map(({ until }) => until)]) };
}
