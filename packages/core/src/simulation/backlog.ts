import { enforce } from "../input/limits";

/** The batches present, in slots that are used again as batches leave. */
export class Backlog {
  size = 0;
  arrival = new Float64Array(64);
  /** Each batch's number, in order of arrival. */
  number = new Float64Array(64);
  /** Its customers not yet served. For a free slot, the next free one. */
  left = new Int32Array(64);
  private free = -1;

  open(number: number, arrival: number, customers: number): number {
    let slot = this.free;
    if (slot >= 0) this.free = this.left[slot];
    else if ((slot = this.size) === this.left.length) this.grow();
    this.size++;
    this.number[slot] = number;
    this.arrival[slot] = arrival;
    this.left[slot] = customers;
    return slot;
  }

  close(slot: number): void {
    this.size--;
    this.left[slot] = this.free;
    this.free = slot;
  }

  private grow(): void {
    const remedy = "Use a lower load or shorter switch-overs, or solve the model exactly.";
    enforce("simulatedBacklog", "The number of batches present at once", this.size, remedy);
    const widened = <T extends Float64Array | Int32Array>(from: T, to: T): T => (to.set(from), to);
    this.arrival = widened(this.arrival, new Float64Array(2 * this.size));
    this.number = widened(this.number, new Float64Array(2 * this.size));
    this.left = widened(this.left, new Int32Array(2 * this.size));
  }
}
