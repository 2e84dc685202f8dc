import { ComputationError } from "../input/errors";
import type { Tracker } from "../model/batches/kind";
import { constant } from "../model/durations/deterministic";
import { cyclesPerRound } from "../model/route";
import { Schedule } from "../model/schedule";
import { type Shares, sharesOf } from "../model/shares";
import { assemble, type System } from "../model/system";
import type { Arithmetic, Value } from "../numerics/arithmetic";
import { tabulate } from "../numerics/arrays";

/** A point, as 1 − z_n for each visit n. */
export type Point = (visit: number) => Value;

/**
 * A point z, with one entry for each visit to come, as the server's round is undone interval by
 * interval. With ψ_t(z) = λ(1 − K̃(z at the visits due in t)) and ω the *clock*, a step back over
 *
 *     a switch-over   gives the factor S̃(ω + ψ_t(z))
 *     visit n         sets z_n := B̃(ω + ψ_t(z))
 *
 * An exhaustive visit is itself due while it lasts, which makes the second a fixed point. That
 * joint fixed point replaces the paper's (2), (6) and (15), which miss that the arrivals
 * prolonging a visit come in the same batches as the arrivals elsewhere.
 *
 * What `stepBack`, `rate` and `firstOrder` give holds until the same method or `rate` is next called.
 */
export interface Walk {
  /** Stands at the beginning of interval `t`, at the point 1 − `u`. */
  start(t: number, u: Point, clock?: Value): void;
  /** Undoes so many intervals, and gives the product of their factors as a complement. */
  stepBack(intervals: number): Value;
  /** A copy of 1 − z_n, for a visit that is still to come. */
  at(visit: number): Value;
  /** ω + ψ_t(z), for the interval t at whose beginning it stands. */
  rate(): Value;
  /** At the start of a cycle, the exponent of all earlier factors to first order. */
  firstOrder(): Value;
  /** 1 − K̃ at each of these points by queue, which differ little in turn. It ends the walk. */
  gapsAlong(points: readonly (readonly Value[])[]): Value[];
}

/** What every walk through one system needs. */
export interface Course {
  system: System;
  schedule: Schedule;
  shares: Shares;
  /** The queues, as their z change. */
  order: readonly number[];
  /** A walk keeps z_n in place n modulo this: a whole number of cycles that holds every visit due. */
  places: number;
  /** The mean number waiting for each visit as a cycle begins. */
  waiting: readonly number[];
  /** Cycles are undone so many at a time. */
  round: number;
}

/** Switch-overs this short beside the work in a batch are, to every digit, none at all. */
const VANISHING = 1e-40;

/** No switch-over is the limit of vanishing constant ones. In complements that limit is exact. */
function withSomeSwitchover(system: System): System {
  const least = VANISHING * system.work;
  if (system.cycle >= least) return system;
  const stops = system.stops.map((stop, v) => ({
    ...stop,
    switchover: constant(least * system.switchShare[v]),
  }));
  return assemble({ ...system, stops });
}

export function courseOf(given: System): Course {
  const system = withSomeSwitchover(given);
  const schedule = new Schedule(system.stops, system.size);
  const shares = sharesOf(system, schedule);
  const { stops, horizon } = schedule;
  return {
    system,
    schedule,
    shares,
    order: schedule.backwardOrder(),
    places: stops * Math.ceil((horizon + 1) / stops),
    waiting: tabulate(horizon + 1, (n) => {
      const open = shares.between(schedule.opens(n), Math.min(0, schedule.deadline(n) + 1));
      return system.lambda[schedule.stopOf(n).queue] * system.cycle * open;
    }),
    round: cyclesPerRound(system.stops),
  };
}

export const busyPeriodFailed = ({ names, stops }: System, stop: number): Error =>
  new ComputationError(`The busy period of ${names[stops[stop].queue]} did not converge.`);

interface Follower {
  begin(point: readonly Value[]): void;
  change(queue: number, u: Value): void;
  gap(): Value;
}

/** Takes `follower` through the points, changing only the entries that are not the very same. */
export function gapsAlong(
  points: readonly (readonly Value[])[],
  order: readonly number[],
  follower: Follower,
): Value[] {
  return points.map((point, k) => {
    if (k === 0) follower.begin(point);
    else for (const i of order) if (point[i] !== points[k - 1][i]) follower.change(i, point[i]);
    return follower.gap();
  });
}

export function followerOf(tracker: Tracker, arithmetic: Arithmetic): Follower {
  let present: Value[] = [];
  return {
    begin: (point) => tracker.begin((present = [...point])),
    change(i, u) {
      tracker.open(i);
      tracker.close((present[i] = u));
    },
    gap() {
      const gap = arithmetic.of(0);
      tracker.addGap(1, gap);
      return gap;
    },
  };
}
