import { ComputationError } from "../input/errors";
import { constant } from "../model/durations/deterministic";
import { assemble, type System } from "../model/system";
import { tabulate } from "../numerics/arrays";
import type { Branching } from "./branching";
import type { Ring, Value } from "./ring";

/** Switch-overs this short beside the work in a batch are, to every digit, none at all. */
const VANISHING = 1e-40;

/**
 * What the arriving batch itself contributes, given z. Item d is for the phase d queues before
 * the last one, and is undefined where no batch ends there.
 */
export type OwnFactors = (u: readonly Value[]) => (Value | undefined)[];

/** Undoes one more cycle. Writes its factor, and the first-order exponent of all later ones. */
export type Cycle = (factor: Value, remains: Value) => void;

/** Folds all later cycles into this one's `factor`, and clears `remains`, where it can. */
export interface Shortcut {
  extend(factor: Value, remains: Value, cyclesDone: number): void;
}

/** No switch-over is the limit of vanishing constant ones. In complements that limit is exact. */
function withSomeSwitchover(system: System): System {
  const least = VANISHING * system.work;
  if (system.cycle >= least) return system;
  return assemble({
    ...system,
    switchover: system.switchShare.map((share) => constant(least * share)),
  });
}

/**
 * The transforms of one system in one ring. Points are given as u = 1 − z, and all results but
 * `finishingAt` are complements too.
 */
export abstract class Recursion {
  readonly system: System;
  readonly branching: Branching;
  shortcut?: Shortcut;
  protected readonly zero: Value;

  constructor(
    system: System,
    readonly ring: Ring,
  ) {
    this.system = withSomeSwitchover(system);
    this.zero = ring.of(0);
    this.branching = ring.branching(this.system);
  }

  /** The cycles before a visit to the first queue, for the point z = 1 − `u`. */
  abstract cyclesFrom(u: readonly Value[]): Cycle;
  /** LB_i: the joint queue lengths as a visit to queue i begins. */
  abstract visitBeginning(i: number, u: readonly Value[]): Value;
  /** LC_i: the joint queue lengths as it ends. */
  abstract visitCompletion(i: number, u: readonly Value[]): Value;
  /** The part of T̃(ω), or of a wait's transform, that ends at queue i. */
  abstract finishingAt(i: number, omega: Value, own: OwnFactors): Value;
  /** The time from one visit's beginning at queue i to the next. */
  abstract cycleTime(i: number, omega: Value): Value;
  abstract visitTime(i: number, omega: Value): Value;

  /** ψ at the point 1 − `u`. It moves `branching` there. */
  psiAt(u: readonly Value[]): Value {
    this.branching.begin(u, 0);
    return this.ring.scaled(this.branching.psi);
  }

  /** The point z = 1, but for z_i = 1 − `value`. */
  pointWith(i: number, value: Value): Value[] {
    return tabulate(this.system.size, (n) => (n === i ? value : this.zero));
  }

  /** The infinite product of the cycles' factors. `argument`, ψ at the start, sets its accuracy. */
  protected product(argument: Value, nextCycle: Cycle): Value {
    const { ring, shortcut } = this;
    const { load, cycle } = this.system;
    const closure = ring.closure(ring.scaled(argument, cycle), load);
    const most = 1000 + Math.min(100 / (1 - load), 2e6);
    const factor = ring.of(0);
    const remains = ring.of(0);
    for (let cycles = 0; cycles < most; cycles++) {
      nextCycle(factor, remains);
      if (Number.isNaN(remains[remains.length - 1])) break;
      shortcut?.extend(factor, remains, cycles);
      const whole = closure.add(factor, remains);
      if (whole) return whole;
    }
    throw new ComputationError(
      "The transform did not converge. Use a lower load, a lower moment or less variable times.",
    );
  }
}
