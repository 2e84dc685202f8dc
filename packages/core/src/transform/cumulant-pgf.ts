// See docs/methods.md#moments.
import type { Value } from "../numerics/arithmetic";
import { wrap } from "../numerics/arrays";
import { packed } from "../numerics/packed";
import type { SeriesArithmetic } from "../numerics/series-arithmetic";
import type { Slice } from "./cumulants";
import type { JointPgf, PgfAt } from "./joint-pgf";
import type { PlainWalk } from "./plain-walk";
import type { WalkSetup, Point } from "./walk";

/**
 * H on power series to third order, from the cumulants. F = −log H is zero at z = 1, and each step
 * back from there changes it by one term. A switch-over subtracts −log S̃(ψ). Visit n subtracts its
 * `Slice` at the z_n that the step computes, and adds it at the given z_n.
 */
export class CumulantPgf implements JointPgf {
  /** The coefficient of ω in each y_n = (1 − z_n)/b. */
  private readonly linear: Float64Array;

  constructor(
    private readonly setup: WalkSetup,
    private readonly series: SeriesArithmetic,
    private readonly walk: PlainWalk,
    private readonly slices: readonly Slice[],
  ) {
    this.linear = new Float64Array(setup.schedule.horizon + 1);
  }

  follow(u: Point, end: number): PgfAt {
    const { series, walk } = this;
    const { schedule } = this.setup;
    const exponent = series.of(0);
    let t = end;
    walk.start(t, u);
    return (until) => {
      for (; t > until; t--) {
        const factor = walk.stepBack(1);
        const n = (t - 1) >> 1;
        if (t % 2 === 0) series.accumulate(exponent, series.exponentOf(factor), -1);
        else if (schedule.serves(n)) {
          this.addChange(n, u, walk.at(n), Math.ceil(end / 2) - n, exponent);
          walk.replaceLastVisit(u(n));
        }
      }
      const complement = series.of(0);
      series.oneMinusExp(complement, exponent);
      return complement;
    };
  }

  /** Adds visit n's slice at u, minus the slice with `found` for u(n). From visit n + `visits` on, z = 1. */
  private addChange(n: number, u: Point, found: Value, visits: number, out: Value): void {
    const { linear } = this;
    const { schedule, system } = this.setup;
    const { first, second, third } = this.slices[wrap(n, schedule.stops)];
    const perWork = (visit: number): number => {
      const mean = system.b[schedule.stopOf(visit).queue];
      return mean > 0 ? 1 / mean : 0;
    };
    // The slice is x·L + x²·Q/2 + x³·third[0]/6, with L and Q series that the later visits give.
    let l1 = 0;
    let l2 = 0;
    let q1 = 0;
    for (let c = 1; c < Math.min(visits, linear.length); c++) {
      const later = u(n + c);
      const unit = perWork(n + c);
      linear[c] = later[1] * unit;
      const row = packed(0, c);
      let inner = (third[row + c] * linear[c]) / 2;
      for (let a = 1; a < c; a++) inner += third[row + a] * linear[a];
      l1 += second[c] * linear[c];
      l2 += second[c] * later[2] * unit + inner * linear[c];
      q1 += third[row] * linear[c];
    }
    const add = (value: Value, sign: number): void => {
      const unit = perWork(n);
      const [x1, x2, x3] = [value[1] * unit, value[2] * unit, value[3] * unit];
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
    add(u(n), 1);
    add(found, -1);
  }
}
