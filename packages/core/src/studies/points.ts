import { checkChoice } from "../input/checks";
import { InputError, type Problem, reject } from "../input/errors";
import { withArrivalRate, withLoad } from "../model/edit";
import { EXACT_DISCIPLINES, type ExactDiscipline, type AnyModel } from "../model/model";
import { type AnyPolicy } from "../model/labels";
import { Overloaded } from "../model/stability";
import { compile, type Draft, draftOf } from "../model/system";
import { indices } from "../numerics/arrays";
import type { Interval } from "../simulation/interval";
import { listOf, quote, rounded } from "../text/wording";
import { finish, stage, type Work } from "../work/work";
import { assumptionsFor, isRough, samplingNotes } from "./judge";
import { indexOfBest, type Objective } from "./objective";
import { rank } from "./ranking";
import {
  disciplineRivals,
  judgeAll,
  namedRivals,
  type Rival,
  rivalLabel,
  type Rivals,
} from "./rivals";
import type { Sampling } from "./sampling";

/** What all points of a sweep share. */
export interface Study {
  objective: Objective;
  disciplines?: readonly ExactDiscipline[];
  /** In place of the disciplines. */
  rivals?: Rivals;
  /** The model that points given as a load or an arrival rate vary. */
  base?: AnyModel;
  /** Set if what has no exact answer is to be simulated. */
  sampling?: Sampling;
}

export type Point = { load: number } | { arrivalRate: number } | { model: AnyModel; where: string };

/** What one discipline or named rival gives at a point. */
interface Entry extends Pick<Rival, "name" | "discipline"> {
  /** Infinity where it is unstable, and then `problems` says why. */
  value: number;
  interval?: Interval;
  problems?: readonly Problem[];
}

const keyOf = ({ name, discipline }: Pick<Rival, "name" | "discipline">): string =>
  name ?? discipline;

interface PointResult {
  entries: Entry[];
  /** The key of the best. Not set if all are unstable. */
  best?: string;
  tooClose: boolean;
  warnings: string[];
  notes: string[];
  assumptions: string[];
}

/** The measure at the points, by discipline or by rival. */
export interface PointResults {
  /** The indices of the points at which any discipline is stable. All else is about those. */
  kept: number[];
  series: {
    name?: string;
    discipline: AnyPolicy;
    values: number[];
    intervals?: (Interval | null)[];
  }[];
  best: string[];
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
  rivals: named,
  base,
  sampling,
}: Study): (point: Point) => PointResult {
  const compiled = base && (named ? draftOf : compile)(base);
  function answer(point: Point, rough = objective.rough): PointResult {
    const draft = draftAt(point, compiled);
    const rivals = named
      ? namedRivals(draft, named, { seed: sampling!.seed, batches: sampling!.batches })
      : disciplineRivals(draft, sampling, disciplines);
    const { judged, unstable } = finish(judgeAll(rivals, { ...objective, rough }));
    // A load of 1 or more is a fault in the range, unless it is a rival that brings it about.
    const fault = unstable.find(
      ({ error }) => !named && !(sampling && error instanceof Overloaded),
    );
    if (fault) throw fault.error;
    const ranking = judged.length > 0 ? rank(judged, objective) : undefined;
    const found: PointResult = {
      entries: rivals.map((rival) => {
        const { value = Infinity, sampled } = judged.find((one) => one.rival === rival) ?? {};
        const problems = unstable.find((one) => one.rival === rival)?.error.problems;
        return {
          name: rival.name,
          discipline: rival.discipline,
          value,
          interval: sampled?.interval,
          problems,
        };
      }),
      best: ranking && keyOf(judged[ranking.winner].rival),
      tooClose: ranking?.standings.some(({ tooClose }) => tooClose) ?? false,
      warnings: [
        ...rivals.flatMap((rival) => rival.draft.warnings),
        ...judged.flatMap(({ warnings }) => warnings),
      ],
      notes: samplingNotes(judged),
      assumptions: rivals.flatMap((rival) =>
        assumptionsFor(rival.draft, objective.measure, judged),
      ),
    };
    if (rough && found.tooClose && judged.some((one) => isRough(one, objective))) {
      return answer(point, false);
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
      typeof study.objective.measure === "function" ||
      Object.values(study.rivals ?? {}).some((rival) => rival?.policy)
        ? undefined
        : { job: "sweep", context: study },
  });
  const kept = indices(all.length).filter((k) => all[k].best !== undefined);
  if (kept.length === 0) throw new InputError(all[0].entries[0].problems!);
  const answers = kept.map((k) => all[k]);
  const entryAt = ({ entries }: PointResult, key: string): Entry | undefined =>
    entries.find((entry) => keyOf(entry) === key);
  const everywhere = answers[0].entries.filter((entry) =>
    answers.every((answer) => entryAt(answer, keyOf(entry))),
  );
  const keys = everywhere.map(keyOf);
  const unstable = (
    what: string,
    then: string,
    problemsAt: (answer: PointResult) => readonly Problem[] | undefined,
  ): string[] => {
    const found = indices(all.length).filter((k) => problemsAt(all[k]));
    const places = listOf(
      found.map((k) => placeOf(points[k])),
      "and",
      4,
    );
    return found
      .slice(0, 1)
      .map(
        (k) =>
          `${what} is unstable at ${places}, ${then}. At the first, ${problemsAt(all[k])![0].message}`,
      );
  };
  const series = everywhere.map(({ name, discipline }, k) => {
    const entries = answers.map((answer) => entryAt(answer, keys[k])!);
    return {
      ...(name !== undefined && { name }),
      discipline,
      values: entries.map(({ value }) => value),
      ...(entries.some(({ interval }) => interval) && {
        intervals: entries.map(({ interval }) => interval ?? null),
      }),
    };
  });
  const notes = distinct(answers.flatMap((answer) => answer.notes));
  const leastOf = (k: number): string =>
    keys[
      indexOfBest(
        series.map(({ values }) => values[k]),
        study.objective.measure,
      )
    ];
  return {
    kept,
    series,
    best: answers.map(({ best }, k) => (keys.includes(best!) ? best! : leastOf(k))),
    ...((notes.length > 0 || answers.some(({ tooClose }) => tooClose)) && {
      tooClose: answers.map(({ tooClose }) => tooClose),
    }),
    warnings: [
      ...unstable(
        `Every ${study.rivals ? "rival" : "discipline"}`,
        "so the sweep leaves that out",
        ({ best, entries }) => (best === undefined ? entries[0].problems : undefined),
      ),
      ...everywhere.flatMap((entry) =>
        unstable(
          entry.name === undefined ? `${rivalLabel(entry)} service` : quote(entry.name),
          "where its value is Infinity",
          (answer) =>
            answer.best === undefined ? undefined : entryAt(answer, keyOf(entry))?.problems,
        ),
      ),
      ...distinct(answers.flatMap(({ warnings }) => warnings)),
    ],
    notes,
    assumptions: distinct(answers.flatMap(({ assumptions }) => assumptions)),
  };
}
