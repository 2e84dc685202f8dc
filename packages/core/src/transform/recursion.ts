// See docs/methods.md#batch-times-and-waits.
import type { BatchLaw } from "../model/batches/kind";
import type { Schedule } from "../model/schedule";
import type { System } from "../model/system";
import type { Arithmetic, Value } from "../numerics/arithmetic";
import { wrap } from "../numerics/arrays";
import type { JointPgf } from "./joint-pgf";
import { type WalkSetup, followerOf, gapsAlong, type Point, type Walk } from "./walk";

/** The batches whose time ends at one slot or drop-off: one term of the sum over n. */
export interface Ending {
  /** The interval at whose start the backward walk begins. */
  endsAt: number;
  /** They arrive in the intervals from ≤ t ≤ to, which are whole phases. */
  from: number;
  to: number;
  /** The slot in which they end, if any. There, later arrivals do not add to their time. */
  slot?: number;
  /** What the batch itself contributes in each phase, given the slot that is due at each queue. */
  own(u: Point, dues: readonly (readonly number[])[], omega: Value): Value[];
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

/** The point by queue, with `beyond` at the queues that are due after the slot `last`. */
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
    const follower = followerOf(law.tracker(arithmetic, setup.groups), arithmetic);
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
    const { endsAt, to, slot } = ending;
    const boundaries = boundariesOf(schedule, ending);
    const { a, x, factors, rates } = this.walkBack(endsAt, boundaries, omega, slot);
    const served = slot === undefined ? zero : this.servedAt(slot, x);
    const z: Point = (n) => (n === slot ? served : a(n));
    const dues = boundaries.slice(1).map((t) => schedule.due(t));
    const own = ending.own(z, dues, omega);
    const gapsUpToSlot =
      slot === undefined
        ? undefined
        : this.walk.gapsAlong(dues.map((due) => byQueue(z, due, slot, zero)));

    // Each phase's coefficient own · later / C and its denominator, and the resulting weight of each H.
    const later = arithmetic.oneMinus(factors[0]);
    const weights = boundaries.map(() => arithmetic.of(0));
    const kinks = withKinks ? boundaries.map(() => arithmetic.of(0)) : undefined;
    const coefficients = own.map((batch, j) => {
      const coefficient = arithmetic.times(batch, later);
      const f = arithmetic.oneMinus(factors[j + 1]);
      arithmetic.multiply(later, later, f);
      const denominator = gapsUpToSlot
        ? arithmetic.plus(rates[j + 1], gapsUpToSlot[j], -system.arrivalRate)
        : omega;
      // Only an arrival during its own last, exhaustive visit makes a zero of the denominator a pole.
      if (j === 0 && to >= endsAt) arithmetic.requirePositive?.(arithmetic.scaled(denominator, -1));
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

    const pgfAt = this.jointPgf.follow(z, slot === undefined ? endsAt : endsAt + 1);
    // An exhaustive last slot has its visit in its window. After that every z is 1, so H = 1, but
    // an arrival may also find a less urgent service under way.
    const pgfs = to >= endsAt ? [arithmetic.scaled(this.lessUrgent(slot!, x), -1)] : [];
    const complementAt = (k: number): Value => {
      const t = boundaries[k] - 1;
      if (!(arithmetic.isNumeric && gapsUpToSlot && t === boundaries[k + 1] && t % 2 !== 0)) {
        return pgfAt(t + 1, weights[k]);
      }
      // The phase before is one switch-over, which leaves z as it is, so one product gives H at both its ends.
      const both = weights[k].map((value, at) => Math.abs(value) + Math.abs(weights[k + 1][at]));
      const { switchover } = system.stops[wrap(t >> 1, schedule.stops)];
      const factor = arithmetic.complement(
        switchover,
        arithmetic.scaled(gapsUpToSlot[k], system.arrivalRate),
      );
      return arithmetic.joined(factor, (pgfs[k + 1] = pgfAt(t, both)));
    };
    const total = arithmetic.of(0);
    coefficients.forEach(({ coefficient, denominator }, j) => {
      if (arithmetic.isZero(own[j])) return;
      for (const k of [j, j + 1]) pgfs[k] ??= complementAt(k);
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

  /** 1 − B̃(x) at a slot's queue. */
  servedAt(slot: number, x: Value): Value {
    return this.arithmetic.complement(this.system.service[this.schedule.queueOf(slot)], x);
  }

  /** The mean number served in a slot. */
  meanServed(slot: number): number {
    const { system, schedule, shares } = this.setup;
    return (
      system.lambda[schedule.queueOf(slot)] *
      system.cycle *
      shares.window[wrap(slot, schedule.slots)]
    );
  }

  /** Σ m_c (1 − B̃_c(x)), over the slots c that come after `slot` in its visit. */
  private lessUrgent(slot: number, x: Value): Value {
    const { arithmetic, schedule } = this;
    const total = arithmetic.of(0);
    for (let c = slot + 1; schedule.visitOf(c) === schedule.visitOf(slot); c++) {
      arithmetic.accumulate(total, this.servedAt(c, x), this.meanServed(c));
    }
    return total;
  }

  /**
   * Walks back from `end` with argument ω, recording the factor and ω + ψ(a) at each boundary. With
   * a `slot` of the visit that begins there, it first steps over the more urgent ones, which gives x.
   */
  private walkBack(
    end: number,
    boundaries: readonly number[],
    omega: Value,
    slot?: number,
  ): { a: Point; x: Value; factors: Value[]; rates: Value[] } {
    const { arithmetic, schedule, walk, zero } = this;
    const first = schedule.firstSlot(Math.ceil(end / 2));
    const last = (slot ?? first) - 1;
    const found: Value[] = [];
    const factors: Value[] = [];
    const rates: Value[] = [];
    let t = end;
    walk.start(t, () => zero, omega);
    if (last >= first) walk.serveFirst(last + 1 - first);
    const x = last >= first ? arithmetic.scaled(walk.rate()) : omega;
    const collect = (): void => {
      for (
        let n = last - found.length, until = schedule.firstSlot(Math.ceil(t / 2));
        n >= until;
        n--
      ) {
        found.push(schedule.serves(n) ? walk.at(n) : zero);
      }
    };
    collect();
    for (const boundary of boundaries) {
      factors.push(arithmetic.of(0));
      // At most a cycle at a time, since the walk overwrites the entries of slots far ahead.
      while (t > boundary) {
        const steps = Math.min(t - boundary, 2 * schedule.stops);
        arithmetic.either(factors.at(-1)!, factors.at(-1)!, walk.stepBack(steps));
        t -= steps;
        collect();
      }
      rates.push(arithmetic.scaled(walk.rate()));
    }
    return { a: (n) => (n <= last && found[last - n]) || zero, x, factors, rates };
  }
}
