// See docs/methods.md#inversion.
import type { BatchTime } from "../input/measure";
import type { Complex } from "../numerics/complex";
import type { Timed } from "../text/units";
import type { Work } from "../work/work";
import type { Goal, Point } from "./point";

/** A distribution at single times. */
export interface Pointwise {
  readonly chanceOfZero: number;
  /**
   * The tail and density at each time. A time's result does not depend on the other times. The
   * density at zero may take work of its own, so it has to be asked for.
   */
  points(times: readonly number[], goal: Goal, densityAtZero?: boolean): Work<Point[]>;
  /** A first guess at the time with this tail, and a time that is surely no earlier. */
  bracket(tail: number): Work<{ guess: number; high: number }>;
}

/** What `ExactDistribution` needs to know of a random time. */
export interface Law extends Readonly<Timed> {
  /** The mean; where that is infinite, a finite stand-in. */
  readonly scale: number;
  readonly assumptions: readonly string[];
  /** Which of a batch's times this is, if it is one. */
  readonly batchTime?: BatchTime;
  /** Whether its variance can be so small beside its mean as to be lost in rounding. */
  readonly mayBeNarrow?: boolean;
  /** Why the moment of this order is infinite, if it is. */
  whyInfinite?(order: number): string | undefined;
  /** Why the decay rate is 0, if it is. */
  whyHeavy?(): string | undefined;
  /** E[X⁰], …, E[X^order]. */
  moments(order: number): Work<number[]>;
  transform(omega: Complex): Complex;
  decayRate(): Work<number>;
  pointwise(goal: Goal): Pointwise;
  /** The seconds that one term of an inversion takes. */
  termSeconds?(): number;
  /** The time up to which kinks slow an inversion down. */
  roughUntil?(): number;
  /** Throws now the limit errors that a variance or an inversion would throw later. */
  check?(what: "variance" | "inversion"): void;
  /** `work`, with any advice on a quicker way. */
  advised?<Result>(work: Work<Result>): Work<Result>;
}
