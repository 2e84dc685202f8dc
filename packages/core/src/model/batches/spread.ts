import * as z from "zod";
import { enforce } from "../../input/limits";
import type { Arithmetic, Value } from "../../numerics/arithmetic";
import { largest, sum, tabulate } from "../../numerics/arrays";
import { formatPercent } from "../../text/report";
import { listOf, quote } from "../../text/wording";
import { chooser } from "../choice";
import type { RandomSource } from "../durations/duration";
import { checkTotal } from "../probabilities";
import { batchKeys, byQueue, checkByQueue, inOrder, type Sparse, sparseOf } from "./by-queue";
import { combined } from "./combined";
import type {
  Arrival,
  BatchKind,
  BatchLaw,
  CountMoments,
  FinishTimes,
  Form,
  Tracker,
  WorkClass,
} from "./kind";
import {
  complementOf,
  createSize,
  type Size,
  sizeLabel,
  sizeSchema,
  type SizeSpec,
  seriesOf,
} from "./sizes";

/** A batch of random size, each of whose customers joins a queue independently of the others. */
export interface SpreadBatch {
  /** A label, such as "express". Results are given for each class, and `priorities` ranks them. */
  class?: string;
  probability: number;
  size: SizeSpec;
  /** The queues' weights, in order or by name. Equal by default. */
  spread?: readonly number[] | Readonly<Record<string, number>>;
}

/** K̃(z) = G(Σ w_i z_i), with G the size's generating function and w the queues' shares. */
class SpreadLaw implements BatchLaw {
  readonly entries: number;
  private readonly used: number[];

  constructor(
    readonly share: number,
    private readonly size: Size,
    private readonly w: readonly number[],
    private readonly classIndex: number,
  ) {
    this.used = w.flatMap((weight, i) => (weight > 0 ? [i] : []));
    this.entries = this.used.length * size.terms;
  }

  addMoments({ meanCount, pairs, chanceOfUse }: CountMoments): void {
    const { share, size, w } = this;
    for (const i of this.used) {
      meanCount[i] += share * w[i] * size.mean;
      pairs[i] += (share * w[i] ** 2 * size.factorialMoment) / 2;
      chanceOfUse[i] += share * Math.max(w[i], 1 - size.at(1 - w[i]));
    }
  }

  addMates(i: number, out: Float64Array): void {
    const { w } = this;
    const weight = this.share * w[i] * this.size.factorialMoment;
    for (let n = 0; n < w.length; n++) out[n] += weight * w[n];
  }

  addProducts(second: Float64Array, third: Float64Array): void {
    const { share, size, w } = this;
    const triples = 6 * seriesOf(size, 3)[3];
    for (let l = 0, pair = 0, triple = 0; l < w.length; l++) {
      for (let j = 0; j <= l; j++) {
        second[pair++] += share * size.factorialMoment * w[j] * w[l];
        for (let i = 0; i <= j; i++) third[triple++] += share * triples * w[i] * w[j] * w[l];
      }
    }
  }

  works(means: readonly number[], variances: readonly number[]): WorkClass[] {
    const each = sum(this.w.map((w, i) => w * means[i]));
    const spread = sum(this.w.map((w, i) => w * (variances[i] + (means[i] - each) ** 2)));
    return this.size.classes().map(({ share, mean, variance }) => ({
      share: this.share * share,
      work: mean * each,
      variance: mean * spread + variance * each ** 2,
    }));
  }

  /**
   * All the customers lie in a set A with chance G(w_A), and E[K_i; all in A] = w_i G′(w_A).
   * In each phase, A grows by one queue at a time, in the order in which they are due.
   */
  meanFinish(times: FinishTimes): number {
    const { w } = this;
    const { phases, latest, horizon } = times;
    // The queue of each slot that is due, or −1; and Σ w·perCustomer over the earlier of those.
    const queueAt = new Int32Array(latest + 1).fill(-1);
    const earlier = new Float64Array(latest + horizon + 1);
    const setDue = (i: number, slot: number, sign: 1 | -1): void => {
      const weight = sign * w[i];
      queueAt[slot] = sign > 0 ? i : -1;
      for (let n = slot + 1; n <= slot + horizon; n++) {
        earlier[n] += weight * times.perCustomer(slot, n);
      }
    };
    for (const i of this.used) setDue(i, times.firstDue(i), 1);

    let mean = 0;
    for (let j = 0; j < phases; j++) {
      const closing: number[] = [];
      mean += this.finishFrom(j, times, queueAt, earlier, closing);
      for (const n of closing) {
        setDue(queueAt[n], times.nextDue(n), 1);
        setDue(queueAt[n], n, -1);
      }
    }
    return this.share * mean;
  }

  /** E[time to finish · 1{phase j}]. Lists in `closing` the slots that are due for the last time. */
  private finishFrom(
    j: number,
    times: FinishTimes,
    queueAt: Int32Array,
    earlier: Float64Array,
    closing: number[],
  ): number {
    const { size, w } = this;
    let within = 0;
    let chance = 0;
    let slope = 0;
    let delay = 0;
    let own = 0;
    for (let n = 0, left = this.used.length; left > 0; n++) {
      const i = queueAt[n];
      if (i < 0) continue;
      within += w[i];
      if (--left === 0 || within > 1) within = 1;
      const nextChance = size.at(within);
      const nextSlope = size.slopeAt(within);
      delay += (nextChance - chance) * times.delay(i, j, j + 1);
      own += (nextSlope - slope) * earlier[n] + w[i] * nextSlope * times.perCustomer(n, n);
      chance = nextChance;
      slope = nextSlope;
      if (times.lastPhase(n) === j) closing.push(n);
    }
    return delay + times.share(j, j + 1) * own;
  }

  tracker(arithmetic: Arithmetic): Tracker {
    const { share, w, used } = this;
    const { complement, chord } = this.size.on(arithmetic);
    // `others` is Σ w_n u_n, without the open queue.
    const [others, step, term, moved, zero] = tabulate(5, () => arithmetic.of(0));
    let point: readonly Value[] = [];
    let weight = 0;
    const chordTo = (u: Value): Value => {
      arithmetic.assign(step, u, weight);
      chord(term, others, step);
      return term;
    };
    // Subtraction accumulates rounding error, so re-sum once a cycle, and after a z of 0.
    let changes = 0;
    const sumWithout = (open: number): void => {
      arithmetic.fill(others, 0);
      for (const i of used) if (i !== open) arithmetic.accumulate(others, point[i], w[i]);
      changes = 0;
    };
    return {
      begin(given) {
        point = given;
        sumWithout(-1);
      },
      addGap(factor, out) {
        complement(term, others);
        arithmetic.accumulate(out, term, factor * share);
      },
      open(i) {
        weight = w[i];
        if (++changes >= used.length || point[i][0] === 1) sumWithout(i);
        else arithmetic.accumulate(others, point[i], -weight);
      },
      addTrial(u, factor, out, slope) {
        if (weight === 0) return;
        arithmetic.addProduct(out, chordTo(u), u, factor * share * weight);
        if (!slope) return;
        arithmetic.assign(moved, others, 1);
        arithmetic.accumulate(moved, u, weight);
        chord(term, moved, zero);
        arithmetic.accumulate(slope, term, factor * share * weight);
      },
      addAhead: (u, out) => arithmetic.accumulate(out, chordTo(u), share * weight),
      close: (u) => arithmetic.accumulate(others, u, weight),
    };
  }

  forms(): Form[] {
    const { share, size, w: weights } = this;
    return [
      { share, weights, outer: complementOf(size), series: (order) => seriesOf(size, order) },
    ];
  }

  sampler(source: RandomSource): () => Arrival {
    const draw = this.size.sampler(source);
    const choose = chooser(this.w, source);
    return () => {
      const counts: number[] = [];
      for (let left = draw(); left > 0; left--) counts.push(choose(), 1);
      return { counts, class: this.classIndex };
    };
  }
}

function sharesOf(sparse: Sparse, queues: number): number[] {
  const weights = tabulate(queues, () => 0);
  for (let at = 0; at < sparse.length; at += 2) weights[sparse[at]] = sparse[at + 1];
  // Divide by the largest weight first, so that the sum cannot overflow.
  const most = largest(weights);
  const total = sum(weights.map((weight) => weight / most));
  return weights.map((weight) => weight / most / total);
}

export const weightsSchema = byQueue(z.number().min(0));

export const spread: BatchKind<SpreadBatch> = {
  key: "size",
  schema: z.strictObject({
    ...batchKeys,
    size: sizeSchema.describe("The number of customers, at least 1."),
    spread: weightsSchema.optional().describe("The queues' weights. Equal by default."),
  }),
  check({ size, spread }, queues, objections) {
    if (typeof size !== "number" && size.type === "listed") {
      checkTotal("size.probabilities", size.probabilities, objections);
    }
    if (!spread) return;
    checkByQueue("spread", "weight", spread, queues, objections);
    if (Object.values(spread).some((weight) => weight > 0)) return;
    objections.reject("spread", `is ${quote(spread)}. Give at least one queue a weight above 0.`);
  },
  create(specs, { size, sparse, classOf }) {
    enforce("spreadBatches", "The number of batches with a size", specs.length, "Merge some.");
    return combined(
      specs.map(
        (spec) =>
          new SpreadLaw(
            spec.probability,
            createSize(spec.size),
            sharesOf(sparse(spec.spread, spec.class), size),
            classOf(spec.class),
          ),
      ),
    );
  },
  label(spec, queues, names) {
    const shares = sharesOf(sparseOf(spec.spread ?? [], queues), queues.size).flatMap((share, i) =>
      share > 0 ? [`${names[i]} ${formatPercent(share)}`] : [],
    );
    const where = spec.spread ? `over ${listOf(shares, "and", 4)}` : "evenly";
    return `${sizeLabel(spec.size)}, spread ${where}`;
  },
  reordered: (spec, order) =>
    spec.spread ? { ...spec, spread: inOrder(spec.spread, order) } : spec,
};
