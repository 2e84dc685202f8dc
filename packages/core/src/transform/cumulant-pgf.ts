// See docs/methods.md#moments.
import type { Value } from "../numerics/arithmetic";
import { wrap } from "../numerics/arrays";
import { packed } from "../numerics/packed";
import type { SeriesArithmetic } from "../numerics/series-arithmetic";
import type { Slice } from "./slices";
import type { JointPgf, PgfAt } from "./joint-pgf";
import type { PlainWalk } from "./plain-walk";
import type { WalkSetup, Point } from "./walk";

/**
 * H on power series to third order, from the cumulants. F = −log H is zero at z = 1, and each step
 * back from there changes it by one term. A switch-over subtracts −log S̃(ψ). A visit subtracts its
 * slots' `Slice`s at the z that the step computes, and adds them at the given z.
 */
export class CumulantPgf implements JointPgf {
  /** The coefficient of ω in each y_n = (1 − z_n)/b. */
  private readonly linear: Float64Array;
  /** By slot: 1/b, or 0 for a service that takes no time. */
  private readonly perWork: readonly number[];

  constructor(
    private readonly setup: WalkSetup,
    private readonly series: SeriesArithmetic,
    private readonly walk: PlainWalk,
    private readonly slices: readonly Slice[],
  ) {
    this.linear = new Float64Array(setup.schedule.horizon + 1);
    this.perWork = setup.schedule.queues.map((i) =>
      setup.system.b[i] > 0 ? 1 / setup.system.b[i] : 0,
    );
  }

  follow(u: Point, end: number): PgfAt {
    const { series, walk } = this;
    const { schedule } = this.setup;
    const exponent = series.of(0);
    const beyond = schedule.firstSlot(Math.ceil(end / 2));
    let t = end;
    walk.start(t, u);
    return (until) => {
      for (; t > until; t--) {
        const factor = walk.stepBack(1);
        if (t % 2 === 0) series.accumulate(exponent, series.exponentOf(factor), -1);
        else this.addVisit((t - 1) >> 1, u, beyond, exponent);
      }
      const complement = series.of(0);
      series.oneMinusExp(complement, exponent);
      return complement;
    };
  }

  /** Adds the change over the visit just stepped over, and puts the walk back at u. From the slot `beyond` on, z = 1. */
  private addVisit(visit: number, u: Point, beyond: number, out: Value): void {
    const { walk } = this;
    const { schedule } = this.setup;
    const next = schedule.firstSlot(visit + 1);
    const found: Point = (n) => (n < next && schedule.serves(n) ? walk.at(n) : u(n));
    // Each slice reads the later slots, so those are put back after it.
    for (let n = schedule.firstSlot(visit); n < next; n++) {
      if (!schedule.serves(n)) continue;
      const given = this.sliceAt(n, u, beyond);
      given(u(n), 1, out);
      (n === next - 1 ? given : this.sliceAt(n, found, beyond))(walk.at(n), -1, out);
      walk.replace(n, u(n));
    }
  }

  /** Slot n's slice with the later slots at u, as a function that adds `sign` times its value at some 1 − z_n. */
  private sliceAt(
    n: number,
    u: Point,
    beyond: number,
  ): (value: Value, sign: number, out: Value) => void {
    const { linear, perWork } = this;
    const own = wrap(n, perWork.length);
    const { first, second, third } = this.slices[own];
    // The slice is x·L + x²·Q/2 + x³·third[0]/6, with L and Q series that the later slots give.
    let l1 = 0;
    let l2 = 0;
    let q1 = 0;
    for (let c = 1; c < Math.min(beyond - n, linear.length); c++) {
      const later = u(n + c);
      const unit = perWork[(own + c) % perWork.length];
      linear[c] = later[1] * unit;
      const row = packed(0, c);
      let inner = (third[row + c] * linear[c]) / 2;
      for (let a = 1; a < c; a++) inner += third[row + a] * linear[a];
      l1 += second[c] * linear[c];
      l2 += second[c] * later[2] * unit + inner * linear[c];
      q1 += third[row] * linear[c];
    }
    return (value, sign, out) => {
      const x1 = value[1] * perWork[own];
      const x2 = value[2] * perWork[own];
      const x3 = value[3] * perWork[own];
      out[1] += sign * x1 * first;
      out[2] += sign * (x2 * first + x1 * l1 + (x1 * x1 * second[0]) / 2);
      out[3] +=
        sign *
        (x3 * first +
          x2 * l1 +
          x1 * l2 +
          x1 * x2 * second[0] +
          x1 * x1 * (q1 / 2 + (x1 * third[0]) / 6));
    };
  }
}
