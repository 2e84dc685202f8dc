// See docs/methods.md#by-a-fourier-sum.
import { type Duration, isConstant, varianceOf } from "../model/durations/duration";
import { cyclesPerRound } from "../model/route";
import type { System } from "../model/system";
import { largest, sum } from "../numerics/arrays";
import type { Subject } from "../model/subject";
import { batchRipples, rippleLifetime, type Ripple, strengthOf } from "./batch-ripples";
import { commonGrid, latticeRipples } from "./lattice-ripples";

/** Below this squared coefficient of variation, a duration's transform oscillates too much to fit. */
const SHARP = 0.02;
/** A sum of this many copies of a duration no longer shows its corners. */
const FADING = 25;
/** With more corners than this, each is too faint to matter and only their common grid is used. */
const MOST_CORNERS = 20;

/**
 * Where a distribution may have kinks or ripples. A Fourier sum too short to see them looks
 * converged, so the inversion has to be told of them.
 */
export interface Roughness {
  ripples: readonly Ripple[];
  /** The time up to which random switch-overs cause ripples. */
  ofRandomSwitchovers: number;
  /** The distribution is smooth beyond this time. */
  horizon: number;
}

function spacingsOf(time: Duration): readonly number[] {
  const nearlyConstant = rippleLifetime(time.mean, varianceOf(time)) > 0 ? [time.mean] : [];
  return time.corners.length > 0 && time.corners.length <= MOST_CORNERS
    ? time.corners
    : nearlyConstant;
}

/** The latest time at which switch-overs cause kinks, from the most cycles that the subject can span. */
export function switchoverHorizon({ stops }: System, { kind }: Subject): number {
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
export function oscillatesFrom({ service, rho, stops }: System): number {
  const random = stops.map(({ switchover }) => switchover).filter((time) => !isConstant(time));
  const lengths = [...service.filter((_, i) => rho[i] > 0), ...random].map((time) =>
    varianceOf(time) < SHARP * time.mean ** 2
      ? time.mean
      : Math.min(largest(time.corners), time.mean + 2 * Math.sqrt(varianceOf(time))),
  );
  return 1.5 / largest(lengths);
}

/** An unresolved ripple's error per unit of density: one step, or the error of linear interpolation. */
export function rippleError(ripple: Ripple, time: number, mean: number): number {
  const { spacing, steps } = ripple;
  return strengthOf(ripple, time) * (steps ? spacing : spacing ** 2 / (8 * Math.min(time, mean)));
}

/** Estimates of the errors that unresolved `ripples` add to the tail and the density. */
export function unseenErrors(
  ripples: readonly Ripple[],
  time: number,
  mean: number,
  density: number,
): { tail: number; density: number } {
  return {
    tail: density * largest(ripples.map((ripple) => rippleError(ripple, time, mean))),
    density:
      density *
      largest(ripples.map((ripple) => (8 * rippleError(ripple, time, mean)) / ripple.spacing)),
  };
}

export function roughnessOf(system: System, subject: Subject): Roughness {
  const { stops, cycle } = system;
  const { kind } = subject;
  const switchover = stops.map((stop) => stop.switchover);
  const services = system.service.filter((_, i) => system.rho[i] > 0);
  const switching = switchoverHorizon(system, subject);
  // A sum of times that are not discrete loses its corners.
  const lasting = (time: Duration): number =>
    time.discrete && time.mean > 0
      ? Infinity
      : rippleLifetime(time.mean, varianceOf(time)) + FADING * largest(time.corners) + switching;
  const kinked = largest([
    switching,
    ...services.filter(({ corners }) => corners.length > 0).map(lasting),
  ]);
  const grid = commonGrid([...services, ...switchover].flatMap(({ corners }) => corners));
  // A residual time smooths jumps into kinks. Cycles, visits and arrivals to an idle server have none.
  const startsAfresh = kind === "cycle" || kind === "visit" || cycle === 0;
  const jumps = startsAfresh && services.some(({ discrete }) => discrete);
  // Any number of services can add up, so they repeat switch-over kinks of a finer spacing.
  const coarsest = largest(services.map(({ corners }) => largest(corners)));
  const ripplesOf = (switchovers: readonly Duration[]): Ripple[] =>
    switchovers.flatMap(spacingsOf).map((spacing) => ({
      spacing,
      until: spacing < coarsest ? kinked : switching,
      steps: false,
    }));
  const ripples = [
    ...services.flatMap((time) =>
      spacingsOf(time).map((spacing) => ({ spacing, until: lasting(time), steps: false })),
    ),
    ...ripplesOf(switchover),
    ...(grid > 0 ? [{ spacing: grid, until: kinked, steps: jumps }] : []),
    ...latticeRipples(system, switching, startsAfresh),
    ...batchRipples(system, switching),
  ];
  return {
    ripples,
    ofRandomSwitchovers: largest(
      ripplesOf(switchover.filter((time) => !isConstant(time))).map(({ until }) => until),
    ),
    horizon: largest([kinked, ...ripples.map(({ until }) => until)]),
  };
}
