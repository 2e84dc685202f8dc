import { InputError, problem, type Problem } from "../input/errors";
import { enforce } from "../input/limits";
import { counted, quote, suggest } from "../text/wording";
import { checkDuration, type DurationSpec } from "./durations";
import type { Objections } from "./durations/duration";
import { explain } from "./explain";
import { type Counts, disciplineOf, type Model, queueNames } from "./model";
import { checkTotal } from "./probabilities";
import { countsSchema, durationSchema, modelSchema } from "./schema";

/** The queues' names, for looking up. */
type Names = ReadonlySet<string> | ReadonlyMap<string, unknown>;

/** Collects everything wrong with an input, so that the user learns it in one go. */
class Findings {
  readonly problems: Problem[] = [];
  readonly warnings: string[] = [];

  under(prefix: string): Objections {
    return {
      reject: (field, complaint) => void this.problems.push(problem(prefix + field, complaint)),
      warn: (field, remark) => void this.warnings.push(`${prefix}${field} ${remark}`),
    };
  }
}

function throwIfAny(problems: readonly Problem[]): void {
  if (problems.length > 0) throw new InputError(problems);
}

function checkTraffic({ load, arrivalRate }: Model, { reject }: Objections): void {
  if (load === undefined && arrivalRate === undefined) {
    reject("load", "is missing, and so is arrivalRate. Give one of them, such as load: 0.8.");
  } else if (load !== undefined && arrivalRate !== undefined) {
    reject("load", `is ${load} and arrivalRate is ${arrivalRate}. Each fixes the other: give one.`);
  }
}

function checkQueues(model: Model, names: readonly string[], findings: Findings): void {
  const seen = new Set<string>();
  model.queues.forEach((queue, i) => {
    const { reject } = findings.under(`queues[${i}].`);
    if (seen.has(names[i]) || names[i] === "__proto__") {
      reject("name", `is ${quote(names[i])}, which is taken. Give each queue a name of its own.`);
    }
    seen.add(names[i]);
    checkDuration(queue.service, findings.under(`queues[${i}].service.`));
    checkDuration(queue.switchover, findings.under(`queues[${i}].switchover.`));
    if (queue.discipline && model.discipline === "globally-gated") {
      const remedy = "Remove it, or choose another discipline for the model.";
      reject("discipline", `is ${quote(queue.discipline)} in a globally gated model. ${remedy}`);
    }
    const limited = disciplineOf(model, queue) === "k-limited";
    if (limited && (queue.limit ?? model.limit) === undefined) {
      reject("limit", "is missing. Say how many customers a k-limited visit may serve, such as 2.");
    } else if (!limited && queue.limit !== undefined) {
      reject(
        "limit",
        `is ${queue.limit}, but the queue is not "k-limited". Make it so, or remove it.`,
      );
    }
  });
  const anyLimited = model.queues.some((queue) => disciplineOf(model, queue) === "k-limited");
  if (model.limit !== undefined && !anyLimited) {
    const remedy = 'Set discipline to "k-limited", or remove it.';
    findings.under("").reject("limit", `is ${model.limit}, but no queue is k-limited. ${remedy}`);
  }
}

function checkCounts(counts: Counts, names: Names, { reject }: Objections): void {
  if (!Array.isArray(counts)) {
    const stranger = Object.keys(counts).find((name) => !names.has(name));
    if (stranger !== undefined) {
      reject(
        "counts",
        `names ${quote(stranger)}, which is no queue. ${suggest(stranger, [...names.keys()])}`,
      );
    }
  } else if (counts.length !== names.size) {
    const sizes = `${counted(counts.length, "count")} for ${counted(names.size, "queue")}`;
    reject(
      "counts",
      `is ${quote(counts)}: ${sizes}. Give one count per queue, 0 where there is none.`,
    );
  }
  if (!Object.values(counts).some((count) => count > 0)) {
    reject("counts", `is ${quote(counts)}, an empty batch. Give it at least one customer.`);
  }
}

/** Checks the form of a model and the rules between its fields. Gives a private copy of it. */
export function validateModel(input: unknown): { model: Model; warnings: string[] } {
  const { queues, batches } = (input ?? {}) as Partial<Model>;
  if (Array.isArray(queues)) {
    enforce("queues", "queues.length", queues.length, "Merge some queues.");
  }
  if (Array.isArray(batches)) {
    enforce("batches", "batches.length", batches.length, "Drop rare ones.");
  }
  const parsed = modelSchema.safeParse(input);
  if (!parsed.success) throw new InputError(explain(modelSchema, input));

  const model = parsed.data as Model;
  const findings = new Findings();
  const names = queueNames(model);
  const known = new Set(names);
  checkTraffic(model, findings.under(""));
  checkQueues(model, names, findings);
  if (known.size === names.length) {
    model.batches.forEach(({ counts }, b) =>
      checkCounts(counts, known, findings.under(`batches[${b}].`)),
    );
  }
  const probabilities = model.batches.map(({ probability }) => probability);
  checkTotal("batches[].probability", probabilities, {
    reject: (field, complaint) => findings.under("").reject(field, `values ${complaint}`),
    warn: (field, remark) => findings.under("").warn(field, `values ${remark}`),
  });
  throwIfAny(findings.problems);
  return { model, warnings: findings.warnings };
}

/** Checks one batch given apart from its model. */
export function validateCounts(counts: unknown, names: Names): Counts {
  throwIfAny(explain(countsSchema, counts, ["counts"]));
  const findings = new Findings();
  checkCounts(counts as Counts, names, findings.under(""));
  throwIfAny(findings.problems);
  return counts as Counts;
}

/** Checks one duration given apart from a model. */
export function validateDuration(field: string, spec: unknown): DurationSpec {
  throwIfAny(explain(durationSchema, spec, [field]));
  const findings = new Findings();
  checkDuration(spec as DurationSpec, findings.under(`${field}.`));
  throwIfAny(findings.problems);
  return spec as DurationSpec;
}
