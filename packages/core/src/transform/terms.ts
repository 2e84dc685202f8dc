import type { BatchLaw } from "../model/batches/kind";
import type { Value } from "../numerics/arithmetic";
import { indices } from "../numerics/arrays";
import type { Ending, Point, Recursion } from "./recursion";
import { lawOf, spansOf, type Subject } from "./subject";

/** A function of ω. A subject's transform is the sum of its terms. */
export type Term = (omega: Value) => Value;

/** The point by queue, with `beyond` at the queues that are due after the visit `last`. */
function byQueue(u: Point, due: readonly number[], last: number, beyond: Value): Value[] {
  return due.map((n) => (n <= last ? u(n) : beyond));
}

/** The arrivals that visit n serves, with the clock stopping as it begins. */
function endingAt({ schedule }: Recursion, n: number, own: Ending["own"]): Ending {
  return { clockStops: 2 * n, from: schedule.opens(n), to: schedule.deadline(n), visit: n, own };
}

/** For each stop, the batches whose last customer it serves: own = E[z^K; none later, some there]. */
function sojournEndings(recursion: Recursion, law: BatchLaw): Ending[] {
  const { arithmetic, schedule } = recursion;
  const [tracker, one] = [recursion.trackerOf(law), arithmetic.of(1)];
  return indices(schedule.stops)
    .filter((n) => schedule.serves(n))
    .map((n) =>
      endingAt(recursion, n, (u, due) => {
        const [gap, own] = [arithmetic.of(0), arithmetic.of(0)];
        tracker.begin(byQueue(u, due, n, one), 0, gap);
        tracker.open(schedule.stopOf(n).queue, gap);
        tracker.addUsing(u(n), own);
        return own;
      }),
    );
}

/** For each drop-off, the batches that are done by then, and were not by the one before. */
function deliveryEndings(recursion: Recursion, law: BatchLaw): Ending[] {
  const { arithmetic, schedule, system } = recursion;
  const [tracker, one] = [recursion.trackerOf(law), arithmetic.of(1)];
  const dropOffs = indices(schedule.stops).filter((n) => system.stops[n].dropOff);
  return dropOffs.flatMap((last, k) => {
    const earlier = k > 0 ? dropOffs[k - 1] : dropOffs.at(-1)! - schedule.stops;
    const visits = indices(last - earlier)
      .map((n) => earlier + 1 + n)
      .filter((n) => schedule.serves(n));
    if (visits.length === 0) return [];
    const own: Ending["own"] = (u, due) => {
      const [sooner, done] = [earlier, last].map((visit) => {
        const gap = arithmetic.of(0);
        tracker.begin(byQueue(u, due, visit, one), 0, gap);
        return gap;
      });
      return arithmetic.minus(sooner, done);
    };
    const from = Math.min(...visits.map((n) => schedule.opens(n)));
    const to = Math.max(...visits.map((n) => schedule.deadline(n)));
    return [{ clockStops: 2 * last + 2, from, to, own }];
  });
}

/** What one customer of queue i waits for of its own batch: the mates that are served before it. */
export function matesAhead(recursion: Recursion, i: number): Ending["own"] {
  const { arithmetic, system, zero } = recursion;
  const tracker = recursion.trackerOf(system.batches.law);
  return (u, due) => {
    const [gap, own] = [arithmetic.of(0), arithmetic.of(0)];
    tracker.begin(byQueue(u, due, due[i], zero), 0, gap);
    tracker.open(i, gap);
    tracker.addAhead(u(due[i]), own);
    return arithmetic.scaled(own, 1 / system.batches.meanCount[i]);
  };
}

export function termsOf(recursion: Recursion, subject: Subject): Term[] {
  const { arithmetic, schedule, system } = recursion;
  const overPhases = (endings: Ending[]): Term[] =>
    endings.map((ending) => (omega) => recursion.overPhases(ending, omega));
  switch (subject.kind) {
    case "sojourn":
      return overPhases(sojournEndings(recursion, lawOf(system, subject.batch)));
    case "delivery":
      return overPhases(deliveryEndings(recursion, lawOf(system, subject.batch)));
    case "wait": {
      const visits = schedule.stopsAt[subject.queue].filter((n) => schedule.serves(n));
      const own = matesAhead(recursion, subject.queue);
      return overPhases(visits.map((n) => endingAt(recursion, n, own)));
    }
    default:
      return spansOf(schedule, subject).map(
        ({ from, to }, _, all) =>
          (omega) =>
            arithmetic.scaled(recursion.span(from, to, omega), 1 / all.length),
      );
  }
}
