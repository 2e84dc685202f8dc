// See docs/methods.md#quantiles-and-queue-lengths.
import { checkNumber, checkOptions, checkWhole } from "../input/checks";
import { trustworthy } from "../input/errors";
import { limits } from "../input/limits";
import { partsOf } from "../model/classes";
import { whyInfinite } from "../model/heavy-tails";
import { queueNames } from "../model/model";
import type { Compiled } from "../model/system";
import { sum, tabulate } from "../numerics/arrays";
import { type Report, REPORT } from "../text/report";
import { momentPlan } from "../transform/cost";
import { jointLengths } from "../transform/queue-lengths";
import { seriesRecursion } from "../transform/recursions";
import { type Control, CONTROL_OPTIONS, finish, lengthy, warn } from "../work/work";
import { type Columns, LengthTable } from "./length-table";
import { belowItsError, type Estimate } from "./point";

/**
 * The number of customers at one queue at an arbitrary moment, anyone in service included. Any
 * method throws an InputError for a model too large or too heavily loaded to invert, and a
 * ComputationError if the transform does not converge.
 */
export interface QueueLength {
  readonly mean: number;
  /** The mean without the customer in service. */
  readonly meanWaiting: number;
  /** Exact, and computed on first use. */
  readonly variance: number;
  readonly standardDeviation: number;
  /** What the probabilities assume, such as the family of a duration given only by its moments. */
  readonly assumptions: readonly string[];
  /**
   * P(L = count), to 1e-6 or better. `probability(0)` is the chance that the queue is empty.
   * @param count A whole number from 0 to `limits.queueLength`.
   */
  probability(count: number): number;
  /**
   * P(L = 0), …, P(L = most), each with an error estimate.
   * @param most A whole number from 0 to `limits.queueLength`.
   * @param control A progress callback and an abort signal; none by default.
   * @example length.probabilities(10).map(({ value }) => value)
   */
  probabilities(most: number, control?: Control): Estimate[];
  /**
   * P(L ≤ count), to 1e-6 or better.
   * @param count A whole number from 0 to `limits.queueLength`.
   */
  cdf(count: number): number;
  cdf(counts: readonly number[]): number[];
  /**
   * P(L > count), to 1e-6 or better.
   * @param count A whole number from 0 to `limits.queueLength`.
   */
  tail(count: number): number;
  tail(counts: readonly number[]): number[];
  /**
   * The least count with P(L ≤ count) ≥ probability.
   * @param probability Above 0, and at most 1 − 1e-7.
   * @param control A progress callback and an abort signal; none by default.
   */
  quantile(probability: number, control?: Control): number;
  quantile(probabilities: readonly number[], control?: Control): number[];
}

type Many = number | readonly number[];

const forEach = (at: Many, value: (one: number) => number): Many =>
  Array.isArray(at) ? at.map((one) => value(one)) : value(at as number);

export class ExactQueueLength implements QueueLength {
  readonly mean: number;
  readonly #compiled: Compiled;
  readonly #queue: number;
  readonly #table: LengthTable;
  #variance?: number;

  constructor(
    compiled: Compiled,
    queue: number,
    readonly meanWaiting: number,
  ) {
    this.#compiled = compiled;
    this.#queue = queue;
    this.#table = new LengthTable(compiled, queue);
    this.mean =
      meanWaiting + sum(partsOf(compiled.system, queue).map((i) => compiled.system.rho[i]));
  }

  get assumptions(): readonly string[] {
    return this.#compiled.assumptions;
  }

  get variance(): number {
    return (this.#variance ??= this.#findVariance());
  }

  get standardDeviation(): number {
    return Math.sqrt(this.variance);
  }

  probability(count: number): number {
    return this.#told("probability", count, this.#at("probabilities", count));
  }

  probabilities(most: number, control: Control = {}): Estimate[] {
    checkWhole("most", most, 0, limits.queueLength);
    checkOptions(control, CONTROL_OPTIONS);
    return finish(this.#table.upTo(most), control).probabilities.slice(0, most + 1);
  }

  cdf(count: number): number;
  cdf(counts: readonly number[]): number[];
  cdf(at: Many): Many {
    return forEach(at, (count) => 1 - this.#at("tails", count).value);
  }

  tail(count: number): number;
  tail(counts: readonly number[]): number[];
  tail(at: Many): Many {
    return forEach(at, (count) => this.#told("tail", count, this.#at("tails", count)));
  }

  quantile(probability: number, control?: Control): number;
  quantile(probabilities: readonly number[], control?: Control): number[];
  quantile(at: Many, control: Control = {}): Many {
    return forEach(at, (probability) => this.#quantile(probability, control));
  }

  #quantile(probability: number, control: Control): number {
    const wanted = "a probability above 0 and at most 0.9999999, such as 0.95";
    const tail =
      1 - checkNumber("probability", probability, wanted, (p) => p > 0 && p <= 0.9999999);
    checkOptions(control, CONTROL_OPTIONS);
    // A tail that equals the target but for rounding counts as having reached it.
    const reached = tail + 1e-10;
    return finish(this.#table.downTo(reached), control).findIndex(({ value }) => value <= reached);
  }

  toJSON(): { mean: number; meanWaiting: number } {
    return { mean: this.mean, meanWaiting: this.meanWaiting };
  }

  [REPORT](): Report {
    const rows = [
      ["Mean", this.mean],
      ["Mean waiting", this.meanWaiting],
    ];
    return { tables: [{ title: this.#title, rows }] };
  }

  get #title(): string {
    return `Queue length at ${queueNames(this.#compiled.model)[this.#queue]}`;
  }

  #at(column: keyof Columns, count: number): Estimate {
    checkWhole("count", count, 0, limits.queueLength);
    return finish(this.#table.upTo(count))[column][count];
  }

  #told(name: string, count: number, estimate: Estimate): number {
    if (estimate.value < estimate.error && this.mean > 0) {
      warn(`${this.#title}: ${name}(${count}) ${belowItsError(estimate)}`);
    }
    return estimate.value;
  }

  /** The PGF on power series in u = 1 − z is 1 − E[L]·u + E[L(L − 1)]·u²/2 − …. */
  #findVariance(): number {
    const { system } = this.#compiled;
    const wait = { kind: "wait", queue: this.#queue } as const;
    if (this.mean === 0) return 0;
    if (whyInfinite(system, wait, 2)) return Infinity;
    const { seconds } = momentPlan(system, wait, 3);
    const recursion = seriesRecursion(system, 3);
    const u = tabulate(system.size / system.ranks, (i) =>
      i === this.#queue ? recursion.arithmetic.variable() : recursion.zero,
    );
    const [, slope, curvature] = lengthy("Moments", 2 * seconds, () => jointLengths(recursion, u));
    return trustworthy(Math.max(0, 2 * curvature - slope - slope ** 2), "variance of the length");
  }
}
