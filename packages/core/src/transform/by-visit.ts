// To first order a visit replaces the variables of all its slots by the same value. So the fixed
// point of the third-order terms can be found with one variable for each visit, which for two
// classes is an eighth of the work. See docs/methods.md#moments.
import type { Schedule } from "../model/schedule";
import { largest, tabulate } from "../numerics/arrays";
import { packed } from "../numerics/packed";

/** In how many orders a ≤ b ≤ c can be written. */
const orderings = (a: number, b: number, c: number): number =>
  a === c ? 1 : a === b || b === c ? 3 : 6;

/** Converts between variables by slot and by visit. A state is its slices' terms, end to end. */
export class ByVisit {
  /** The most visits that a horizon of slots reaches into. */
  readonly width: number;

  constructor(private readonly schedule: Schedule) {
    const { stops, horizon } = schedule;
    this.width = largest(
      tabulate(stops, (v) => schedule.visitOf(schedule.firstSlot(v) + horizon - 1) - v + 1),
    );
  }

  /** Sums a linear form's coefficients by visit. They start at slot `first`, which begins a visit. */
  form(bySlot: Float64Array, first: number): Float64Array {
    const { schedule } = this;
    const byVisit = new Float64Array(this.width);
    bySlot.forEach((x, a) => (byVisit[schedule.visitOf(first + a) - schedule.visitOf(first)] += x));
    return byVisit;
  }

  /** The state by visit that a state by slot adds up to. */
  state(bySlot: Float64Array): Float64Array {
    const byVisit = new Float64Array(packed(0, 0, this.width));
    this.pair((at, to, weight) => (byVisit[to] += weight * bySlot[at]));
    return byVisit;
  }

  /** One of the states by slot that give this state by visit. `byVisit` is overwritten with zeros. */
  anyBySlot(byVisit: Float64Array): Float64Array {
    const bySlot = new Float64Array(packed(0, 0, this.schedule.horizon));
    this.pair((at, to, weight) => {
      bySlot[at] = byVisit[to] / weight;
      byVisit[to] = 0;
    });
    return bySlot;
  }

  /** Gives each term's index by slot and by visit, and how many times it counts there. */
  private pair(use: (at: number, to: number, weight: number) => void): void {
    const { schedule, width } = this;
    const { horizon } = schedule;
    const visit = tabulate(horizon, (n) => schedule.visitOf(n));
    for (let a = 0, at = 0; a < horizon; a++) {
      const v = visit[a];
      const start = packed(0, 0, width) - packed(0, 0, width - v);
      for (let c = a; c < horizon; c++) {
        for (let b = a; b <= c; b++) {
          const weight = orderings(a, b, c) / orderings(v, visit[b], visit[c]);
          use(at++, start + packed(visit[b] - v, visit[c] - v), weight);
        }
      }
    }
  }
}
