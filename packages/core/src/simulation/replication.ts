import type { System } from "../model/system";
import { indices, sum, tabulate } from "../numerics/arrays";
import { heartbeat, stage, type Work } from "../work/work";
import { Clock } from "./clock";
import { switchoversPerBatch } from "./effort";
import { feed } from "./feed";
import { emptyHistogram, type Histogram, tally } from "./histogram";
import { separateStreams, sharedStream } from "./random";
import type { Recorder } from "./server";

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

/** The totals of a stretch of consecutive arrivals. Long stretches are nearly independent. */
export interface Section {
  batches: number;
  /** The time over which they arrived. */
  span: number;
  sojourn: Histogram;
  delivery: Histogram;
  /** By queue: customers, their waits, and their service times, in threes. */
  queues: Float64Array;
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

  constructor(system: System, { warmup, batches, sections }: Replication) {
    this.warmup = this.nextMark = warmup;
    this.end = warmup + batches;
    this.perBatch = sections / batches;
    this.queues = system.size;
    this.byQueue = new Float64Array(3 * system.size * sections);
    const empty = (): Histogram => emptyHistogram(system.work + system.cycle);
    this.sections = tabulate(sections, (k) => ({
      batches: 0,
      span: 0,
      sojourn: empty(),
      delivery: empty(),
      queues: this.byQueue.subarray(3 * system.size * k, 3 * system.size * (k + 1)),
    }));
  }

  /** Whether every measured batch has left, and the last section's span is known. */
  get complete(): boolean {
    return this.done === this.end - this.warmup && this.marks > this.sections.length;
  }

  served(queue: number, batch: number, wait: number, service: number): void {
    if (batch < this.warmup || batch >= this.end) return;
    const { byQueue } = this;
    const at = 3 * (this.indexOf(batch) * this.queues + queue);
    byQueue[at]++;
    byQueue[at + 1] += wait;
    byQueue[at + 2] += service;
  }

  delivered(batch: number, sojourn: number, delivery: number): void {
    if (batch < this.warmup || batch >= this.end) return;
    const { pending } = this;
    const at = this.filled;
    pending[at] = batch;
    pending[at + 1] = sojourn;
    pending[at + 2] = delivery;
    this.done++;
    if ((this.filled = at + 3) === pending.length) this.flush();
  }

  /** Files the deliveries. That is quicker for many at a time. */
  flush(): void {
    const { pending, filled } = this;
    for (let at = 0; at < filled; at += 3) {
      const section = this.sections[this.indexOf(pending[at])];
      section.batches++;
      tally(section.sojourn, pending[at + 1]);
      tally(section.delivery, pending[at + 2]);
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

  private indexOf(batch: number): number {
    return ((batch - this.warmup + 0.5) * this.perBatch) | 0;
  }
}

/** Runs one replication. Arrivals go on until the last measured batch has left, so none is cut short. */
export function* replicate(system: System, replication: Replication): Work<Section[]> {
  const { seed, stream, common } = replication;
  const batches = replication.warmup + replication.batches;
  const record = new Sections(system, replication);
  const streams = (common ? separateStreams : sharedStream)(seed, stream);
  const clock = new Clock(system, streams, record);
  const feedUntil = feed(system, streams, clock);
  const stepsEach =
    sum(system.batches.meanCount) + switchoversPerBatch(system) + system.servers - 1;
  const pieces = Math.min(MOST_PIECES, batches, Math.ceil((batches * stepsEach) / STEPS));
  const stride = Math.ceil(2048 / stepsEach);
  const goOn = (until: number): void => {
    while (record.nextMark < until) {
      feedUntil(record.nextMark + 1);
      record.mark(clock.now);
    }
    feedUntil(until);
  };
  yield* stage({
    name: "Simulating",
    inputs: indices(pieces),
    run(piece) {
      goOn(Math.ceil(((piece + 1) * batches) / pieces));
      while (piece === pieces - 1 && !record.complete) {
        goOn(clock.arrivals + stride);
        heartbeat();
      }
    },
  });
  record.flush();
  return record.sections;
}
