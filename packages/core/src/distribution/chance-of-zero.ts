// See docs/methods.md#inversion.
import type { System } from "../model/system";
import { indices, sum } from "../numerics/arrays";
import { complexRecursion } from "../transform/recursions";
import { batchesFor, spansOf, type Subject, waitingAt } from "../model/subject";
import { matesAhead } from "../transform/terms";
import type { Point } from "../transform/walk";

/** P(X = 0), which is computed directly and subtracted before inversion. */
export function chanceOfZero(system: System, subject: Subject): number {
  const { load, cycle, service, stops } = system;
  const ofServer = subject.kind === "cycle" || subject.kind === "visit";
  // With switch-overs, every arrival waits for a residual service or switch-over time.
  if (cycle > 0 && !ofServer) return 0;
  const recursion = complexRecursion(system);
  const { arithmetic, schedule, zero } = recursion;
  // At z = P(B = 0), a PGF is the probability that all the customers it counts take no service time.
  const instant = service.map((time) => arithmetic.of(1 - time.chanceOfZero));
  const atSlots: Point = (n) => instant[schedule.queueOf(n)];

  if (ofServer) {
    const chances = spansOf(system, schedule, subject).map(({ from, to }) => {
      let chance = 1;
      for (let t = from + 1; t < to; t += 2) {
        chance *= stops[(t >> 1) % stops.length].switchover.chanceOfZero;
      }
      if (chance === 0) return 0;
      return (
        chance *
        (1 - recursion.pgf(from, (n) => (2 * schedule.visitOf(n) < to ? atSlots(n) : zero))[0])
      );
    });
    return sum(chances) / chances.length;
  }
  const batches = batchesFor(system, subject);
  if (subject.kind === "wait") {
    const dues = indices(stops.length).map((v) => schedule.due(2 * v + 1));
    const chances = waitingAt(system, subject).flatMap(({ queue, share }) =>
      matesAhead(recursion, batches, queue, share)(atSlots, dues).map((own) => own[0]),
    );
    return ((1 - load) * sum(chances)) / stops.length;
  }
  const [gap] = recursion.gapsOf(batches.law)([instant]);
  return (1 - load) * Math.max(0, 1 - gap[0]);
}
