import { checkNumber, checkProbability } from "../input/checks";
import { trustworthy } from "../input/errors";
import type { System } from "../model/system";
import { sum } from "../numerics/arrays";
import { type Cell, type Report, REPORT } from "../text/report";
import { type BatchTime, percentileLabel, TIME_NAMES } from "../input/measure";
import { listOf } from "../text/wording";
import { warn } from "../work/work";
import { BIN_WIDTH, countUpTo, type Histogram, valueAtCount } from "./histogram";
import { around, halfWidth, type Interval } from "./interval";
import type { Section } from "./replication";

export interface SimulatedMean {
  readonly mean: number;
  readonly meanInterval: Interval;
}

/** A batch's sojourn or delivery time, as simulated. Every interval is at 95%. */
export interface SimulatedSojourn extends SimulatedMean {
  readonly variance: number;
  readonly varianceInterval: Interval;
  cdf(time: number): number;
  cdfInterval(time: number): Interval;
  /** Resolved to 0.1% of its value or better. */
  quantile(probability: number): number;
  quantileInterval(probability: number): Interval;
}

export interface SimulatedQueue {
  readonly name: string;
  /** Null if no measured customer came to the queue. */
  readonly wait: SimulatedMean | null;
  /** The time-average number present, anyone in service included. */
  readonly length: SimulatedMean;
}

/** A percentile with fewer batches than this beyond it has no interval worth the name. */
const FEWEST_BEYOND = 100;

/** A queue that fewer batches than this have used has no interval worth the name either. */
const FEWEST_USES = 100;

export function withInterval(value: number, { low, high }: Interval): Cell {
  return { value, error: Math.max(value - low, high - value), spread: true };
}

function ratio(
  sections: readonly Section[],
  total: (section: Section) => number,
  size: (section: Section) => number,
): SimulatedMean {
  const [totals, sizes] = [sections.map(total), sections.map(size)];
  const mean = trustworthy(sum(totals) / sum(sizes), "simulated mean");
  return {
    mean,
    meanInterval: around(
      mean,
      halfWidth(
        totals,
        sizes,
        sections.map(({ batches }) => batches),
      ),
    ),
  };
}

export function queueEstimates({ names }: System, sections: readonly Section[]): SimulatedQueue[] {
  return names.map((name, i) => {
    const customers = ({ queues }: Section): number => queues[3 * i];
    const waits = ({ queues }: Section): number => queues[3 * i + 1];
    return {
      name,
      wait: sum(sections.map(customers)) > 0 ? ratio(sections, waits, customers) : null,
      // The area under the queue length is the sum of its customers' stays.
      length: ratio(
        sections,
        (section) => waits(section) + section.queues[3 * i + 2],
        ({ span }) => span,
      ),
    };
  });
}

/** A warning about the queues that too few of `measured` batches will have used. */
export function rareQueues({ names, batches }: System, measured: number): string[] {
  const uses = batches.chanceOfUse.map((chance) => measured * chance);
  const rare = names.filter((_, i) => uses[i] > 0 && uses[i] < FEWEST_USES - 1e-6);
  if (rare.length === 0) return [];
  return [
    `Too few batches use ${listOf(rare, "and", 5)} for the intervals there to hold. Simulate more.`,
  ];
}

export class TimeEstimates implements SimulatedSojourn {
  readonly mean: number;
  readonly meanInterval: Interval;
  readonly variance: number;
  readonly varianceInterval: Interval;
  readonly #of: BatchTime;
  readonly #histograms: readonly Histogram[];
  readonly #sizes: number[];
  /** Where a time can take one value with a chance of its own, a bin's values are not evenly spread. */
  readonly #blur: number;

  constructor({ service, cycle, work }: System, sections: readonly Section[], of: BatchTime) {
    this.#blur = service.some(({ discrete }) => discrete) && cycle < 0.1 * work ? BIN_WIDTH : 0;
    this.#of = of;
    this.#histograms = sections.map((section) => section[of]);
    this.#sizes = sections.map(({ batches }) => batches);
    const size = ({ batches }: Section): number => batches;
    const { mean, meanInterval } = ratio(sections, (section) => section[of].sums[0], size);
    const squares = (section: Section): number =>
      Math.max(
        0,
        section[of].sums[1] - 2 * mean * section[of].sums[0] + mean ** 2 * section.batches,
      );
    const spread = ratio(sections, squares, size);
    this.mean = mean;
    this.meanInterval = meanInterval;
    this.variance = spread.mean;
    this.varianceInterval = spread.meanInterval;
  }

  cdf(time: number): number {
    return sum(this.#countsUpTo(time, this.#blur)) / sum(this.#sizes);
  }

  cdfInterval(time: number): Interval {
    const [below, above] = [-this.#blur, this.#blur].map((blur) => this.#sampled(time, blur));
    return { low: below.low, high: above.high };
  }

  quantile(probability: number): number {
    for (const warning of this.shortfall(probability)) warn(warning);
    return this.#valueAt(probability);
  }

  /** Woodruff's method: the interval for the probability, carried through the inverse. */
  quantileInterval(probability: number): Interval {
    const { low, high } = this.#sampled(
      this.#valueAt(checkProbability("probability", probability)),
    );
    const half = (high - low) / 2;
    return {
      low: probability - half <= 0 ? 0 : (1 - this.#blur) * this.#valueAt(probability - half),
      high:
        probability + half >= 1 ? Infinity : (1 + this.#blur) * this.#valueAt(probability + half),
    };
  }

  /** A warning if too few batches lie beyond this percentile. */
  shortfall(probability: number): string[] {
    checkProbability("probability", probability);
    const rarer = Math.min(probability, 1 - probability);
    if (rarer * sum(this.#sizes) >= FEWEST_BEYOND - 1e-6) return [];
    const needed = Math.round(FEWEST_BEYOND / rarer).toLocaleString("en-US");
    return [
      `The ${percentileLabel(probability)} rests on too few batches. Simulate at least ${needed}.`,
    ];
  }

  [REPORT](): Report {
    const percentiles = [0.5, 0.95, 0.99].filter((p) => this.shortfall(p).length === 0);
    const rows = [
      ["Mean", withInterval(this.mean, this.meanInterval)],
      ["Variance", withInterval(this.variance, this.varianceInterval)],
      ...percentiles.map((p) => [
        percentileLabel(p),
        withInterval(this.quantile(p), this.quantileInterval(p)),
      ]),
    ];
    return {
      tables: [
        { title: `Simulated ${TIME_NAMES[this.#of].toLowerCase()}, with 95% intervals`, rows },
      ],
    };
  }

  #valueAt(probability: number): number {
    return valueAtCount(this.#histograms, probability * sum(this.#sizes));
  }

  #sampled(time: number, blur = 0): Interval {
    const [counts, total] = [this.#countsUpTo(time, blur), sum(this.#sizes)];
    // Where no batch fell on one side, the sections show no spread; the rule of three stands in.
    const half = Math.max(halfWidth(counts, this.#sizes, this.#sizes), 3 / total);
    return around(sum(counts) / total, half, 1);
  }

  #countsUpTo(time: number, blur: number): number[] {
    checkNumber("time", time, "a number", (t) => !Number.isNaN(t));
    return this.#histograms.map((histogram) => countUpTo(histogram, time * (1 + blur)));
  }
}
