import { checkNumber, checkOptions, checkPositive } from "../input/checks";
import { reject } from "../input/errors";
import type { Measure } from "../input/measure";
import type { AnyModel, ExactDiscipline, Model, ModelInput } from "../model/model";
import { type Interval, withInterval } from "../simulation/interval";
import { type Cell, type Report, reportable } from "../text/report";
import { type AnyPolicy, type Policy } from "../model/labels";
import { quote, rounded } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, type Work } from "../work/work";
import { type Asymptotes, asymptotesOf } from "./asymptotes";
import { type Axis, axisOf, type Range } from "./axis";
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
import { answerPoints, checkDisciplines, type Point, type Study } from "./points";
import { rivalLabel, type Rivals } from "./rivals";
import { SAMPLING_OPTIONS, samplingOf, type SamplingOptions } from "./sampling";
import { asRate, type Timed, type TimeUnit, unitOf } from "../text/units";

export interface StudyOptions<Measures = Measure> extends ObjectiveOptions<Measures>, Control {
  /** By default all three, and the model as given if it is none of them. */
  disciplines?: readonly ExactDiscipline[];
}

/** Give one of the three ranges. With none, the load runs from 0.05 to 0.95. */
export interface SweepOptions<Measures = Measure> extends StudyOptions<Measures>, SamplingOptions {
  load?: Range;
  arrivalRate?: Range;
  /** The arguments of a function that builds the model. */
  over?: Range;
  /** Also gives each curve's asymptotes in light and heavy traffic, which `plotSweep` draws. False by default. */
  asymptotes?: boolean;
}

export interface Sweep<Named extends AnyPolicy = Policy, Name = Named> extends Judged {
  /** Without the points, if any, at which a cart makes every discipline unstable. */
  axis: Axis;
  /**
   * For each discipline, or each of `rivals` with its `name`, the measure at each of the axis's values: Infinity where it is unstable.
   * One that is simulated has intervals.
   */
  series: {
    name?: string;
    discipline: Named;
    values: number[];
    intervals?: (Interval | null)[];
    asymptotes?: Asymptotes;
  }[];
  best: Name[];
  /** Set if anything is simulated: where chance could explain the best one's lead. */
  tooClose?: boolean[];
  warnings: string[];
  assumptions: string[];
}

export const loadLabel = (unit?: TimeUnit): string => (unit ? "Load" : "Load ρ");
export const STUDY_OPTIONS = [...OBJECTIVE_OPTIONS, "disciplines", ...CONTROL_OPTIONS];

export function studyOf(options: StudyOptions<AnyMeasure>): Study {
  return { objective: objectiveOf(options), disciplines: checkDisciplines(options.disciplines) };
}

function sweepReport(result: Sweep<AnyPolicy, string>, notes: readonly string[]): Report {
  const { axis, series, best, tooClose, warnings, assumptions } = result;
  const cellOf = (value: number, interval?: Interval | null): Cell =>
    value === Infinity
      ? "unstable"
      : asMeasured(interval ? withInterval(value, interval) : value, result);
  const columns = [axis.label, ...series.map(rivalLabel), "Best"];
  const rows = axis.values.map((x, k) => [
    axis.isRate ? asRate(x, result) : x,
    ...series.map(({ values, intervals }) => cellOf(values[k], intervals?.[k])),
    tooClose?.[k]
      ? "too close to call"
      : rivalLabel(series.find(({ name, discipline }) => (name ?? discipline) === best[k])!),
  ]);
  return {
    tables: [{ title: labelOf(result), columns, rows }],
    warnings,
    notes: [...notes, ...assumptions],
  };
}

function pointsOf(
  subject: AnyModel | ((x: number) => AnyModel),
  options: SweepOptions<AnyMeasure>,
): [Axis, Point[]] {
  const given = (["load", "arrivalRate", "over"] as const).filter(
    (key) => options[key] !== undefined,
  );
  const stray = given.find(
    (key, k) => k > 0 || (key === "over") !== (typeof subject === "function"),
  );
  if (stray) {
    reject(
      stray,
      "cannot be swept here. Give a model with load or arrivalRate, or a function with over.",
    );
  }
  if (typeof subject === "function") {
    const axis = axisOf("over", options.over, "Parameter");
    return [axis, axis.values.map((x) => ({ model: subject(x), where: rounded(x) }))];
  }
  const unit = subject?.timeUnit;
  if (options.arrivalRate) {
    const axis = axisOf("arrivalRate", options.arrivalRate, unit ? "Demand" : "Arrival rate λ");
    return [
      { ...axis, ...(unit && { isRate: true }) },
      axis.values.map((rate) => ({ arrivalRate: checkPositive("arrivalRate", rate) })),
    ];
  }
  const axis = axisOf(
    "load",
    options.load ?? { from: 0.05, to: 0.95, points: 19 },
    loadLabel(unit),
  );
  const wanted = "loads above 0 and below 1";
  return [
    axis,
    axis.values.map((load) => ({ load: checkNumber("load", load, wanted, (x) => x > 0 && x < 1) })),
  ];
}

/** The unit of the points' models, if all name the same. */
export function sharedUnit(points: readonly Point[]): Timed {
  const units = points.map((point) => unitOf("model" in point ? point.model : undefined));
  return units.every(({ timeUnit }) => timeUnit === units[0].timeUnit) ? units[0] : {};
}

function checkRivals(
  { rivals, disciplines }: SweepOptions<AnyMeasure> & { rivals?: Rivals },
  sweepsTraffic: boolean,
): void {
  if (rivals === undefined) return;
  if (disciplines) {
    reject(
      "disciplines",
      `is ${quote(disciplines)}, but there are rivals too. Give each discipline as a rival.`,
    );
  }
  for (const [name, rival] of Object.entries(sweepsTraffic ? (rivals ?? {}) : {})) {
    const key = (["load", "arrivalRate"] as const).find((one) => rival?.[one] !== undefined);
    if (key) {
      reject(
        `rivals[${quote(name)}].${key}`,
        `is ${quote(rival[key])}, but the sweep sets the traffic. Remove it.`,
      );
    }
  }
}

function checkAsymptotes(
  { asymptotes = false, measure }: SweepOptions<AnyMeasure>,
  sweepsTraffic: boolean,
): void {
  if (typeof asymptotes !== "boolean") {
    reject("asymptotes", `is ${quote(asymptotes)}. Use true or false.`);
  }
  if (!asymptotes || (sweepsTraffic && typeof measure !== "function")) return;
  reject(
    "asymptotes",
    "is true, but only a mean, a variance or a percentile has them, along the load or the arrival rate. Remove it.",
  );
}

/** With `onlyRank`, percentiles have only the digits that decide which discipline is best. */
export function* sweepWork(
  subject: AnyModel | ((x: number) => AnyModel),
  options: SweepOptions<AnyMeasure> & { rivals?: Rivals } = {},
  onlyRank = false,
): Work<Sweep<AnyPolicy>> {
  checkOptions(options, [
    "load",
    "arrivalRate",
    "over",
    "rivals",
    "asymptotes",
    ...STUDY_OPTIONS,
    ...SAMPLING_OPTIONS,
  ]);
  checkRivals(options, typeof subject !== "function");
  checkAsymptotes(options, typeof subject !== "function");
  const study = {
    ...studyOf(options),
    rivals: options.rivals,
    base: typeof subject === "function" ? undefined : (subject ?? {}),
    sampling: samplingOf(options),
  };
  if (onlyRank) study.objective.rough = true;
  const [axis, points] = pointsOf(subject, options);
  const { kept, notes, ...answers } = yield* answerPoints(study, points);
  const values = kept.map((k) => axis.values[k]);
  if (options.asymptotes) {
    const found = yield* asymptotesOf(
      study,
      answers.series,
      kept.map((k) => points[k]),
    );
    answers.series.forEach((one, k) => Object.assign(one, { asymptotes: found.asymptotes[k] }));
    answers.warnings.push(...found.warnings);
  }
  const result = {
    axis: { ...axis, values },
    ...judgedBy(study.objective, study.base ?? sharedUnit(points)),
    ...answers,
    best: answers.best as AnyPolicy[],
  };
  return reportable(result, () => sweepReport(result, notes));
}

/**
 * Compares the disciplines, or named `rivals`, along the load, the arrival rate, or any parameter of a model. What has
 * no exact answer is simulated.
 *
 * @param subject - A model, or a function that builds one from each value of `over`.
 * @param options - One range: `load` (0.05 to 0.95 by default), `arrivalRate` or `over`. Also the
 * `measure` ("mean") `of` a time ("sojourn"), and the `disciplines`, or `rivals` as for `compare`.
 * @throws InputError if a model or an option is invalid, or every point is unstable.
 * @example
 * sweep(paperModel("c"), { load: { from: 0.1, to: 0.9, points: 9 } });
 * sweep((s) => pairsModel({ load: 0.7, service: 1, switchover: s }), { over: [0.1, 1, 10] });
 * sweep(paperModel("c"), { measure: ({ queues }) => queues[2].wait!.mean, label: "Wait at Q3" });
 */
export function sweep(
  subject: ModelInput | ((x: number) => ModelInput),
  options: SweepOptions<AnyMeasure> & { rivals: Rivals },
): Sweep<AnyPolicy, string>;
export function sweep(
  subject: Model | ((x: number) => Model),
  options?: SweepOptions<AnyMeasure>,
): Sweep;
export function sweep(
  subject: ModelInput | ((x: number) => ModelInput),
  options?: SweepOptions<AnyMeasure>,
): Sweep<AnyPolicy>;
export function sweep(
  subject: Model | ((x: number) => Model),
  options?: SweepOptions<AnyMeasure>,
): Sweep;
export function sweep(
  subject: ModelInput | ((x: number) => ModelInput),
  options: SweepOptions<AnyMeasure> = {},
): Sweep<AnyPolicy> {
  return finish(sweepWork(subject as AnyModel, options), options);
}
