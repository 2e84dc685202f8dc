/** The customers of one class, or of any, who wait at one queue. A batch is given by its entry in the backlog. */
export interface Line {
  readonly queue: number;
  /** Customers waiting. */
  readonly length: number;
  /** Those, and all who have been taken. */
  readonly joined: number;
  add(batch: number, count: number): void;
  /** How many are still waiting of the first `count` who joined. */
  amongFirst(count: number): number;
  /** Takes the next customer, and gives its batch. `service` then gives its service time. */
  take(): number;
  service(): number;
  /** Removes the customers of these batches, and gives the service times of those who are left. */
  withdraw(batches: ReadonlySet<number>): number[];
}

/** A line that is served first come first served, and so holds only runs of customers from one batch. */
export class RunLine implements Line {
  length = 0;
  joined = 0;
  /** A ring of (batch, customers left) pairs, whose size is a power of two. */
  private runs = new Int32Array(16);
  private head = 0;
  private tail = 0;
  /** For each customer who was withdrawn from among those waiting, how many had joined before it. */
  private withdrawn: number[] = [];

  constructor(
    readonly queue: number,
    readonly service: () => number,
  ) {}

  amongFirst(count: number): number {
    let later = this.joined - count;
    const { withdrawn } = this;
    for (let k = 0; k < withdrawn.length; k++) if (withdrawn[k] >= count) later--;
    return Math.max(0, this.length - later);
  }

  withdraw(batches: ReadonlySet<number>): number[] {
    const { joined } = this;
    const gaps = new Set(this.withdrawn);
    const places: number[] = [];
    for (let place = joined - 1; places.length < this.length; place--) {
      if (!gaps.has(place)) places.push(place);
    }
    const customers = places
      .reverse()
      .map((place) => ({ place, batch: this.take(), time: this.service() }));
    const kept = customers.filter(({ batch }) => !batches.has(batch));
    for (const { place, batch } of customers) {
      if (batches.has(batch)) gaps.add(place);
      else this.add(batch, 1);
    }
    this.joined = joined;
    this.withdrawn = [...gaps].filter((place) => place > kept[0]?.place);
    return kept.map(({ time }) => time);
  }

  add(batch: number, count: number): void {
    const { runs, tail } = this;
    runs[tail] = batch;
    runs[tail + 1] = count;
    this.length += count;
    this.joined += count;
    this.tail = (tail + 2) & (runs.length - 1);
    if (this.tail === this.head) this.grow();
  }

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
