// See docs/methods.md#quantiles-and-queue-lengths.
import FFT from "fft.js";
import { trustworthy } from "../input/errors";
import { enforce, limits } from "../input/limits";
import type { AnyModel } from "../model/model";
import type { Compiled, System } from "../model/system";
import type { Value } from "../numerics/arithmetic";
import { indices, tabulate } from "../numerics/arrays";
import { complex } from "../numerics/complex";
import { enforceDistributionLimits } from "../transform/cost";
import { type Epoch, jointLengths } from "../transform/queue-lengths";
import { complexRecursion } from "../transform/recursions";
import { stage, type Work } from "../work/work";
import type { Estimate } from "./point";

/** Some queues' lengths: at an arbitrary moment, or at an epoch of the first. */
export interface Lengths {
  queues: readonly number[];
  epoch?: Epoch;
}

/** Their joint PGF, as a function of u = 1 − z at each, as re, im, re, im, …. */
export function lengthTransform(system: System, { queues, epoch }: Lengths): (u: Value) => Value {
  enforceDistributionLimits(system, { kind: "wait", queue: queues[0] });
  const recursion = complexRecursion(system);
  return (u) => {
    const point = tabulate(system.size / system.ranks, () => recursion.zero);
    queues.forEach((i, k) => (point[i] = u.subarray(2 * k, 2 * k + 2)));
    return jointLengths(recursion, point, epoch && { epoch, queue: queues[0] }).slice();
  };
}

export function pgfValues(
  { system, model }: Compiled,
  lengths: Lengths,
  inputs: readonly Value[],
): Work<Value[]> {
  const context: { model: AnyModel; lengths: Lengths } = { model, lengths };
  const run = lengthTransform(system, lengths);
  return stage({ name: "Queue lengths", inputs, run, portable: { job: "queueLength", context } });
}

/** The absolute error of one value of that PGF. */
export const noiseOf = ({ load }: System): number => 1e-11 * Math.max(1, 0.02 / (1 - load));

/** 1 − z, at point k of `points` on a circle. */
export function onCircle(k: number, points: number, logRadius: number): Value {
  const radius = Math.exp(logRadius);
  const angle = (2 * Math.PI * k) / points;
  return complex(1 - radius * Math.cos(angle), -radius * Math.sin(angle));
}

export function probabilityOf(value: number, error: number): Estimate {
  const clamped = trustworthy(Math.min(1, Math.max(0, value)), "probability");
  return { value: clamped, error, converged: error <= 1e-6 };
}

/** r^points, on the circle of radius r: the most that higher counts can add to a probability. */
const ALIASING = 1e-10;

/** P(L = count) and P(L > count), from a count of 0 on. */
export type Columns = Record<"probabilities" | "tails", Estimate[]>;

/** The law of one queue's length. */
export class LengthTable {
  private readonly known = new Map<number, Columns>();

  constructor(
    private readonly compiled: Compiled,
    private readonly queue: number,
    private readonly epoch?: Epoch,
  ) {}

  /** Up to `most` or further: Cauchy's formula by the trapezoidal rule on a circle (Abate and Whitt 1992), in one FFT. */
  *upTo(most: number): Work<Columns> {
    const { compiled, queue, epoch } = this;
    const points = 4 * 2 ** Math.ceil(Math.log2(Math.max(16, most + 1)));
    const known = this.known.get(points);
    if (known) return known;
    const logRadius = Math.log(ALIASING) / points;
    const inputs = indices(points / 2 + 1).map((k) => onCircle(k, points, logRadius));
    const upper = yield* pgfValues(compiled, { queues: [queue], epoch }, inputs);
    const circle = tabulate(points, (k) =>
      k < upper.length ? [...upper[k]] : [upper[points - k][0], -upper[points - k][1]],
    );
    const spectrum: number[] = [];
    new FFT(points).transform(spectrum, circle.flat());
    const columns: Columns = { probabilities: [], tails: [] };
    for (let count = 0, tail = 1; count < points / 4; count++) {
      const gain = Math.exp(-count * logRadius);
      const value = (gain * spectrum[2 * count]) / points;
      const error = 2 * ALIASING + noiseOf(compiled.system) * gain;
      tail -= value;
      columns.probabilities.push(probabilityOf(value, error));
      // The transform's errors average out over the circle, so a sum of probabilities is no worse than its last.
      columns.tails.push(probabilityOf(Math.min(tail, columns.tails.at(-1)?.value ?? 1), error));
    }
    this.known.set(points, columns);
    return columns;
  }

  /** The tails, at least as far as the first that is `tail` or less. */
  *downTo(tail: number): Work<Estimate[]> {
    for (let most = 15; ; most = 2 * most + 1) {
      const { tails } = yield* this.upTo(most);
      if (tails.at(-1)!.value <= tail) return tails;
      const remedy = "Ask for a less extreme probability, or use a lower load.";
      if (most > limits.queueLength) enforce("queueLength", "The length needed", most, remedy);
    }
  }
}
