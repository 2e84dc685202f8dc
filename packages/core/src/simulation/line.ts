/** The customers waiting at one queue, first come first served, as runs from the same batch. */
export class Line {
  /** Customers waiting. */
  length = 0;
  /** Those, and all who have been taken. */
  joined = 0;
  /** A ring of (batch, customers left) pairs, whose size is a power of two. */
  private runs = new Int32Array(16);
  private head = 0;
  private tail = 0;

  add(batch: number, count: number): void {
    const { runs, tail } = this;
    runs[tail] = batch;
    runs[tail + 1] = count;
    this.length += count;
    this.joined += count;
    this.tail = (tail + 2) & (runs.length - 1);
    if (this.tail === this.head) this.grow();
  }

  /** Takes the first customer, and gives its batch. */
  take(): number {
    const { runs, head } = this;
    this.length--;
    if (--runs[head + 1] === 0) this.head = (head + 2) & (runs.length - 1);
    return runs[head];
  }

  private grow(): void {
    const { runs, head } = this;
    this.runs = new Int32Array(2 * runs.length);
    this.runs.set(runs.subarray(head));
    this.runs.set(runs.subarray(0, head), runs.length - head);
    this.head = 0;
    this.tail = runs.length;
  }
}
