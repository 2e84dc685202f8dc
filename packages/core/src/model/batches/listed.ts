import * as z from "zod";
import { enforce, limits } from "../../input/limits";
import type { Arithmetic } from "../../numerics/arithmetic";
import { sum, tabulate } from "../../numerics/arrays";
import { type Field, REALS } from "../../numerics/field";
import { packed } from "../../numerics/packed";
import {
  type ProductTree,
  treeOf,
  flattened,
  type VariableOrder,
} from "../../numerics/product-tree";
import { listOf, quote } from "../../text/wording";
import { chooser } from "../choice";
import type { RandomSource } from "../durations/duration";
import { batchKeys, byQueue, checkByQueue, inOrder, type Sparse, sparseOf } from "./by-queue";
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
import { PolynomialTracker } from "./polynomial-tracker";

/** Customers for each queue: one count per queue in order, or counts by queue name. */
export type Counts = readonly number[] | Readonly<Record<string, number>>;

/** A batch with a fixed number of customers for each queue. */
export interface Batch {
  /** A label, such as "express". Results are given for each class, and `priorities` ranks them. */
  class?: string;
  probability: number;
  counts: Counts;
}

/** Listed batches as compressed sparse rows, so that a zero count costs nothing. */
export class ListedLaw implements BatchLaw {
  readonly share: number;
  readonly entries: number;
  /** Batch k holds the entries start[k] ≤ e < start[k + 1], by rising queue. */
  private readonly start = [0];
  private readonly queue: number[] = [];
  private readonly count: number[] = [];
  /** For each queue, the batches that use it and their counts there, in pairs. */
  private users?: number[][];
  /** A search tries many queue orders in turn, so only the latest tree is cached. */
  private latest?: { key: string; tree: ProductTree };

  constructor(
    private readonly rows: readonly Sparse[],
    private readonly probability: readonly number[],
    private readonly classes: readonly number[] = [],
    private readonly field: Field = REALS,
  ) {
    for (const row of rows) {
      for (let at = 0; at < row.length; at += 2) {
        this.queue.push(row[at]);
        this.count.push(row[at + 1]);
      }
      this.start.push(this.queue.length);
    }
    this.share = sum(probability);
    this.entries = this.queue.length;
  }

  addMoments({ meanCount, pairs, chanceOfUse }: CountMoments): void {
    const { start, queue, count, field } = this;
    this.probability.forEach((share, k) => {
      for (let e = start[k]; e < start[k + 1]; e++) {
        meanCount[queue[e]] += field.times(share, count[e]);
        pairs[queue[e]] += field.times(share, (count[e] * (count[e] - 1)) / 2);
        chanceOfUse[queue[e]] += share;
      }
    });
  }

  addMates(i: number, out: Float64Array): void {
    const { start, queue, count, probability, field } = this;
    const users = (this.users ??= this.usersOf(out.length))[i];
    for (let at = 0; at < users.length; at += 2) {
      const k = users[at];
      const weight = field.times(probability[k], users[at + 1]);
      for (let e = start[k]; e < start[k + 1]; e++) out[queue[e]] += field.times(weight, count[e]);
    }
  }

  addProducts(second: Float64Array, third: Float64Array): void {
    const { start, queue, count } = this;
    this.probability.forEach((share, k) => {
      for (let c = start[k]; c < start[k + 1]; c++) {
        for (let b = start[k]; b <= c; b++) {
          const pairs = share * count[c] * (count[b] - Number(b === c));
          second[packed(queue[b], queue[c])] += pairs;
          const row = packed(0, queue[b], queue[c]);
          for (let a = start[k]; a <= b; a++) {
            third[row + queue[a]] += pairs * (count[a] - Number(a === b) - Number(a === c));
          }
        }
      }
    });
  }

  works(means: readonly number[], variances: readonly number[]): WorkClass[] {
    const { start, queue, count } = this;
    return this.probability.map((share, k) => {
      let [work, variance] = [0, 0];
      for (let e = start[k]; e < start[k + 1]; e++) {
        work += count[e] * means[queue[e]];
        variance += count[e] * variances[queue[e]];
      }
      return { share, work, variance };
    });
  }

  /** Steps from one deadline of a batch's queues to the next: its due slots change only there. */
  meanFinish(times: FinishTimes): number {
    const { start, queue, count, probability, field } = this;
    const due: number[] = [];
    let mean = 0;
    for (let k = 0; k < probability.length; k++) {
      const first = start[k];
      const length = start[k + 1] - first;
      for (let e = 0; e < length; e++) due[e] = times.firstDue(queue[first + e]);
      for (let from = 0, to: number; from < times.phases; from = to) {
        let last = 0;
        to = times.phases;
        for (let e = 0; e < length; e++) {
          if (times.lastPhase(due[e]) < from) due[e] = times.nextDue(due[e]);
          to = Math.min(to, times.lastPhase(due[e]) + 1);
          if (due[e] > due[last]) last = e;
        }
        let own = 0;
        for (let e = 0; e < length; e++) {
          own += field.times(count[first + e], times.perCustomer(due[e], due[last]));
        }
        mean +=
          times.delay(queue[first + last], due[last], from, to, probability[k]) +
          field.times(probability[k], field.times(times.share(from, to), own));
      }
    }
    return mean;
  }

  tracker(arithmetic: Arithmetic, order: VariableOrder): Tracker {
    return new PolynomialTracker(arithmetic, this.treeFor(order));
  }

  forms(order: VariableOrder): Form[] {
    return [{ tree: this.treeFor(order) }];
  }

  sampler(source: RandomSource): () => Arrival {
    const arrivals = this.rows.map((counts, k) => ({ counts, class: this.classes[k] }));
    const choose = chooser(this.probability, source);
    return () => arrivals[choose()];
  }

  private treeFor(order: VariableOrder): ProductTree {
    const key = order.join(";");
    if (this.latest?.key !== key) {
      const columns = (this.users ??= this.usersOf(flattened(order).length));
      this.latest = { key, tree: treeOf({ coefficient: this.probability, columns }, order) };
    }
    return this.latest.tree;
  }

  private usersOf(queues: number): number[][] {
    const { start, queue, count } = this;
    const users = tabulate(queues, (): number[] => []);
    for (let k = 0; k + 1 < start.length; k++) {
      for (let e = start[k]; e < start[k + 1]; e++) users[queue[e]].push(k, count[e]);
    }
    return users;
  }
}

export const countsSchema = byQueue(z.int().min(0).max(limits.count));

export function countsLabel(counts: Sparse, names: readonly string[]): string {
  const parts = tabulate(
    counts.length / 2,
    (e) => `${counts[2 * e + 1]} × ${names[counts[2 * e]]}`,
  );
  return listOf(parts, "and", 6);
}

export const listed: BatchKind<Batch> = {
  keys: ["counts"],
  schema: z.strictObject({
    ...batchKeys,
    counts: countsSchema.describe("One count per queue in order, or counts by queue name."),
  }),
  check({ counts }, queues, objections) {
    checkByQueue("counts", "count", counts, queues, objections);
    if (Object.values(counts).some((count) => count > 0)) return;
    const complaint = `is ${quote(counts)}, an empty batch. Give it at least one customer.`;
    objections.reject("counts", complaint);
  },
  create(specs, { sparse, classOf, field }) {
    const law = new ListedLaw(
      specs.map((spec) => sparse(spec.counts, spec.class)),
      specs.map((spec) => spec.probability),
      specs.map((spec) => classOf(spec.class)),
      field,
    );
    enforce("batchEntries", "The number of non-zero counts", law.entries, "Drop rare batches.");
    return law;
  },
  label: ({ counts }, queues, names) => countsLabel(sparseOf(counts, queues), names),
  reordered: (spec, order) => ({ ...spec, counts: inOrder(spec.counts, order) }),
};
