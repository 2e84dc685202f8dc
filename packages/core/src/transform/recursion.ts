// See docs/methods.md#batch-times-and-waits.
import type { BatchLaw } from "../model/batches/kind";
import type { Schedule } from "../model/schedule";
import type { System } from "../model/system";
import type { Arithmetic, Value } from "../numerics/arithmetic";
import type { JointPgf } from "./joint-pgf";
import { type WalkSetup, followerOf, gapsAlong, type Point, type Walk } from "./walk";

/** The batches whose time ends at one visit or drop-off: one term of the sum over n. */
export interface Ending {
  /** The interval at whose start the backward walk begins. */
  endsAt: number;
  /** They arrive in the intervals from ≤ t ≤ to, which are whole phases. */
  from: number;
  to: number;
  /** The visit during which they end, if any. There, later arrivals do not add to their time. */
  visit?: number;
  /** What the batch itself contributes in each phase, given the visit that is due at each queue. */
  own(u: Point, dues: readonly (readonly number[])[]): Value[];
}

/** A term of a transform. For complex arguments, `parts` splits it by boundary (see `boundariesOf`). */
export interface TermValue {
  total: Value;
  parts: Value[];
  /** The parts with ω in place of each denominator. They alone remain at high frequencies. */
  kinks?: Value[];
}

/** The end of an ending's last phase, then the first interval of each of its phases, latest first. */
export function boundariesOf(schedule: Schedule, { from, to, endsAt }: Ending): number[] {
  const boundaries = [Math.min(to + 1, endsAt)];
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
    readonly setup: WalkSetup,
    readonly arithmetic: Numbers,
    readonly walk: Walk,
    private readonly jointPgf: JointPgf,
  ) {
    this.system = setup.system;
    this.schedule = setup.schedule;
    this.zero = arithmetic.of(0);
  }

  /** `Walk.gapsAlong` for any batch law. */
  gapsOf(law: BatchLaw): Walk["gapsAlong"] {
    const { arithmetic, walk, setup } = this;
    if (law === this.system.batches.law) return (points) => walk.gapsAlong(points);
    const follower = followerOf(law.tracker(arithmetic, setup.order), arithmetic);
    return (points) => gapsAlong(points, setup.order, follower);
  }

  /** ψ(z) for a point given by queue. */
  psiAt(u: readonly Value[]): Value {
    return this.arithmetic.scaled(this.walk.gapsAlong([u])[0], this.system.arrivalRate);
  }

  /** 1 − H_t(z), at any point. */
  pgf(t: number, u: Point): Value {
    return this.jointPgf.follow(u, Infinity)(t);
  }

  /** The transform of the time that the intervals from ≤ t < to take. */
  span(from: number, to: number, omega: Value): Value {
    const { arithmetic } = this;
    const { a, factors } = this.walkBack(to, [from], omega);
    return arithmetic.oneMinus(arithmetic.joined(factors[0], this.jointPgf.follow(a, to)(from)));
  }

  /**
   * One ending's term of the paper's (27), with (9), (19) and (22) substituted. Each phase of
   * arrival adds own · later · (H_end(z) − f · H_start(z)) / (C · (ω + ψ(a) − ψ(z))).
   */
  overPhases(ending: Ending, omega: Value, withKinks = false): TermValue {
    const { arithmetic, schedule, system, zero } = this;
    const { endsAt, to, visit } = ending;
    const boundaries = boundariesOf(schedule, ending);
    const { a, factors, rates } = this.walkBack(endsAt, boundaries, omega);
    const served =
      visit === undefined
        ? zero
        : arithmetic.complement(system.service[schedule.stopOf(visit).queue], omega);
    const z: Point = (n) => (n === visit ? served : a(n));
    const dues = boundaries.slice(1).map((t) => schedule.due(t));
    const own = ending.own(z, dues);
    const gapsUpToVisit =
      visit === undefined
        ? undefined
        : this.walk.gapsAlong(dues.map((due) => byQueue(z, due, visit, zero)));

    // Each phase's coefficient own · later / C and its denominator, and the resulting weight of each H.
    const later = arithmetic.oneMinus(factors[0]);
    const weights = boundaries.map(() => arithmetic.of(0));
    const kinks = withKinks ? boundaries.map(() => arithmetic.of(0)) : undefined;
    const coefficients = own.map((batch, j) => {
      const coefficient = arithmetic.times(batch, later);
      const f = arithmetic.oneMinus(factors[j + 1]);
      arithmetic.multiply(later, later, f);
      const denominator = gapsUpToVisit
        ? arithmetic.plus(rates[j + 1], gapsUpToVisit[j], -system.arrivalRate)
        : omega;
      arithmetic.assign(coefficient, coefficient, 1 / system.cycle);
      const addTo = (sums: Value[], divisor: Value): void => {
        const quotient = arithmetic.over(coefficient, divisor);
        arithmetic.accumulate(sums[j], quotient, 1);
        arithmetic.addProduct(sums[j + 1], quotient, f, -1);
      };
      if (arithmetic.isNumeric) addTo(weights, denominator);
      if (kinks) addTo(kinks, omega);
      return { coefficient, denominator };
    });

    const pgfAt = this.jointPgf.follow(z, visit === undefined ? endsAt : endsAt + 1);
    // An exhaustive last visit lies in its own window. After it every z is 1, so H = 1.
    const pgfs = to >= endsAt ? [zero] : [];
    const total = arithmetic.of(0);
    coefficients.forEach(({ coefficient, denominator }, j) => {
      if (arithmetic.isZero(own[j])) return;
      for (const k of [j, j + 1]) pgfs[k] ??= pgfAt(boundaries[k], weights[k]);
      const rise = arithmetic.minus(arithmetic.joined(pgfs[j + 1], factors[j + 1]), pgfs[j]);
      arithmetic.addProduct(total, coefficient, arithmetic.over(rise, denominator), 1);
    });
    pgfs.forEach((complement, k) => {
      const pgf = arithmetic.oneMinus(complement);
      arithmetic.multiply(weights[k], weights[k], pgf);
      if (kinks) arithmetic.multiply(kinks[k], kinks[k], pgf);
    });
    return { total, parts: weights, kinks };
  }

  /** Walks back from `end` with argument ω, recording the factor and ω + ψ(a) at each boundary. */
  private walkBack(
    end: number,
    boundaries: readonly number[],
    omega: Value,
  ): { a: Point; factors: Value[]; rates: Value[] } {
    const { arithmetic, schedule, walk, zero } = this;
    const last = Math.ceil(end / 2) - 1;
    const found: Value[] = [];
    const factors: Value[] = [];
    const rates: Value[] = [];
    let t = end;
    walk.start(t, () => zero, omega);
    for (const boundary of boundaries) {
      factors.push(arithmetic.of(0));
      // At most a cycle at a time, since the walk overwrites the entries of visits far ahead.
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
