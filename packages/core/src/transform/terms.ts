// See docs/methods.md#batch-times-and-waits.
import type { BatchLaw } from "../model/batches/kind";
import type { Schedule } from "../model/schedule";
import type { Value } from "../numerics/arithmetic";
import { indices, tabulate } from "../numerics/arrays";
import { boundariesOf, byQueue, type Ending, type Recursion, type TermValue } from "./recursion";
import { lawOf, spansOf, type Subject } from "./subject";
import { followerOf, gapsAlong, type Walk } from "./walk";

/** A subject's transform is the sum of its terms. */
export interface Term {
  at(omega: Value, withKinks?: boolean): TermValue;
  /** For each of its parts, the intervals from ≤ t < to whose switch-overs are in it as factors. */
  spans: { from: number; to: number }[];
}

/** The arrivals that visit n serves. */
function endingAt({ schedule }: Recursion, n: number, own: Ending["own"]): Ending {
  return { endsAt: 2 * n, from: schedule.opens(n), to: schedule.deadline(n), visit: n, own };
}

/** own = E[z^K], over the batches that are done by the visit `last` and not by the visit `earlier`. */
function doneBetween(
  { arithmetic }: Recursion,
  gapsAt: Walk["gapsAlong"],
  earlier: number,
  last: number,
): Ending["own"] {
  const one = arithmetic.of(1);
  return (u, dues) => {
    const [sooner, done] = [earlier, last].map((visit) =>
      gapsAt(dues.map((due) => byQueue(u, due, visit, one))),
    );
    return sooner.map((gap, j) => arithmetic.minus(gap, done[j]));
  };
}

/** For each stop, the batches whose last customer it serves. */
function sojournEndings(recursion: Recursion, law: BatchLaw): Ending[] {
  const { schedule } = recursion;
  const gapsAt = recursion.gapsOf(law);
  return indices(schedule.stops)
    .filter((n) => schedule.serves(n))
    .map((n) => endingAt(recursion, n, doneBetween(recursion, gapsAt, n - 1, n)));
}

/** For each drop-off, the batches that are done by then, and were not by the one before. */
function deliveryEndings(recursion: Recursion, law: BatchLaw): Ending[] {
  const { schedule, system } = recursion;
  const gapsAt = recursion.gapsOf(law);
  const dropOffs = indices(schedule.stops).filter((n) => system.stops[n].dropOff);
  return dropOffs.flatMap((last, k) => {
    const earlier = k > 0 ? dropOffs[k - 1] : dropOffs.at(-1)! - schedule.stops;
    const visits = indices(last - earlier)
      .map((n) => earlier + 1 + n)
      .filter((n) => schedule.serves(n));
    if (visits.length === 0) return [];
    const own = doneBetween(recursion, gapsAt, earlier, last);
    const from = Math.min(...visits.map((n) => schedule.opens(n)));
    const to = Math.max(...visits.map((n) => schedule.deadline(n)));
    return [{ endsAt: 2 * last + 2, from, to, own }];
  });
}

/** `own` for a wait: the PGF of the batch mates served before a tagged customer of queue i. */
export function matesAhead(recursion: Recursion, i: number): Ending["own"] {
  const { arithmetic, system, setup, zero } = recursion;
  const tracker = system.batches.law.tracker(arithmetic, setup.order);
  const follower = followerOf(tracker, arithmetic);
  return (u, dues) => {
    let phase = 0;
    const points = dues.map((due) => byQueue(u, due, due[i], zero));
    return gapsAlong(points, setup.order, {
      ...follower,
      gap() {
        const own = arithmetic.of(0);
        const mate = points[phase++][i];
        tracker.open(i);
        tracker.addAhead(mate, own);
        tracker.close(mate);
        return arithmetic.scaled(own, 1 / system.batches.meanCount[i]);
      },
    });
  };
}

/** Splits `ending` into endings of at most `most` phases each. */
function divided(schedule: Schedule, ending: Ending, most: number): Ending[] {
  const boundaries = boundariesOf(schedule, ending);
  const phases = boundaries.length - 1;
  const count = Math.max(1, Math.ceil(phases / most));
  const cut = (k: number): number => boundaries[Math.round((k * phases) / count)];
  return tabulate(count, (k) => ({
    ...ending,
    from: cut(k + 1),
    to: k > 0 ? cut(k) - 1 : ending.to,
  }));
}

/** The terms of a subject's transform, each of at most `mostPhases` phases. */
export function termsOf(recursion: Recursion, subject: Subject, mostPhases = Infinity): Term[] {
  const { arithmetic, schedule, system } = recursion;
  const overPhases = (endings: Ending[]): Term[] =>
    endings
      .flatMap((ending) => divided(schedule, ending, mostPhases))
      .map((ending) => ({
        at: (omega, withKinks) => recursion.overPhases(ending, omega, withKinks),
        spans: boundariesOf(schedule, ending).map((from) => ({ from, to: ending.endsAt })),
      }));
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
      return spansOf(schedule, subject).map((span, _, all) => ({
        at(omega) {
          const total = arithmetic.scaled(
            recursion.span(span.from, span.to, omega),
            1 / all.length,
          );
          return { total, parts: [total] };
        },
        spans: [span],
      }));
  }
}
