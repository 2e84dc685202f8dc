// See docs/methods.md#transforms.
import type { BatchTime } from "../input/measure";
import { type Batches, batchesOf } from "./batches";
import type { Sparse } from "./batches/by-queue";
import type { BatchLaw } from "./batches/kind";
import { ListedLaw } from "./batches/listed";
import { partsOf } from "./classes";
import type { MeanSystem } from "./mean-system";
import type { Schedule } from "./schedule";
import type { System } from "./system";
import { sum } from "../numerics/arrays";
import { REALS } from "../numerics/field";

/** The times that batches and their customers go through, as opposed to the server's. */
export type CustomerTime =
  | { kind: BatchTime; class?: number; batch?: Sparse }
  | { kind: "wait"; class?: number; queue: number };

/**
 * A random time. By default its batch is an arbitrary one, of any `class`, and a cycle starts at the
 * first stop. `queue` is one of the model's; `batch` is over the queues of the system that is solved.
 */
export type Subject =
  CustomerTime | { kind: "visit"; queue: number } | { kind: "cycle"; queue?: number };

/** The law of the batches that a subject is about. */
export function lawFor(system: MeanSystem, subject: Subject): BatchLaw {
  return "batch" in subject && subject.batch
    ? new ListedLaw([subject.batch], [1], [], system.field)
    : batchesFor(system, subject).law;
}

/** That law with its moments. */
export function batchesFor({ batches, size, field }: MeanSystem, subject: Subject): Batches {
  if ("batch" in subject && subject.batch) {
    return batchesOf(new ListedLaw([subject.batch], [1], [], field), size);
  }
  return "class" in subject && subject.class !== undefined
    ? batches.classes[subject.class].batches()
    : batches;
}

/** The system's queues that a wait is an average over, each with its share of the customers. */
export function waitingAt(
  system: MeanSystem,
  subject: Subject & { kind: "wait" },
): { queue: number; share: number }[] {
  const { field = REALS } = system;
  const { meanCount } = batchesFor(system, subject);
  const used = partsOf(system, subject.queue).filter((i) => meanCount[i] > 0);
  const total = sum(used.map((i) => meanCount[i]));
  return used.map((queue) => ({ queue, share: field.over(meanCount[queue], total) }));
}

/** The mean service time of a given batch; 0 for any other subject. */
export function ownWorkOf({ b }: System, subject: Subject): number {
  const batch = ("batch" in subject && subject.batch) || [];
  return batch.reduce((total, count, k) => (k % 2 ? total + count * b[batch[k - 1]] : total), 0);
}

/** The ranges of intervals from ≤ t < to that a cycle or a visit can occupy, all equally likely. */
export function spansOf(
  { ranks }: System,
  schedule: Schedule,
  { kind, queue }: { kind: string; queue?: number },
): { from: number; to: number }[] {
  if (queue === undefined) return [{ from: 0, to: 2 * schedule.stops }];
  return schedule.slotsAt[queue * ranks].map((n) => {
    const from = 2 * schedule.visitOf(n);
    return { from, to: kind === "visit" ? from + 1 : 2 * schedule.visitOf(schedule.nextSlot(n)) };
  });
}
