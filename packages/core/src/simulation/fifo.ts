import { enforce } from "../input/limits";

/** Numbers, first in first out. */
export class Fifo {
  length = 0;
  /** A ring, whose size is a power of two. */
  private values = new Float64Array(8);
  private head = 0;

  add(value: number): void {
    if (this.length === this.values.length) this.grow();
    this.values[(this.head + this.length++) & (this.values.length - 1)] = value;
  }

  take(): number {
    const { values, head } = this;
    this.head = (head + 1) & (values.length - 1);
    this.length--;
    return values[head];
  }

  private grow(): void {
    const { values, head, length } = this;
    const remedy = "Use a lower load or smaller batches.";
    enforce("simulatedWaiting", "The number of customers waiting at once", length, remedy);
    this.values = new Float64Array(2 * length);
    this.values.set(values.subarray(head));
    this.values.set(values.subarray(0, head), length - head);
    this.head = 0;
  }
}
