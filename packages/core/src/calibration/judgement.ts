// Observed against predicted, on orders that the fit did not see.
import { percentileLabel } from "../input/measure";
import { sum } from "../numerics/arrays";
import type { Interval } from "../simulation/interval";
import type { Trying } from "../work/work";
import { type Estimate, scaled } from "./estimate";
import { byHour, bySize, type Group, observedIn, Sample } from "./groups";
import type { History } from "./history";

/** One figure of the later days, in working time. */
export interface Prediction {
  /** Such as "95th percentile", "13:00" or "2 to 3". */
  label: string;
  orders: number;
  observed: number;
  /** The mean over replays. Infinity if a replay leaves so many orders unfinished. */
  predicted: number;
  /** Where 95% of replays put it, for the chance in the durations and the doubt about the fit. */
  interval: Interval;
  /** Whether the two differ by no more than chance, or by less than would matter. */
  agrees: boolean;
}

export interface Predictions {
  percentiles: (Prediction & { probability: number })[];
  /** The median, by the hour in which orders are placed and by their number of customers. */
  hours: Prediction[];
  sizes: Prediction[];
}

const PERCENTILES = [0.1, 0.25, 0.5, 0.75, 0.9, 0.95];
const FEWEST_IN_GROUP = 20;
/** A difference matters above this share, or above the second for a tail or a group. */
const [CENTRAL, OTHER] = [0.1, 0.15];
/** It is more than chance above this many standard deviations. Some twenty figures are tested at once. */
const BEYOND_CHANCE = 4;

export const replaysFor = ({ length }: History): number =>
  Math.max(15, Math.min(60, Math.round(1e6 / length)));

export function* predictionsFor(
  history: History,
  { base, factors, draws }: Estimate,
  seed: number,
  onReplay: () => void,
): Trying<Predictions> {
  const runs: Float64Array[] = [];
  for (const [run, [pick, walk]] of draws.slice(0, replaysFor(history)).entries()) {
    const model = scaled(base, [Math.max(0.1 * factors[0], pick), Math.max(0, walk)]);
    runs.push(history.predicted(model, seed, run));
    yield onReplay();
  }
  const compared = ({ label, orders }: Group, p: number, matters: number): Prediction => {
    const [observed, ...replayed] = [history.observed, ...runs].map(
      (times) => new Sample([times], orders).percentiles([p])[0],
    );
    const predicted = sum(replayed) / replayed.length;
    // Replays vary further up than down, so their spread is taken in logarithms.
    const logs = replayed.map((time) => Math.log(time / predicted));
    const variance = sum(logs.map((value) => value ** 2)) / (logs.length - 1);
    const spread = variance < Infinity ? Math.sqrt(variance) : 0;
    const apart = Math.abs(predicted - observed);
    return {
      label,
      orders: orders.length,
      observed,
      predicted,
      interval: { low: predicted * Math.exp(-2 * spread), high: predicted * Math.exp(2 * spread) },
      agrees:
        apart <= Math.max(matters * observed, history.resolution) ||
        Math.abs(Math.log(observed / predicted)) <= BEYOND_CHANCE * spread,
    };
  };
  const orders = observedIn(history);
  return {
    percentiles: PERCENTILES.map((probability) => ({
      probability,
      ...compared(
        { label: percentileLabel(probability), orders },
        probability,
        Math.abs(probability - 0.5) < 0.3 ? CENTRAL : OTHER,
      ),
    })),
    hours: byHour(history, FEWEST_IN_GROUP).map((group) => compared(group, 0.5, OTHER)),
    sizes: bySize(history, FEWEST_IN_GROUP).map((group) => compared(group, 0.5, OTHER)),
  };
}
