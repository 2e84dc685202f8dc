import { checkNumber, checkProbability } from "../input/checks";
import { type Measure, percentileLabel } from "../input/measure";
import { sum } from "../numerics/arrays";
import { type Report, REPORT } from "../text/report";
import { rounded } from "../text/wording";
import { warn } from "../work/work";
import {
  doubted,
  INFINITE,
  type Interval,
  ratioOf,
  shareInterval,
  type SimulatedMean,
  varianceInterval,
  withInterval,
} from "./interval";
import { asTime, asVariance, type Timed } from "../text/units";

/** A batch's sojourn or delivery time, or a customer's wait, as simulated. Every interval is at 95%. */
export interface SimulatedSojourn extends SimulatedMean {
  readonly variance: number;
  readonly varianceInterval: Interval;
  /** The share of batches that took no longer than `time`. */
  cdf(time: number): number;
  /** The interval for `cdf(time)`. */
  cdfInterval(time: number): Interval;
  /** The time that the share `probability`, strictly between 0 and 1, did not exceed. It is resolved to 0.1% or better. */
  quantile(probability: number): number;
  /** The interval for `quantile(probability)`. */
  quantileInterval(probability: number): Interval;
}

/** Observed times, in groups that are nearly independent. A single group is taken as the whole population, with no interval. */
export interface Samples extends Timed {
  /** Such as "Simulated delivery time". */
  title: string;
  /** By group: how many times, their sum, and that of their squares. */
  sizes: readonly number[];
  sums: readonly number[];
  squares: readonly number[];
  /** Set where `sizes` are a matter of chance, and may be 0: the length of each group. */
  weights?: readonly number[];
  countsUpTo(time: number): number[];
  /** The time that `count` of them do not exceed. */
  valueAt(count: number): number;
  /** The share by which a time may be misplaced. */
  blur: number;
  /** The fewest times beyond a percentile, and in all for a variance, that give a reliable interval. */
  fewestBeyond: number;
  fewestForVariance: number;
  /** The least order of a moment that is infinite, if the mean or the variance is. A run cannot show that. */
  infiniteFrom?: number;
  /** Set if no interval can be trusted. */
  doubt?: string;
  /** The sentence that tells the user how to get more samples. */
  more: string;
}

/** A measure's estimate. */
export interface Sampled {
  value: number;
  interval: Interval;
  /** Each group's own estimate. Differences between these compare two runs with common random numbers. */
  byGroup: number[];
}

export class TimeEstimates implements SimulatedSojourn {
  readonly mean: number;
  readonly meanInterval: Interval;
  readonly variance: number;
  readonly varianceInterval: Interval;
  readonly #samples: Samples;
  readonly #total: number;
  readonly #deviations: number[];

  constructor(samples: Samples) {
    const { sizes, weights, sums, squares, doubt, more, title } = (this.#samples = samples);
    const { mean, meanInterval } = ratioOf(sums, sizes, weights);
    this.#total = sum(sizes);
    this.#deviations = squares.map((own, k) =>
      Math.max(0, own - 2 * mean * sums[k] + mean ** 2 * sizes[k]),
    );
    const spread = ratioOf(this.#deviations, sizes, weights);
    const { sound, ...bounds } = varianceInterval(
      spread.mean,
      spread.meanInterval.high - spread.mean,
    );
    const unsettled = !sound || this.#total < samples.fewestForVariance;
    const few = `The variance of the ${title.toLowerCase()} rests on too few long times for its interval to hold. ${more}`;
    const { infiniteFrom = 3 } = samples;
    this.mean = infiniteFrom > 1 ? mean : Infinity;
    this.meanInterval = infiniteFrom > 1 ? doubted(meanInterval, doubt) : INFINITE;
    this.variance = infiniteFrom > 2 ? spread.mean : Infinity;
    this.varianceInterval =
      infiniteFrom > 2 ? doubted(bounds, doubt ?? (unsettled ? few : undefined)) : INFINITE;
  }

  cdf(time: number): number {
    return sum(this.#countsUpTo(time, this.#samples.blur)) / this.#total;
  }

  cdfInterval(time: number): Interval {
    return this.#told(this.cdfBounds(time));
  }

  quantile(probability: number): number {
    for (const warning of this.shortfall(probability)) warn(warning);
    return this.#valueAt(probability);
  }

  quantileInterval(probability: number): Interval {
    return this.#told(this.quantileBounds(probability));
  }

  /** `cdfInterval`, without printing its warning. */
  cdfBounds(time: number): Interval {
    const { blur, doubt, more } = this.#samples;
    const [below, above] = [-blur, blur].map((shift) => this.#share(time, shift));
    const side = this.cdf(time) > 0.5 ? "longer" : "shorter";
    const few = `Too few batches took ${side} than ${rounded(time)}, at separate times, for the interval there to hold. ${more}`;
    return doubted({ low: below.low, high: above.high }, doubt ?? (above.sound ? undefined : few));
  }

  /** The times at which the probability's interval ends at `probability`, after Woodruff. */
  quantileBounds(probability: number): Interval {
    const { blur, doubt, more, sizes } = this.#samples;
    const value = this.#valueAt(checkProbability("probability", probability));
    if (sizes.length === 1 || value === Infinity) return { low: value, high: value };
    const here = this.#share(value);
    const half = Math.min(here.value - here.low, here.high - here.value);
    // The spread of a rare event is found again at the far end, where it is rarer still.
    const end = (side: number): number => {
      const [rare, outward] = [
        Math.min(probability, 1 - probability),
        side * (probability - 0.5) > 0,
      ];
      let step = half;
      for (let pass = 0; pass < 2 && outward && step < rare; pass++) {
        const there = this.#share(this.#valueAt(probability + side * step));
        step = Math.max(step, rare * Math.min(0.9, there.relative));
      }
      const level =
        probability +
        side * (outward ? step : Math.max(here.value - here.low, here.high - here.value));
      if (level >= 1) return Infinity;
      return level <= 0 ? 0 : (1 + side * blur) * this.#valueAt(level);
    };
    const few = `The ${percentileLabel(probability)} rests on too few separate spells for its interval to hold. ${more}`;
    // On an atom the share jumps past the probability, and its spread says nothing.
    const sound = here.sound || Math.abs(here.value - probability) > 2 * half;
    return doubted(
      { low: end(-1), high: end(1) },
      doubt ?? this.shortfall(probability)[0] ?? (sound ? undefined : few),
    );
  }

  /** A warning if too few batches lie beyond this percentile. */
  shortfall(probability: number): string[] {
    checkProbability("probability", probability);
    const { fewestBeyond } = this.#samples;
    const rarer = Math.min(probability, 1 - probability);
    if (rarer * this.#total >= fewestBeyond - 1e-6) return [];
    const needed = Math.round(fewestBeyond / rarer).toLocaleString("en-US");
    return [
      `The ${percentileLabel(probability)} rests on too few batches. Simulate at least ${needed}.`,
    ];
  }

  measure(measure: Measure): Sampled {
    const { sizes, weights, sums } = this.#samples;
    const each = (totals: readonly number[]): number[] => {
      if (!weights) return totals.map((total, k) => total / sizes[k]);
      // The ratio, linearised about its value on the whole run.
      const ratio = sum(totals) / this.#total;
      return totals.map(
        (total, k) => ratio + ((total - ratio * sizes[k]) * sizes.length) / this.#total,
      );
    };
    if (measure === "mean") {
      return { value: this.mean, interval: this.meanInterval, byGroup: each(sums) };
    }
    if (measure === "variance") {
      return {
        value: this.variance,
        interval: this.varianceInterval,
        byGroup: each(this.#deviations),
      };
    }
    const { quantile: p } = measure;
    const [value, step] = [this.#valueAt(p), Math.min(p, 1 - p) / 2];
    const slope = (this.#valueAt(p + step) - this.#valueAt(p - step)) / (2 * step);
    const centre = this.cdf(value);
    const shares = each(this.#countsUpTo(value, this.#samples.blur));
    const byGroup = shares.map((share) => value + slope * (centre - share));
    return { value, interval: this.quantileBounds(p), byGroup };
  }

  [REPORT](): Report {
    const percentiles = [0.5, 0.95, 0.99]
      .map((p) => [p, this.quantileBounds(p)] as const)
      .filter(([p, { warning }]) => warning === this.#samples.doubt && !this.shortfall(p).length);
    const unit = this.#samples.timeUnit;
    const rows = [
      ["Mean", asTime(withInterval(this.mean, this.meanInterval), unit)],
      ["Variance", asVariance(withInterval(this.variance, this.varianceInterval), unit)],
      ...percentiles.map(([p, bounds]) => [
        percentileLabel(p),
        asTime(withInterval(this.#valueAt(p), bounds), unit),
      ]),
    ];
    const { title, sizes } = this.#samples;
    const { warning } = this.varianceInterval;
    return {
      tables: [{ title: sizes.length > 1 ? `${title}, with 95% intervals` : title, rows }],
      warnings: warning ? [warning] : [],
    };
  }

  /** The doubt about a whole run is among that run's warnings already. */
  #told(interval: Interval): Interval {
    if (interval.warning && !this.#samples.doubt) warn(interval.warning);
    return interval;
  }

  #valueAt(probability: number): number {
    return this.#samples.valueAt(probability * this.#total);
  }

  #share(time: number, blur = 0): ReturnType<typeof shareInterval> {
    return shareInterval(this.#countsUpTo(time, blur), this.#samples.sizes, this.#samples.weights);
  }

  #countsUpTo(time: number, blur: number): number[] {
    checkNumber("time", time, "a number", (t) => !Number.isNaN(t));
    return this.#samples.countsUpTo(time * (1 + blur));
  }
}
