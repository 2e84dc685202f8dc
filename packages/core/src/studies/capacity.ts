import { checkOptions, checkPositive } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { limits } from "../input/limits";
import type { Measure } from "../input/measure";
import { withLoad } from "../model/edit";
import type { AnyModel, ModelInput } from "../model/model";
import type { PolicyOptions } from "../model/policies/policy";
import { assemble, type Draft, draftOf, compile, isExact } from "../model/system";
import { hoursNotes, loadOf } from "../replay/order-stream";
import { doubted, type Interval, withInterval } from "../simulation/interval";
import { formatCell, formatPercent, type Report, reportable } from "../text/report";
import { asRate, unitOf } from "../text/units";
import { rounded } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, followedBy, type Work } from "../work/work";
import type { Bracket } from "./boundary";
import { type LoadTrial, type Probe, searchEstimates, searchExactly, WIDTH } from "./highest-load";
import { assumptionsFor, type Judgement, judgeEdit, judgeEnough, samplingNotes } from "./judge";
import {
  type AnyMeasure,
  asMeasured,
  type Judged,
  judgedBy,
  labelOf,
  OBJECTIVE_OPTIONS,
  objectiveOf,
  type ObjectiveOptions,
} from "./objective";
import { isFlagged } from "./ranking";
import { judgeRescaled } from "./rescaled-orders";
import { REPLAYING_OPTIONS, type ReplayingOptions, type Sampling, samplingOf } from "./sampling";

export interface CapacityOptions<Measures = Measure>
  extends ObjectiveOptions<Measures>, ReplayingOptions, PolicyOptions, Control {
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
  /** That rate over the present one, less one. Negative if the target is missed at present. */
  headroom: number;
  /** Set unless it is exact: from the highest rate that surely meets the target, to the lowest that surely misses it. */
  arrivalRateInterval?: Interval;
  /** Likewise: whether the present rate lies in that interval. */
  tooClose?: boolean;
  warnings: string[];
  assumptions: string[];
}

/** The highest loads that are tried. */
const HEAVIEST = { exactMean: 1 - 1e-8, exact: limits.distributionLoad, estimated: 0.999 };

/** The most orders that a replication may hold once they are copied. */
const MOST_ORDERS = 1e6;

const RESCALED =
  "The same days are replayed with a random sample of their orders, or with copies of them at nearby times. Intervals are at 95%.";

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
      asRate(interval ? withInterval(arrivalRate, interval) : arrivalRate, result),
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

/** The present load, and the arrival rate that a load stands for. */
function trafficOf(
  { system: parts }: Draft,
  { stream }: Sampling,
): { present: number; rateAt(load: number): number } {
  if (!stream) {
    const { load, servers, work } = assemble(parts);
    return { present: load, rateAt: (at) => (servers * at) / work };
  }
  const present =
    loadOf(parts, stream) ||
    reject(
      "orders",
      "all came at one moment or bring no work, so they have no rate to raise. Give orders that are spread over time.",
    );
  return { present, rateAt: (at) => (stream.rate! * at) / present };
}

/** The options of a search for what keeps a measure within a target. */
export const TARGET_OPTIONS = [
  "target",
  "policy",
  ...OBJECTIVE_OPTIONS,
  ...REPLAYING_OPTIONS,
  ...CONTROL_OPTIONS,
] as const;

export function* capacityWork(
  model: AnyModel,
  options: CapacityOptions<AnyMeasure>,
): Work<Capacity> {
  checkOptions(options, TARGET_OPTIONS);
  const target = checkPositive("target", options.target);
  const objective = objectiveOf(options);
  const draft = (options.orders === undefined ? compile : draftOf)(model, options.policy);
  const sampling = samplingOf(options, draft);
  const { stream } = sampling;
  const { present, rateAt } = trafficOf(draft, sampling);
  const judged = judgedBy(objective, { ...unitOf(stream?.dates), ...unitOf(draft.model) });
  const exact = !stream && isExact(draft.system);
  let highest =
    HEAVIEST[!exact ? "estimated" : objective.measure === "mean" ? "exactMean" : "exact"];
  // Real orders may overload the server and yet meet a target.
  if (stream) {
    highest = Math.max(
      present,
      Math.min(highest, present * Math.max(2, MOST_ORDERS / stream.clock.length)),
    );
  }
  let probesLeft = exact ? 8 : 17;
  // While the search only brackets, and is far from the target, rough values do.
  const isFar = (value: number, error: number): boolean => Math.abs(value - target) > 100 * error;
  const probe: Probe = (load, bracketing) =>
    followedBy(
      Math.max(0, --probesLeft),
      stream
        ? judgeRescaled(draft, objective, sampling, load / present)
        : bracketing && load < highest
          ? judgeEnough(draft, withLoad(draft.model, load), objective, sampling, isFar)
          : judgeEdit(draft, withLoad(draft.model, load), objective, sampling),
    );

  let [low, high]: Bracket<LoadTrial> = exact
    ? yield* searchExactly(probe, objective.measure, target, highest)
    : [undefined, undefined];
  let loads: Interval | undefined;
  // An exact value that was warned of is searched as an estimate is, within its error.
  if (!exact || ((low?.found as Judgement | undefined)?.error ?? 0) > WIDTH * target) {
    [low, high, loads] = yield* searchEstimates(
      probe,
      target,
      Math.min(highest, stream ? Infinity : HEAVIEST.estimated),
      stream && present,
    );
  }
  if (!low) {
    const { found } = high!;
    if (found instanceof InputError) throw found;
    const least = formatCell(asMeasured(found.value, judged));
    reject(
      "target",
      `is ${target}, but even a nearly empty system gives ${least}. Raise it, or shorten the times.`,
    );
  }
  const found = low.found as Judgement;
  // A warning at the boundary leaves the present rate in doubt, unless that is sound by itself.
  const atPresent = isFlagged(found) && present < low.at ? yield* probe(present) : found;
  const sure = atPresent instanceof InputError ? found : atPresent;
  const capped = low.at >= highest * (exact ? 1 : 0.998);
  const result: Capacity = {
    ...judged,
    target,
    arrivalRate: rateAt(low.at),
    load: low.at,
    value: found.value,
    headroom: low.at / present - 1,
    warnings: [
      ...draft.warnings,
      ...(stream?.warnings ?? []),
      ...found.warnings,
      ...(capped
        ? [`The target is met even at load ${rounded(low.at, 9)}, the highest tried.`]
        : []),
    ],
    assumptions: [
      ...(stream ? [RESCALED, ...hoursNotes(stream)] : []),
      ...assumptionsFor(draft, objective.measure, [found]),
    ],
    ...(loads && {
      arrivalRateInterval: doubted(
        { low: rateAt(loads.low), high: rateAt(loads.high) },
        found.sampled?.interval.warning,
      ),
      tooClose: (loads.low < present || isFlagged(sure)) && present < loads.high,
    }),
  };
  return reportable(result, () => capacityReport(result, samplingNotes([found])));
}

/**
 * The highest arrival rate that keeps a measure within a target. The measure should rise with the rate.
 *
 * @param model - It is solved if it can be, and simulated if not.
 * @param options - The `target`, and the `measure` ("mean") `of` a time ("sojourn"). With `orders`,
 * their days are replayed with fewer or more of them.
 * @throws InputError if the model or an option is invalid, or no rate meets the target.
 * @example
 * capacity(model, { target: 1200, measure: { quantile: 0.95 } }).arrivalRate;
 */
export function capacity(model: ModelInput, options: CapacityOptions<AnyMeasure>): Capacity {
  return finish(capacityWork(model as AnyModel, options), options);
}
