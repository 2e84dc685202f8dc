import type { BatchLaw } from "../model/batches/kind";
import type { Schedule } from "../model/schedule";
import type { System } from "../model/system";
import type { Arithmetic, Value } from "../numerics/arithmetic";
import type { History } from "./history";
import { type Course, followerOf, gapsAlong, type Point, type Walk } from "./walk";

/** Batches that end alike, as far as the sum over their phases of arrival needs to know them. */
export interface Ending {
  /** The clock stops as this interval begins. */
  clockStops: number;
  /** They arrive in the intervals from ≤ t ≤ to, which are whole phases. */
  from: number;
  to: number;
  /** The visit during which they end. Its customers count, but those who come after them do not. */
  visit?: number;
  /** What the batch itself contributes in each phase, given the visit that is due at each queue. */
  own(u: Point, dues: readonly (readonly number[])[]): Value[];
}

/** A term of a transform, and the same as one part for each of its `boundaries`. */
export interface TermValue {
  total: Value;
  parts: Value[];
}

/** The intervals with which an ending's phases begin, from the last back, after the one that follows them. */
export function boundariesOf(schedule: Schedule, { from, to, clockStops }: Ending): number[] {
  const boundaries = [Math.min(to + 1, clockStops)];
  for (let phase = schedule.phaseOf(to); phase >= schedule.phaseOf(from); phase--) {
    boundaries.push(schedule.endOf(phase - 1) + 1);
  }
  return boundaries;
}

/** The point by queue, with `beyond` at the queues that are due after the visit `last`. */
export function byQueue(u: Point, due: readonly number[], last: number, beyond: Value): Value[] {
  return due.map((n) => (n <= last ? u(n) : beyond));
}

/** The transforms of one system in one arithmetic. */
export class Recursion<Numbers extends Arithmetic = Arithmetic> {
  readonly system: System;
  readonly schedule: Schedule;
  readonly zero: Value;

  constructor(
    readonly course: Course,
    readonly arithmetic: Numbers,
    readonly walk: Walk,
    private readonly history: History,
  ) {
    this.system = course.system;
    this.schedule = course.schedule;
    this.zero = arithmetic.of(0);
  }

  /** Gives the function `Walk.gapsAlong`, for any law of batches. */
  gapsOf(law: BatchLaw): Walk["gapsAlong"] {
    const { arithmetic, walk, course } = this;
    if (law === this.system.batches.law) return (points) => walk.gapsAlong(points);
    const follower = followerOf(law.tracker(arithmetic, course.order), arithmetic);
    return (points) => gapsAlong(points, course.order, follower);
  }

  /** ψ(z) for a point given by queue. */
  psiAt(u: readonly Value[]): Value {
    return this.arithmetic.scaled(this.walk.gapsAlong([u])[0], this.system.arrivalRate);
  }

  /** 1 − H_t(z), at any point. */
  pgf(t: number, u: Point): Value {
    return this.history.follow(u, Infinity)(t);
  }

  /** The transform of the time that the intervals from ≤ t < to take. */
  span(from: number, to: number, omega: Value): Value {
    const { arithmetic } = this;
    const { a, factors } = this.timed(to, [from], omega);
    return arithmetic.oneMinus(arithmetic.joined(factors[0], this.history.follow(a, to)(from)));
  }

  /**
   * The part of a time's transform that `ending` describes: the paper's (27), with (9), (19) and
   * (22) substituted. Each phase of arrival adds
   *
   *     own · walk · (H_after(z) − f · H_before(z)) / (C · (rest − past))
   */
  overPhases(ending: Ending, omega: Value): TermValue {
    const { arithmetic, schedule, system, zero } = this;
    const { clockStops, to, visit } = ending;
    const boundaries = boundariesOf(schedule, ending);
    const { a, factors, rates } = this.timed(clockStops, boundaries, omega);
    const served =
      visit === undefined
        ? zero
        : arithmetic.complement(system.service[schedule.stopOf(visit).queue], omega);
    const z: Point = (n) => (n === visit ? served : a(n));
    const dues = boundaries.slice(1).map((t) => schedule.due(t));
    const own = ending.own(z, dues);
    const past =
      visit === undefined
        ? undefined
        : this.walk.gapsAlong(dues.map((due) => byQueue(z, due, visit, zero)));

    // What stands before each phase's bracket, and the weight that this leaves on each H.
    const walk = arithmetic.oneMinus(factors[0]);
    const weights = boundaries.map(() => arithmetic.of(0));
    const fronts = own.map((batch, j) => {
      const front = arithmetic.times(batch, walk);
      const f = arithmetic.oneMinus(factors[j + 1]);
      arithmetic.multiply(walk, walk, f);
      const gap = past ? arithmetic.plus(rates[j + 1], past[j], -system.arrivalRate) : omega;
      arithmetic.assign(front, front, 1 / system.cycle);
      if (arithmetic.weighs) {
        const quotient = arithmetic.over(front, gap);
        arithmetic.accumulate(weights[j], quotient, 1);
        arithmetic.addProduct(weights[j + 1], quotient, f, -1);
      }
      return { front, gap };
    });

    const pgfAt = this.history.follow(z, visit === undefined ? clockStops : clockStops + 1);
    // An exhaustive last visit is a part of its own window, and nobody who counts waits after it.
    const pgfs = to >= clockStops ? [zero] : [];
    const total = arithmetic.of(0);
    fronts.forEach(({ front, gap }, j) => {
      if (arithmetic.isZero(own[j])) return;
      for (const k of [j, j + 1]) pgfs[k] ??= pgfAt(boundaries[k], weights[k]);
      const rise = arithmetic.minus(arithmetic.joined(pgfs[j + 1], factors[j + 1]), pgfs[j]);
      arithmetic.addProduct(total, front, arithmetic.over(rise, gap), 1);
    });
    weights.forEach(
      (weight, k) => pgfs[k] && arithmetic.multiply(weight, weight, arithmetic.oneMinus(pgfs[k])),
    );
    return { total, parts: weights };
  }

  /** Walks back from `end` with the clock on, noting the factor and the rate at each boundary. */
  private timed(
    end: number,
    boundaries: readonly number[],
    omega: Value,
  ): { a: Point; factors: Value[]; rates: Value[] } {
    const { arithmetic, schedule, walk, zero } = this;
    const [last, found, factors, rates]: [number, ...Value[][]] = [
      Math.ceil(end / 2) - 1,
      [],
      [],
      [],
    ];
    let t = end;
    walk.start(t, () => zero, omega);
    for (const boundary of boundaries) {
      factors.push(arithmetic.of(0));
      // Cycle by cycle, since the walk forgets the visits that are too far ahead.
      while (t > boundary) {
        const steps = Math.min(t - boundary, 2 * schedule.stops);
        arithmetic.either(factors.at(-1)!, factors.at(-1)!, walk.stepBack(steps));
        t -= steps;
        for (let n = last - found.length; 2 * n >= t; n--) {
          found.push(schedule.serves(n) ? walk.at(n) : zero);
        }
      }
      rates.push(arithmetic.scaled(walk.rate()));
    }
    return { a: (n) => (n <= last && found[last - n]) || zero, factors, rates };
  }
}
