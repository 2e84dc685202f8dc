// See docs/methods.md#mean-value-analysis.
import type { BatchTime } from "../input/measure";
import type { Batches } from "../model/batches";
import type { BatchLaw, FinishTimes } from "../model/batches/kind";
import { scheduleOf } from "../model/schedule";
import { sharesOf } from "../model/shares";
import { batchesFor, type CustomerTime, lawFor, waitingAt } from "../model/subject";
import { requireExact, type System } from "../model/system";
import { sum } from "../numerics/arrays";
import { lengthy } from "../work/work";
import { solveDense } from "./dense";
import { Equations } from "./equations";
import { FinishTables } from "./finish-times";
import { solveIterative } from "./iterative";
import { type Position, positionsOf } from "./positions";
import { Timeline } from "./timeline";

/** How the equations for the means are solved: without a matrix, or by the paper's dense factorisation. */
export type Method = "iterative" | "dense";

export const METHODS = ["iterative", "dense"] as const;

export interface Means {
  /** The mean of a wait or of a batch's time. */
  of(subject: CustomerTime): number;
  /** The mean length of a visit to each stop. */
  visits: readonly number[];
  /** E[T] or E[D] of a batch drawn from `law`, by default the system's own. */
  batchTime(of: BatchTime, law?: BatchLaw): number;
  positions(): Position[];
}

/** The means that follow from the solution `r` of the equations, in their field. */
export function meansFrom(equations: Equations, r: Float64Array): Means {
  const { timeline } = equations;
  const { system, schedule, field } = timeline;
  const tables: Partial<Record<BatchTime, FinishTimes>> = {};
  const batchTime: Means["batchTime"] = (of, law = system.batches.law) =>
    law.meanFinish((tables[of] ??= new FinishTables(timeline, r, of)));
  const waitAt = (queue: number, batches?: Batches): number =>
    sum(
      schedule.slotsAt[queue].map((n) => (schedule.serves(n) ? equations.wait(r, n, batches) : 0)),
    );
  return {
    of(subject) {
      if (subject.kind !== "wait") return batchTime(subject.kind, lawFor(system, subject));
      const batches = subject.class === undefined ? undefined : batchesFor(system, subject);
      const parts = waitingAt(system, subject);
      return sum(parts.map(({ queue, share }) => field.times(share, waitAt(queue, batches))));
    },
    visits: system.s.map((_, v) => field.times(system.cycle, timeline.shares.interval[2 * v])),
    batchTime,
    positions: () => positionsOf(equations, r),
  };
}

/** `system` has no `priorities`: see `splitByClass`. */
export function meanValues(system: System, method: Method = "iterative"): Means {
  requireExact(system);
  const schedule = scheduleOf(system);
  const equations = new Equations(new Timeline(system, schedule, sharesOf(system, schedule)));
  const seconds = 5e-7 * equations.timeline.layout.unknowns;
  const r =
    method === "dense"
      ? solveDense(system, equations)
      : lengthy("Means", seconds, () => solveIterative(equations));
  return meansFrom(equations, r);
}
