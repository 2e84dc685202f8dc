import { checkNumber, checkOptions, checkPositive } from "../input/checks";
import { reject } from "../input/errors";
import { enforce } from "../input/limits";
import type { Measure } from "../input/measure";
import type { ExactDiscipline, AnyModel } from "../model/model";
import { formatPercent, type Report, reportable } from "../text/report";
import { type Policy, POLICY_LABELS } from "../model/labels";
import { quote, rounded } from "../text/wording";
import { type Control, CONTROL_OPTIONS, finish, type Work } from "../work/work";
import { type Axis, axisOf, type Range } from "./axis";
import {
  type AnyMeasure,
  indexOfBest,
  type Judged,
  judgedBy,
  labelOf,
  type Objective,
  OBJECTIVE_OPTIONS,
  objectiveOf,
  type ObjectiveOptions,
} from "./objective";
import { answerPoints, type Answers, checkDisciplines, type Point, type Study } from "./points";

export interface StudyOptions<Measures = Measure> extends ObjectiveOptions<Measures>, Control {
  /** By default all three, and the model as given if its stops mix them or have leads. */
  disciplines?: readonly ExactDiscipline[];
}

/** Give one of the three ranges. With none, the load runs from 0.05 to 0.95. */
export interface SweepOptions<Measures = Measure> extends StudyOptions<Measures> {
  load?: Range;
  arrivalRate?: Range;
  /** The arguments of a function that builds the model. */
  over?: Range;
}

export interface Sweep extends Judged {
  axis: Axis;
  /** For each discipline, the measure at each of the axis's values. */
  series: { discipline: Policy; values: number[] }[];
  best: Policy[];
  warnings: string[];
  assumptions: string[];
}

export interface GridOptions<Measures = Measure> extends StudyOptions<Measures> {
  x: Range;
  y: Range;
}

export interface Grid extends Judged {
  x: Axis;
  y: Axis;
  /** For each discipline, `values[row][column]`: rows follow y, and columns x. */
  series: { discipline: Policy; values: number[][] }[];
  best: Policy[][];
  warnings: string[];
  assumptions: string[];
}

export const LOAD_LABEL = "Load ρ";
export const STUDY_OPTIONS = [...OBJECTIVE_OPTIONS, "disciplines", ...CONTROL_OPTIONS];

function studyOf(options: StudyOptions<AnyMeasure>): Study {
  return { objective: objectiveOf(options), disciplines: checkDisciplines(options.disciplines) };
}

function winners({ series }: Answers, { measure }: Objective): Policy[] {
  const at = (k: number): number[] => series.map(({ values }) => values[k]);
  return series[0].values.map((_, k) => series[indexOfBest(at(k), measure)].discipline);
}

function sweepReport(result: Sweep): Report {
  const { axis, series, best, warnings, assumptions } = result;
  const columns = [
    axis.label,
    ...series.map(({ discipline }) => POLICY_LABELS[discipline]),
    "Best",
  ];
  const rows = axis.values.map((x, k) => [
    x,
    ...series.map(({ values }) => values[k]),
    POLICY_LABELS[best[k]],
  ]);
  return {
    tables: [{ title: labelOf(result), columns, rows }],
    warnings,
    notes: assumptions,
  };
}

function gridReport(result: Grid): Report {
  const { x, y, series, best, warnings, assumptions } = result;
  const all = best.flat();
  const rows = series.map(({ discipline }) => {
    const wins = all.filter((winner) => winner === discipline).length;
    return [POLICY_LABELS[discipline], wins, formatPercent(wins / all.length)];
  });
  const title = `${labelOf(result)} at ${x.values.length} × ${y.values.length} points`;
  return {
    tables: [{ title, columns: ["Discipline", "Points won", "Share"], rows }],
    warnings,
    notes: assumptions,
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
  if (options.arrivalRate) {
    const axis = axisOf("arrivalRate", options.arrivalRate, "Arrival rate λ");
    return [axis, axis.values.map((rate) => ({ arrivalRate: checkPositive("arrivalRate", rate) }))];
  }
  const axis = axisOf("load", options.load ?? { from: 0.05, to: 0.95, points: 19 }, LOAD_LABEL);
  const wanted = "loads above 0 and below 1";
  return [
    axis,
    axis.values.map((load) => ({ load: checkNumber("load", load, wanted, (x) => x > 0 && x < 1) })),
  ];
}

export function* sweepWork(
  subject: AnyModel | ((x: number) => AnyModel),
  options: SweepOptions<AnyMeasure> = {},
): Work<Sweep> {
  checkOptions(options, ["load", "arrivalRate", "over", ...STUDY_OPTIONS]);
  const study = {
    ...studyOf(options),
    base: typeof subject === "function" ? undefined : (subject ?? {}),
  };
  const [axis, points] = pointsOf(subject, options);
  const answers = yield* answerPoints(study, points);
  const result = {
    axis,
    ...judgedBy(study.objective),
    ...answers,
    best: winners(answers, study.objective),
  };
  return reportable(result, () => sweepReport(result));
}

export function* sweepGridWork(
  build: (x: number, y: number) => AnyModel,
  options: GridOptions<AnyMeasure>,
): Work<Grid> {
  if (typeof build !== "function") {
    reject("build", `is ${quote(build)}. Give a function (x, y) => model.`);
  }
  checkOptions(options, ["x", "y", ...STUDY_OPTIONS]);
  const study = studyOf(options);
  const [x, y] = [axisOf("x", options.x, "x"), axisOf("y", options.y, "y")];
  const width = x.values.length;
  enforce("points", "The number of grid points", width * y.values.length, "Use a coarser grid.");
  const points = y.values.flatMap((row) =>
    x.values.map((column) => ({
      model: build(column, row),
      where: `(${rounded(column)}, ${rounded(row)})`,
    })),
  );
  const answers = yield* answerPoints(study, points);
  const rows = <T>(flat: T[]): T[][] =>
    y.values.map((_, row) => flat.slice(row * width, (row + 1) * width));
  const result = {
    x,
    y,
    ...judgedBy(study.objective),
    ...answers,
    series: answers.series.map(({ discipline, values }) => ({ discipline, values: rows(values) })),
    best: rows(winners(answers, study.objective)),
  };
  return reportable(result, () => gridReport(result));
}

/**
 * Compares the disciplines along the load, the arrival rate, or any parameter of a model.
 *
 * @example
 * sweep(paperModel("c"), { load: { from: 0.1, to: 0.9, points: 9 } });
 * sweep((s) => pairsModel({ load: 0.7, service: 1, switchover: s }), { over: [0.1, 1, 10] });
 * sweep(paperModel("c"), { measure: ({ queues }) => queues[2].wait!.mean, label: "Wait at Q3" });
 */
export function sweep(
  subject: AnyModel | ((x: number) => AnyModel),
  options: SweepOptions<AnyMeasure> = {},
): Sweep {
  return finish(sweepWork(subject, options), options);
}

/** Compares the disciplines over two parameters of a model, as in the paper's Figure 4. */
export function sweepGrid(
  build: (x: number, y: number) => AnyModel,
  options: GridOptions<AnyMeasure>,
): Grid {
  return finish(sweepGridWork(build, options), options);
}
