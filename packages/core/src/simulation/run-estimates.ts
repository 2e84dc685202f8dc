import { reject } from "../input/errors";
import { type BatchTime, ofClass, timeName } from "../input/measure";
import { sparseOf } from "../model/batches/by-queue";
import { type Counts, countsLabel } from "../model/batches/listed";
import { className } from "../model/classes";
import { whyInfinite } from "../model/heavy-tails";
import type { System } from "../model/system";
import { validateCounts } from "../model/validate";
import { sum } from "../numerics/arrays";
import { counted, quote } from "../text/wording";
import { shortestForVariance } from "./effort";
import { BIN_WIDTH, countUpTo, type Histogram, valueAtCount } from "./histogram";
import type { Section, Tally } from "./replication";
import { timesOf } from "./reruns";
import { TimeEstimates } from "./time-estimates";

/** The measurements of a run. */
export interface Run {
  system: System;
  sections: readonly Section[];
  /** Set if it is too short for any interval. */
  doubt?: string;
}

/** A percentile with fewer batches than this beyond it has no reliable interval, nor has a mean with fewer in all. */
export const FEWEST_TIMES = 100;

/** The estimates from one histogram for each section. `sizes` are given where they hold only some of its batches. */
export function estimatesFrom(
  { system, sections, doubt }: Run,
  title: string,
  histograms: readonly Histogram[],
  sizes?: readonly number[],
): TimeEstimates {
  const { service, cycle, work, timeUnit } = system;
  const lengths = sections.map(({ batches }) => batches);
  const count = sum(sizes ?? lengths);
  const few =
    sizes && count < FEWEST_TIMES
      ? `The simulated ${title} rests on ${counted(count, "value")}, too few for its intervals to hold. Simulate more.`
      : undefined;
  return new TimeEstimates({
    title: `Simulated ${title}`,
    timeUnit,
    sizes: sizes ?? lengths,
    weights: sizes && lengths,
    sums: histograms.map(({ sums }) => sums[0]),
    squares: histograms.map(({ sums }) => sums[1]),
    countsUpTo: (time) => histograms.map((histogram) => countUpTo(histogram, time)),
    valueAt: (rank) => valueAtCount(histograms, rank),
    // Where a time can take one value with a chance of its own, a bin's values are not evenly spread.
    blur:
      service.some(({ discrete }) => discrete) &&
      (cycle < 0.1 * work || !system.poisson || system.waitsWhenEmpty || system.policy)
        ? BIN_WIDTH
        : 0,
    fewestBeyond: FEWEST_TIMES,
    fewestForVariance: shortestForVariance(system),
    infiniteFrom: [1, 2].find((order) => whyInfinite(system, { kind: "sojourn" }, order)),
    doubt: doubt ?? few,
    more: "Simulate more.",
  });
}

function fromTallies(
  run: Run,
  title: string,
  of: BatchTime,
  tallies: readonly Tally[],
): TimeEstimates {
  const sizes = tallies === run.sections ? undefined : tallies.map(({ batches }) => batches);
  return estimatesFrom(
    run,
    title,
    tallies.map((tally) => tally[of]),
    sizes,
  );
}

/** A time of any batch, or of one class that the run has met. */
export function timeEstimates(run: Run, of: BatchTime, classIndex?: number): TimeEstimates {
  const { system, sections } = run;
  return fromTallies(
    run,
    ofClass(timeName(of, system.timeUnit).toLowerCase(), className(system, classIndex)),
    of,
    classIndex === undefined ? sections : sections.map(({ classes }) => classes[classIndex]),
  );
}

/** A time of the batches that had just these `counts`. */
export function batchEstimates(
  run: Run,
  of: BatchTime,
  counts: Counts,
  classIndex?: number,
): TimeEstimates {
  const { system, sections } = run;
  const batch = sparseOf(validateCounts(counts, system.indexOf), system.indexOf);
  const name = className(system, classIndex);
  const tallies = timesOf(system, sections, batch, classIndex);
  if (tallies.every(({ batches }) => batches === 0)) {
    reject(
      "counts",
      `is ${quote(counts)}, but no such ${ofClass("batch", name)} came in this run. Choose one that the model has, or simulate more.`,
    );
  }
  return fromTallies(
    run,
    ofClass(
      `${timeName(of, system.timeUnit).toLowerCase()} of ${countsLabel(batch, system.names)}`,
      name,
    ),
    of,
    tallies,
  );
}
