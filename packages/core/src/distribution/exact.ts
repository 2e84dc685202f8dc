// See docs/methods.md#inversion.
import {
  checkChoice,
  checkNumber,
  checkOptions,
  checkPositive,
  checkProbability,
  checkWhole,
} from "../input/checks";
import { ComputationError, reject, trustworthy } from "../input/errors";
import { enforce, limits } from "../input/limits";
import type { BatchTime } from "../input/measure";
import { largest, tabulate } from "../numerics/arrays";
import type { Complex } from "../numerics/complex";
import { type Report, REPORT, reportable } from "../text/report";
import { asTime, asVariance, type TimeUnit } from "../text/units";
import { quote, rounded } from "../text/wording";
import { adaptive, type Control, CONTROL_OPTIONS, finish, warn, type Work } from "../work/work";
import { curveReport } from "./curve-report";
import type { Curve, CurveOptions, Distribution, InversionOptions, Inverted } from "./distribution";
import { goalFor } from "./goal";
import type { Law } from "./law";
import { belowItsError, type Estimate, type Goal, makeMonotone, withoutNoise } from "./point";
import { quantileOf } from "./quantile";
import { shortfallOf, withoutTilt } from "./shortfall";

const INVERSION_OPTIONS = ["tolerance", "maxTerms", ...CONTROL_OPTIONS];
const INVERTED = ["cdf", "tail", "density", "quantile", "inverseTail"] as const;

/** A variance below this share of the second moment has few digits left. */
const LOST_IN_ROUNDING = 1e-12;

const LEAST_PROBABILITY = 1e-80;

type Many = number | readonly number[];

const listFrom = (at: Many): readonly number[] => (Array.isArray(at) ? at : [at as number]);
const checkTime = (time: unknown): number =>
  checkNumber("time", time, "a number", (t) => !Number.isNaN(t));

/** A random time with an exact `Law`: the checks, options and warnings around it. */
export class ExactDistribution implements Distribution {
  readonly mean: number;
  readonly #law: Law;
  #moments: number[] = [];
  #decayRate?: number;

  constructor(
    law: Law,
    readonly name: string,
  ) {
    trustworthy(law.scale, `mean of the ${name.toLowerCase()}`);
    this.#law = law;
    this.mean = law.whyInfinite?.(1) ? Infinity : law.scale;
  }

  get assumptions(): readonly string[] {
    return this.#law.assumptions;
  }

  get timeUnit(): TimeUnit | undefined {
    return this.#law.timeUnit;
  }

  /** Which of a batch's times this is, if it is one. */
  get batchTime(): BatchTime | undefined {
    return this.#law.batchTime;
  }

  get decayRate(): number {
    return (this.#decayRate ??= finish(adaptive(this.#law.decayRate())));
  }

  get variance(): number {
    return finish(this.varianceWork());
  }

  get standardDeviation(): number {
    return Math.sqrt(this.variance);
  }

  moment(order: number, control: Control = {}): number {
    checkWhole("order", order, 0, limits.momentOrder);
    checkOptions(control, CONTROL_OPTIONS);
    return finish(this.#momentWork(order), control);
  }

  transform(omega: number): number;
  transform(omega: Complex): Complex;
  transform(omega: number | Complex): number | Complex {
    const { re, im } = typeof omega === "number" ? { re: omega, im: 0 } : (omega ?? {});
    if (!(re >= 0 && Number.isFinite(re) && Number.isFinite(im))) {
      reject("omega", `is ${quote(omega)}. Use a number of 0 or more, or { re, im } with re ≥ 0.`);
    }
    const { scale } = this.#law;
    const size = Math.hypot(re, im) * scale;
    if (size > 1e32) reject("omega", `is ${quote(omega)}. Use at most 1e32 over the mean.`);
    const isLinear = size === 0 || (size < 1e-17 && this.mean < Infinity);
    const value = isLinear ? { re: 1, im: -im * scale || 0 } : this.#law.transform({ re, im });
    trustworthy(Math.hypot(value.re, value.im), "transform");
    return typeof omega === "number" ? Math.min(1, Math.max(0, value.re)) : value;
  }

  cdf(time: number, options?: InversionOptions): number;
  cdf(times: readonly number[], options?: InversionOptions): number[];
  cdf(at: Many, options?: InversionOptions): Many {
    return this.#values("cdf", at, options);
  }

  tail(time: number, options?: InversionOptions): number;
  tail(times: readonly number[], options?: InversionOptions): number[];
  tail(at: Many, options?: InversionOptions): Many {
    return this.#values("tail", at, options);
  }

  density(time: number, options?: InversionOptions): number;
  density(times: readonly number[], options?: InversionOptions): number[];
  density(at: Many, options?: InversionOptions): Many {
    return this.#values("density", at, options);
  }

  quantile(probability: number, options?: InversionOptions): number;
  quantile(probabilities: readonly number[], options?: InversionOptions): number[];
  quantile(at: Many, options?: InversionOptions): Many {
    return this.#values("quantile", at, options);
  }

  inverseTail(probability: number, options?: InversionOptions): number;
  inverseTail(probabilities: readonly number[], options?: InversionOptions): number[];
  inverseTail(at: Many, options?: InversionOptions): Many {
    return this.#values("inverseTail", at, options);
  }

  estimate(of: Inverted, at: number, options?: InversionOptions): Estimate;
  estimate(of: Inverted, at: readonly number[], options?: InversionOptions): Estimate[];
  estimate(of: Inverted, at: Many, options: InversionOptions = {}): Estimate | Estimate[] {
    const estimates = finish(this.estimateWork(of, listFrom(at), options), options);
    return Array.isArray(at) ? estimates : estimates[0];
  }

  curve(options: CurveOptions = {}): Curve {
    return finish(this.curveWork(options), options);
  }

  /** Throws now the input and limit errors that `varianceWork` or `estimateWork` would throw later. */
  check(wanted: { variance?: boolean; inversion?: InversionOptions }): void {
    if (wanted.variance) this.#law.check?.("variance");
    if (!wanted.inversion) return;
    this.#law.check?.("inversion");
    goalFor(this.#law, "cdf", wanted.inversion);
  }

  /** Why its moment of this order is infinite, if it is. */
  whyInfinite(order: number): string | undefined {
    return this.#law.whyInfinite?.(order);
  }

  *varianceWork(): Work<number> {
    const second = yield* this.#momentWork(2);
    if (second === Infinity) return second;
    // The transform's own mean, so that the two moments' rounding cancels.
    const variance = Math.max(0, second - (this.#moments[1] ?? 0) ** 2);
    if (variance < LOST_IN_ROUNDING * second && this.#law.mayBeNarrow) {
      const most = rounded(LOST_IN_ROUNDING * second, 2);
      warn(`${this.name}: the variance is lost in rounding, and known only to be below ${most}.`);
    }
    return variance;
  }

  *estimateWork(
    of: Inverted,
    at: readonly number[],
    options: InversionOptions = {},
  ): Work<Estimate[]> {
    checkChoice("of", of, INVERTED);
    checkOptions(options, INVERSION_OPTIONS);
    enforce("points", "The number of points", at.length, "Ask for fewer.");
    const goal = goalFor(this.#law, of, options);
    if (of === "quantile" || of === "inverseTail") {
      const quantiles: Estimate[] = [];
      for (const p of at.map((p) => checkProbability("probability", p))) {
        if (p < LEAST_PROBABILITY && of === "inverseTail") {
          reject("probability", `is ${p}. Use ${LEAST_PROBABILITY} or more.`);
        }
        quantiles.push(yield* this.#inverting(this.#timeFor(of === "quantile" ? 1 - p : p, goal)));
      }
      return quantiles;
    }
    const pointwise = this.#law.pointwise(goal);
    const points = yield* this.#inverting(pointwise.points(at.map(checkTime), goal));
    if (of === "density") return points.map(({ density }) => density);
    const tails = makeMonotone(
      at,
      points.map(({ tail }) => withoutNoise(tail, goal)),
    );
    return of === "tail" ? tails : tails.map((tail) => ({ ...tail, value: 1 - tail.value }));
  }

  *curveWork(options: CurveOptions = {}): Work<Curve> {
    checkOptions(options, ["times", "points", "to", ...INVERSION_OPTIONS]);
    const goal = goalFor(this.#law, "curve", options);
    const times = yield* this.#inverting(this.#timesOf(options, goal));
    const points = yield* this.#inverting(this.#law.pointwise(goal).points(times, goal, true));
    const tails = makeMonotone(
      times,
      points.map(({ tail }) => ({ ...withoutNoise(tail, goal), converged: tail.converged })),
    );
    const densities = points.map(({ density }) => density);
    const warnings = this.shortfall("cdf", times, tails);
    const curve: Curve = {
      times,
      cdf: tails.map(({ value }) => 1 - value),
      tail: tails.map(({ value }) => value),
      error: tails.map(({ error }) => error),
      density: densities.map(({ value }) => value),
      densityError: densities.map(({ error }) => error),
      converged: warnings.length === 0,
      warnings,
      assumptions: [...this.assumptions],
    };
    return reportable(curve, () => curveReport(this.name, curve, this.timeUnit));
  }

  /** A warning about those of `estimates` that missed their tolerance, if any did. */
  shortfall(of: Inverted, at: readonly number[], estimates: readonly Estimate[]): string[] {
    return shortfallOf({ name: this.name, law: this.#law }, of, at, estimates);
  }

  toJSON(): { mean: number } {
    return { mean: this.mean };
  }

  [REPORT](): Report {
    const rows = [
      ["Mean", asTime(this.mean, this.timeUnit)],
      ["Variance", asVariance(this.variance, this.timeUnit)],
      ["Standard deviation", asTime(this.standardDeviation, this.timeUnit)],
    ];
    const cause = this.whyInfinite(1) ?? this.whyInfinite(2);
    const notes = [
      ...(cause ? [`A moment is infinite because ${cause}.`] : []),
      ...this.assumptions,
    ];
    return { tables: [{ title: this.name, rows }], notes };
  }

  *#momentWork(order: number): Work<number> {
    if (order < 2 || this.mean === 0) return this.mean ** order;
    if (this.whyInfinite(order)) return Infinity;
    if (this.#moments.length <= order) {
      this.#moments = yield* this.#advised(this.#law.moments(order));
    }
    return trustworthy(this.#moments[order], `moment of order ${order}`);
  }

  #timeFor(tail: number, goal: Goal): Work<Estimate> {
    return quantileOf(this.#law.pointwise(goal), this.#law.scale, tail, goal);
  }

  *#timesOf({ times, points = 200, to }: CurveOptions, goal: Goal): Work<number[]> {
    if (times !== undefined) {
      enforce("points", "times.length", listFrom(times).length, "Ask for fewer.");
      return listFrom(times).map(checkTime);
    }
    checkWhole("points", points, 2, limits.points);
    const rough = { ...goal, tolerance: 1e-4, maxTerms: 100, smallTail: undefined };
    const { scale } = this.#law;
    const search = (): Work<Estimate> => quantileOf(this.#law.pointwise(goal), scale, 1e-3, rough);
    const end =
      to === undefined ? Number(rounded((yield* search()).value, 2)) : checkPositive("to", to);
    return tabulate(points, (k) => ((end || scale || 1) * k) / (points - 1));
  }

  #advised<Result>(work: Work<Result>): Work<Result> {
    return this.#law.advised?.(work) ?? work;
  }

  #inverting<Result>(work: Work<Result>): Work<Result> {
    return this.#advised(adaptive(work));
  }

  #values(of: Inverted, at: Many, options: InversionOptions = {}): Many {
    const estimates = this.estimate(of, listFrom(at), options);
    const isTime = of === "quantile" || of === "inverseTail";
    const lost = estimates.findIndex(({ value, error }) => isTime && error > value / 2);
    const noTilt = lost >= 0 && withoutTilt(this.#law);
    if (noTilt && estimates[lost].value > this.#law.scale) {
      const asked = listFrom(at)[lost];
      const cause =
        (of === "quantile" ? 1 - asked : asked) < 1e-8
          ? `is lost in rounding. ${noTilt} Ask for a tail of 1e-8 or more.`
          : "is too large to compute, so slowly does the tail fall. Ask for a less extreme one.";
      throw new ComputationError(`${this.name}: ${of}(${asked}) ${cause}`);
    }
    const relativeError = largest(estimates.map(({ value, error }) => error / value || 0));
    for (const warning of this.shortfall(of, listFrom(at), estimates)) warn(warning, relativeError);
    // A list is usually for a curve, whose far end is expected to vanish.
    const [first] = estimates;
    if (of === "tail" && !Array.isArray(at) && first.converged && first.value < first.error) {
      warn(`${this.name}: tail(${at}) ${belowItsError(first)}`);
    }
    return Array.isArray(at) ? estimates.map(({ value }) => value) : estimates[0].value;
  }
}
