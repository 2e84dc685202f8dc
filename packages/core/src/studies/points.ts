import { checkChoice } from "../input/checks";
import { InputError, type Problem, reject } from "../input/errors";
import { withArrivalRate, withLoad } from "../model/edit";
import { EXACT_DISCIPLINES, type ExactDiscipline, type AnyModel } from "../model/model";
import { type AnyPolicy, POLICY_LABELS } from "../model/labels";
import { Overloaded } from "../model/stability";
import { compile, type Draft, draftOf } from "../model/system";
import { indices } from "../numerics/arrays";
import type { Interval } from "../simulation/interval";
import { listOf, quote, rounded } from "../text/wording";
import { finish, stage, type Work } from "../work/work";
import { assumptionsFor, isRough, samplingNotes } from "./judge";
import { indexOfBest, type Objective } from "./objective";
import { rank } from "./ranking";
import { disciplineRivals, judgeAll } from "./rivals";
import type { Sampling } from "./sampling";

/** What all points of a sweep share. */
export interface Study {
  objective: Objective;
  disciplines?: readonly ExactDiscipline[];
  /** The model that points given as a load or an arrival rate vary. */
  base?: AnyModel;
  /** Set if what has no exact answer is to be simulated. */
  sampling?: Sampling;
}

export type Point = { load: number } | { arrivalRate: number } | { model: AnyModel; where: string };

interface PointResult {
  /** Infinity where the system is unstable. */
  values: Partial<Record<AnyPolicy, number>>;
  intervals: Partial<Record<AnyPolicy, Interval>>;
  /** Not set if every discipline is unstable. */
  best?: AnyPolicy;
  tooClose: boolean;
  /** What makes a discipline unstable. */
  problems: readonly Problem[];
  warnings: string[];
  notes: string[];
  assumptions: string[];
}

/** The measure at the points, by discipline. */
export interface PointResults {
  /** The indices of the points at which any discipline is stable. All else is about those. */
  kept: number[];
  series: { discipline: AnyPolicy; values: number[]; intervals?: (Interval | null)[] }[];
  best: AnyPolicy[];
  tooClose?: boolean[];
  warnings: string[];
  notes: string[];
  assumptions: string[];
}

export function checkDisciplines(disciplines: unknown): readonly ExactDiscipline[] | undefined {
  if (disciplines === undefined) return undefined;
  if (!Array.isArray(disciplines) || disciplines.length === 0) {
    reject(
      "disciplines",
      `is ${quote(disciplines)}. Give a list, such as ["exhaustive", "locally-gated"].`,
    );
  }
  return [
    ...new Set(
      disciplines.map((name, k) => checkChoice(`disciplines[${k}]`, name, EXACT_DISCIPLINES)),
    ),
  ];
}

function draftAt(point: Point, base?: Draft): Draft {
  if ("model" in point) return draftOf(point.model);
  const { model } = base!;
  return {
    ...base!,
    model:
      "load" in point ? withLoad(model, point.load) : withArrivalRate(model, point.arrivalRate),
  };
}

/** Prepares to answer points of `study`. */
export function pointSolver({
  objective,
  disciplines,
  base,
  sampling,
}: Study): (point: Point) => PointResult {
  const compiled = base && compile(base);
  function answer(point: Point, rough = objective.rough): PointResult {
    const draft = draftAt(point, compiled);
    const rivals = disciplineRivals(draft, sampling, disciplines);
    const { judged, unstable } = finish(judgeAll(rivals, { ...objective, rough }));
    // A load of 1 or more is a fault in the range, and not something to compare.
    const fault = unstable.find(({ error }) => !(sampling && error instanceof Overloaded));
    if (fault) throw fault.error;
    const ranking = judged.length > 0 ? rank(judged, objective) : undefined;
    const found: PointResult = {
      values: {},
      intervals: {},
      best: ranking && judged[ranking.winner].rival.discipline,
      tooClose: ranking?.standings.some(({ tooClose }) => tooClose) ?? false,
      problems: unstable[0]?.error.problems ?? [],
      warnings: [...draft.warnings, ...judged.flatMap(({ warnings }) => warnings)],
      notes: samplingNotes(judged),
      assumptions: assumptionsFor(draft, objective.measure, judged),
    };
    if (rough && found.tooClose && judged.some((one) => isRough(one, objective))) {
      return answer(point, false);
    }
    for (const { discipline } of rivals) found.values[discipline] = Infinity;
    for (const { rival, value, sampled } of judged) {
      found.values[rival.discipline] = value;
      if (sampled) found.intervals[rival.discipline] = sampled.interval;
    }
    return found;
  }
  return (point) => {
    try {
      return answer(point);
    } catch (error) {
      throw error instanceof InputError && "where" in point ? error.at(`At ${point.where}`) : error;
    }
  };
}

const MOST_WARNINGS = 3;

/** Each remark once, and only the first few. */
export function distinct(remarks: readonly string[]): string[] {
  const all = [...new Set(remarks)];
  if (all.length <= MOST_WARNINGS + 1) return all;
  return [...all.slice(0, MOST_WARNINGS), `${all.length - MOST_WARNINGS} more like these.`];
}

function placeOf(point: Point): string {
  return "where" in point ? point.where : rounded("load" in point ? point.load : point.arrivalRate);
}

export function* answerPoints(study: Study, points: readonly Point[]): Work<PointResults> {
  const all = yield* stage({
    name: "Sweeping",
    inputs: points,
    run: pointSolver(study),
    // A function cannot be sent to another thread.
    portable:
      typeof study.objective.measure === "function" ? undefined : { job: "sweep", context: study },
  });
  const kept = indices(all.length).filter((k) => all[k].best);
  if (kept.length === 0) throw new InputError(all[0].problems);
  const answers = kept.map((k) => all[k]);
  const everywhere = (Object.keys(answers[0].values) as AnyPolicy[]).filter((policy) =>
    answers.every(({ values }) => policy in values),
  );
  const unstable = (
    what: string,
    then: string,
    where: (answer: PointResult) => boolean,
  ): string[] => {
    const found = indices(all.length).filter((k) => where(all[k]));
    const places = listOf(
      found.map((k) => placeOf(points[k])),
      "and",
      4,
    );
    return found
      .slice(0, 1)
      .map(
        (k) =>
          `${what} is unstable at ${places}, ${then}. At the first, ${all[k].problems[0].message}`,
      );
  };
  const series = everywhere.map((discipline) => ({
    discipline,
    values: answers.map(({ values }) => values[discipline]!),
    ...(answers.some(({ intervals }) => intervals[discipline]) && {
      intervals: answers.map(({ intervals }) => intervals[discipline] ?? null),
    }),
  }));
  const notes = distinct(answers.flatMap((answer) => answer.notes));
  const leastOf = (k: number): AnyPolicy =>
    everywhere[
      indexOfBest(
        series.map(({ values }) => values[k]),
        study.objective.measure,
      )
    ];
  return {
    kept,
    series,
    best: answers.map(({ best }, k) => (everywhere.includes(best!) ? best! : leastOf(k))),
    ...((notes.length > 0 || answers.some(({ tooClose }) => tooClose)) && {
      tooClose: answers.map(({ tooClose }) => tooClose),
    }),
    warnings: [
      ...unstable("Every discipline", "so the sweep leaves that out", ({ best }) => !best),
      ...everywhere.flatMap((policy) =>
        unstable(
          `${POLICY_LABELS[policy]} service`,
          "where its value is Infinity",
          ({ best, values }) => best !== undefined && values[policy] === Infinity,
        ),
      ),
      ...distinct(answers.flatMap(({ warnings }) => warnings)),
    ],
    notes,
    assumptions: distinct(answers.flatMap(({ assumptions }) => assumptions)),
  };
}
