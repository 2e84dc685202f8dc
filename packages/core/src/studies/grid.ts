import { checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import { enforce } from "../input/limits";
import type { Measure } from "../input/measure";
import { type Policy, POLICY_LABELS } from "../model/labels";
import type { AnyModel, ModelInput } from "../model/model";
import { formatPercent, type Report, reportable } from "../text/report";
import { counted, quote, rounded } from "../text/wording";
import { finish, type Work } from "../work/work";
import { type Axis, axisOf, type Range } from "./axis";
import { type AnyMeasure, asMeasured, type Judged, judgedBy, labelOf } from "./objective";
import { answerPoints } from "./points";
import { sharedUnit, STUDY_OPTIONS, studyOf, type StudyOptions } from "./sweep";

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
  /** Set if anywhere an error could explain the best one's lead. */
  tooClose?: boolean[][];
  warnings: string[];
  assumptions: string[];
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
    data: () => [
      {
        columns: [
          x.label,
          y.label,
          ...series.map(({ discipline }) => POLICY_LABELS[discipline]),
          "Best",
        ],
        rows: y.values.flatMap((up, r) =>
          x.values.map((across, c) => [
            across,
            up,
            ...series.map(({ values }) => asMeasured(values[r][c], result)),
            result.tooClose?.[r][c] ? "too close to call" : POLICY_LABELS[best[r][c]],
          ]),
        ),
      },
    ],
    warnings,
    notes: assumptions,
  };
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
  const { series, best, tooClose, warnings, assumptions } = yield* answerPoints(study, points);
  const rows = <T>(flat: T[]): T[][] =>
    y.values.map((_, row) => flat.slice(row * width, (row + 1) * width));
  const result = {
    x,
    y,
    ...judgedBy(study.objective, sharedUnit(points)),
    series: series.map(({ discipline, values }) => ({
      discipline: discipline as Policy,
      values: rows(values),
    })),
    warnings: warnings.concat(
      tooClose
        ? `At ${counted(tooClose.filter(Boolean).length, "point")} it is too close to call.`
        : [],
    ),
    assumptions,
    best: rows(best as Policy[]),
    ...(tooClose && { tooClose: rows(tooClose) }),
  };
  return reportable(result, () => gridReport(result));
}

/**
 * Compares the exact disciplines over two parameters of a model, as in the paper's Figure 4.
 *
 * @param build - Builds the model at a point.
 * @param options - The ranges `x` and `y`, the `measure` ("mean") `of` a time ("sojourn"), and the `disciplines`.
 * @throws InputError if an option is invalid, or a model is invalid or has no exact answer.
 * @example
 * sweepGrid((load, s) => pairsModel({ load, service: 1, switchover: s }), { x: [0.3, 0.6], y: [0.1, 1] });
 */
export function sweepGrid(
  build: (x: number, y: number) => ModelInput,
  options: GridOptions<AnyMeasure>,
): Grid {
  return finish(sweepGridWork(build as () => AnyModel, options), options);
}
