import { enforce } from "../input/limits";
import { type BatchTable, batchTable, type SparseCounts } from "../model/batch-table";
import type { System } from "../model/system";
import { indices } from "../numerics/arrays";
import { stage, type Work } from "../work/work";
import { complexRing } from "./complex-ring";
import { GloballyGatedRecursion } from "./globally-gated";
import { LocalRecursion } from "./local";
import { batchFactors, customerFactors } from "./own-factors";
import type { Recursion } from "./recursion";
import type { Ring, Value } from "./ring";
import { SeriesRing } from "./series-ring";
import { HEAVY_LOAD, SlowMode } from "./slow-mode";

/** Which random time is meant. A sojourn without a batch is that of an arbitrary one. */
export type Subject =
  { kind: "sojourn"; batch?: SparseCounts } | { kind: "wait" | "cycle" | "visit"; queue: number };

function recursionFor(system: System, ring: Ring): Recursion {
  return new (system.globallyGated ? GloballyGatedRecursion : LocalRecursion)(system, ring);
}

/** The recursions at complex arguments. */
export function complexRecursion(system: System): Recursion {
  const recursion = recursionFor(system, complexRing);
  if (system.load > HEAVY_LOAD) {
    recursion.shortcut = new SlowMode((ring) => recursionFor(system, ring));
  }
  return recursion;
}

export function tableOf(system: System, batch?: SparseCounts): BatchTable {
  return batch ? batchTable(system.size, [batch], [1]) : system.batches;
}

/** The operations in one cycle of every recursion that a transform value of `subject` needs. */
export function costOf({ size, batches, globallyGated }: System, { kind }: Subject): number {
  const lastQueues = kind === "sojourn" ? size : 1;
  const phases = globallyGated || kind === "cycle" || kind === "visit" ? 1 : size;
  return lastQueues * phases * (batches.queue.length + 10 * size);
}

/** Functions of ω whose sum is the transform of `subject`. */
function termsOf(recursion: Recursion, subject: Subject): ((omega: Value) => Value)[] {
  const { ring, system } = recursion;
  if (subject.kind === "sojourn") {
    const table = tableOf(system, subject.batch);
    return indices(system.size)
      .filter((i) => table.meanCount[i] > 0)
      .map((i) => (omega) => recursion.finishingAt(i, omega, batchFactors(ring, table, i)));
  }
  const { kind, queue: i } = subject;
  if (kind === "wait") {
    return [(omega) => recursion.finishingAt(i, omega, customerFactors(ring, system, i))];
  }
  const complement = kind === "cycle" ? recursion.cycleTime : recursion.visitTime;
  return [(omega) => ring.oneMinus(complement.call(recursion, i, omega))];
}

/** Refuses a system whose transforms would take too long at complex arguments. */
export function enforceDistributionLimits(system: System, subject: Subject): void {
  const remedy = "Use simulate for its distributions; its means stay exact.";
  enforce("distributionLoad", "load", system.load, "Means and moments are still exact there.");
  enforce("distributionWork", "The model's size", costOf(system, subject), remedy);
}

/** The Laplace–Stieltjes transform of `subject`, for ω ≠ 0 with Re ω ≥ 0. */
export function transformOf(system: System, subject: Subject): (omega: Value) => Value {
  enforceDistributionLimits(system, subject);
  const terms = termsOf(complexRecursion(system), subject);
  return (omega) => {
    const total = complexRing.of(0);
    for (const term of terms) complexRing.accumulate(total, term(omega), 1);
    return total;
  };
}

/** E[X⁰], …, E[X^order] of `subject`, from the recursions run on power series in ω. */
export function* momentsOf(system: System, subject: Subject, order: number): Work<number[]> {
  const remedy = "Use simulate for its variance; its means stay exact.";
  enforce("momentWork", "The model's size", costOf(system, subject), remedy);
  // The division by rest − past costs one order.
  const ring = new SeriesRing(order + 1);
  const terms = yield* stage({
    name: "Moments",
    inputs: termsOf(recursionFor(system, ring), subject),
    run: (term) => term(ring.variable()),
  });
  const series = terms.reduce((total, term) => ring.plus(total, term));
  let factorial = 1;
  return Array.from(
    series.slice(0, order + 1),
    (term, k) => term * (k === 0 ? 1 : (factorial *= -k)),
  );
}
