import { enforce } from "../input/limits";
import { sum, tabulate } from "../numerics/arrays";
import type { Batch, Counts } from "./model";

/** A batch's non-zero counts as queue, count, queue, count, …, by rising queue. */
export type SparseCounts = readonly number[];

/** The batch distribution in compressed sparse rows. An *entry* is one non-zero count. */
export interface BatchRows {
  size: number;
  probability: readonly number[];
  /** Batch b holds the entries start[b] ≤ e < start[b + 1], by rising queue. */
  start: readonly number[];
  queue: readonly number[];
  count: readonly number[];
}

/** The rows, with their columns and moments. */
export interface BatchTable extends BatchRows {
  /** The batch of each entry. */
  batch: readonly number[];
  /** The entries of each queue. */
  entriesAt: readonly (readonly number[])[];
  /** E[K_i]. */
  meanCount: readonly number[];
  /** m_i = E[K_i(K_i − 1)]/(2E[K_i]): a customer's own batch mates ahead of it in its queue. */
  matesAhead: readonly number[];
}

export function sparseCounts(counts: Counts, indexOf: ReadonlyMap<string, number>): SparseCounts {
  if (!Array.isArray(counts)) {
    return Object.entries(counts)
      .filter(([, count]) => count > 0)
      .map(([name, count]) => [indexOf.get(name)!, count])
      .sort(([a], [b]) => a - b)
      .flat();
  }
  const sparse: number[] = [];
  for (let i = 0; i < counts.length; i++) if (counts[i] > 0) sparse.push(i, counts[i]);
  return sparse;
}

/** The distribution that is always `batch`. Unlike a whole table, it costs nothing per queue. */
export function soleBatch(batch: SparseCounts): BatchRows {
  const [queue, count] = [0, 1].map((parity) => batch.filter((_, at) => at % 2 === parity));
  return { size: 1, probability: [1], start: [0, queue.length], queue, count };
}

/** Builds the table from weights of any scale. Batches of weight 0 are left out. */
export function batchTable(
  queues: number,
  rows: readonly SparseCounts[],
  weights: readonly number[],
): BatchTable {
  const total = sum(weights);
  const [probability, start, queue, count, batch]: number[][] = [[], [0], [], [], []];
  const entriesAt = tabulate(queues, (): number[] => []);
  const meanCount = tabulate(queues, () => 0);
  const pairs = tabulate(queues, () => 0);
  rows.forEach((row, r) => {
    if (weights[r] === 0) return;
    const share = weights[r] / total;
    for (let at = 0; at < row.length; at += 2) {
      const [i, k] = [row[at], row[at + 1]];
      entriesAt[i].push(queue.length);
      queue.push(i);
      count.push(k);
      batch.push(probability.length);
      meanCount[i] += share * k;
      pairs[i] += (share * k * (k - 1)) / 2;
    }
    probability.push(share);
    start.push(queue.length);
  });
  const matesAhead = pairs.map((mean, i) => (mean > 0 ? mean / meanCount[i] : 0));
  const size = probability.length;
  return { size, probability, start, queue, count, batch, entriesAt, meanCount, matesAhead };
}

export function compileBatches(batches: readonly Batch[], names: readonly string[]): BatchTable {
  const indexOf = new Map(names.map((name, i) => [name, i]));
  const rows = batches.map(({ counts }) => sparseCounts(counts, indexOf));
  const entries = sum(rows.map((row) => row.length / 2));
  enforce("batchEntries", "The number of non-zero counts", entries, "Drop rare batches.");
  return batchTable(
    names.length,
    rows,
    batches.map(({ probability }) => probability),
  );
}

/** The rows that `table` was built from. */
export function rowsOf({ size, start, queue, count }: BatchTable): SparseCounts[] {
  return tabulate(size, (b) => {
    const row: number[] = [];
    for (let e = start[b]; e < start[b + 1]; e++) row.push(queue[e], count[e]);
    return row;
  });
}
