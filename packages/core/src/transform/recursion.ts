import { ComputationError } from "../input/errors";
import type { BatchLaw, Tracker } from "../model/batches/kind";
import { constant } from "../model/durations/deterministic";
import { cyclesPerRound } from "../model/route";
import { Schedule } from "../model/schedule";
import { type Shares, sharesOf } from "../model/shares";
import { assemble, type System } from "../model/system";
import type { Arithmetic, Value } from "../numerics/arithmetic";
import { tabulate } from "../numerics/arrays";
import type { Closure } from "./closure";
import { type Runs, runsOf } from "./runs";
import { Walk } from "./walk";

/** Switch-overs this short beside the work in a batch are, to every digit, none at all. */
const VANISHING = 1e-40;

/** A point, as 1 − z_n for each visit n. */
export type Point = (visit: number) => Value;

/** Batches that end alike, as far as the sum over their phases of arrival needs to know them. */
export interface Ending {
  /** The clock stops as this interval begins. */
  clockStops: number;
  /** They arrive in the intervals from ≤ t ≤ to, which are whole phases. */
  from: number;
  to: number;
  /** The visit during which they end. Its customers count, but those who come after them do not. */
  visit?: number;
  /** What the batch itself contributes at a point, given the visit that is due at each queue. */
  own(u: Point, due: readonly number[]): Value;
}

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

/** The transforms of one system in one arithmetic. */
export class Recursion<Numbers extends Arithmetic = Arithmetic> {
  readonly system: System;
  readonly schedule: Schedule;
  readonly shares: Shares;
  readonly zero: Value;
  private readonly runs: Runs;
  /** One walk with the clock on, and one without it that starts from the first's points. */
  private readonly timed: Walk;
  private readonly history: Walk;
  /** The mean number waiting for each visit as a cycle begins. */
  private readonly waiting: readonly number[];
  /** Cycles are undone so many at a time. */
  private readonly round: number;
  private readonly remains: Value;
  private readonly tracker: Tracker;

  constructor(
    given: System,
    readonly arithmetic: Numbers,
    private readonly closure: Closure,
  ) {
    const system = (this.system = withSomeSwitchover(given));
    const schedule = (this.schedule = new Schedule(system.stops, system.size));
    const shares = (this.shares = sharesOf(system, schedule));
    this.runs = runsOf(schedule);
    this.timed = new Walk(system, schedule, this.runs, arithmetic);
    this.history = new Walk(system, schedule, this.runs, arithmetic);
    this.waiting = tabulate(schedule.horizon + 1, (n) => {
      const open = shares.between(schedule.opens(n), Math.min(0, schedule.deadline(n) + 1));
      return system.lambda[schedule.stopOf(n).queue] * system.cycle * open;
    });
    this.round = cyclesPerRound(system.stops);
    this.zero = arithmetic.of(0);
    this.remains = arithmetic.of(0);
    this.tracker = this.trackerOf(system.batches.law);
  }

  /** A tracker of `law` that can open any one queue. */
  trackerOf(law: BatchLaw): Tracker {
    if (law === this.system.batches.law && this.tracker) return this.tracker;
    return law.tracker(this.arithmetic, this.runs.orders);
  }

  /** ψ(z) for a point given by queue. */
  psiAt(u: readonly Value[]): Value {
    const gap = this.arithmetic.of(0);
    this.tracker.begin(u, 0, gap);
    return this.arithmetic.scaled(gap, this.system.arrivalRate);
  }

  /** 1 − H_t(z): the joint PGF, as interval t begins, of the customers waiting for each visit. */
  pgf(t: number, u: Point): Value {
    const { arithmetic, history, closure, remains } = this;
    const { load, cycle } = this.system;
    history.start(t, u);
    history.stepBack();
    arithmetic.assign(remains, history.rate(), cycle);
    closure.begin(remains);
    const most = 1000 + Math.min(100 / (1 - load), 2e6);
    for (let rounds = 0; rounds < most; rounds++) {
      while (history.interval > 0) history.stepBack();
      const whole = closure.add(history.factor, this.firstOrder());
      if (whole) return whole;
      if (Number.isNaN(remains[1])) break;
      this.undoRound();
    }
    throw new ComputationError(
      "The transform did not converge. Use a lower load, a lower moment or less variable times.",
    );
  }

  /** Gives a function that undoes one more round from `u`, for its factor and what remains. */
  roundsFrom(u: Point): () => { factor: Value; remains: Value } {
    const { arithmetic, history } = this;
    history.start(0, u);
    return () => {
      this.undoRound();
      return {
        factor: arithmetic.scaled(history.factor),
        remains: arithmetic.scaled(this.firstOrder()),
      };
    };
  }

  /** The transform of the time that the intervals from ≤ t < to take. */
  span(from: number, to: number, omega: Value): Value {
    const { arithmetic, timed } = this;
    timed.start(to, () => this.zero, omega);
    for (let t = to; t > from; t--) timed.stepBack();
    const waiting = this.pgf(from, (n) => timed.at(n));
    return arithmetic.oneMinus(arithmetic.joined(timed.factor, waiting));
  }

  /**
   * The part of a time's transform that `ending` describes: the paper's (27), with (9), (19) and
   * (22) substituted. Each phase of arrival, from the last to the first, adds
   *
   *     own · walk · (H_after(z) − f · H_before(z)) / (C · (rest − past))
   */
  overPhases({ clockStops, from, to, visit, own }: Ending, omega: Value): Value {
    const { arithmetic, schedule, system, timed, zero } = this;
    const served =
      visit === undefined
        ? zero
        : arithmetic.complement(system.service[schedule.stopOf(visit).queue], omega);
    const z: Point = (n) => (n === visit ? served : timed.at(n));
    const [total, walk] = [arithmetic.of(0), arithmetic.of(1)];
    let t = clockStops;
    const stepBackTo = (first: number): Value => {
      arithmetic.fill(timed.factor, 0);
      for (; t > first; t--) timed.stepBack();
      return timed.factor;
    };

    timed.start(t, () => zero, omega);
    arithmetic.assign(walk, stepBackTo(to + 1), -1, 1);
    // An exhaustive last visit is a part of its own window, and nobody who counts waits after it.
    let after = to >= clockStops ? zero : undefined;
    for (let phase = schedule.phaseOf(to); phase >= schedule.phaseOf(from); phase--) {
      const end = t;
      const first = schedule.endOf(phase - 1) + 1;
      const f = stepBackTo(first);
      const due = schedule.due(first);
      const batch = own(z, due);
      if (arithmetic.isZero(batch)) after = undefined;
      else {
        // The steps within a phase change no visit that comes after it.
        after ??= this.pgf(end, z);
        const before = this.pgf(first, z);
        const past =
          visit === undefined ? zero : this.psiAt(due.map((n) => (n < Infinity ? z(n) : zero)));
        const gap = visit === undefined ? omega : arithmetic.minus(timed.rate(), past);
        const rise = arithmetic.minus(arithmetic.joined(before, f), after);
        const term = arithmetic.over(arithmetic.scaled(rise, 1 / system.cycle), gap);
        arithmetic.addProduct(total, arithmetic.times(batch, walk), term, 1);
        after = before;
      }
      arithmetic.multiply(walk, walk, arithmetic.oneMinus(f));
    }
    return total;
  }

  private undoRound(): void {
    const { history } = this;
    this.arithmetic.fill(history.factor, 0);
    for (let left = 2 * this.schedule.stops * this.round; left > 0; left--) history.stepBack();
  }

  /** The exponent of all earlier cycles' factors, to first order: Σ E[waiting for n]·(1 − z_n). */
  private firstOrder(): Value {
    const { arithmetic, history, waiting, remains } = this;
    arithmetic.fill(remains, 0);
    for (let n = 0; n < waiting.length; n++) {
      if (waiting[n] > 0) arithmetic.accumulate(remains, history.ahead(n), waiting[n]);
    }
    return remains;
  }
}
