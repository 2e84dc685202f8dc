// See docs/methods.md#heavy-traffic.
import type { Law, Pointwise } from "../distribution/law";
import { type Goal, type Point, pointOf, type RawPoint } from "../distribution/point";
import { BATCH_TIMES, type BatchTime } from "../input/measure";
import type { CustomerTime } from "../model/subject";
import { averageDecay, type Complex, exp, log1p, over, scaled, times } from "../numerics/complex";
import { integrate } from "../numerics/quadrature";
import type { Timed, TimeUnit } from "../text/units";
import { stage, type Work } from "../work/work";
import type { UniformMixture } from "./uniform-mixture";

/** A gamma distribution. With a `shape` of Infinity it is constant. */
export interface Gamma {
  mean: number;
  shape: number;
}

const TOLERANCE = 1e-9;
const ROUNDING = 1e-12;

/** log Γ(a) less Stirling's approximation to it. */
function stirlingError(a: number): number {
  if (a < 20) return stirlingError(a + 1) + (a + 0.5) * Math.log1p(1 / a) - 1;
  return (1 / 12 - (1 / 360 - (1 / 1260 - 1 / (1680 * a * a)) / (a * a)) / (a * a)) / a;
}

/** The density of a gamma with mean 1, in a form that holds its digits for a large shape. */
function gammaDensity(shape: number): (y: number) => number {
  const height = Math.sqrt(shape / (2 * Math.PI)) * Math.exp(-stirlingError(shape));
  return (y) => height * Math.exp((shape - 1) * Math.log(y) - shape * (y - 1));
}

/** The law of Γ·F, for a gamma Γ and an independent fluid time F. */
export class ScaledLaw implements Law, Pointwise {
  readonly scale: number;
  readonly timeUnit?: TimeUnit;
  readonly batchTime?: BatchTime;

  constructor(
    private readonly gamma: Gamma,
    private readonly fluid: UniformMixture,
    { kind }: CustomerTime,
    { timeUnit }: Timed,
    readonly assumptions: readonly string[] = [],
  ) {
    this.scale = gamma.mean * fluid.mean;
    this.timeUnit = timeUnit;
    this.batchTime = BATCH_TIMES.find((of) => of === kind);
  }

  get chanceOfZero(): number {
    const chance = 1 - this.fluid.tail(0);
    return chance < ROUNDING ? 0 : chance;
  }

  *moments(order: number): Work<number[]> {
    const { mean, shape } = this.gamma;
    const [ofFluid] = yield* stage({
      name: "Moments",
      inputs: [order],
      run: (most) => this.fluid.moments(most),
    });
    let ofGamma = 1;
    return ofFluid.map(
      (moment, k) => moment * (k > 0 ? (ofGamma *= mean * (1 + (k - 1) / shape)) : 1),
    );
  }

  /** Each uniform part of F contributes the average of Γ's transform over it, which is elementary. */
  transform(omega: Complex): Complex {
    const { mean, shape } = this.gamma;
    /** −log of Γ's transform at x/mean. */
    const exponent = (x: Complex): Complex =>
      shape === Infinity ? x : scaled(log1p(scaled(x, 1 / shape)), shape);
    const total = { re: 1, im: 0 };
    this.fluid.disjoint((chance, low, high) => {
      const start = scaled(omega, mean * low);
      const base = { re: 1 + start.re / shape, im: start.im / shape };
      const width = over(scaled(omega, mean * (high - low)), base);
      const log = exponent(width);
      const average =
        Math.hypot(width.re, width.im) < 1e-17
          ? { re: 1, im: 0 }
          : times(averageDecay(scaled(log, 1 - 1 / shape)), over(log, width));
      const value = times(exp(scaled(exponent(start), -1)), average);
      total.re += chance * (value.re - 1);
      total.im += chance * value.im;
    });
    return total;
  }

  // eslint-disable-next-line require-yield -- It is known at once.
  *decayRate(): Work<number> {
    return this.gamma.shape / (this.gamma.mean * this.fluid.largest);
  }

  pointwise(): Pointwise {
    return this;
  }

  *points(times: readonly number[], goal: Goal): Work<Point[]> {
    const run = (time: number): Point => pointOf(this.at(time), goal, this.scale);
    return yield* stage({ name: "Integrating", inputs: times, run });
  }

  // eslint-disable-next-line require-yield -- It is known at once.
  *bracket(tail: number): Work<{ guess: number; high: number }> {
    const { mean, shape } = this.gamma;
    // Γ/mean exceeds 1 + √(2x) + x with a chance below e^(−shape·x) (Boucheron, Lugosi and Massart 2013, 2.4).
    const x = -Math.log(tail) / shape;
    const high = (1 + Math.sqrt(2 * x) + x + ROUNDING) * mean * this.fluid.largest;
    return { guess: tail < 0.01 ? 0.8 * high : Math.min(this.scale, high / 2), high };
  }

  private at(time: number): RawPoint {
    const { fluid, gamma } = this;
    const exactly = (tail: number, density: number): RawPoint => ({
      tail: { value: tail, error: 0 },
      density: { value: density, error: 0 },
    });
    const x = time / gamma.mean;
    if (x < 0) return exactly(1, 0);
    if (x === Infinity || fluid.largest === 0) return exactly(0, 0);
    if (gamma.shape === Infinity) return exactly(fluid.tail(x), fluid.density(x) / gamma.mean);
    if (x > 1e-9 * fluid.mean) return this.integrated(x);
    // The density there is lost in rounding, so it is extrapolated.
    const [near, far] = [2e-9, 2e-8].map((share) => this.integrated(share * fluid.mean).density);
    const error = near.error + 10 * Math.abs(near.value - far.value);
    const value = fluid.tail(0) - time * near.value;
    return { tail: { value, error: time * error }, density: { value: near.value, error } };
  }

  /** Averages over y = Γ/mean, at x = time/mean. The density is E[P(F > x/y)·shape·(y − 1)]/time. */
  private integrated(x: number): RawPoint {
    const { fluid } = this;
    const { mean, shape } = this.gamma;
    const weight = gammaDensity(shape);
    const least = x / fluid.largest;
    const reach = 12 / Math.sqrt(shape);
    const from = Math.max(least * (1 + 1e-15), 1 - reach);
    const to = Math.max(least, 1) + reach + 45 / shape;
    const tail = integrate((y) => weight(y) * fluid.tail(x / y), from, to, TOLERANCE);
    // Subtracting the value at y = 1 changes nothing in the mean, and leaves no term negative.
    const centre = fluid.tail(x);
    const slope = integrate(
      (y) => weight(y) * Math.max(0, (fluid.tail(x / y) - centre) * shape * (y - 1)),
      from,
      to,
      Math.max(100 * TOLERANCE, 1e-15 / x),
    );
    const time = x * mean;
    return {
      tail: { value: Math.min(1, tail.value), error: tail.error + ROUNDING * tail.value },
      density: {
        value: (slope.value + (centre > 0 ? centre * from * weight(from) : 0)) / time,
        error: slope.error / time,
      },
    };
  }
}
