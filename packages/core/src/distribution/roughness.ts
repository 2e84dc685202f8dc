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
const LONGEST_PERIOD = 12;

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

/** A residual time smooths jumps into kinks. Cycles, visits and arrivals to an idle server have none. */
const startsAfresh = ({ cycle }: System, { kind }: Subject): boolean =>
  kind === "cycle" || kind === "visit" || cycle === 0;

const divides = (spacing: number, step: number): boolean =>
  Math.abs(step / spacing - Math.round(step / spacing)) < (1e-4 * step) / spacing;

/** A ripple that may never fade. */
export interface Lattice extends Ripple {
  /** If every batch's work is a multiple of several spacings, their number. */
  period?: number;
}

/** The lattice of each discrete service time, and their common one. */
export function serviceLattices(system: System, subject: Subject): Lattice[] {
  const { service, rho, b, batches } = system;
  const used = service.filter((_, i) => rho[i] > 0);
  const own = used.flatMap(({ discrete, corners }) => (discrete ? commonGrid(corners) : []));
  const common = commonGrid(own);
  const works = used.every(isConstant)
    ? batches.law.works(
        b,
        b.map(() => 0),
      )
    : [];
  const period = Math.round(commonGrid(works.map(({ work }) => work)) / common);
  const steps = startsAfresh(system, subject);
  const hasPeriod = period > 1 && period <= LONGEST_PERIOD;
  const spacings = [...new Set(own)].filter(
    (spacing) => !divides(spacing, common * (hasPeriod ? period : 1)),
  );
  return [
    { spacing: common, until: Infinity, steps, period: hasPeriod ? period : 1 },
    ...spacings.map((spacing) => ({ spacing, until: Infinity, steps })),
  ].filter(({ spacing }) => spacing > 0);
}

/** @param apart - The `serviceLattices`, if their ripples are summed apart. All other ripples of discrete services fade. */
export function roughnessOf(
  system: System,
  subject: Subject,
  apart?: readonly Lattice[],
): Roughness {
  const { stops } = system;
  const switchover = stops.map((stop) => stop.switchover);
  const services = system.service.filter((_, i) => system.rho[i] > 0);
  const switching = switchoverHorizon(system, subject);
  // A sum of times that are not discrete loses its corners.
  const lasting = (time: Duration): number => {
    if (time.discrete && time.mean > 0 && !apart) return Infinity;
    const clustering = apart && isConstant(time) ? 0 : rippleLifetime(time.mean, varianceOf(time));
    return clustering + FADING * largest(time.corners) + switching;
  };
  const kinked = largest([
    switching,
    ...services.filter(({ corners }) => corners.length > 0).map(lasting),
  ]);
  const grid = commonGrid([...services, ...switchover].flatMap(({ corners }) => corners));
  const afresh = startsAfresh(system, subject);
  const jumps = afresh && services.some(({ discrete }) => discrete);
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
    ...latticeRipples(system, switching, afresh),
    ...batchRipples(system, switching),
  ].filter(
    ({ spacing }) =>
      !apart?.some((lattice) => divides(spacing, lattice.spacing * (lattice.period ?? 1))),
  );
  return {
    ripples,
    ofRandomSwitchovers: largest(
      ripplesOf(switchover.filter((time) => !isConstant(time))).map(({ until }) => until),
    ),
    horizon: largest([kinked, ...ripples.map(({ until }) => until)]),
  };
}
