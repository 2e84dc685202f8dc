import { runningSums } from "../numerics/arrays";
import type { Period } from "../rosters/cells";

/** Measures working time: the time in some `periods`, which are in order and do not overlap. */
export class OpenTime {
  private readonly before: number[];

  constructor(private readonly periods: readonly Period[]) {
    this.before = runningSums(periods.map(([from, to]) => to - from));
  }

  includes(time: number): boolean {
    return time < this.periods[this.latestBy(time)]?.[1];
  }

  /** Work that ends outside the periods was overtime, which counts since the last of them closed. */
  between(from: number, to: number): number {
    if (!(to < Infinity)) return to;
    // Work that ends just as a period begins belongs to the one before.
    const k = this.latestBy(to - 1e-6);
    const overtime = to - Math.max(from, this.periods[k]?.[1] ?? from);
    return this.upTo(to) - this.upTo(from) + Math.max(0, overtime);
  }

  private upTo(time: number): number {
    const k = this.latestBy(time);
    return k < 0 ? 0 : this.before[k] + Math.min(time, this.periods[k][1]) - this.periods[k][0];
  }

  /** The last period to have begun by `time`, or −1. */
  private latestBy(time: number): number {
    let low = -1;
    for (let high = this.periods.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (this.periods[middle][0] <= time) low = middle;
      else high = middle;
    }
    return low;
  }
}
