import type { System } from "../model/system";
import { indices, sum, tabulate } from "../numerics/arrays";
import { stage, type Work } from "../work/work";
import { switchoversPerBatch } from "./effort";
import { emptyHistogram, type Histogram, tally } from "./histogram";
import { randomStream } from "./random";
import { type Recorder, Server } from "./server";

/** One independent run. */
export interface Replication {
  seed: number;
  stream: number;
  /** Batches that are simulated first and not measured. */
  warmup: number;
  batches: number;
  sections: number;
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

/** Steps between looks at whether the run is over, and pieces of progress shown. */
const [STRIDE, MOST_PIECES] = [2048, 100_000];

/** Files each measurement under the section its batch arrived in, however late it finishes. */
class Sections implements Recorder {
  readonly sections: Section[];
  nextMark: number;
  /** Batches that have left, and the measured ones among them. */
  departed = 0;
  private done = 0;
  private marks = 0;
  private readonly warmup: number;
  private readonly end: number;
  private readonly perBatch: number;

  constructor(system: System, { warmup, batches, sections }: Replication) {
    this.warmup = this.nextMark = warmup;
    this.end = warmup + batches;
    this.perBatch = sections / batches;
    const empty = (): Histogram => emptyHistogram(system.work + system.cycle);
    this.sections = tabulate(sections, () => ({
      batches: 0,
      span: 0,
      sojourn: empty(),
      delivery: empty(),
      queues: new Float64Array(3 * system.size),
    }));
  }

  /** Whether every measured batch has left, and the last section's span is known. */
  get complete(): boolean {
    return this.done === this.end - this.warmup && this.marks > this.sections.length;
  }

  served(queue: number, batch: number, wait: number, service: number): void {
    if (batch < this.warmup || batch >= this.end) return;
    const { queues } = this.sectionOf(batch);
    queues[3 * queue]++;
    queues[3 * queue + 1] += wait;
    queues[3 * queue + 2] += service;
  }

  delivered(batch: number, sojourn: number, delivery: number): void {
    this.departed++;
    if (batch < this.warmup || batch >= this.end) return;
    const section = this.sectionOf(batch);
    section.batches++;
    tally(section.sojourn, sojourn);
    tally(section.delivery, delivery);
    this.done++;
  }

  mark(time: number): void {
    const { sections } = this;
    if (this.marks > 0) sections[this.marks - 1].span += time;
    if (this.marks < sections.length) sections[this.marks].span -= time;
    this.marks++;
    this.nextMark =
      this.marks > sections.length ? -1 : this.warmup + Math.ceil(this.marks / this.perBatch - 0.5);
  }

  private sectionOf(batch: number): Section {
    return this.sections[((batch - this.warmup + 0.5) * this.perBatch) | 0];
  }
}

/** Runs one replication. Arrivals go on until the last measured batch has left, so none is cut short. */
export function* replicate(system: System, replication: Replication): Work<Section[]> {
  const { seed, stream } = replication;
  const batches = replication.warmup + replication.batches;
  const record = new Sections(system, replication);
  const server = new Server(system, randomStream(seed, stream), record);
  const pieces = Math.min(
    MOST_PIECES,
    Math.ceil((batches * (sum(system.batches.meanCount) + switchoversPerBatch(system))) / 50_000),
  );
  yield* stage({
    name: "Simulating",
    inputs: indices(pieces),
    run(piece) {
      const last = piece === pieces - 1;
      while (last ? !record.complete : record.departed < ((piece + 1) * batches) / pieces) {
        server.advance(STRIDE);
      }
    },
  });
  return record.sections;
}
