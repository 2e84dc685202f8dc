// See docs/methods.md#mean-value-analysis.
import type { BatchTime } from "../input/measure";
import type { Batches } from "../model/batches";
import type { BatchLaw, FinishTimes } from "../model/batches/kind";
import { scheduleOf } from "../model/schedule";
import { sharesOf } from "../model/shares";
import { requireExact, type System } from "../model/system";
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
  /** E[W_i], of any customer or of one of `batches`. For a queue that they do not use, it means nothing. */
  waits(batches?: Batches): number[];
  /** The mean length of a visit to each stop. */
  visits: readonly number[];
  /** E[T] or E[D] of a batch drawn from `law`, by default the system's own. */
  batchTime(of: BatchTime, law?: BatchLaw): number;
  positions(): Position[];
}

/** `system` has no `priorities`: see `splitByClass`. */
export function meanValues(system: System, method: Method = "iterative"): Means {
  requireExact(system);
  const schedule = scheduleOf(system);
  const timeline = new Timeline(system, schedule, sharesOf(system, schedule));
  const equations = new Equations(timeline);
  const seconds = 5e-7 * timeline.layout.unknowns;
  const r =
    method === "dense"
      ? solveDense(equations)
      : lengthy("Means", seconds, () => solveIterative(equations));
  const tables: Partial<Record<BatchTime, FinishTimes>> = {};
  return {
    waits(batches) {
      const waits = system.names.map(() => 0);
      for (const n of timeline.layout.serving) {
        waits[schedule.queueOf(n)] += equations.wait(r, n, batches);
      }
      return waits;
    },
    visits: system.stops.map((_, v) => system.cycle * timeline.shares.interval[2 * v]),
    batchTime: (of, law = system.batches.law) =>
      law.meanFinish((tables[of] ??= new FinishTables(timeline, r, of))),
    positions: () => positionsOf(equations, r),
  };
}
