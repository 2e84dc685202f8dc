// See docs/methods.md#batch-times-and-waits.
import type { Batches } from "../model/batches";
import type { Schedule } from "../model/schedule";
import type { Value } from "../numerics/arithmetic";
import { indices, tabulate } from "../numerics/arrays";
import { boundariesOf, byQueue, type Ending, type Recursion, type TermValue } from "./recursion";
import { notOvertaken } from "./last-service";
import { batchesFor, spansOf, type Subject, waitingAt } from "../model/subject";
import { followerOf, gapsAlong, type Point, type Walk } from "./walk";

/** A subject's transform is the sum of its terms. */
export interface Term {
  at(omega: Value, withKinks?: boolean): TermValue;
  /** For each of its parts, the intervals from ≤ t < to whose switch-overs are in it as factors. */
  spans: { from: number; to: number }[];
}

/** The arrivals that slot n serves. */
function endingAt({ schedule }: Recursion, n: number, own: Ending["own"]): Ending {
  return {
    endsAt: 2 * schedule.visitOf(n),
    from: schedule.opens(n),
    to: schedule.deadline(n),
    slot: n,
    own,
  };
}

/** own = E[z^K], over the batches that are done by the slot `last` and not by the slot `earlier`. */
function doneBetween(
  { arithmetic }: Recursion,
  gapsAt: Walk["gapsAlong"],
  earlier: number,
  last: number,
): Ending["own"] {
  const one = arithmetic.of(1);
  return (u, dues) => {
    const [sooner, done] = [earlier, last].map((slot) =>
      gapsAt(dues.map((due) => byQueue(u, due, slot, one))),
    );
    return sooner.map((gap, j) => arithmetic.minus(gap, done[j]));
  };
}

/** The slots from ≤ n < to that serve any customer of `batches`. */
function slotsServing(
  schedule: Schedule,
  { meanCount }: Batches,
  from: number,
  to: number,
): number[] {
  return tabulate(to - from, (k) => from + k).filter(
    (n) => schedule.serves(n) && meanCount[schedule.queueOf(n)] > 0,
  );
}

/** For each slot, the batches whose last customer it serves. */
function sojournEndings(recursion: Recursion, batches: Batches): Ending[] {
  const { schedule } = recursion;
  const gapsAt = recursion.gapsOf(batches.law);
  return slotsServing(schedule, batches, 0, schedule.slots).map((n) =>
    endingAt(recursion, n, notOvertaken(recursion, n, doneBetween(recursion, gapsAt, n - 1, n))),
  );
}

/** For each drop-off, the batches that are done by then, and were not by the one before. */
function deliveryEndings(recursion: Recursion, batches: Batches): Ending[] {
  const { schedule, system } = recursion;
  const gapsAt = recursion.gapsOf(batches.law);
  const dropOffs = indices(schedule.stops).filter((n) => system.stops[n].dropOff);
  return dropOffs.flatMap((last, k) => {
    const earlier = k > 0 ? dropOffs[k - 1] : dropOffs.at(-1)! - schedule.stops;
    const [first, beyond] = [earlier, last].map((visit) => schedule.firstSlot(visit + 1));
    const slots = slotsServing(schedule, batches, first, beyond);
    if (slots.length === 0) return [];
    const own = doneBetween(recursion, gapsAt, first - 1, beyond - 1);
    const from = Math.min(...slots.map((n) => schedule.opens(n)));
    const to = Math.max(...slots.map((n) => schedule.deadline(n)));
    return [{ endsAt: 2 * last + 2, from, to, own }];
  });
}

/** `own` for a wait: `share` times the PGF of the batch mates served before a tagged customer of queue i. */
export function matesAhead(
  recursion: Recursion,
  { law, meanCount }: Batches,
  i: number,
  share: number,
): (u: Point, dues: readonly (readonly number[])[]) => Value[] {
  const { arithmetic, setup, zero } = recursion;
  const tracker = law.tracker(arithmetic, setup.groups);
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
        return arithmetic.scaled(own, share / meanCount[i]);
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
      return overPhases(sojournEndings(recursion, batchesFor(system, subject)));
    case "delivery":
      return overPhases(deliveryEndings(recursion, batchesFor(system, subject)));
    case "wait":
      return overPhases(
        waitingAt(system, subject).flatMap(({ queue, share }) => {
          const own = matesAhead(recursion, batchesFor(system, subject), queue, share);
          const slots = schedule.slotsAt[queue].filter((n) => schedule.serves(n));
          return slots.map((n) => endingAt(recursion, n, own));
        }),
      );
    default:
      return spansOf(system, schedule, subject).map((span, _, all) => ({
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
