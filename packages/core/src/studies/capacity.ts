import { checkOptions, checkPositive } from "../input/checks";
import { reject } from "../input/errors";
import { limits } from "../input/limits";
import { withLoad } from "../model/edit";
import type { AnyModel } from "../model/model";
import { compile, revise } from "../model/system";
import { formatPercent, type Report, reportable } from "../text/report";
import type { Measure } from "../input/measure";
import { type Measured, measureModel } from "./measuring";
import {
  type AnyMeasure,
  assumptionsFor,
  type Judged,
  judgedBy,
  labelOf,
  OBJECTIVE_OPTIONS,
  objectiveOf,
  type ObjectiveOptions,
} from "./objective";
import { rounded } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, followedBy, type Work } from "../work/work";

export interface CapacityOptions<Measures = Measure> extends ObjectiveOptions<Measures>, Control {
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
  warnings: string[];
  assumptions: string[];
}

interface Probe extends Measured {
  load: number;
}

const LOWEST_LOAD = 1e-9;
const USUAL_PROBES = 8;

function capacityReport(result: Capacity): Report {
  const { target, arrivalRate, load, headroom, warnings, assumptions } = result;
  const rows = [
    ["Highest arrival rate", arrivalRate],
    ["Load", load],
    [
      "Against the present rate",
      { value: headroom, text: `${headroom > 0 ? "+" : ""}${formatPercent(headroom)}` },
    ],
  ];
  return {
    tables: [{ title: `${labelOf(result)} at most ${rounded(target)}`, rows }],
    warnings,
    notes: assumptions,
  };
}

export function* capacityWork(
  model: AnyModel,
  options: CapacityOptions<AnyMeasure>,
): Work<Capacity> {
  checkOptions(options, ["target", ...OBJECTIVE_OPTIONS, ...CONTROL_OPTIONS]);
  const [target, objective] = [checkPositive("target", options.target), objectiveOf(options)];
  const { measure } = objective;
  const compiled = compile(model);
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
  if (!low) {
    reject(
      "target",
      `is ${target}, but even a nearly empty system gives ${rounded(high.value)}. Raise it, or shorten the times.`,
    );
  }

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
  const { load, value } = low;
  const capped =
    load >= highest ? [`The target is met even at load ${highest}, the highest tried.`] : [];
  const result = {
    ...judgedBy(objective),
    target,
    arrivalRate: load / compiled.system.work,
    load,
    value,
    headroom: load / compiled.system.load - 1,
    warnings: [...compiled.warnings, ...low.warnings, ...capped],
    assumptions: assumptionsFor(compiled, measure),
  };
  return reportable(result, () => capacityReport(result));
}

/**
 * The highest arrival rate that keeps a measure within a target. The measure should rise with the rate.
 *
 * @example
 * capacity(model, { target: 1200, measure: { quantile: 0.95 } }).arrivalRate;
 */
export function capacity(model: AnyModel, options: CapacityOptions<AnyMeasure>): Capacity {
  return finish(capacityWork(model, options), options);
}
