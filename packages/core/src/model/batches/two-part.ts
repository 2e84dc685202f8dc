// See docs/methods.md#mean-value-analysis.
import * as z from "zod";
import type { Arithmetic } from "../../numerics/arithmetic";
import { once, tabulate } from "../../numerics/arrays";
import { packed } from "../../numerics/packed";
import type { VariableOrder } from "../../numerics/product-tree";
import type { RandomSource } from "../durations/duration";
import type { Sparse } from "./by-queue";
import { combined } from "./combined";
import type {
  Arrival,
  BatchKind,
  BatchLaw,
  CountMoments,
  FinishTimes,
  QueueLayout,
  Tracker,
  WorkClass,
} from "./kind";
import { type Batch, listed, ListedLaw } from "./listed";
import { productTracker } from "./product-tracker";
import { spread, type SpreadBatch, spreadLawsOf } from "./spread";
import type { SpreadLaw } from "./spread-law";

/** K = c + X: fixed counts c, and a spread batch X whose law has the share of the whole. */
class TwoPartLaw implements BatchLaw {
  readonly share: number;
  readonly entries: number;
  /** The law of c alone, with the same share. */
  private readonly fixed: ListedLaw;
  private readonly c: number[];
  /** Those of X, times the share. */
  private readonly moments: () => CountMoments;

  constructor(
    private readonly counts: Sparse,
    private readonly spread: SpreadLaw,
    private readonly layout: QueueLayout,
  ) {
    const zeros = (): number[] => tabulate(layout.size, () => 0);
    this.share = spread.share;
    this.fixed = new ListedLaw([counts], [spread.share], [], layout.field);
    this.entries = this.fixed.entries + spread.entries;
    this.c = zeros();
    for (let at = 0; at < counts.length; at += 2) this.c[counts[at]] = counts[at + 1];
    this.moments = once(() => {
      const moments = { meanCount: zeros(), pairs: zeros(), chanceOfUse: zeros() };
      spread.addMoments(moments);
      return moments;
    });
  }

  addMoments(moments: CountMoments): void {
    const { meanCount, pairs, chanceOfUse } = this.moments();
    this.fixed.addMoments(moments);
    this.c.forEach((count, i) => {
      moments.meanCount[i] += meanCount[i];
      moments.pairs[i] += pairs[i] + this.layout.field.times(count, meanCount[i]);
      if (count === 0) moments.chanceOfUse[i] += chanceOfUse[i];
    });
  }

  addMates(i: number, out: Float64Array): void {
    const { c } = this;
    const { field } = this.layout;
    const { meanCount } = this.moments();
    this.fixed.addMates(i, out);
    this.spread.addMates(i, out);
    for (let n = 0; n < c.length; n++) {
      out[n] += field.times(c[i], meanCount[n]) + field.times(meanCount[i], c[n]);
    }
  }

  /** Leibniz's rule for the derivatives of z^c·G. */
  addProducts(second: Float64Array, third: Float64Array): void {
    const { c } = this;
    const { meanCount } = this.moments();
    const ofSpread = new Float64Array(second.length);
    this.fixed.addProducts(second, third);
    this.spread.addProducts(ofSpread, third);
    /** The terms in which one part has queue l, and the other has queues i ≤ j. */
    const mixed = (i: number, j: number, l: number): number =>
      c[i] * (c[j] - Number(i === j)) * meanCount[l] + ofSpread[packed(i, j)] * c[l];
    for (let l = 0, pair = 0, triple = 0; l < c.length; l++) {
      for (let j = 0; j <= l; j++, pair++) {
        second[pair] += ofSpread[pair] + c[j] * meanCount[l] + meanCount[j] * c[l];
        for (let i = 0; i <= j; i++) {
          third[triple++] += mixed(i, j, l) + mixed(i, l, j) + mixed(j, l, i);
        }
      }
    }
  }

  works(means: readonly number[], variances: readonly number[]): WorkClass[] {
    const [own] = this.fixed.works(means, variances);
    return this.spread.works(means, variances).map(({ share, work, variance }) => ({
      share,
      work: work + own.work,
      variance: variance + own.variance,
    }));
  }

  meanFinish(times: FinishTimes): number {
    return this.spread.meanFinish(times, this.counts);
  }

  tracker(arithmetic: Arithmetic, order: VariableOrder): Tracker {
    const { fixed, spread, share } = this;
    return productTracker(
      arithmetic,
      fixed.tracker(arithmetic, order),
      spread.tracker(arithmetic),
      share,
    );
  }

  sampler(source: RandomSource): () => Arrival {
    const draw = this.spread.sampler(source);
    return () => {
      const arrival = draw();
      return { counts: this.counts.concat(arrival.counts), class: arrival.class };
    };
  }
}

/** A batch with fixed `counts` and a random `size` besides, such as a page and the objects that it embeds. */
export const twoPart: BatchKind<Batch & SpreadBatch> = {
  keys: ["counts", "size"],
  schema: z.strictObject({ ...listed.schema.shape, ...spread.schema.shape }),
  check(spec, queues, objections) {
    listed.check(spec, queues, objections);
    spread.check(spec, queues, objections);
  },
  create: (specs, layout) =>
    combined(
      spreadLawsOf(specs, layout).map(
        (law, k) => new TwoPartLaw(layout.sparse(specs[k].counts, specs[k].class), law, layout),
      ),
    ),
  label: (spec, queues, names) =>
    `${listed.label(spec, queues, names)}, plus ${spread.label(spec, queues, names)}`,
  reordered: (spec, order) => ({
    ...spread.reordered(spec, order),
    counts: listed.reordered(spec, order).counts,
  }),
};
