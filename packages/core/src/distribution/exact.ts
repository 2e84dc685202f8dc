// See docs/methods.md#inversion.
import {
  checkChoice,
  checkNumber,
  checkOptions,
  checkPositive,
  checkProbability,
  checkWhole,
} from "../input/checks";
import { reject, trustworthy } from "../input/errors";
import { enforce, limits } from "../input/limits";
import { BATCH_TIMES, type BatchTime } from "../input/measure";
import type { Compiled } from "../model/system";
import { largest, once, tabulate } from "../numerics/arrays";
import { complex, type Complex } from "../numerics/complex";
import { type Report, REPORT, reportable } from "../text/report";
import { costOf, enforceDistributionLimits, momentPlan } from "../transform/cost";
import { momentsOf } from "../transform/moments";
import type { Subject } from "../model/subject";
import { Transform } from "../transform/transform";
import { quote, rounded } from "../text/wording";
import { adaptive, type Control, CONTROL_OPTIONS, finish, warn, type Work } from "../work/work";
import { withAdvice } from "./advice";
import type { Curve, CurveOptions, Distribution, InversionOptions, Inverted } from "./distribution";
import { Inverter } from "./inverter";
import { belowItsError, type Estimate, type Goal, makeMonotone, ROUGH_TOLERANCE } from "./point";
import { quantileOf } from "./quantile";
import { roughnessOf } from "./roughness";
import { asTime, asVariance, type TimeUnit } from "../text/units";
import { curveReport } from "./curve-report";

const INVERSION_OPTIONS = ["tolerance", "maxTerms", ...CONTROL_OPTIONS];
const INVERTED = ["cdf", "tail", "density", "quantile"] as const;

/** The default `maxTerms` is what fits in about this many seconds, kept between 300 and 3,300. */
const BUDGET_SECONDS = 15;

/** If a transform value takes fewer seconds than this, all tolerances share the same precise values. */
const WORTH_ROUGHING = 5e-3;

/** A variance below this share of the second moment has few digits left. */
const LOST_IN_ROUNDING = 1e-12;

type Many = number | readonly number[];

const listFrom = (at: Many): readonly number[] => (Array.isArray(at) ? at : [at as number]);
const checkTime = (time: unknown): number =>
  checkNumber("time", time, "a number", (t) => !Number.isNaN(t));

/** A random time of a solved model, computed from its transform. */
export class ExactDistribution implements Distribution {
  readonly #compiled: Compiled;
  readonly #subject: Subject;
  readonly #transform: () => Transform;
  readonly #inverter: (goal: Goal) => Inverter;
  #moments: number[] = [];

  constructor(
    compiled: Compiled,
    subject: Subject,
    readonly name: string,
    readonly mean: number,
  ) {
    const { system } = compiled;
    trustworthy(mean, `mean of the ${name.toLowerCase()}`);
    this.#compiled = compiled;
    this.#subject = subject;
    this.#transform = once(() => new Transform(compiled, subject));
    const [fine, rough] = [false, true].map((loosely) =>
      once(() => new Inverter(system, subject, mean, this.#transform(), loosely)),
    );
    this.#inverter = ({ tolerance }) =>
      tolerance >= ROUGH_TOLERANCE && this.#transform().cost.value > WORTH_ROUGHING
        ? rough()
        : fine();
  }

  get assumptions(): readonly string[] {
    return this.#compiled.assumptions;
  }

  get timeUnit(): TimeUnit | undefined {
    return this.#compiled.model.timeUnit;
  }

  /** Which of a batch's times this is, if it is one. */
  get batchTime(): BatchTime | undefined {
    return BATCH_TIMES.find((of) => of === this.#subject.kind);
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
    const size = Math.hypot(re, im) * this.mean;
    if (size > 1e32) reject("omega", `is ${quote(omega)}. Use at most 1e32 over the mean.`);
    const value = size < 1e-17 ? [1, -im * this.mean || 0] : this.#transform().at(complex(re, im));
    trustworthy(Math.hypot(value[0], value[1]), "transform");
    return typeof omega === "number"
      ? Math.min(1, Math.max(0, value[0]))
      : { re: value[0], im: value[1] };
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
    const { system } = this.#compiled;
    if (wanted.variance) momentPlan(system, this.#subject, 2);
    if (!wanted.inversion) return;
    enforceDistributionLimits(system, this.#subject);
    this.#goal(wanted.inversion, false);
  }

  *varianceWork(): Work<number> {
    const second = yield* this.#momentWork(2);
    // The transform's own mean, so that the two moments' rounding cancels.
    const variance = Math.max(0, second - (this.#moments[1] ?? 0) ** 2);
    if (variance < LOST_IN_ROUNDING * second && this.#subject.kind === "cycle") {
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
    const goal = this.#goal(options, of === "density");
    if (of === "quantile") {
      const quantiles: Estimate[] = [];
      for (const p of at.map((p) => checkProbability("probability", p))) {
        quantiles.push(
          yield* this.#inverting(quantileOf(this.#inverter(goal), this.mean, p, goal)),
        );
      }
      return quantiles;
    }
    const points = yield* this.#inverting(this.#inverter(goal).points(at.map(checkTime), goal));
    if (of === "density") return points.map(({ density }) => density);
    const tails = makeMonotone(
      at,
      points.map(({ tail }) => tail),
    );
    return of === "tail" ? tails : tails.map((tail) => ({ ...tail, value: 1 - tail.value }));
  }

  *curveWork(options: CurveOptions = {}): Work<Curve> {
    checkOptions(options, ["times", "points", "to", ...INVERSION_OPTIONS]);
    const goal = this.#goal(options, false);
    const times = yield* this.#inverting(this.#timesOf(options, goal));
    const points = yield* this.#inverting(this.#inverter(goal).points(times, goal, true));
    const tails = makeMonotone(
      times,
      points.map(({ tail }) => tail),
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
    const missed = estimates.flatMap((estimate, k) =>
      estimate.converged ? [] : [{ ...estimate, at: at[k] }],
    );
    if (missed.length === 0) return [];
    const worst = missed.reduce((a, b) => (b.error > a.error ? b : a));
    const { horizon } = roughnessOf(this.#compiled.system, this.#subject);
    const cause =
      (of === "quantile" ? worst.value : worst.at) <= horizon
        ? "Constant times put kinks or jumps in the distribution, where inversion converges slowly. Raise maxTerms, or check by simulation."
        : "The inversion reached the limit of its terms or of double precision there.";
    const others =
      missed.length > 1 ? `, the worst of ${missed.length} values short of the tolerance` : "";
    return [
      `${this.name}: ${of}(${rounded(worst.at, of === "quantile" ? 16 : 10)}) is known only to ±${rounded(worst.error, 2)}${others}. ${cause}`,
    ];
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
    return { tables: [{ title: this.name, rows }], notes: this.assumptions };
  }

  *#momentWork(order: number): Work<number> {
    if (order < 2 || this.mean === 0) return this.mean ** order;
    if (this.#moments.length <= order) {
      this.#moments = yield* this.#advised(momentsOf(this.#compiled, this.#subject, order));
    }
    return trustworthy(this.#moments[order], `moment of order ${order}`);
  }

  *#timesOf({ times, points = 200, to }: CurveOptions, goal: Goal): Work<number[]> {
    if (times !== undefined) {
      enforce("points", "times.length", listFrom(times).length, "Ask for fewer.");
      return listFrom(times).map(checkTime);
    }
    checkWhole("points", points, 2, limits.points);
    const rough = { ...goal, tolerance: 1e-4, maxTerms: 100 };
    const end =
      to === undefined
        ? Number(
            rounded((yield* quantileOf(this.#inverter(goal), this.mean, 0.999, rough)).value, 2),
          )
        : checkPositive("to", to);
    return tabulate(points, (k) => ((end || this.mean || 1) * k) / (points - 1));
  }

  #goal({ tolerance = 1e-6, maxTerms }: InversionOptions, density: boolean): Goal {
    const { system } = this.#compiled;
    checkNumber("tolerance", tolerance, "a number from 2e-7 to 0.1", (x) => x >= 2e-7 && x <= 0.1);
    const affordable = BUDGET_SECONDS / costOf(system, this.#subject).value;
    const terms = maxTerms ?? Math.round(Math.min(3300, Math.max(300, affordable)));
    const polishTerms = maxTerms ?? Math.max(60, affordable / 5);
    return {
      tolerance,
      density,
      polishTerms,
      maxTerms: checkWhole("maxTerms", terms, 40, 200_000),
    };
  }

  #advised<Result>(work: Work<Result>): Work<Result> {
    return this.batchTime ? withAdvice(this.#compiled.system, work) : work;
  }

  #inverting<Result>(work: Work<Result>): Work<Result> {
    return this.#advised(adaptive(work));
  }

  #values(of: Inverted, at: Many, options: InversionOptions = {}): Many {
    const estimates = this.estimate(of, listFrom(at), options);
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
