import { ComputationError, InputError } from "../input/errors";
import { type BatchTime } from "../input/measure";
import { type AnyBatch, compileBatches } from "../model/batches";
import { withArrivalRate, without } from "../model/edit";
import type { AnyModel } from "../model/model";
import { type Compiled, isExact, revise } from "../model/system";
import { byClass, countsByName, spreadBatchesOf } from "../model/batches/patterns";
import type { Interval } from "../simulation/interval";
import { sampleWork } from "../simulation/simulate";
import type { TimeEstimates } from "../simulation/time-estimates";
import type { ExactDistribution } from "../distribution/exact";
import type { Estimate } from "../distribution/point";
import { ExactSolution } from "../solve/solve";
import type { Work } from "../work/work";
import type { OrderStream } from "./order-stream";

/** What was asked of one time. An exact value has an `error` estimate, and an estimate an `interval`. */
export interface TimeSummary {
  readonly mean: number;
  readonly meanInterval?: Interval;
  readonly quantiles?: { probability: number; time: number; interval?: Interval; error?: number }[];
  readonly within?: { target: number; share: number; interval?: Interval; error?: number };
}

/** The same orders as a steady Poisson stream, at their average rate. */
export interface SteadyState extends Readonly<Record<BatchTime, TimeSummary>> {
  readonly method: "exact" | "simulated";
  /** Left out of JSON. */
  readonly model: AnyModel;
}

export interface Asked {
  quantiles?: readonly number[];
  target?: number;
  seed: number;
}

/** Past this many kinds of order, one spread batch stands in for them. */
const MOST_KINDS = 100_000;
/** The accuracy asked of the steady state. A finer one is slow where constant times make kinks. */
const ROUGH = 1e-3;
const ROUGHLY = { tolerance: 1e-4, maxTerms: 400 };
/** Past this product of queues² and non-zero counts, an exact percentile takes longer than the replay. */
const LARGEST_INVERTED = 1e7;

export function askedOf(
  time: TimeEstimates,
  { quantiles, target }: Asked,
): Pick<TimeSummary, "quantiles" | "within"> {
  return {
    ...(quantiles && {
      quantiles: quantiles.map((probability) => {
        const { value, interval } = time.measure({ quantile: probability });
        return { probability, time: value, interval };
      }),
    }),
    ...(target !== undefined && {
      within: { target, share: time.cdf(target), interval: time.cdfBounds(target) },
    }),
  };
}

function* exactSummary(
  time: ExactDistribution,
  { quantiles, target }: Asked,
  warnings: string[],
): Work<TimeSummary> {
  function* inverted(
    kind: "quantile" | "cdf",
    at: readonly number[],
  ): ReturnType<typeof time.estimateWork> {
    const estimates = yield* time.estimateWork(kind, at, ROUGHLY);
    const rough = ({ value, error }: Estimate): boolean =>
      !(error <= ROUGH * (kind === "cdf" ? 1 : value));
    if (estimates.some(rough)) {
      warnings.push(
        `In the steady state, constant times leave a ${kind === "cdf" ? "share" : "percentile"} of the ${time.name.toLowerCase()} known only to the digits shown.`,
      );
    }
    return estimates;
  }
  try {
    const times = quantiles && (yield* inverted("quantile", quantiles));
    const [share] = target === undefined ? [] : yield* inverted("cdf", [target]);
    return {
      mean: time.mean,
      ...(times && {
        quantiles: times.map(({ value, error }, k) => ({
          probability: quantiles[k],
          time: value,
          error,
        })),
      }),
      ...(share && { within: { target: target!, share: share.value, error: share.error } }),
    };
  } catch (error) {
    if (!(error instanceof InputError || error instanceof ComputationError)) throw error;
    warnings.push(`Of the steady state, only the means are known: ${error.message}`);
    return { mean: time.mean };
  }
}

function batchesOf(
  { kinds, frequencies, queues, kindOf, classes, classOf }: OrderStream,
  notes: string[],
): AnyBatch[] {
  const labelOf = (index: number): { class?: string } =>
    index in classes ? { class: classes[index] } : {};
  if (kinds.length <= MOST_KINDS) {
    return kinds.map((counts, k) => ({
      ...labelOf(classOf[k]),
      probability: frequencies[k] / kindOf.length,
      counts: countsByName(counts, queues),
    }));
  }
  notes.push(
    "There are so many kinds of order that the steady state has one spread batch in their place.",
  );
  return byClass(
    kinds.map((counts, k) => ({ counts, orders: frequencies[k], ...labelOf(classOf[k]) })),
    (patterns) => spreadBatchesOf(patterns, queues),
  );
}

/** Null, with a warning, where there is none. */
export function* steadyStateOf(
  given: Compiled,
  stream: OrderStream,
  asked: Asked,
  { warnings, notes }: { warnings: string[]; notes: string[] },
): Work<SteadyState | null> {
  const batches = batchesOf(stream, notes);
  const model = withArrivalRate({ ...without(given.model, "arrivals"), batches }, stream.rate!);
  const parts = { ...given.system, batches: compileBatches(batches, given.system.indexOf) };
  try {
    const compiled = revise({ ...given, system: parts, warnings: [] }, model);
    const {
      size,
      batches: { law },
    } = compiled.system;
    const solution = isExact(compiled.system) ? new ExactSolution(compiled) : undefined;
    const onlyMeans = !asked.quantiles && asked.target === undefined;
    const inverted = solution && (onlyMeans || size ** 2 * law.entries <= LARGEST_INVERTED);
    const run = inverted ? undefined : yield* sampleWork(compiled, { seed: asked.seed });
    if (solution && run) {
      notes.push(
        "For orders of so many kinds, only the steady state's means are exact. The rest is simulated.",
      );
    }
    function* summary(of: BatchTime): Work<TimeSummary> {
      if (!run) return yield* exactSummary(solution![of], asked, warnings);
      const time = run.simulation[of] as TimeEstimates;
      const { mean, meanInterval } = time;
      return {
        ...(solution ? { mean: solution[of].mean } : { mean, meanInterval }),
        ...askedOf(time, asked),
      };
    }
    const method = solution ? "exact" : "simulated";
    const state = {
      method,
      sojourn: yield* summary("sojourn"),
      delivery: yield* summary("delivery"),
    };
    return Object.defineProperty(state, "model", { value: model }) as SteadyState;
  } catch (error) {
    if (!(error instanceof InputError || error instanceof ComputationError)) throw error;
    warnings.push(
      `At these orders' average rate there is no steady state to compare with: ${error.message}`,
    );
    return null;
  }
}
