// See docs/methods.md#quantiles-and-queue-lengths.
import { checkOptions, checkWhole } from "../input/checks";
import { reject } from "../input/errors";
import { enforce, limits } from "../input/limits";
import { type Compiled, queueIndex, type System } from "../model/system";
import { indices, sum, tabulate } from "../numerics/arrays";
import { type Report, REPORT } from "../text/report";
import { listOf, quote } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, heartbeat, type Work } from "../work/work";
import { LengthTable, noiseOf, onCircle, pgfValues, probabilityOf } from "./length-table";

/** The joint distribution of a few queues' lengths at an arbitrary moment, anyone in service included. */
export interface JointLengths {
  readonly queues: readonly string[];
  /** The highest count at each. */
  readonly most: readonly number[];
  /** An estimate of the absolute error of any of its probabilities. */
  readonly error: number;
  readonly assumptions: readonly string[];
  /**
   * The chance that the queues have just these lengths.
   * @param counts One for each of `queues`, from 0 to its `most`.
   */
  probability(counts: readonly number[]): number;
  /**
   * The chance that no queue is longer than its count.
   * @param counts One for each of `queues`, from 0 to its `most`.
   */
  cdf(counts: readonly number[]): number;
}

/** The most that higher counts at one queue may add to a probability. */
const ALIASING = 1e-8;
/** The most by which all circles together may amplify the PGF's errors. */
const MOST_GAIN = 3e4;

/** One queue's part in Cauchy's formula. */
export interface Circle {
  queue: number;
  most: number;
  points: number;
  logRadius: number;
}

const product = (values: readonly number[]): number => values.reduce((a, b) => a * b, 1);

/** The values of the PGF that these circles need. Half are conjugates of the others. */
export const pointsOn = (circles: readonly Circle[]): number =>
  product(circles.map(({ points }, d) => (d === 0 ? Math.floor(points / 2) + 1 : points)));

/** The fewest points for each queue. The lighter its tail, the less aliasing, and the nearer to 1 the radius can be. */
export function* circlesFor(
  tableOf: (queue: number) => LengthTable,
  queues: readonly number[],
  most: readonly number[],
): Work<Circle[]> {
  const circles: Circle[] = [];
  for (const [d, queue] of queues.entries()) {
    for (let points = most[d] + 1; circles.length === d; points += Math.ceil(points / 50)) {
      const beyond = (yield* tableOf(queue).upTo(points)).tails[points - 1];
      const logRadius = Math.min(0, Math.log(ALIASING / (beyond.value + beyond.error)) / points);
      if (-logRadius * most[d] * queues.length > Math.log(MOST_GAIN)) continue;
      circles.push({ queue, most: most[d], points, logRadius });
    }
  }
  return circles;
}

/** Replaces the values around the last circle by coefficients, and moves that axis to the front. */
function transformLast(values: Float64Array, length: number, circle: Circle): Float64Array {
  const { most, points, logRadius } = circle;
  const rows = values.length / (2 * length);
  const cosines = tabulate(points, (k) => Math.cos((2 * Math.PI * k) / points));
  const sines = tabulate(points, (k) => Math.sin((2 * Math.PI * k) / points));
  const out = new Float64Array(2 * rows * (most + 1));
  for (let count = 0, to = 0; count <= most; count++) {
    heartbeat();
    const gain = Math.exp(-count * logRadius) / points;
    for (let row = 0, at = 0; row < rows; row++, to += 2) {
      for (let k = 0, turn = 0; k < length; k++, at += 2, turn = (turn + count) % points) {
        out[to] += gain * (values[at] * cosines[turn] + values[at + 1] * sines[turn]);
        out[to + 1] += gain * (values[at + 1] * cosines[turn] - values[at] * sines[turn]);
      }
    }
  }
  return out;
}

export class JointTable implements JointLengths {
  readonly queues: readonly string[];
  readonly most: readonly number[];
  readonly error: number;
  readonly assumptions: readonly string[];
  /** With the last queue's count changing fastest. */
  readonly #probabilities: Float64Array;
  readonly #sums: Float64Array;
  readonly #strides: number[];

  /** Cauchy's formula, by the trapezoidal rule on a product of circles. */
  static *on(split: Compiled, circles: readonly Circle[]): Work<JointTable> {
    const lengths = circles.map(({ points }, d) => (d === 0 ? Math.floor(points / 2) + 1 : points));
    const stride = (d: number): number => product(lengths.slice(d + 1));
    const strides = indices(circles.length).map(stride);
    const inputs = tabulate(product(lengths), (at) => {
      const u = new Float64Array(2 * circles.length);
      circles.forEach(({ points, logRadius }, d) =>
        u.set(onCircle(Math.floor(at / strides[d]) % lengths[d], points, logRadius), 2 * d),
      );
      return u;
    });
    const found = yield* pgfValues(split, { queues: circles.map(({ queue }) => queue) }, inputs);
    let values: Float64Array = new Float64Array(2 * found.length);
    found.forEach(([re, im], at) => {
      // A value stands for its conjugate too, unless that is among the others.
      const weight = (2 * Math.floor(at / strides[0])) % circles[0].points === 0 ? 1 : 2;
      values[2 * at] = weight * re;
      values[2 * at + 1] = weight * im;
    });
    for (let d = circles.length - 1; d >= 0; d--) {
      values = transformLast(values, lengths[d], circles[d]);
    }
    return new JointTable(
      split,
      circles,
      values.filter((_, at) => at % 2 === 0),
    );
  }

  private constructor(
    { system, assumptions }: Compiled,
    circles: readonly Circle[],
    probabilities: Float64Array,
  ) {
    const sizes = circles.map(({ most }) => most + 1);
    const gain = Math.exp(-sum(circles.map(({ most, logRadius }) => most * logRadius)));
    this.queues = circles.map(({ queue }) => system.names[queue * system.ranks]);
    this.most = circles.map(({ most }) => most);
    this.error = circles.length * ALIASING + noiseOf(system) * gain;
    this.assumptions = assumptions;
    this.#probabilities = probabilities;
    this.#strides = sizes.map((_, d) => product(sizes.slice(d + 1)));
    const sums = (this.#sums = probabilities.slice());
    this.#strides.forEach((stride, d) => {
      for (let at = 0; at < sums.length; at++) {
        if (Math.floor(at / stride) % sizes[d] > 0) sums[at] += sums[at - stride];
      }
    });
  }

  probability(counts: readonly number[]): number {
    return probabilityOf(this.#probabilities[this.#indexOf(counts)], this.error).value;
  }

  cdf(counts: readonly number[]): number {
    return probabilityOf(this.#sums[this.#indexOf(counts)], this.error).value;
  }

  [REPORT](): Report {
    const { queues, most, error } = this;
    const last = queues.length - 1;
    const shown = Math.min(most[last], 8) + 1;
    const rows = tabulate(this.#sums.length / (most[last] + 1), (row) => {
      const counts = indices(last).map(
        (d) => Math.floor((row * (most[last] + 1)) / this.#strides[d]) % (most[d] + 1),
      );
      return [
        ...counts,
        ...tabulate(shown, (count) => ({ value: this.probability([...counts, count]), error })),
      ];
    });
    const columns = [
      ...queues.slice(0, last),
      ...tabulate(shown, (count) => `${queues[last]} = ${count}`),
    ];
    const title = `Probabilities of the lengths at ${listOf(queues, "and")}`;
    return { tables: [{ title, columns, rows }], notes: this.assumptions };
  }

  #indexOf(counts: readonly number[]): number {
    const { most, queues } = this;
    if (!Array.isArray(counts) || counts.length !== most.length) {
      reject(
        "counts",
        `is ${quote(counts)}. Give a list with one count for each of ${listOf(queues, "and")}.`,
      );
    }
    return sum(
      counts.map((count, d) => this.#strides[d] * checkWhole(`counts[${d}]`, count, 0, most[d])),
    );
  }
}

/** `Solution.jointLengths`. `split` is the model with its priorities written out as queues. */
export function jointLengthsOf(
  system: System,
  split: Compiled,
  given: readonly (string | number)[],
  highest: number | readonly number[],
  control: Control,
): JointLengths {
  checkOptions(control, CONTROL_OPTIONS);
  const queues = Array.isArray(given)
    ? given.map((queue, d) => queueIndex(system, `queues[${d}]`, queue))
    : [];
  if (queues.length === 0 || new Set(queues).size < queues.length) {
    reject(
      "queues",
      `is ${quote(given)}. Give a list of different queues, such as ${quote(system.names.slice(0, 2))}.`,
    );
  }
  const counts = Array.isArray(highest) ? highest : queues.map(() => highest);
  if (counts.length !== queues.length) {
    reject(
      "most",
      `is ${quote(highest)}. Give one count, or one for each of the ${queues.length} queues.`,
    );
  }
  const most = counts.map((count) => checkWhole("most", count, 0, limits.jointLength));
  const enforcePoints = (points: number): void =>
    enforce(
      "jointPoints",
      "The number of PGF values needed",
      points,
      "Ask for fewer queues or lower counts.",
    );
  enforcePoints(Math.ceil(product(most.map((count) => count + 1)) / 2));
  function* work(): Work<JointLengths> {
    const tables = new Map(queues.map((queue) => [queue, new LengthTable(split, queue)]));
    const circles = yield* circlesFor((queue) => tables.get(queue)!, queues, most);
    enforcePoints(pointsOn(circles));
    return yield* JointTable.on(split, circles);
  }
  return finish(work(), control);
}
