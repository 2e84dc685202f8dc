// See docs/methods.md#far-tails.
import type { Feedback, Transformable, Value } from "../numerics/arithmetic";
import { tabulate, wrap } from "../numerics/arrays";
import { ComplexArithmetic } from "../numerics/complex-arithmetic";
import { heartbeat } from "../work/work";
import type { JointPgf, PgfAt } from "./joint-pgf";
import type { Point, Walk, WalkSetup } from "./walk";

/** A transform is infinite at the real argument that was tried. */
export const DIVERGES = new Error("The transform diverges.");

const MOST_NEWTON_STEPS = 200;

/** Arithmetic at one real argument below 0, which throws `DIVERGES` wherever a formula ceases to hold. */
export class GuardedArithmetic extends ComplexArithmetic {
  private readonly mapped = this.of(0);
  private readonly gain = this.of(0);

  constructor() {
    super(1);
  }

  override requirePositive(a: Value): void {
    if (!(a[0] > 0)) throw DIVERGES;
  }

  override transform(out: Value, time: Transformable, x: Value, slope?: Value): void {
    if (!(x[0] > -time.decayRate)) throw DIVERGES;
    super.transform(out, time, x, slope);
    // A long switch-over may overflow, but that is no divergence, and its factor is not needed.
    out[1] = 0;
  }

  /** F is concave, so Newton's method falls steadily to the fixed point, unless the slope reaches 1 because there is none. */
  override fixedPoint(x: Value, feedback: Feedback): boolean {
    const { mapped, gain } = this;
    for (let steps = 0; steps < MOST_NEWTON_STEPS; steps++) {
      feedback.mapAt(x, mapped, gain);
      if (!(gain[0] < 1)) throw DIVERGES;
      const step = (mapped[0] - x[0]) / (1 - gain[0]);
      x[0] += step;
      if (step >= 1e-9 * x[0]) return true;
    }
    throw DIVERGES;
  }
}

/**
 * In place of H at a real z ≥ 1, it only decides whether H is finite. A round of the walk is a
 * monotone map: once it lowers every z, it goes on doing so, down to 1. It is convex too: once it
 * raises every z, they grow without bound.
 */
export class GuardedPgf implements JointPgf {
  constructor(
    private readonly setup: WalkSetup,
    private readonly walk: Walk,
    private readonly zero: Value,
  ) {}

  follow(u: Point): PgfAt {
    return (t) => {
      this.check(t, u);
      return this.zero;
    };
  }

  private check(t: number, u: Point): void {
    const { walk } = this;
    const { system, schedule, round, waiting } = this.setup;
    const period = 2 * schedule.stops;
    const slots = tabulate(waiting.length, (n) => n).filter(
      (n) => schedule.opens(n) < 0 && schedule.serves(n) && system.lambda[schedule.queueOf(n)] > 0,
    );
    let first = schedule.firstSlot((t - wrap(t, period)) / 2);
    const excesses = (): number[] => slots.map((n) => -walk.at(first + n)[0]);
    walk.start(t, u);
    walk.stepBack(wrap(t, period));
    // Still undecided after so many rounds, z is on the boundary but for rounding.
    const most = 200 + 40 / (1 - system.load);
    for (let rounds = 0, before = excesses(); rounds < most; rounds++) {
      heartbeat();
      walk.stepBack(period * round);
      first -= schedule.slots * round;
      const after = excesses();
      if (!after.every(Number.isFinite)) throw DIVERGES;
      if (after.every((excess, k) => excess <= before[k] || excess < 1e-100)) return;
      if (after.every((excess, k) => excess >= before[k])) throw DIVERGES;
      before = after;
    }
  }
}
