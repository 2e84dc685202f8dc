// See docs/methods.md#closed-forms.
import { checkChoice } from "../input/checks";
import { ComputationError, reject } from "../input/errors";
import { enforce } from "../input/limits";
import type { BatchTime } from "../input/measure";
import type { Counts } from "../model/batches/listed";
import { isRational } from "../model/batches/sizes";
import { classIndex, classNames, splitByClass } from "../model/classes";
import { withLoad } from "../model/edit";
import { requireFiniteMean } from "../model/heavy-tails";
import type { AnyModel } from "../model/model";
import { scheduleOf } from "../model/schedule";
import type { CustomerTime } from "../model/subject";
import { type Draft, queueIndex, requireExact, revise, type System } from "../model/system";
import { meanValues } from "../mva";
import { layOutUnknowns } from "../mva/layout";
import type { Evaluator } from "../numerics/reconstruction";
import { Times } from "../solve/times";
import { quote } from "../text/wording";
import type { Control } from "../work/work";
import { digitsOf } from "./digits";
import { meanEvaluator } from "./exact-means";

/** Which mean a formula is for. */
export interface FormulaOptions extends Control {
  /** "sojourn" by default, or "wait" if there is a `queue`. */
  of?: BatchTime | "wait";
  /** The queue of a wait, by name or index. */
  queue?: string | number;
  /** One class of batches. All by default. */
  class?: string;
  /** One given batch. An arbitrary one by default. */
  counts?: Counts;
}

export const FORMULA_OPTIONS = ["of", "queue", "class", "counts"];

/** A formula is built from loads modulo primes, and confirmed at this one. */
export const CONFIRMING_LOAD = 0.613;
const AGREEMENT = 1e-8;

/** One mean of one model, checked and ready to be derived. */
export interface Derivation {
  subject: CustomerTime;
  name: string;
  evaluator: Evaluator;
  /** The mean at `CONFIRMING_LOAD`, from the usual solver. */
  solved: number;
}

type Named = Pick<Derivation, "subject" | "name">;

function timeFor(system: System, split: System, options: FormulaOptions): Named {
  const { queue, counts } = options;
  const given = options.of ?? (queue === undefined ? "sojourn" : "wait");
  const of = checkChoice("of", given, ["sojourn", "delivery", "wait"]);
  const k = options.class === undefined ? undefined : classIndex(classNames(system), options.class);
  const times = new Times(system, split, (subject, name) => ({ subject, name }));
  if (of !== "wait") {
    if (queue !== undefined) {
      reject("queue", `is ${quote(queue)}, but only a wait has one. Remove it, or use of: "wait".`);
    }
    if (counts === undefined) return times.ofAnyBatch(of, k);
    if (k === undefined && system.priorities.length > 1) {
      reject(
        "class",
        "is missing, and with priorities a given batch's time depends on it. Give one.",
      );
    }
    return times.ofBatch(of, counts, k);
  }
  if (counts !== undefined) {
    reject("counts", `is ${quote(counts)}, but a wait is that of any customer. Remove it.`);
  }
  if (queue === undefined) {
    reject("queue", `is missing. Give one, such as ${quote(system.names[0])}.`);
  }
  return (
    times.wait(queueIndex(system, "queue", queue), k) ??
    reject("queue", `is ${quote(queue)}, where no such customer waits. Choose another.`)
  );
}

function requireRationalSizes({ batches }: AnyModel): void {
  batches.forEach((batch, k) => {
    if (!("size" in batch) || batch.probability === 0 || isRational(batch.size)) return;
    reject(
      `batches[${k}].size`,
      `is ${quote(batch.size)}, which brings exp(·) into the means, so that they have no exact fractions. Use a geometric, listed or fixed size.`,
    );
  });
}

/** Refuses at once a `model`, an edit of `draft`, that has no closed form or too large a one. */
export function derivationOf(draft: Draft, model: AnyModel, options: FormulaOptions): Derivation {
  requireExact(draft.system);
  requireRationalSizes(model);
  const compiled = revise(draft, withLoad(model, CONFIRMING_LOAD));
  const split = splitByClass(compiled).system;
  const { subject, name } = timeFor(compiled.system, split, options);
  requireFiniteMean(split, subject, "formula");
  const { unknowns } = layOutUnknowns(scheduleOf(split));
  const remedy = "Use fewer stops, classes or leads, or use sweep for numbers.";
  enforce("formulaUnknowns", "The number of unknown means", unknowns, remedy);
  enforce(
    "formulaDigits",
    "The expected number of digits in a coefficient",
    digitsOf(compiled, split, unknowns),
    "Round the model's numbers, or use smaller batches or fewer stops.",
  );
  return {
    subject,
    name,
    evaluator: meanEvaluator(compiled, split, subject),
    solved: meanValues(split).of(subject),
  };
}

/** Throws unless a formula's `value` at `CONFIRMING_LOAD` is what the solver gives, to rounding in numbers of this `size`. */
export function confirm(value: number, solved: number, size = solved): void {
  if (Math.abs(value - solved) <= AGREEMENT * size) return;
  throw new ComputationError(
    `The formula gives ${value} at load ${CONFIRMING_LOAD}, where the solver gives ${solved}. Use less extreme times or counts.`,
  );
}
