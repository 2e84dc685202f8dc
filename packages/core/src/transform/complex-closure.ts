// See docs/methods.md#complex-arguments.
import type { Value } from "../numerics/arithmetic";
import { tabulate } from "../numerics/arrays";
import { complex } from "../numerics/complex";
import type { ComplexArithmetic } from "../numerics/complex-arithmetic";
import type { Closure } from "./closure";
import { Extrapolation } from "./extrapolation";
import type { SlowMode } from "./slow-mode";

/** The largest absolute error allowed in a product, however small its weight. */
const LOOSEST_TOLERANCE = 1e-4;

/** Closes each lane's product by itself, so that no lane's result depends on its neighbours. */
export class ComplexClosure implements Closure {
  /** The absolute error allowed in a product times its weight. */
  tolerance = 0;
  private readonly lanes: { extrapolation: Extrapolation; previous: Value; closed: boolean }[];
  private readonly factor = complex(0, 0);
  private readonly remains = complex(0, 0);
  private whole: Value;
  private rounds = 0;

  constructor(
    private readonly arithmetic: ComplexArithmetic,
    private readonly slowMode?: SlowMode,
  ) {
    this.lanes = tabulate(arithmetic.lanes, () => ({
      extrapolation: new Extrapolation(),
      previous: complex(0, 0),
      closed: false,
    }));
    this.whole = arithmetic.of(0);
  }

  begin(scale: Value, weight?: Value): void {
    const sizeOf = (value: Value, k: number): number =>
      Math.sqrt(value[2 * k] ** 2 + value[2 * k + 1] ** 2);
    this.lanes.forEach((lane, k) => {
      const atol = weight
        ? Math.min(LOOSEST_TOLERANCE, this.tolerance / sizeOf(weight, k)) || 0
        : 0;
      lane.extrapolation.begin(sizeOf(scale, k), atol);
      lane.closed = false;
    });
    this.whole = this.arithmetic.of(0);
    this.rounds = 0;
  }

  add(factors: Value, allRemains: Value): Value | undefined {
    const { factor, remains, whole } = this;
    let open = false;
    for (let k = 0; k < this.arithmetic.width; k += 2) {
      const lane = this.lanes[k >> 1];
      if (lane.closed) continue;
      factor[0] = factors[k];
      factor[1] = factors[k + 1];
      remains[0] = allRemains[k];
      remains[1] = allRemains[k + 1];
      this.slowMode?.leap(factor, remains, lane.previous, this.rounds, lane.extrapolation.atol);
      // An overflow is passed on as NaN, and the caller throws.
      const product = Number.isNaN(remains[1]) ? remains : lane.extrapolation.add(factor, remains);
      if (product) whole.set(product, k);
      lane.closed = product !== undefined;
      open ||= !lane.closed;
    }
    this.rounds++;
    return open ? undefined : whole;
  }
}
