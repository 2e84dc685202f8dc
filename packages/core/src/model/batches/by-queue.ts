import * as z from "zod";
import { limits } from "../../input/limits";
import { counted, quote, suggest } from "../../text/wording";
import type { Objections } from "../durations/duration";

export type QueueIndex = ReadonlyMap<string, number>;

/** A number for each queue: a list in the queues' order, or by name with the zeros left out. */
export type ByQueue = readonly number[] | Readonly<Record<string, number>>;

/** The non-zero entries, flattened as queue, value, queue, value, …, in queue order. */
export type Sparse = readonly number[];

/** The keys that every kind of batch has. */
export const batchKeys = {
  class: z
    .string()
    .min(1)
    .max(200)
    .optional()
    .describe("A label, such as express, for priorities and results."),
  probability: z.number().min(0).max(1),
};

export function byQueue(item: z.ZodNumber): z.ZodUnion<readonly [z.ZodType, z.ZodType]> {
  return z.union([z.array(item).max(limits.queues), z.record(z.string(), item)]);
}

/** Checks the length or the names of `values`. `noun` names one value in messages. */
export function checkByQueue(
  field: string,
  noun: string,
  values: ByQueue,
  queues: QueueIndex,
  { reject }: Objections,
): void {
  if (!Array.isArray(values)) {
    const unknown = Object.keys(values).find((name) => !queues.has(name));
    if (unknown === undefined) return;
    const remedy = suggest(unknown, [...queues.keys()]);
    reject(field, `names ${quote(unknown)}, which is no queue. ${remedy}`);
  } else if (values.length !== queues.size) {
    const sizes = `${counted(values.length, noun)} for ${counted(queues.size, "queue")}`;
    const remedy = `Give one ${noun} per queue, 0 where there is none.`;
    reject(field, `is ${quote(values)}: ${sizes}. ${remedy}`);
  }
}

export function sparseOf(values: ByQueue, queues: QueueIndex): Sparse {
  const sparse: number[] = [];
  if (Array.isArray(values)) {
    for (let i = 0; i < values.length; i++) if (values[i] > 0) sparse.push(i, values[i]);
    return sparse;
  }
  const pairs = Object.entries(values).map(([name, value]) => [queues.get(name)!, value]);
  for (const [i, value] of pairs.sort((a, b) => a[0] - b[0])) if (value > 0) sparse.push(i, value);
  return sparse;
}

/** Where each queue is split into `ranks` by class: a batch's counts at the queues of its `rank`. */
export function splitCounts(counts: Sparse, ranks: number, rank: number): Sparse {
  return counts.map((value, at) => (at % 2 ? value : value * ranks + rank));
}

export function inOrder(values: ByQueue, order: readonly number[]): ByQueue {
  return Array.isArray(values) ? order.map((i) => values[i]) : values;
}
