import { checkOptions, checkPositive } from "../input/checks";
import { reject } from "../input/errors";
import { limits } from "../input/limits";
import { withLoad } from "../model/edit";
import type { AnyModel } from "../model/model";
import { compile, type Compiled, isExact, revise } from "../model/system";
import { type Interval, withInterval } from "../simulation/interval";
import { formatCell, formatPercent, type Report, reportable } from "../text/report";
import type { Measure } from "../input/measure";
import { SAMPLING_OPTIONS, samplingNotes, samplingOf, type SamplingOptions } from "./judge";
import { type Measured, measureModel } from "./measuring";
import {
  type AnyMeasure,
  asMeasured,
  assumptionsFor,
  type Judged,
  judgedBy,
  labelOf,
  type Objective,
  OBJECTIVE_OPTIONS,
  objectiveOf,
  type ObjectiveOptions,
} from "./objective";
import { HEAVIEST, sampledLoad } from "./sampled-capacity";
import { rounded } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, followedBy, type Work } from "../work/work";
import { asRate } from "../text/units";

export interface CapacityOptions<Measures = Measure>
  extends ObjectiveOptions<Measures>, SamplingOptions, Control {
  /** The most that the measure may be. */
  target: number;
}

export interface Capacity extends Judged {
  target: number;
  /** The highest rate of batches that meets the target. */
  arrivalRate: number;
  load: number;
  /** The measure at that rate. */
  value: number;
  /** That rate over the model's own, less one. Negative if the model misses the target. */
  headroom: number;
  /** Set for a simulated model: from the highest rate that surely meets the target, to the lowest that surely misses it. */
  arrivalRateInterval?: Interval;
  /** Likewise: whether the model's own rate lies in there. */
  tooClose?: boolean;
  warnings: string[];
  assumptions: string[];
}

interface Probe extends Measured {
  load: number;
}

const LOWEST_LOAD = 1e-9;
const USUAL_PROBES = 8;

function capacityReport(result: Capacity, notes: readonly string[]): Report {
  const { target, arrivalRate, load, headroom, warnings, assumptions } = result;
  const { arrivalRateInterval: interval, tooClose } = result;
  const loads = interval && {
    ...interval,
    low: (interval.low * load) / arrivalRate,
    high: (interval.high * load) / arrivalRate,
  };
  const rows = [
    [
      "Highest arrival rate",
      asRate(interval ? withInterval(arrivalRate, interval) : arrivalRate, result.timeUnit),
    ],
    ["Load", loads ? withInterval(load, loads) : load],
    [
      "Against the present rate",
      {
        value: headroom,
        text: tooClose
          ? "too close to call"
          : `${headroom > 0 ? "+" : ""}${formatPercent(headroom)}`,
      },
    ],
  ];
  return {
    tables: [
      { title: `${labelOf(result)} at most ${formatCell(asMeasured(target, result))}`, rows },
    ],
    warnings,
    notes: [...notes, ...assumptions],
  };
}

function outOfReach(target: number, value: number, judged: Judged): never {
  return reject(
    "target",
    `is ${target}, but even a nearly empty system gives ${formatCell(asMeasured(value, judged))}. Raise it, or shorten the times.`,
  );
}

const metEverywhere = (load: number): string =>
  `The target is met even at load ${rounded(load, 9)}, the highest tried.`;

function* exactLoad(compiled: Compiled, objective: Objective, target: number): Work<Probe> {
  const { measure } = objective;
  const highest = measure === "mean" ? 1 - 1e-8 : limits.distributionLoad;
  const width = typeof measure === "string" ? 1e-11 : 1e-7;
  let probes = 0;
  function* probe(load: number): Work<Probe> {
    const work = measureModel(revise(compiled, withLoad(compiled.model, load)), objective);
    return { load, ...(yield* followedBy(Math.max(0, USUAL_PROBES - ++probes), work)) };
  }

  // Bracket from above, since the highest load that meets the target is wanted.
  let high = yield* probe(0.9);
  let low: Probe | undefined;
  while (high.value <= target && high.load < highest) {
    [low, high] = [high, yield* probe(Math.min(highest, 1 - (1 - high.load) / 10))];
  }
  if (high.value <= target) low = high;
  for (const load of low ? [] : [0.7, 0.5, 0.3, 0.1, LOWEST_LOAD]) {
    const next = yield* probe(load);
    if (next.value <= target) low = next;
    if (low) break;
    high = next;
  }
  if (!low) outOfReach(target, high.value, judgedBy(objective, compiled.model));

  // The Illinois method, on a function that (1 − ρ) makes nearly straight.
  const excess = ({ load, value }: Probe): number => (value - target) * (1 - load);
  let [below, above, side] = [excess(low), excess(high), 0];
  for (
    let step = 0;
    step < 100 &&
    high.load - low.load > width * (1 - low.load) * high.load &&
    low.value < target * (1 - width);
    step++
  ) {
    const next: Probe = yield* probe(low.load + ((high.load - low.load) * below) / (below - above));
    if (next.value <= target) {
      [low, below, above, side] = [next, excess(next), side < 0 ? above / 2 : above, -1];
    } else [high, above, below, side] = [next, excess(next), side > 0 ? below / 2 : below, 1];
  }
  return low.load < highest ? low : { ...low, warnings: [...low.warnings, metEverywhere(highest)] };
}

export function* capacityWork(
  model: AnyModel,
  options: CapacityOptions<AnyMeasure>,
): Work<Capacity> {
  checkOptions(options, ["target", ...OBJECTIVE_OPTIONS, ...SAMPLING_OPTIONS, ...CONTROL_OPTIONS]);
  const [target, objective] = [checkPositive("target", options.target), objectiveOf(options)];
  const [compiled, sampling] = [compile(model), samplingOf(options)];
  const { system } = compiled;
  const rateAt = (load: number): number => (system.servers * load) / system.work;
  const resultAt = ({ load, value, warnings }: Probe): Capacity => ({
    ...judgedBy(objective, system),
    target,
    arrivalRate: rateAt(load),
    load,
    value,
    headroom: load / system.load - 1,
    warnings: [...compiled.warnings, ...warnings],
    assumptions: assumptionsFor(compiled, objective.measure),
  });
  if (isExact(system)) {
    const result = resultAt(yield* exactLoad(compiled, objective, target));
    return reportable(result, () => capacityReport(result, []));
  }

  const { load, judgement, interval } = yield* sampledLoad(compiled, objective, sampling, target);
  if (!interval) outOfReach(target, judgement.value, judgedBy(objective, system));
  const { warning } = judgement.sampled!.interval;
  const capped = load > HEAVIEST - 0.002 ? [metEverywhere(load)] : [];
  const result = {
    ...resultAt({ load, value: judgement.value, warnings: [...judgement.warnings, ...capped] }),
    arrivalRateInterval: {
      low: rateAt(interval.low),
      high: rateAt(interval.high),
      ...(warning && { warning }),
    },
    tooClose: interval.low < system.load && system.load < interval.high,
    assumptions: compiled.assumptions,
  };
  return reportable(result, () => capacityReport(result, samplingNotes([judgement])));
}

/**
 * The highest arrival rate that keeps a measure within a target. The measure should rise with the rate.
 * A model with no exact answer is simulated.
 *
 * @example
 * capacity(model, { target: 1200, measure: { quantile: 0.95 } }).arrivalRate;
 */
export function capacity(model: AnyModel, options: CapacityOptions<AnyMeasure>): Capacity {
  return finish(capacityWork(model, options), options);
}
