import { enforce } from "../input/limits";
import { indices } from "../numerics/arrays";

/** The batches present or on their way to a drop-off, in entries that are used again as batches leave. */
export class Backlog {
  size = 0;
  unfinished = 0;
  arrival = new Float64Array(64);
  /** Each batch's number, in order of arrival. */
  number = new Float64Array(64);
  /** The index of its class. */
  class = new Int32Array(64);
  /** Once it is finished, the time that took. */
  sojourn = new Float64Array(64);
  /** Its customers not yet served. For a finished batch or a free entry, the next entry in its linked list. */
  left = new Int32Array(64);
  private free = -1;
  /** The batch finished last, of those not yet dropped off. */
  private finished = -1;

  open(number: number, arrival: number, classIndex: number): number {
    let entry = this.free;
    if (entry >= 0) this.free = this.left[entry];
    else if ((entry = this.size) === this.left.length) this.grow();
    this.size++;
    this.number[entry] = number;
    this.arrival[entry] = arrival;
    this.class[entry] = classIndex;
    this.unfinished++;
    return entry;
  }

  finish(entry: number, sojourn: number): void {
    this.sojourn[entry] = sojourn;
    this.left[entry] = this.finished;
    this.finished = entry;
    this.unfinished--;
  }

  /** Frees the entry of a finished batch, which can be read until the next `open`; −1 if there is none. */
  dropOne(): number {
    const entry = this.finished;
    if (entry < 0) return entry;
    this.finished = this.left[entry];
    this.left[entry] = this.free;
    this.free = entry;
    this.size--;
    return entry;
  }

  unfinishedEntries(): number[] {
    const others = new Set<number>();
    for (const first of [this.free, this.finished]) {
      for (let entry = first; entry >= 0; entry = this.left[entry]) others.add(entry);
    }
    return indices(others.size + this.unfinished).filter((entry) => !others.has(entry));
  }

  /** Frees the entry of an unfinished batch. */
  withdraw(entry: number): void {
    this.left[entry] = this.free;
    this.free = entry;
    this.size--;
    this.unfinished--;
  }

  private grow(): void {
    const remedy = "Use a lower load or shorter switch-overs, or solve the model exactly.";
    enforce("simulatedBacklog", "The number of batches present at once", this.size, remedy);
    const widened = <T extends Float64Array | Int32Array>(from: T, to: T): T => (to.set(from), to);
    this.arrival = widened(this.arrival, new Float64Array(2 * this.size));
    this.number = widened(this.number, new Float64Array(2 * this.size));
    this.sojourn = widened(this.sojourn, new Float64Array(2 * this.size));
    this.class = widened(this.class, new Int32Array(2 * this.size));
    this.left = widened(this.left, new Int32Array(2 * this.size));
  }
}
