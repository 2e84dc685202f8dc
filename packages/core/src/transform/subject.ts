// See docs/methods.md#transforms.
import type { BatchTime } from "../input/measure";
import type { Sparse } from "../model/batches/by-queue";
import type { BatchLaw } from "../model/batches/kind";
import { ListedLaw } from "../model/batches/listed";
import type { Schedule } from "../model/schedule";
import type { System } from "../model/system";

/** A random time. By default `batch` is an arbitrary one, and a cycle starts at the first stop. */
export type Subject =
  | { kind: BatchTime; batch?: Sparse }
  | { kind: "wait" | "visit"; queue: number }
  | { kind: "cycle"; queue?: number };

export function lawOf(system: System, batch?: Sparse): BatchLaw {
  return batch ? new ListedLaw([batch], [1]) : system.batches.law;
}

/** The mean service time of a given batch; 0 for any other subject. */
export function ownWorkOf({ b }: System, subject: Subject): number {
  const batch = ("batch" in subject && subject.batch) || [];
  return batch.reduce((total, count, k) => (k % 2 ? total + count * b[batch[k - 1]] : total), 0);
}

/** The ranges of intervals from ≤ t < to that a cycle or a visit can occupy, all equally likely. */
export function spansOf(
  schedule: Schedule,
  { kind, queue }: { kind: string; queue?: number },
): { from: number; to: number }[] {
  if (queue === undefined) return [{ from: 0, to: 2 * schedule.stops }];
  return schedule.stopsAt[queue].map((n) => ({
    from: 2 * n,
    to: kind === "visit" ? 2 * n + 1 : 2 * schedule.nextVisit(n),
  }));
}
