import { checkChoice } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { withArrivalRate, withDiscipline, withLoad } from "../model/edit";
import { EXACT_DISCIPLINES, type ExactDiscipline, type AnyModel } from "../model/model";
import { compile, type Compiled, isExact, revise } from "../model/system";
import { type Policy, policyOf } from "../model/labels";
import { quote } from "../text/wording";
import { finish, stage, type Work } from "../work/work";
import { contendersOf } from "./compare";
import { measureModel } from "./measuring";
import { assumptionsFor, type Objective } from "./objective";

/** What all points of a sweep share. */
export interface Study {
  objective: Objective;
  disciplines?: readonly ExactDiscipline[];
  /** The model that points given as a load or an arrival rate vary. */
  base?: AnyModel;
}

export type Point = { load: number } | { arrivalRate: number } | { model: AnyModel; where: string };

interface Answer {
  values: Partial<Record<Policy, number>>;
  warnings: string[];
  assumptions: string[];
}

/** The measure at every point, by discipline. */
export interface Answers {
  series: { discipline: Policy; values: number[] }[];
  warnings: string[];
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

function compileAt({ model, where }: { model: AnyModel; where: string }): Compiled {
  try {
    return compile(model);
  } catch (error) {
    throw error instanceof InputError ? error.at(`At ${where}`) : error;
  }
}

/** Prepares to answer points of `study`. */
export function pointSolver({ objective, disciplines, base }: Study): (point: Point) => Answer {
  let compiled = base && compile(base);
  // Visit limits play no part here, and must not make a swept load look unstable.
  if (compiled && !isExact(compiled.system)) {
    compiled = revise(compiled, withDiscipline(compiled.model, "exhaustive"));
  }
  return (point) => {
    const here =
      "model" in point
        ? compileAt(point)
        : revise(
            compiled!,
            "load" in point
              ? withLoad(compiled!.model, point.load)
              : withArrivalRate(compiled!.model, point.arrivalRate),
          );
    const contenders =
      disciplines?.map((one) => revise(here, withDiscipline(here.model, one))) ??
      contendersOf(here);
    const answer: Answer = {
      values: {},
      warnings: [...here.warnings],
      assumptions: assumptionsFor(here, objective.measure),
    };
    for (const contender of contenders) {
      const { value, warnings } = finish(measureModel(contender, objective));
      answer.values[policyOf(contender.system)] = value;
      answer.warnings.push(...warnings);
    }
    return answer;
  };
}

const MOST_WARNINGS = 3;

/** Each remark once, and only the first few. */
export function distinct(remarks: readonly string[]): string[] {
  const all = [...new Set(remarks)];
  if (all.length <= MOST_WARNINGS + 1) return all;
  return [...all.slice(0, MOST_WARNINGS), `${all.length - MOST_WARNINGS} more like these.`];
}

export function* answerPoints(study: Study, points: readonly Point[]): Work<Answers> {
  const answers = yield* stage({
    name: "Sweeping",
    inputs: points,
    run: pointSolver(study),
    // A function cannot be sent to another thread.
    portable:
      typeof study.objective.measure === "function" ? undefined : { job: "sweep", context: study },
  });
  const everywhere = (Object.keys(answers[0].values) as Policy[]).filter((policy) =>
    answers.every(({ values }) => policy in values),
  );
  return {
    series: everywhere.map((discipline) => ({
      discipline,
      values: answers.map(({ values }) => values[discipline]!),
    })),
    warnings: distinct(answers.flatMap(({ warnings }) => warnings)),
    assumptions: distinct(answers.flatMap(({ assumptions }) => assumptions)),
  };
}
