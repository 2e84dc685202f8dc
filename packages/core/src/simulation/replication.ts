import { NO_CLASS } from "../model/batches/kind";
import { Overloaded } from "../model/stability";
import type { System } from "../model/system";
import { indices, sum, tabulate } from "../numerics/arrays";
import { heartbeat, stage, type Work } from "../work/work";
import { Clock } from "./clock";
import { switchoversPerBatch } from "./effort";
import { feed } from "./feed";
import { emptyHistogram, type Histogram, tally } from "./histogram";
import { separateStreams, sharedStream } from "./random";
import type { Recorder } from "./recorder";
import { crewOf, WeekTally } from "./week-tally";

/** One independent run. */
export interface Replication {
  seed: number;
  stream: number;
  /** Batches that are simulated first and not measured. */
  warmup: number;
  batches: number;
  sections: number;
  /** Whether to use common random numbers, which is slower. */
  common: boolean;
}

/** The times of some batches. */
export interface Tally {
  batches: number;
  sojourn: Histogram;
  delivery: Histogram;
}

/** An empty tally with more keys. Spreading would give tallies many shapes, and slow their use. */
export function emptyTally<More extends object>({ work, cycle }: System, more: More): Tally & More {
  const [sojourn, delivery] = [emptyHistogram(work + cycle), emptyHistogram(work + cycle)];
  return Object.assign({ batches: 0, sojourn, delivery }, more);
}

export function tallyBatch(into: Tally, sojourn: number, delivery: number): void {
  into.batches++;
  tally(into.sojourn, sojourn);
  tally(into.delivery, delivery);
}

/** The totals of a stretch of consecutive arrivals. Long stretches are nearly independent. */
export interface Section extends Tally {
  /** The run that it is a part of, and its place there. */
  replication: Replication;
  index: number;
  /** The time over which they arrived. */
  span: number;
  /** The same by class, with each queue's customers and their waits in pairs. */
  classes: (Tally & { queues: Float64Array })[];
  /** By queue: customers, their waits, and their service times, in threes. */
  queues: Float64Array;
  /** Set in the first section of a run under a roster: the whole run, by hour of the week. */
  week?: WeekTally;
}

/** The steps in a piece of work, and the most pieces. */
const [STEPS, MOST_PIECES] = [50_000, 100_000];

/** Files each measurement under the section its batch arrived in, however late it finishes. */
class Sections implements Recorder {
  readonly sections: Section[];
  /** The batch whose arrival begins the next section, or ends the last. */
  nextMark: number;
  /** The measured batches that have left. */
  private done = 0;
  private marks = 0;
  /** Deliveries not yet filed, in threes. */
  private readonly pending = new Float64Array(3 * 512);
  private filled = 0;
  /** Every section's `queues`, end to end. */
  private readonly byQueue: Float64Array;
  private readonly queues: number;
  private readonly warmup: number;
  private readonly end: number;
  private readonly perBatch: number;

  constructor(system: System, replication: Replication) {
    const { warmup, batches, sections } = replication;
    this.warmup = this.nextMark = warmup;
    this.end = warmup + batches;
    this.perBatch = sections / batches;
    this.queues = system.size;
    this.byQueue = new Float64Array(3 * system.size * sections);
    this.sections = tabulate(sections, (k) =>
      emptyTally(system, {
        replication,
        index: k,
        span: 0,
        classes: system.batches.classes.map(() =>
          emptyTally(system, {
            queues: new Float64Array(2 * system.size),
          }),
        ),
        queues: this.byQueue.subarray(3 * system.size * k, 3 * system.size * (k + 1)),
      }),
    );
  }

  /** Whether every measured batch has left, and the last section's span is known. */
  get complete(): boolean {
    return this.done === this.end - this.warmup && this.marks > this.sections.length;
  }

  served(queue: number, batch: number, wait: number, service: number, classIndex: number): void {
    if (batch < this.warmup || batch >= this.end) return;
    const { byQueue } = this;
    const at = 3 * (this.indexOf(batch) * this.queues + queue);
    byQueue[at]++;
    byQueue[at + 1] += wait;
    byQueue[at + 2] += service;
    if (classIndex === NO_CLASS) return;
    const { queues } = this.sections[this.indexOf(batch)].classes[classIndex];
    queues[2 * queue]++;
    queues[2 * queue + 1] += wait;
  }

  delivered(batch: number, sojourn: number, delivery: number, classIndex: number): void {
    if (batch < this.warmup || batch >= this.end) return;
    const { pending } = this;
    const at = this.filled;
    pending[at] = batch;
    pending[at + 1] = sojourn;
    pending[at + 2] = delivery;
    this.done++;
    if (classIndex !== NO_CLASS) {
      tallyBatch(this.sections[this.indexOf(batch)].classes[classIndex], sojourn, delivery);
    }
    if ((this.filled = at + 3) === pending.length) this.flush();
  }

  /** Files the deliveries. That is quicker for many at a time. */
  flush(): void {
    const { pending, filled } = this;
    for (let at = 0; at < filled; at += 3) {
      tallyBatch(this.sections[this.indexOf(pending[at])], pending[at + 1], pending[at + 2]);
    }
    this.filled = 0;
  }

  mark(time: number): void {
    const { sections } = this;
    if (this.marks > 0) sections[this.marks - 1].span += time;
    if (this.marks < sections.length) sections[this.marks].span -= time;
    this.marks++;
    this.nextMark =
      this.marks > sections.length
        ? Infinity
        : this.warmup + Math.ceil(this.marks / this.perBatch - 0.5);
  }

  /** The section of a batch; −1 if it is not measured. */
  readonly sectionOf = (batch: number): number =>
    batch < this.warmup || batch >= this.end ? -1 : this.indexOf(batch);

  private indexOf(batch: number): number {
    return ((batch - this.warmup + 0.5) * this.perBatch) | 0;
  }
}

/** Makes a recorder for further measurements, given the function from a batch to its section. */
export type Probe = (sectionOf: (batch: number) => number) => Partial<Recorder>;

const together = (record: Recorder, probe: Partial<Recorder>): Recorder => ({
  accepted: probe.accepted,
  busy: probe.busy,
  overtime: probe.overtime,
  served(queue, batch, wait, service, classIndex) {
    record.served(queue, batch, wait, service, classIndex);
    probe.served?.(queue, batch, wait, service, classIndex);
  },
  delivered(batch, sojourn, delivery, classIndex) {
    record.delivered(batch, sojourn, delivery, classIndex);
    probe.delivered?.(batch, sojourn, delivery, classIndex);
  },
});

/** Runs one replication. Arrivals go on until the last measured batch has left, so none is cut short. */
export function* replicate(
  system: System,
  replication: Replication,
  probe?: Probe,
): Work<Section[]> {
  const { seed, stream, common } = replication;
  const batches = replication.warmup + replication.batches;
  const record = new Sections(system, replication);
  const streams = (common ? separateStreams : sharedStream)(seed, stream);
  const sizes = { sections: replication.sections, classes: system.batches.classes.length };
  const week = system.week && !probe && new WeekTally(system.week, record.sectionOf, sizes);
  if (week) record.sections[0].week = week;
  const more = week || probe?.(record.sectionOf);
  const clock = new Clock(system, streams, more ? together(record, more) : record, {
    crew: system.week && crewOf(system.week),
  });
  const feedUntil = feed(system, streams, clock);
  const stepsEach =
    sum(system.batches.meanCount) + switchoversPerBatch(system) + system.servers - 1;
  const pieces = Math.min(MOST_PIECES, batches, Math.ceil((batches * stepsEach) / STEPS));
  const stride = Math.ceil(2048 / stepsEach);
  const goOn = (until: number): void => {
    while (record.nextMark < until) {
      feedUntil(record.nextMark + 1);
      if (week && record.nextMark === replication.warmup) week.begin(clock.now);
      record.mark(clock.now);
      if (week && record.nextMark === Infinity) week.end(clock.now);
    }
    feedUntil(until);
  };
  // An error in a stage bypasses the generator, so this one is thrown after it, where a study can catch it.
  let overloaded: Overloaded | undefined;
  yield* stage({
    name: "Simulating",
    inputs: indices(pieces),
    run(piece) {
      if (overloaded) return;
      try {
        goOn(Math.ceil(((piece + 1) * batches) / pieces));
        while (piece === pieces - 1 && !record.complete) {
          goOn(clock.arrivals + stride);
          heartbeat();
        }
      } catch (error) {
        if (!(error instanceof Overloaded)) throw error;
        overloaded = error;
      }
    },
  });
  if (overloaded) throw overloaded;
  record.flush();
  return record.sections;
}
