import { InputError } from "../input/errors";
import { enforce } from "../input/limits";
import { quote, suggest } from "../text/wording";
import { checkArrivals } from "./arrivals";
import { kindOf } from "./batches";
import { checkByQueue, type QueueIndex, sparseOf } from "./batches/by-queue";
import { type Counts, countsSchema, listed } from "./batches/listed";
import { weightsSchema } from "./batches/spread";
import { checkDuration, type AnyDurationSpec } from "./durations";
import type { Objections } from "./durations/duration";
import { explain } from "./explain";
import { Findings } from "./findings";
import { type AnyModel, queueNames } from "./model";
import { prioritiesOf } from "./shorthand";
import { aboutValues, checkTotal } from "./probabilities";
import { durationSchema, modelSchema } from "./schema";
import { checkRoute } from "./validate-route";

function checkTraffic({ load, arrivalRate }: AnyModel, { reject }: Objections): void {
  if (load === undefined && arrivalRate === undefined) {
    reject("load", "is missing, and so is arrivalRate. Give one of them, such as load: 0.8.");
  } else if (load !== undefined && arrivalRate !== undefined) {
    reject("load", `is ${load} and arrivalRate is ${arrivalRate}. Each fixes the other: give one.`);
  }
}

function checkQueues(model: AnyModel, findings: Findings): QueueIndex {
  const indexOf = new Map<string, number>();
  queueNames(model).forEach((name, i) => {
    const { service, switchover = 0 } = model.queues[i];
    if (indexOf.has(name) || name === "__proto__") {
      const complaint = `is ${quote(name)}, which is taken. Give each queue a name of its own.`;
      findings.under(`queues[${i}].`).reject("name", complaint);
    }
    indexOf.set(name, i);
    checkDuration(service, findings.under(`queues[${i}].service.`));
    checkDuration(switchover, findings.under(`queues[${i}].switchover.`));
  });
  return indexOf;
}

function checkClasses(model: AnyModel, findings: Findings): void {
  const ranked = prioritiesOf(model).map((entry) => entry.class);
  const named = new Set(model.batches.map((batch) => batch.class));
  enforce(
    "classes",
    "The number of classes",
    named.size - Number(named.has(undefined)),
    "Merge some.",
  );
  if (!model.priorities) return;
  const { reject } = findings.under("");
  ranked.forEach((name, k) => {
    if (ranked.indexOf(name) < k) {
      reject(`priorities[${k}]`, `is ${quote(name)} again. List each class once.`);
    }
  });
  for (const name of named) {
    if (ranked.includes(name!)) continue;
    const field = `batches[${model.batches.findIndex((batch) => batch.class === name)}].class`;
    const found =
      name === undefined
        ? "is missing, and priorities needs one for every batch"
        : `is ${quote(name)}, which priorities does not list`;
    reject(
      field,
      `${found}. ${suggest(name, ranked)}${name === undefined ? " From an order file, fit the model with its class column." : " Or add it there."}`,
    );
  }
}

/** Checks the form of a model and the rules between its fields. Gives a private copy of it. */
export function validateModel(input: unknown): { model: AnyModel; warnings: string[] } {
  const { queues, route, batches } = (input ?? {}) as Partial<AnyModel>;
  if (Array.isArray(queues)) {
    enforce("queues", "queues.length", queues.length, "Merge some queues.");
  }
  if (Array.isArray(route)) enforce("stops", "route.length", route.length, "Drop some stops.");
  if (Array.isArray(batches)) {
    enforce("batches", "batches.length", batches.length, "Drop rare ones.");
  }
  const parsed = modelSchema.safeParse(input);
  if (!parsed.success) throw new InputError(explain(modelSchema, input));

  const model = parsed.data as unknown as AnyModel;
  if (model.priorities?.length === 0) delete model.priorities;
  const findings = new Findings();
  checkTraffic(model, findings.under(""));
  if (model.arrivals) checkArrivals(model.arrivals, findings);
  const indexOf = checkQueues(model, findings);
  if (indexOf.size === model.queues.length) {
    checkRoute(model, indexOf, findings);
    model.batches.forEach((batch, b) =>
      kindOf(batch).check(batch, indexOf, findings.under(`batches[${b}].`)),
    );
  }
  const probabilities = model.batches.map(({ probability }) => probability);
  checkTotal("batches[].probability", probabilities, aboutValues(findings.under("")));
  checkClasses(model, findings);
  findings.throwIfAny();
  return { model, warnings: findings.warnings };
}

export function validateCounts(counts: unknown, indexOf: QueueIndex): Counts {
  const findings = new Findings(explain(countsSchema, counts, ["counts"]));
  findings.throwIfAny();
  listed.check({ probability: 1, counts: counts as Counts }, indexOf, findings.under(""));
  findings.throwIfAny();
  return counts as Counts;
}

/** A whole "count" or any "weight" for each queue, as a list in the queues' order. */
export function validateByQueue(
  field: string,
  noun: "count" | "weight",
  values: unknown,
  indexOf: QueueIndex,
): number[] {
  const findings = new Findings(
    explain(noun === "count" ? countsSchema : weightsSchema, values, [field]),
  );
  findings.throwIfAny();
  checkByQueue(field, "number", values as Counts, indexOf, findings.under(""));
  findings.throwIfAny();
  const list = [...indexOf.keys()].map(() => 0);
  const sparse = sparseOf(values as Counts, indexOf);
  for (let at = 0; at < sparse.length; at += 2) list[sparse[at]] = sparse[at + 1];
  return list;
}

export function validateDuration(field: string, spec: unknown): AnyDurationSpec {
  const findings = new Findings(explain(durationSchema, spec, [field]));
  findings.throwIfAny();
  checkDuration(spec as AnyDurationSpec, findings.under(`${field}.`));
  findings.throwIfAny();
  return spec as AnyDurationSpec;
}
