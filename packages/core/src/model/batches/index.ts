import { sum, tabulate } from "../../numerics/arrays";
import type { QueueIndex } from "./by-queue";
import { combined } from "./combined";
import type { BatchKind, BatchLaw, CountMoments } from "./kind";
import { type Batch, listed } from "./listed";
import { spread, type SpreadBatch } from "./spread";

export type AnyBatch = Batch | SpreadBatch;

export const kinds: readonly BatchKind<AnyBatch>[] = [listed, spread];

export function kindOf(batch: AnyBatch): BatchKind<AnyBatch> {
  return kinds.find(({ key }) => key in batch)!;
}

export interface Batches extends CountMoments {
  law: BatchLaw;
}

export function batchesOf(law: BatchLaw, queues: number): Batches {
  const [meanCount, pairs, chanceOfUse] = tabulate(3, () => tabulate(queues, () => 0));
  const batches = { law, meanCount, pairs, chanceOfUse };
  law.addMoments(batches);
  return batches;
}

/** Rescales the probabilities to sum to 1, and drops batches of probability 0. */
export function compileBatches(batches: readonly AnyBatch[], queues: QueueIndex): Batches {
  const total = sum(batches.map(({ probability }) => probability));
  const parts = kinds.flatMap((kind) => {
    const specs = batches
      .filter((batch) => batch.probability > 0 && kind.key in batch)
      .map((batch) => ({ ...batch, probability: batch.probability / total }));
    return specs.length > 0 ? [kind.create(specs, queues)] : [];
  });
  return batchesOf(combined(parts), queues.size);
}
