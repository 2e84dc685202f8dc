// Measurements that would cost every run too much time or memory. When one is first asked for, the
// run is repeated from its seed with a probe that takes it. See docs/methods.md#simulation.
import { reject } from "../input/errors";
import { policyName } from "../model/policies/custom";
import type { Sparse } from "../model/batches/by-queue";
import { addCount } from "../model/batches/patterns";
import type { System } from "../model/system";
import { sum, tabulate } from "../numerics/arrays";
import { finish } from "../work/work";
import { emptyHistogram, type Histogram, tally } from "./histogram";
import {
  emptyTally,
  type Probe,
  replicate,
  type Replication,
  type Section,
  type Tally,
  tallyBatch,
} from "./replication";

const known = new WeakMap<Replication, Map<string, unknown[]>>();

/** For each of `sections`, what a probe gathers into a fresh `empty()`. It is kept under `key`. */
function rerun<Found>(
  system: System,
  sections: readonly Section[],
  key: string,
  empty: () => Found,
  probe: (found: Found[]) => Probe,
): Found[] {
  return sections.map(({ replication, index, sojourn }) => {
    const kept = known.get(replication) ?? new Map<string, unknown[]>();
    known.set(replication, kept);
    if (!kept.has(key)) {
      const found = tabulate(replication.sections, empty);
      const again = finish(replicate(system, replication, probe(found)));
      if (system.policy && again[index].sojourn.sums[0] !== sojourn.sums[0]) {
        reject(
          "policy",
          `${policyName(system.policy)} did not do the same when the run was repeated from its seed, which measuring this needs. Use view.random and not Math.random, and let it read no variable that has changed since.`,
        );
      }
      kept.set(key, found);
    }
    return kept.get(key)![index] as Found;
  });
}

/** One rerun takes the waits at this many neighbouring queues. */
const QUEUES_AT_ONCE = 16;

/** The waits at a queue, of any class or of one. */
export function waitsAt(
  system: System,
  sections: readonly Section[],
  queue: number,
  classIndex?: number,
): Histogram[] {
  const first = queue - (queue % QUEUES_AT_ONCE);
  const empty = (): Histogram[] =>
    tabulate(QUEUES_AT_ONCE, () => emptyHistogram(system.work + system.cycle));
  const all = rerun(
    system,
    sections,
    `waits ${first} ${classIndex}`,
    empty,
    (found) => (sectionOf) => ({
      served(i, batch, wait, _, own) {
        const histogram =
          (classIndex ?? own) === own ? found[sectionOf(batch)]?.[i - first] : undefined;
        if (histogram) tally(histogram, wait);
      },
    }),
  );
  return all.map((histograms) => histograms[queue - first]);
}

/** The times of the batches that have just these `counts`, of any class or of one. */
export function timesOf(
  system: System,
  sections: readonly Section[],
  counts: Sparse,
  classIndex?: number,
): Tally[] {
  const key = counts.join();
  return rerun(
    system,
    sections,
    `batch ${key} ${classIndex}`,
    () => emptyTally(system, {}),
    (found) => (sectionOf) => {
      const present = new Set<number>();
      return {
        accepted(batch, arrival) {
          if (
            (classIndex ?? arrival.class) !== arrival.class ||
            arrival.counts.length < counts.length
          ) {
            return;
          }
          const merged: number[] = [];
          for (let at = 0; at < arrival.counts.length; at += 2) {
            addCount(merged, arrival.counts[at], arrival.counts[at + 1]);
          }
          if (
            merged.length === counts.length &&
            merged.every((value, at) => value === counts[at]) &&
            sectionOf(batch) >= 0
          ) {
            present.add(batch);
          }
        },
        delivered(batch, sojourn, delivery) {
          if (present.delete(batch)) tallyBatch(found[sectionOf(batch)], sojourn, delivery);
        },
      };
    },
  );
}

/** About the most numbers that `lengthsOnArrival` keeps. A long run is thinned to fit. */
const MOST_KEPT = 6e6;

/**
 * What batches find on arrival at a single server. Each is a list of queue, length found and its
 * own count there, in threes; a section's are end to end, each after its own length.
 */
export function lengthsOnArrival(system: System, sections: readonly Section[]): number[][] {
  const numbers = 1 + 3 * sum(system.batches.chanceOfUse);
  const every = Math.ceil((numbers * sum(sections.map(({ batches }) => batches))) / MOST_KEPT);
  return rerun(
    system,
    sections,
    "lengths on arrival",
    (): number[] => [],
    (found) => (sectionOf) => {
      // By queue: its length, and when the service under way there ends.
      const lengths = new Int32Array(system.size);
      const ends = new Float64Array(system.size).fill(Infinity);
      const arrived = new Map<number, number>();
      const endService = (queue: number, until: number): void => {
        if (ends[queue] > until || ends[queue] === Infinity) return;
        lengths[queue]--;
        ends[queue] = Infinity;
      };
      return {
        accepted(batch, { counts }, time) {
          arrived.set(batch, time);
          const merged: number[] = [];
          for (let at = 0; at < counts.length; at += 2) {
            addCount(merged, counts[at], counts[at + 1]);
          }
          const kept = batch % every === 0 ? found[sectionOf(batch)] : undefined;
          kept?.push(3 * (merged.length / 2));
          for (let at = 0; at < merged.length; at += 2) {
            endService(merged[at], time);
            kept?.push(merged[at], lengths[merged[at]], merged[at + 1]);
            lengths[merged[at]] += merged[at + 1];
          }
        },
        served(queue, batch, wait, service) {
          endService(queue, Infinity);
          ends[queue] = arrived.get(batch)! + wait + service;
        },
        delivered: (batch) => void arrived.delete(batch),
      };
    },
  );
}

/** By queue and then by length, from 1: the time for which it had that length, summed over the servers. */
export function lengthTimes(system: System, sections: readonly Section[]): number[][][] {
  const { size, servers } = system;
  if (system.week || system.dispatch === "pool") {
    reject(
      system.week ? "roster" : "dispatch",
      `is ${system.week ? "given" : '"pool"'}, so batches wait in a line that is no server's own, and a queue's length has only a mean. Ask for the waits instead.`,
    );
  }
  return rerun(
    system,
    sections,
    "lengths",
    () => tabulate(size, (): number[] => []),
    (found) => (sectionOf) => {
      // By server and queue: its length, since when, and when the service under way there ends.
      const lengths = new Int32Array(servers * size);
      const since = new Float64Array(servers * size);
      const ends = new Float64Array(servers * size).fill(Infinity);
      const present = new Map<number, { time: number; server: number }>();
      let section = -1;
      function change(at: number, time: number, by: number): void {
        const times = found[section]?.[at % size];
        if (times && lengths[at] > 0) {
          times[lengths[at]] = (times[lengths[at]] ?? 0) + Math.max(0, time - since[at]);
        }
        since[at] = time;
        lengths[at] += by;
      }
      function endService(at: number, until: number): void {
        if (ends[at] > until || ends[at] === Infinity) return;
        change(at, ends[at], -1);
        ends[at] = Infinity;
      }
      function moveOn(at: number, time: number, by: number): void {
        endService(at, time);
        change(at, time, by);
      }
      return {
        accepted(batch, { counts }, time, server) {
          if (sectionOf(batch) !== section) lengths.forEach((_, at) => moveOn(at, time, 0));
          section = sectionOf(batch);
          present.set(batch, { time, server });
          for (let k = 0; k < counts.length; k += 2) {
            moveOn(server * size + counts[k], time, counts[k + 1]);
          }
        },
        served(queue, batch, wait, service) {
          const { time, server } = present.get(batch)!;
          endService(server * size + queue, Infinity);
          ends[server * size + queue] = time + wait + service;
        },
        delivered: (batch) => void present.delete(batch),
      };
    },
  );
}
