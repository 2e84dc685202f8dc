import { type Duration, varianceOf } from "../model/durations/duration";
import { cyclesPerRound } from "../model/route";
import { fullness } from "../model/stability";
import type { System } from "../model/system";
import { indices, sum } from "../numerics/arrays";

// What a run will need and cost: rough estimates, for its length, its warnings and its limits.

/** The mean of one round of switch-overs, and its variance over the mean squared. */
export function roundOf({ stops, s }: System): { mean: number; variation: number } {
  const variance = sum(stops.map(({ switchover }) => varianceOf(switchover)));
  return { mean: sum(s), variation: variance > 0 ? variance / sum(s) ** 2 : 0 };
}

/** Whether the server leaves the route in an empty system too, so that no empty cycle can be skipped. */
export const choosesWhenEmpty = ({ routing, policy, waitsWhenEmpty }: System): boolean =>
  !waitsWhenEmpty && (policy?.route !== undefined || typeof routing !== "string");

/** The rounds walked one by one in the time between arrivals at `rate`, given that empty ones are mostly skipped. */
export function roundsPerGap(system: System, rate: number): number {
  const { mean, variation } = roundOf(system);
  const most = choosesWhenEmpty(system) && mean > 0 ? Infinity : 10 + 50 * variation;
  return Math.min(1 / (rate * mean) || 0, most);
}

export function switchoversPerBatch(system: System): number {
  return system.stops.length * (1 - system.load) * roundsPerGap(system, system.arrivalRate);
}

/** Gives about E[Y^order]/E[Y]^order, for a batch's work Y. */
function workMoments({ batches, service, b, work }: System): (order: number) => number {
  const works = batches.law.works(
    b,
    b.map(() => 0),
  );
  return (order) => {
    // The work within a class is taken for a gamma.
    const between = sum(
      works.map(({ share, work: y, variance }) =>
        indices(order).reduce((part, k) => (part * (y + (k * variance) / (y || 1))) / work, share),
      ),
    );
    const within = sum(
      service.map((time, i) => batches.meanCount[i] * (time.moment(order) - b[i] ** order)),
    );
    return between + within / work ** order;
  };
}

/** Roughly the seconds that it takes to simulate one batch. */
export function secondsPerBatch(system: System): number {
  return 1.3e-7 * (1 + sum(system.batches.meanCount)) + 4e-8 * switchoversPerBatch(system);
}

/** Roughly the seconds that it takes to simulate a percentile to the relative `precision`. */
export function secondsToReach(system: System, precision: number): number {
  const { load } = system;
  const needed = (7 * (1 + (load * workMoments(system)(2)) / (1 - load) ** 2)) / precision ** 2;
  return needed * secondsPerBatch(system);
}

/** An exponential's rarity is 6. Up to this one, the other terms of a run's length cover it. */
const USUAL_RARITY = 20;

/** About E[S⁴]/E[S²]² for the sum S of `times`: one draw in this many carries E[S²]. */
function rarityOf(times: readonly Duration[]): number {
  const second = sum(times.map(({ mean }) => mean)) ** 2 + sum(times.map(varianceOf));
  return sum(times.map((time) => time.moment(4))) / second ** 2 || 0;
}

/** How many batches a run needs for the means of its `sections` to be nearly independent. */
export function shortestRun(system: System, sections: number): number {
  const { load, arrivalRate, cycle, servers, arrivals, stops } = system;
  const moment = workMoments(system);
  const spread = moment(2) + Math.max(0, arrivals.variation - 1);
  // The batches over which a disturbance dies out: in the workload, in the cycles, and at a limit.
  // `fullness` can exceed 1 for a stable system whose limit is only roughly known.
  const fullest = fullness(system) < 1 ? fullness(system) : 0.95;
  const atLimit = fullest > load ? (fullest * (1 + spread)) / (1 - fullest) ** 2 : 0;
  const memory =
    Math.max((load * spread) / (1 - load) ** 2, atLimit) + (arrivalRate * cycle) / (1 - load);
  // Waits grow with E[Y²], which rare large batches can dominate.
  const toSeeTheLargest = moment(4) / moment(2) ** 2;
  // Likewise a rare long switch-over, of which each round has one chance, or a rare long gap.
  const rounds = Math.max(0, rarityOf(stops.map(({ switchover }) => switchover)) - USUAL_RARITY);
  const toSeeTheLongest = Math.max(
    rounds * arrivalRate * cycle,
    arrivals.gap ? rarityOf([arrivals.gap]) : 0,
  );
  const atOneServer = Math.max(
    5 * memory * cyclesPerRound(system.stops),
    2 * arrivalRate * arrivals.period,
  );
  return Math.ceil(sections * Math.max(servers * atOneServer, toSeeTheLargest, toSeeTheLongest));
}

/** A variance grows with E[Y³], so its interval needs enough batches to estimate E[Y⁶]. */
export function shortestForVariance(system: System): number {
  const moment = workMoments(system);
  return moment(6) / moment(3) ** 2;
}
