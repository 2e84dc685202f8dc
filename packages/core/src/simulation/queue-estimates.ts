import { checkWhole } from "../input/checks";
import { limits } from "../input/limits";
import { ofClass } from "../input/measure";
import { className } from "../model/classes";
import { whyInfinite } from "../model/heavy-tails";
import type { System } from "../model/system";
import { once, sum, tabulate } from "../numerics/arrays";
import { type Report, REPORT } from "../text/report";
import { listOf } from "../text/wording";
import { countUpTo } from "./histogram";
import {
  doubted,
  INFINITE,
  type Interval,
  ratioOf,
  shareInterval,
  type SimulatedMean,
  withInterval,
} from "./interval";
import type { Section } from "./replication";
import { lengthTimes, waitsAt } from "./reruns";
import { estimatesFrom, FEWEST_TIMES, type Run } from "./run-estimates";
import type { SimulatedSojourn, TimeEstimates } from "./time-estimates";

/** The number present at a queue at an arbitrary moment, anyone in service included. With several servers, at one. */
export interface SimulatedLength extends SimulatedMean {
  /** The share of time for which it is `count`. */
  probability(count: number): number;
  probabilityInterval(count: number): Interval;
  /** Those for 0, …, `most`. */
  probabilities(most: number): { value: number; interval: Interval }[];
}

/** The means come with the run. Anything more repeats the run once, when it is first asked for. */
export interface SimulatedQueue {
  readonly name: string;
  /** Null if no measured customer came to the queue. */
  readonly wait: SimulatedSojourn | null;
  readonly length: SimulatedLength;
}

function meanOver(
  { system, sections, doubt }: Run,
  totals: readonly number[],
  sizes: readonly number[],
): SimulatedMean {
  if (sum(totals) > 0 && whyInfinite(system, { kind: "sojourn" }, 1)) {
    return { mean: Infinity, meanInterval: INFINITE };
  }
  const { mean, meanInterval } = ratioOf(
    totals,
    sizes,
    sections.map(({ batches }) => batches),
  );
  return { mean, meanInterval: doubted(meanInterval, doubt) };
}

/** A wait whose law is measured on first use. */
class WaitEstimates implements SimulatedSojourn {
  readonly mean: number;
  readonly meanInterval: Interval;
  readonly #law: () => TimeEstimates;

  constructor({ mean, meanInterval }: SimulatedMean, law: () => TimeEstimates) {
    this.mean = mean;
    this.meanInterval = meanInterval;
    this.#law = once(law);
  }

  get variance(): number {
    return this.#law().variance;
  }

  get varianceInterval(): Interval {
    return this.#law().varianceInterval;
  }

  cdf(time: number): number {
    return this.#law().cdf(time);
  }

  cdfInterval(time: number): Interval {
    return this.#law().cdfInterval(time);
  }

  quantile(probability: number): number {
    return this.#law().quantile(probability);
  }

  quantileInterval(probability: number): Interval {
    return this.#law().quantileInterval(probability);
  }

  [REPORT](): Report {
    return this.#law()[REPORT]();
  }
}

/** The wait at a queue, of any class or of one. Null if no measured customer came. */
export function waitEstimates(
  run: Run,
  queue: number,
  classIndex?: number,
): SimulatedSojourn | null {
  const { system, sections } = run;
  const column = (k: number): number[] =>
    sections.map(({ queues, classes }) =>
      classIndex === undefined ? queues[3 * queue + k] : classes[classIndex].queues[2 * queue + k],
    );
  const customers = column(0);
  if (sum(customers) === 0) return null;
  const title = ofClass(`waiting time at ${system.names[queue]}`, className(system, classIndex));
  const few =
    sum(customers) < FEWEST_TIMES
      ? `The simulated ${title} rests on too few customers for its interval to hold. Simulate more.`
      : undefined;
  return new WaitEstimates(
    meanOver({ ...run, doubt: run.doubt ?? few }, column(1), customers),
    () => {
      const histograms = waitsAt(system, sections, queue, classIndex);
      return estimatesFrom(
        run,
        title,
        histograms,
        histograms.map((histogram) => countUpTo(histogram, Infinity)),
      );
    },
  );
}

class LengthEstimates implements SimulatedLength {
  readonly mean: number;
  readonly meanInterval: Interval;
  readonly #run: Run;
  readonly #queue: number;

  constructor(run: Run, queue: number) {
    // The area under the queue length is the sum of its customers' stays.
    const stays = run.sections.map(({ queues }) => queues[3 * queue + 1] + queues[3 * queue + 2]);
    this.#run = run;
    this.#queue = queue;
    ({ mean: this.mean, meanInterval: this.meanInterval } = meanOver(
      run,
      stays,
      run.sections.map(this.#spanOf),
    ));
  }

  probability(count: number): number {
    return this.#estimate(checkWhole("count", count, 0)).value;
  }

  probabilityInterval(count: number): Interval {
    return this.#estimate(checkWhole("count", count, 0)).interval;
  }

  probabilities(most: number): { value: number; interval: Interval }[] {
    return tabulate(checkWhole("most", most, 0, limits.queueLength) + 1, (count) =>
      this.#estimate(count),
    );
  }

  [REPORT](): Report {
    const title = `Simulated queue length at ${this.#run.system.names[this.#queue]}`;
    return { tables: [{ title, rows: [["Mean", withInterval(this.mean, this.meanInterval)]] }] };
  }

  readonly #spanOf = ({ span }: Section): number => span * this.#run.system.servers;

  #estimate(count: number): { value: number; interval: Interval } {
    const { system, sections, doubt } = this.#run;
    const spans = sections.map(this.#spanOf);
    const times = lengthTimes(system, sections).map(({ [this.#queue]: own }, k) =>
      count > 0
        ? (own[count] ?? 0)
        : Math.max(0, spans[k] - own.reduce((total, time) => total + time, 0)),
    );
    // In units of the mean time between arrivals, for the rule of three.
    const rate = sum(sections.map(({ batches }) => batches)) / sum(spans);
    const [counts, sizes] = [times, spans].map((values) => values.map((time) => time * rate));
    const { value, low, high, sound } = shareInterval(counts, sizes);
    const few = `The length ${count} came in too few separate spells for its interval to hold. Simulate more.`;
    return { value, interval: doubted({ low, high }, doubt ?? (sound ? undefined : few)) };
  }
}

export function queueEstimates(run: Run): SimulatedQueue[] {
  return run.system.names.map((name, i) => ({
    name,
    wait: waitEstimates(run, i),
    length: new LengthEstimates(run, i),
  }));
}

/** A warning about the queues that too few of `measured` batches will have used. */
export function rareQueues({ names, batches }: System, measured: number): string[] {
  const uses = batches.chanceOfUse.map((chance) => measured * chance);
  const rare = names.filter((_, i) => uses[i] > 0 && uses[i] < FEWEST_TIMES - 1e-6);
  if (rare.length === 0) return [];
  return [
    `Too few batches use ${listOf(rare, "and", 5)} for the intervals there to hold. Simulate more.`,
  ];
}
