import { type Duration, isConstant, varianceOf } from "../model/durations/duration";
import { cyclesPerRound } from "../model/route";
import type { System } from "../model/system";
import { largest, sum } from "../numerics/arrays";
import type { Subject } from "../transform/subject";
import { batchRipples, memoryOf, type Ripple, strengthOf } from "./batch-ripples";

/** Below this squared coefficient of variation, a transform turns more often than a fit can follow. */
const SHARP = 0.02;
/** After so many times in a row, their corners no longer show. */
const FADING = 25;
/** A time with more corners than this has only faint ones, which matter through their common grid. */
const MOST_CORNERS = 20;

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

function spacingsOf(time: Duration): readonly number[] {
  const nearlyConstant = memoryOf(time.mean, varianceOf(time)) > 0 ? [time.mean] : [];
  return time.corners.length > 0 && time.corners.length <= MOST_CORNERS
    ? time.corners
    : nearlyConstant;
}

/** How far the switch-overs' kinks reach. A time spans only so many cycles of them. */
export function switchingOf({ stops }: System, { kind }: Subject): number {
  const cycles = cyclesPerRound(stops) + (kind === "delivery" ? 2 : 1);
  return (
    (cycles + 0.5) *
    sum(stops.map(({ switchover }) => largest([...switchover.corners, ...spacingsOf(switchover)])))
  );
}

/**
 * The frequency from which a transform oscillates, constant switch-overs and large batches aside.
 * It is Infinity if every other time is smooth.
 */
export function calmUntil({ service, rho, stops }: System): number {
  const random = stops.map(({ switchover }) => switchover).filter((time) => !isConstant(time));
  const lengths = [...service.filter((_, i) => rho[i] > 0), ...random].map((time) =>
    varianceOf(time) < SHARP * time.mean ** 2 ? time.mean : largest(time.corners),
  );
  return 1.5 / largest(lengths);
}

/** The error that an unseen ripple can leave, over the density: a step, or a chord against its arc. */
export function hiddenBy(ripple: Ripple, time: number, mean: number): number {
  const { spacing, steps } = ripple;
  return strengthOf(ripple, time) * (steps ? spacing : spacing ** 2 / (8 * Math.min(time, mean)));
}

/** What the ripples that an inversion has not seen can add to its errors. */
export function unseenErrors(
  ripples: readonly Ripple[],
  time: number,
  mean: number,
  density: number,
): { tail: number; density: number } {
  return {
    tail: density * largest(ripples.map((ripple) => hiddenBy(ripple, time, mean))),
    density:
      density *
      largest(ripples.map((ripple) => (8 * hiddenBy(ripple, time, mean)) / ripple.spacing)),
  };
}

export function roughnessOf(system: System, subject: Subject): Roughness {
  const [{ stops, cycle }, { kind }] = [system, subject];
  const switchover = stops.map((stop) => stop.switchover);
  const services = system.service.filter((_, i) => system.rho[i] > 0);
  const switching = switchingOf(system, subject);
  // A sum of times that are not discrete loses its corners.
  const lasting = (time: Duration): number =>
    time.discrete && time.mean > 0
      ? Infinity
      : memoryOf(time.mean, varianceOf(time)) + FADING * largest(time.corners) + switching;
  const kinked = largest([
    switching,
    ...services.filter(({ corners }) => corners.length > 0).map(lasting),
  ]);
  const grid = commonGrid([...services, ...switchover].flatMap(({ corners }) => corners));
  // An arrival meets the rest of some time, which smooths jumps into kinks, unless it finds none.
  const startsAfresh = kind === "cycle" || kind === "visit" || cycle === 0;
  const jumps = startsAfresh && services.some(({ discrete }) => discrete);
  // Services come in any number, and repeat every kink that is finer than their own.
  const coarsest = largest(services.map(({ corners }) => largest(corners)));
  const ripples = [
    ...services.flatMap((time) =>
      spacingsOf(time).map((spacing) => ({ spacing, until: lasting(time), steps: false })),
    ),
    ...switchover.flatMap(spacingsOf).map((spacing) => ({
      spacing,
      until: spacing < coarsest ? kinked : switching,
      steps: false,
    })),
    ...(grid > 0 ? [{ spacing: grid, until: kinked, steps: jumps }] : []),
    ...batchRipples(system, switching),
  ];
  return { ripples, horizon: largest([kinked, ...ripples.map(({ until }) => until)]) };
}
