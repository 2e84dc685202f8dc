// What is wrong with a document, and the last version of it that results can be computed for.
import type { AnyModel, Problem, Shift } from "@sojourn/core";
import {
  checkShifts,
  type Draft,
  InputError,
  problem,
  quote,
  revise,
  workOf,
} from "@sojourn/core/internal";
import { labelsOf } from "./changes";
import type { ExplorerDocument, QueueIdentity } from "./document";
import { withTraffic } from "./edits";
import { draftForExplorer } from "./settings";

/** A valid model. It may be overloaded. */
export interface Usable {
  /** The draft that it was made from, and the identities of that draft's queues. */
  from: AnyModel;
  identities: readonly QueueIdentity[];
  checked: Draft;
  /** The mean work in a batch. */
  work: number;
  overload: Problem | null;
}

const MOST_SHOWN = 8;

/** Runs `check`, and gives the problems that it throws. */
export function problemsOf(check: () => unknown): Problem[] {
  try {
    check();
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.problems.slice(0, MOST_SHOWN);
  }
}

/** Whether `draft` differs from `old` only in its load or rate, and that value is in range. */
function onlyTraffic(old: AnyModel, draft: AnyModel): boolean {
  const { load, arrivalRate } = draft;
  const isValid =
    load === undefined
      ? typeof arrivalRate === "number" && arrivalRate > 0
      : typeof load === "number" && load > 0 && load < 1 && arrivalRate === undefined;
  const keys = Object.keys({ ...old, ...draft }) as (keyof AnyModel)[];
  return (
    isValid &&
    keys.every((key) => key === "load" || key === "arrivalRate" || old[key] === draft[key])
  );
}

/** Throws if the draft is invalid. A drag of the load is not validated again. */
export function usableFrom(
  { draft, identities }: Pick<ExplorerDocument, "draft" | "identities">,
  last?: Usable,
): Usable {
  const { load, arrivalRate } = draft;
  const checked =
    last && onlyTraffic(last.from, draft)
      ? { ...last.checked, model: withTraffic(last.checked.model, { load, arrivalRate }) }
      : draftForExplorer(draft);
  const [overload = null] = problemsOf(() => revise(checked, checked.model));
  // Any other fault, such as a queue with no stop, is not mended by less traffic.
  if (overload) revise(checked, withTraffic(checked.model, { load: 1e-12 }));
  return { from: draft, identities, checked, work: workOf(checked.system), overload };
}

export function nameProblems(document: ExplorerDocument): Problem[] {
  const labels = labelsOf(document);
  return document.identities.flatMap(({ typed }, i) => {
    const field = `queues[${i}].name`;
    const other = labels.findIndex((label, k) => k !== i && label === typed);
    if (typed?.trim() === "") return problem(field, "is empty. Give it one.");
    if (other < 0) return [];
    return problem(field, `is ${quote(typed)}, as is that of queue ${other + 1}. Change one.`);
  });
}

export function rosterProblems(roster: readonly Shift[] | null): Problem[] {
  return problemsOf(() => roster && checkShifts("roster", roster)).map(({ field, message }) => {
    const row = /^roster\[\d+\]/.exec(message)?.[0];
    return { field: row ? `${row}.${field.toLowerCase()}` : "roster", message };
  });
}
