import type { Sparse } from "../model/batches/by-queue";
import { Fifo } from "./fifo";

/** Lets at most `capacity` batches be in progress, and keeps the rest waiting in order. */
export class Cart {
  /** For each waiting batch, its entry, the length of its counts, and those counts. */
  private waiting = new Fifo();
  private places: number;

  constructor(
    private readonly capacity: number,
    private readonly start: (entry: number, counts: Sparse) => void,
  ) {
    this.places = capacity;
  }

  /** Forgets all but `count` batches that are in progress. */
  keepOnly(count: number): void {
    this.waiting = new Fifo();
    this.places = this.capacity - count;
  }

  offer(entry: number, counts: Sparse): void {
    if (this.places > 0) {
      this.places--;
      return this.start(entry, counts);
    }
    this.waiting.add(entry);
    this.waiting.add(counts.length);
    for (const value of counts) this.waiting.add(value);
  }

  freePlace(): void {
    const { waiting } = this;
    if (waiting.length === 0) return void this.places++;
    const entry = waiting.take() | 0;
    const counts: number[] = [];
    for (let left = waiting.take(); left > 0; left--) counts.push(waiting.take() | 0);
    this.start(entry, counts);
  }
}
