import { enforce } from "../input/limits";

/** The batches present or on their way to a drop-off, in slots that are used again as batches leave. */
export class Backlog {
  size = 0;
  unfinished = 0;
  arrival = new Float64Array(64);
  /** Each batch's number, in order of arrival. */
  number = new Float64Array(64);
  /** Once it is finished, the time that took. */
  sojourn = new Float64Array(64);
  /** Its customers not yet served. For a finished batch or a free slot, the next slot in its linked list. */
  left = new Int32Array(64);
  private free = -1;
  /** The batch finished last, of those not yet dropped off. */
  private finished = -1;

  open(number: number, arrival: number): number {
    let slot = this.free;
    if (slot >= 0) this.free = this.left[slot];
    else if ((slot = this.size) === this.left.length) this.grow();
    this.size++;
    this.number[slot] = number;
    this.arrival[slot] = arrival;
    this.unfinished++;
    return slot;
  }

  finish(slot: number, sojourn: number): void {
    this.sojourn[slot] = sojourn;
    this.left[slot] = this.finished;
    this.finished = slot;
    this.unfinished--;
  }

  /** Frees the slot of a finished batch, which can be read until the next `open`; −1 if there is none. */
  dropOne(): number {
    const slot = this.finished;
    if (slot < 0) return slot;
    this.finished = this.left[slot];
    this.left[slot] = this.free;
    this.free = slot;
    this.size--;
    return slot;
  }

  private grow(): void {
    const remedy = "Use a lower load or shorter switch-overs, or solve the model exactly.";
    enforce("simulatedBacklog", "The number of batches present at once", this.size, remedy);
    const widened = <T extends Float64Array | Int32Array>(from: T, to: T): T => (to.set(from), to);
    this.arrival = widened(this.arrival, new Float64Array(2 * this.size));
    this.number = widened(this.number, new Float64Array(2 * this.size));
    this.sojourn = widened(this.sojourn, new Float64Array(2 * this.size));
    this.left = widened(this.left, new Int32Array(2 * this.size));
  }
}
