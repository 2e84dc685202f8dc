import { sum } from "../numerics/arrays";
import { type Group, observedIn, Sample } from "./groups";
import type { History } from "./history";

/** Keeps a percentile among many equal times from taking all the weight. */
const LEAST_SPREAD = 0.5;

type Weights = (order: number) => number;

/** The differences between the logarithms of predicted and observed percentiles, in groups of orders. */
export class Misfit {
  readonly weights: number[];
  private readonly observed: Sample[];
  /** Added to every time, so that one near 0 cannot dominate; and the most that any counts for. */
  private readonly floor: number;
  private readonly ceiling: number;

  constructor(
    private readonly history: History,
    private readonly groups: readonly Group[],
    private readonly probabilities: readonly number[],
  ) {
    const recorded = history.asRecorded(history.observed);
    this.observed = groups.map(({ orders }) => new Sample([recorded], orders));
    const [usual] = new Sample([history.observed], observedIn(history)).percentiles([0.75]);
    this.floor = 0.02 * usual;
    this.ceiling = 1e4 * usual;
    // A percentile's variance is p(1 − p)/n over its density squared. The tenths around it give that density.
    const precisions = groups.flatMap(({ orders }, g) =>
      probabilities.map((p) => {
        const ends = [Math.max(0.01, p - 0.1), Math.min(0.99, p + 0.1)];
        const [low, high] = this.observed[g].percentiles(ends);
        const spread = Math.log((high + this.floor) / (low + this.floor)) / (ends[1] - ends[0]);
        return orders.length / (p * (1 - p) * (spread ** 2 + LEAST_SPREAD ** 2));
      }),
    );
    this.weights = precisions.map((precision) => precision / sum(precisions));
  }

  /** Gives a function from a resample, or from none, to the differences. */
  of(runs: readonly Float64Array[]): (weightOf?: Weights) => number[] {
    const { groups, probabilities, observed, floor, ceiling } = this;
    const recorded = runs.map((times, run) => this.history.asRecorded(times, run));
    const predicted = groups.map(({ orders }) => new Sample(recorded, orders));
    return (weightOf) =>
      groups.flatMap((_, g) => {
        const seen = observed[g].percentiles(probabilities, weightOf);
        return predicted[g]
          .percentiles(probabilities, weightOf)
          .map((time, k) => Math.log((Math.min(time, ceiling) + floor) / (seen[k] + floor)));
      });
  }

  mean(differences: readonly number[], power: 1 | 2): number {
    return sum(differences.map((difference, k) => this.weights[k] * difference ** power));
  }
}
