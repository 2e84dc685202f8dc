// See docs/methods.md#quantiles-and-queue-lengths.
import FFT from "fft.js";
import { checkOptions, checkWhole } from "../input/checks";
import { trustworthy } from "../input/errors";
import { limits } from "../input/limits";
import { partsOf } from "../model/classes";
import { queueNames } from "../model/model";
import type { Compiled, System } from "../model/system";
import { indices, sum, tabulate } from "../numerics/arrays";
import { complex } from "../numerics/complex";
import { type Report, REPORT } from "../text/report";
import { jointLengths } from "../transform/queue-lengths";
import type { Value } from "../numerics/arithmetic";
import { enforceDistributionLimits } from "../transform/cost";
import { complexRecursion } from "../transform/recursions";
import { type Control, CONTROL_OPTIONS, finish, stage, warn, type Work } from "../work/work";
import { belowItsError, type Estimate } from "./point";

/** The number of customers at one queue at an arbitrary moment, anyone in service included. */
export interface QueueLength {
  readonly mean: number;
  /** The mean without the customer in service. */
  readonly meanWaiting: number;
  /** What the probabilities assume, such as the family of a duration given only by its moments. */
  readonly assumptions: readonly string[];
  /**
   * P(L = count), to 1e-6 or better. `probability(0)` is the chance that the queue is empty.
   * @param count A whole number from 0 to `limits.queueLength`.
   * @throws InputError for any other count, or a model too large or too heavily loaded to invert.
   * @throws ComputationError if the transform does not converge.
   */
  probability(count: number): number;
  /**
   * P(L = 0), …, P(L = most), each with an error estimate.
   * @param most A whole number from 0 to `limits.queueLength`.
   * @param control A progress callback and an abort signal; none by default.
   * @throws InputError or ComputationError, as `probability` does.
   * @example length.probabilities(10).map(({ value }) => value)
   */
  probabilities(most: number, control?: Control): Estimate[];
}

/** r^points, on the circle of radius r: the most that higher counts can add to a probability. */
const ALIASING = 1e-10;

/** The PGF of one queue's length, as a function of u = 1 − z. */
export function lengthTransform(system: System, queue: number): (u: Value) => Value {
  enforceDistributionLimits(system, { kind: "wait", queue });
  const recursion = complexRecursion(system);
  return (u) =>
    jointLengths(
      recursion,
      tabulate(system.size / system.ranks, (i) => (i === queue ? u : recursion.zero)),
    ).slice();
}

export class ExactQueueLength implements QueueLength {
  readonly mean: number;
  readonly #compiled: Compiled;
  readonly #queue: number;
  readonly #known = new Map<number, Estimate[]>();

  constructor(
    compiled: Compiled,
    queue: number,
    readonly meanWaiting: number,
  ) {
    this.#compiled = compiled;
    this.#queue = queue;
    this.mean =
      meanWaiting + sum(partsOf(compiled.system, queue).map((i) => compiled.system.rho[i]));
  }

  get assumptions(): readonly string[] {
    return this.#compiled.assumptions;
  }

  probability(count: number): number {
    checkWhole("count", count, 0, limits.queueLength);
    const estimate = finish(this.#invert(count))[count];
    if (estimate.value < estimate.error && this.mean > 0) {
      warn(`${this.#title}: probability(${count}) ${belowItsError(estimate)}`);
    }
    return estimate.value;
  }

  probabilities(most: number, control: Control = {}): Estimate[] {
    checkWhole("most", most, 0, limits.queueLength);
    checkOptions(control, CONTROL_OPTIONS);
    return finish(this.#invert(most), control).slice(0, most + 1);
  }

  toJSON(): { mean: number; meanWaiting: number } {
    return { mean: this.mean, meanWaiting: this.meanWaiting };
  }

  [REPORT](): Report {
    return {
      tables: [
        {
          title: this.#title,
          rows: [
            ["Mean", this.mean],
            ["Mean waiting", this.meanWaiting],
          ],
        },
      ],
    };
  }

  get #title(): string {
    return `Queue length at ${queueNames(this.#compiled.model)[this.#queue]}`;
  }

  /** Cauchy's formula by the trapezoidal rule on a circle (Abate and Whitt 1992), in one FFT. */
  *#invert(most: number): Work<Estimate[]> {
    const { system, model } = this.#compiled;
    const points = 4 * 2 ** Math.ceil(Math.log2(Math.max(16, most + 1)));
    const known = this.#known.get(points);
    if (known) return known;
    const logRadius = Math.log(ALIASING) / points;
    const upper = yield* stage({
      name: "Queue lengths",
      inputs: indices(points / 2 + 1).map((k) => {
        const [radius, angle] = [Math.exp(logRadius), (2 * Math.PI * k) / points];
        return complex(1 - radius * Math.cos(angle), -radius * Math.sin(angle));
      }),
      run: lengthTransform(system, this.#queue),
      portable: { job: "queueLength", context: { model, queue: this.#queue } },
    });
    const circle = tabulate(points, (k) =>
      k < upper.length ? [...upper[k]] : [upper[points - k][0], -upper[points - k][1]],
    );
    const spectrum: number[] = [];
    new FFT(points).transform(spectrum, circle.flat());
    const noise = 1e-11 * Math.max(1, 0.02 / (1 - system.load));
    const estimates = tabulate(points / 4, (count) => {
      const gain = Math.exp(-count * logRadius);
      const value = trustworthy(
        Math.min(1, Math.max(0, (gain * spectrum[2 * count]) / points)),
        "probability",
      );
      const error = 2 * ALIASING + noise * gain;
      return { value, error, converged: error <= 1e-6 };
    });
    this.#known.set(points, estimates);
    return estimates;
  }
}
