import type { BatchTime } from "../input/measure";
import type { Sparse } from "../model/batches/by-queue";
import type { BatchLaw } from "../model/batches/kind";
import { ListedLaw } from "../model/batches/listed";
import type { Schedule } from "../model/schedule";
import type { System } from "../model/system";

/**
 * Which random time is meant. Without a batch, a batch's time is that of an arbitrary one. Without
 * a queue, a cycle is the whole route from its first stop.
 */
export type Subject =
  | { kind: BatchTime; batch?: Sparse }
  | { kind: "wait" | "visit"; queue: number }
  | { kind: "cycle"; queue?: number };

export function lawOf(system: System, batch?: Sparse): BatchLaw {
  return batch ? new ListedLaw([batch], [1]) : system.batches.law;
}

/** The stretches of intervals, from ≤ t < to, of which a cycle or a visit is one, each as likely. */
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
