// See docs/methods.md#mean-value-analysis.
import type { Arithmetic, Value } from "../../numerics/arithmetic";
import { indices, sum, tabulate } from "../../numerics/arrays";
import type { Field } from "../../numerics/field";
import { chooser } from "../choice";
import type { RandomSource } from "../durations/duration";
import type { Sparse } from "./by-queue";
import type {
  Arrival,
  BatchLaw,
  CountMoments,
  FinishTimes,
  Form,
  Tracker,
  WorkClass,
} from "./kind";
import { complementOf, seriesOf, type Size } from "./sizes";

/** The slots that are due at a batch's queues, kept up to date from phase to phase. */
interface Due {
  /** By queue: the customers that every batch has there. */
  counts: readonly number[];
  /** How many queues the batch can use, and at how many it has a fixed count. */
  queues: number;
  fixedQueues: number;
  // By slot.
  /** Its queue if it is due, or else −1. */
  queueAt: Int32Array;
  /** Σ w·perCustomer and Σ count·perCustomer, over the earlier slots that are due. */
  spread: Float64Array;
  fixed: Float64Array;
}

/** K̃(z) = G(Σ w_i z_i), with G the size's generating function and w the queues' shares. */
export class SpreadLaw implements BatchLaw {
  readonly entries: number;
  private readonly used: number[];

  constructor(
    readonly share: number,
    private readonly size: Size,
    private readonly w: readonly number[],
    private readonly classIndex: number,
    private readonly field: Field,
  ) {
    this.used = w.flatMap((weight, i) => (weight > 0 ? [i] : []));
    this.entries = this.used.length * size.terms;
  }

  addMoments({ meanCount, pairs, chanceOfUse }: CountMoments): void {
    const { share, size, w, field } = this;
    const sizePairs = field.over(size.factorialMoment, 2);
    for (const i of this.used) {
      const weight = field.times(share, w[i]);
      meanCount[i] += field.times(weight, size.mean);
      pairs[i] += field.times(field.times(weight, w[i]), sizePairs);
      chanceOfUse[i] += share * Math.max(w[i], 1 - size.at(1 - w[i]));
    }
  }

  addMates(i: number, out: Float64Array): void {
    const { w, field } = this;
    const weight = field.times(field.times(this.share, w[i]), this.size.factorialMoment);
    for (let n = 0; n < w.length; n++) out[n] += field.times(weight, w[n]);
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
   * In each phase, A grows by one queue at a time, in the order in which they are due. With `fixed`
   * counts besides, a batch cannot end before A holds all their queues.
   */
  meanFinish(times: FinishTimes, fixed: Sparse = []): number {
    const { w, field } = this;
    const { phases, latest, horizon } = times;
    const counts = w.map(() => 0);
    for (let at = 0; at < fixed.length; at += 2) counts[fixed[at]] = fixed[at + 1];
    const used = indices(w.length).filter((i) => w[i] > 0 || counts[i] > 0);
    const due: Due = {
      counts,
      queues: used.length,
      fixedQueues: fixed.length / 2,
      queueAt: new Int32Array(latest + 1).fill(-1),
      spread: new Float64Array(latest + horizon + 1),
      fixed: new Float64Array(latest + horizon + 1),
    };
    const addTo = (sums: Float64Array, slot: number, weight: number): void => {
      for (let n = slot + 1; weight !== 0 && n <= slot + horizon; n++) {
        sums[n] += field.times(weight, times.perCustomer(slot, n));
      }
    };
    const setDue = (i: number, slot: number, sign: 1 | -1): void => {
      due.queueAt[slot] = sign > 0 ? i : -1;
      addTo(due.spread, slot, sign * w[i]);
      addTo(due.fixed, slot, sign * counts[i]);
    };
    for (const i of used) setDue(i, times.firstDue(i), 1);

    let mean = 0;
    for (let j = 0; j < phases; j++) {
      const closing: number[] = [];
      mean += this.finishFrom(j, times, due, closing);
      for (const n of closing) {
        setDue(due.queueAt[n], times.nextDue(n), 1);
        setDue(due.queueAt[n], n, -1);
      }
    }
    return mean;
  }

  /** E[time to finish · 1{phase j}]. Lists in `closing` the slots that are due for the last time. */
  private finishFrom(j: number, times: FinishTimes, due: Due, closing: number[]): number {
    const { share, size, w, field } = this;
    const { counts, queueAt, spread, fixed } = due;
    let within = 0;
    let chance = 0;
    let slope = 0;
    let delay = 0;
    let own = 0;
    for (let n = 0, left = due.queues, fixedLeft = due.fixedQueues; left > 0; n++) {
      const i = queueAt[n];
      if (i < 0) continue;
      if (times.lastPhase(n) === j) closing.push(n);
      within = --left === 0 ? 1 : field.probability(within + w[i]);
      if (counts[i] > 0) fixedLeft--;
      if (fixedLeft > 0) continue;
      const endsHere = size.at(within) - chance;
      const nextSlope = size.slopeAt(within);
      const each = times.perCustomer(n, n);
      delay += times.delay(i, n, j, j + 1, field.times(share, endsHere));
      own +=
        field.times(nextSlope - slope, spread[n]) +
        field.times(field.times(w[i], nextSlope), each) +
        field.times(endsHere, fixed[n] + field.times(counts[i], each));
      chance += endsHere;
      slope = nextSlope;
    }
    return delay + field.times(field.times(share, times.share(j, j + 1)), own);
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
