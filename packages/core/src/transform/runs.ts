import { indices } from "../numerics/arrays";
import type { Schedule } from "../model/schedule";

/**
 * Going back through a cycle, each deadline changes one queue's z. A *run* is a stretch of these
 * changes in which no queue recurs, which the batches can follow in one sweep. A plain cycle is
 * one run under any discipline, and an elevator two.
 */
export interface Runs {
  /** The distinct orders of the runs: the queues that change, as they do, and then the others. */
  orders: number[][];
  /** For each interval of a cycle, the order of the run that it lies in. */
  orderAt: number[];
  /** Whether a run begins with that interval's deadlines. */
  beginsAt: boolean[];
  /** The runs in a cycle. */
  count: number;
}

export function runsOf(schedule: Schedule): Runs {
  const { closing, stopsAt } = schedule;
  const runs: Set<number>[] = [];
  const runAt = closing.map(() => 0);
  const beginsAt = closing.map(() => false);
  for (let t = closing.length - 1; t >= 0; t--) {
    const queues = closing[t].map((visit) => schedule.stopOf(visit).queue);
    beginsAt[t] = queues.some((queue) => runs.at(-1)?.has(queue) ?? true);
    if (beginsAt[t]) runs.push(new Set());
    for (const queue of queues) runs.at(-1)!.add(queue);
    runAt[t] = Math.max(0, runs.length - 1);
  }
  const orders: number[][] = [];
  const known = new Map<string, number>();
  const orderOfRun = runs.map((run) => {
    const key = String([...run]);
    if (!known.has(key)) {
      known.set(
        key,
        orders.push([...run, ...indices(stopsAt.length).filter((i) => !run.has(i))]) - 1,
      );
    }
    return known.get(key)!;
  });
  return { orders, orderAt: runAt.map((run) => orderOfRun[run]), beginsAt, count: runs.length };
}
