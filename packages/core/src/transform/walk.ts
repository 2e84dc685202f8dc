// See docs/methods.md#transforms.
import { ComputationError } from "../input/errors";
import type { Tracker } from "../model/batches/kind";
import { constant } from "../model/durations/deterministic";
import { cyclesPerRound } from "../model/route";
import { type Schedule, scheduleOf } from "../model/schedule";
import { type Shares, sharesOf } from "../model/shares";
import { assemble, type System } from "../model/system";
import type { Arithmetic, Value } from "../numerics/arithmetic";
import { tabulate } from "../numerics/arrays";
import { flattened, type VariableOrder } from "../numerics/product-tree";

/** A point, as 1 − z_n for each slot n. */
export type Point = (slot: number) => Value;

/**
 * The backward recursion on a point z, which has one entry for each future slot. With
 * ψ_t(z) = λ(1 − K̃(z at the slots due in t)) and the Laplace argument ω, a step back over
 *
 *     a switch-over   gives the factor S̃(ω + ψ_t(z))
 *     a visit         sets z_n := B̃(x) at each of its slots n, with x = ω + ψ_t(z)
 *
 * Where a slot is exhaustive the second is a fixed point, which replaces the paper's (2), (6) and (15).
 * `stepBack` reuses its result's buffer; `rate` and `firstOrder` share one, which stepping overwrites.
 */
export interface Walk {
  /** Moves to the start of interval `t`, at the point 1 − `u`. `omega` is 0 by default. */
  start(t: number, u: Point, omega?: Value): void;
  /** Steps back over `intervals` intervals, and returns 1 minus the product of their factors. */
  stepBack(intervals: number): Value;
  /** At the start of a visit: takes its step over the first `count` slots alone, and stays there. */
  serveFirst(count: number): void;
  /** A copy of 1 − z_n, for a slot that is still to come. */
  at(slot: number): Value;
  /** ω + ψ_t(z), for the current interval t. */
  rate(): Value;
  /** At the start of a cycle, −log of all earlier factors, to first order. */
  firstOrder(): Value;
  /** 1 − K̃ at each point (by queue), updated incrementally. Call `start` before stepping again. */
  gapsAlong(points: readonly (readonly Value[])[]): Value[];
}

/** What every walk through one system needs. */
export interface WalkSetup {
  system: System;
  schedule: Schedule;
  shares: Shares;
  /** The queues, in the order in which stepping back changes their z. */
  order: readonly number[];
  /** The same, with those that one fixed point changes as a group. */
  groups: VariableOrder;
  /** By stop, the slots that serve anyone, as two lists. */
  serving: readonly Record<"exhaustive" | "gated", readonly number[]>[];
  /** The size of the ring buffer of z_n: a whole number of cycles that holds every slot due. */
  places: number;
  /** The mean number waiting for each slot as a cycle begins. */
  waiting: readonly number[];
  /** The cycles in one round of the infinite product. */
  round: number;
}

/** Switch-overs of this fraction of a batch's mean work give the same digits as none. */
const VANISHING = 1e-40;

/** Replaces zero switch-overs by tiny constant ones. Holding 1 − z makes that limit exact to rounding. */
function withSomeSwitchover(system: System): System {
  const least = VANISHING * system.work;
  if (system.cycle >= least) return system;
  const stops = system.stops.map((stop, v) => ({
    ...stop,
    switchover: constant(least * system.switchShare[v]),
  }));
  return assemble({ ...system, stops });
}

export function walkSetupOf(given: System): WalkSetup {
  const system = withSomeSwitchover(given);
  const schedule = scheduleOf(system);
  const shares = sharesOf(system, schedule);
  const { slots, horizon } = schedule;
  const groups = schedule.backwardOrder();
  return {
    system,
    schedule,
    shares,
    order: flattened(groups),
    groups,
    serving: system.stops.map((_, v) => {
      const own = schedule.slotsIn(v).filter((n) => schedule.serves(n));
      return {
        exhaustive: own.filter((n) => schedule.isExhaustive(n)),
        gated: own.filter((n) => !schedule.isExhaustive(n)),
      };
    }),
    places: slots * Math.ceil((horizon + 1) / slots),
    waiting: tabulate(horizon + 1, (n) => {
      const open = shares.between(schedule.opens(n), Math.min(0, schedule.deadline(n) + 1));
      return system.lambda[schedule.queueOf(n)] * system.cycle * open;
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

/** 1 − K̃ at each point, passing `follower` only the entries that differ (by identity) from the last's. */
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
