// See docs/methods.md#transforms.
import { ComputationError } from "../input/errors";
import type { Arithmetic, Value } from "../numerics/arithmetic";
import { wrap } from "../numerics/arrays";
import { heartbeat } from "../work/work";
import type { Closure } from "./closure";
import type { WalkSetup, Point, Walk } from "./walk";

/** Returns 1 − H_t(z). H will be multiplied by `weight`, which sets the accuracy needed. */
export type PgfAt = (t: number, weight?: Value) => Value;

/** H_t(z): the joint PGF, as interval t begins, of the numbers waiting for each slot. */
export interface JointPgf {
  /** H at z = 1 − `u`, for decreasing t. z must be 1 at every slot from interval `end` on. */
  follow(u: Point, end: number): PgfAt;
}

/** H as the infinite product of the factors from stepping back with ω = 0. */
export class ProductPgf implements JointPgf {
  constructor(
    private readonly setup: WalkSetup,
    private readonly arithmetic: Arithmetic,
    private readonly walk: Walk,
    private readonly closure: Closure,
  ) {}

  follow(u: Point): PgfAt {
    return (t, weight) => this.pgf(t, u, weight);
  }

  private pgf(t: number, u: Point, weight?: Value): Value {
    const { arithmetic, walk, closure } = this;
    const { system, schedule, round } = this.setup;
    heartbeat();
    walk.start(t, u);
    const opening = arithmetic.scaled(walk.stepBack(1));
    closure.begin(arithmetic.scaled(walk.rate(), system.cycle), weight);
    let factor = arithmetic.joined(opening, walk.stepBack(wrap(t - 1, 2 * schedule.stops)));
    const most = 1000 + Math.min(100 / (1 - system.load), 2e6);
    for (let rounds = 0; rounds < most; rounds++) {
      const remains = walk.firstOrder();
      const whole = closure.add(factor, remains);
      if (whole) return whole;
      if (Number.isNaN(remains[1])) break;
      factor = walk.stepBack(2 * schedule.stops * round);
    }
    throw new ComputationError(
      "The transform did not converge. Use a lower load, a lower moment or less variable times.",
    );
  }
}
