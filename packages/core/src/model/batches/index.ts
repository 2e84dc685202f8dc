import { once, sum, tabulate } from "../../numerics/arrays";
import { REALS } from "../../numerics/field";
import { type QueueIndex, sparseOf, splitCounts } from "./by-queue";
import { combined } from "./combined";
import {
  type BatchKind,
  type BatchLaw,
  type CountMoments,
  NO_CLASS,
  type QueueLayout,
} from "./kind";
import { type Batch, listed } from "./listed";
import { spread, type SpreadBatch } from "./spread";
import { twoPart } from "./two-part";

export type AnyBatch = Batch | SpreadBatch;

export const kinds: readonly BatchKind<AnyBatch>[] = [listed, spread, twoPart];

/** The last kind whose keys it has. */
export function kindOf(batch: AnyBatch): BatchKind<AnyBatch> {
  let found: BatchKind<AnyBatch> | undefined;
  for (const kind of kinds) if (kind.keys.every((key) => key in batch)) found = kind;
  return found!;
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

export interface BatchClass {
  name: string;
  /** The share of batches that belong to it. */
  share: number;
  /** The law of a batch, given that it does. */
  batches(): Batches;
}

/** All of a model's batches. */
export interface ClassedBatches extends Batches {
  /** In the order in which the model first names them. */
  classes: readonly BatchClass[];
  /** The same batches, where each queue i becomes one for each of `priorities`: i × their number + its rank. */
  split(priorities: readonly string[]): ClassedBatches;
}

/** Rescales the probabilities to sum to 1. */
function lawOf(batches: readonly AnyBatch[], layout: QueueLayout): Batches {
  const { field } = layout;
  const total = sum(batches.map(({ probability }) => field.of(probability)));
  const parts: BatchLaw[] = [];
  for (const kind of kinds) {
    const specs = batches
      .filter((batch) => kindOf(batch) === kind)
      .map((batch) => ({ ...batch, probability: field.over(field.of(batch.probability), total) }));
    if (specs.length > 0) parts.push(kind.create(specs, layout));
  }
  return batchesOf(combined(parts), layout.size);
}

/** Drops batches of probability 0, and rescales the others' to sum to 1. */
export function compileBatches(
  given: readonly AnyBatch[],
  queues: QueueIndex,
  priorities?: readonly string[],
  field = REALS,
): ClassedBatches {
  const batches = given.filter(({ probability }) => probability > 0);
  const shares = new Map<string, number>();
  let total = 0;
  for (const { class: name, probability } of batches) {
    total += probability;
    if (name !== undefined) shares.set(name, (shares.get(name) ?? 0) + probability);
  }
  const names = [...shares.keys()];
  const layout: QueueLayout = {
    field,
    size: queues.size * (priorities?.length ?? 1),
    sparse(values, name) {
      const sparse = sparseOf(values ?? tabulate(queues.size, () => 1), queues);
      return priorities
        ? splitCounts(sparse, priorities.length, priorities.indexOf(name!))
        : sparse;
    },
    classOf: (name) => (name === undefined ? NO_CLASS : names.indexOf(name)),
  };
  let latest: { key: string; batches: ClassedBatches } | undefined;
  return Object.assign(lawOf(batches, layout), {
    classes: names.map((name) => ({
      name,
      share: shares.get(name)! / total,
      batches: once(() =>
        lawOf(
          batches.filter((batch) => batch.class === name),
          layout,
        ),
      ),
    })),
    split(ranked: readonly string[]) {
      const key = JSON.stringify(ranked);
      if (latest?.key !== key) {
        latest = { key, batches: compileBatches(batches, queues, ranked, field) };
      }
      return latest.batches;
    },
  });
}
