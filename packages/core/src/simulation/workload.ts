import type { Sparse } from "../model/batches/by-queue";
import { sum } from "../numerics/arrays";
import { Fifo } from "./fifo";

/** The service times of the customers at one server, drawn on arrival. */
export class Workload {
  /** Their sum, over those whose service has not begun. */
  total = 0;
  private customers = 0;
  private readonly times: Fifo[];

  constructor(private readonly draws: readonly (() => number)[]) {
    this.times = draws.map(() => new Fifo());
  }

  /** The time of the next customer to have come to a line. */
  next(line: number): number {
    return this.times[line].take();
  }

  /** Notes that a service of this length begins, and returns that length. */
  begin(time: number): number {
    this.total = --this.customers === 0 ? 0 : this.total - time;
    return time;
  }

  /** Keeps only the customers with these `times`, by line. `inLine` says that `next` is yet to give them. */
  keepOnly(times: readonly (readonly number[])[], inLine: boolean): void {
    this.total = sum(times.map(sum));
    this.customers = sum(times.map(({ length }) => length));
    this.times.forEach((fifo, line) => {
      while (fifo.length > 0) fifo.take();
      if (inLine) for (const time of times[line]) fifo.add(time);
    });
  }

  /** Draws the times of a batch's customers, unless they are `given`. */
  add(counts: Sparse, given?: readonly number[]): void {
    let next = 0;
    for (let at = 0; at < counts.length; at += 2) {
      const times = this.times[counts[at]];
      const draw = this.draws[counts[at]];
      for (let left = counts[at + 1]; left > 0; left--) {
        const time = given ? given[next++] : draw();
        times.add(time);
        this.total += time;
      }
      this.customers += counts[at + 1];
    }
  }
}
