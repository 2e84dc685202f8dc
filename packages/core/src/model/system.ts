import { reject } from "../input/errors";
import { enforce, limits } from "../input/limits";
import { sum } from "../numerics/arrays";
import { listOf, quote, rounded, suggest } from "../text/wording";
import { type BatchTable, compileBatches } from "./batch-table";
import { createDuration, hasAssumedShape } from "./durations";
import type { Duration } from "./durations/duration";
import { type Discipline, disciplineOf, type Model, queueNames } from "./model";
import { validateModel } from "./validate";

/** What defines a system. Searches and sweeps vary these without validating a model again. */
export interface Parts {
  names: readonly string[];
  disciplines: readonly Discipline[];
  /** Customers per visit; Infinity unless k-limited. */
  limit: readonly number[];
  service: readonly Duration[];
  switchover: readonly Duration[];
  batches: BatchTable;
  traffic: Pick<Model, "load" | "arrivalRate">;
}

/** A valid, stable model in the flat form that every solver shares. Indices are queues. */
export interface System extends Parts {
  /** N. */
  size: number;
  globallyGated: boolean;
  /** e_i: 1 for an exhaustive queue, else 0. */
  e: readonly number[];
  /** λ. */
  arrivalRate: number;
  /** ρ. */
  load: number;
  /** λ_i. */
  lambda: readonly number[];
  /** ρ_i. */
  rho: readonly number[];
  /** b_i = E[B_i]. */
  b: readonly number[];
  /** s_i = E[S_i]. */
  s: readonly number[];
  /** s_i/Σs; equal shares when there is no switch-over at all. */
  switchShare: readonly number[];
  /** C = Σs/(1 − ρ). */
  cycle: number;
  /** The mean work in a batch. */
  work: number;
}

function checkLoad(load: number, work: number, { arrivalRate }: Parts["traffic"]): void {
  if (work < 1 / limits.time) {
    reject(
      "queues[].service",
      `gives a batch ${rounded(work)} of work. Give a used queue a longer time.`,
    );
  }
  if (load >= 1) {
    reject(
      "arrivalRate",
      `is ${arrivalRate}, which makes the load ${rounded(load)}, so queues grow without end. ` +
        `Use an arrival rate below ${rounded(1 / work)}, or shorter service times.`,
    );
  }
  enforce("load", "load", load, "Use a lower load.");
  if (load < 1 / limits.time) reject("load", `is ${rounded(load)}. Use at least 1e-18.`);
}

/** A k-limited queue is stable only if fewer than k customers reach it in a mean cycle. */
function checkVisitLimits({ limit, lambda, cycle, load, names }: System): void {
  limit.forEach((k, i) => {
    const arrivals = lambda[i] * cycle;
    if (arrivals < k) return;
    const highest = load / (load + (arrivals * (1 - load)) / k);
    reject(
      `queues[${i}].limit`,
      `is ${k}, but ${rounded(arrivals, 4)} customers reach ${quote(names[i])} in a mean cycle, so it ` +
        `grows without end. Use a limit of ${Math.floor(arrivals) + 1} or more, or a load below ${rounded(highest, 4)}.`,
    );
  });
}

/** Derives the rates and loads of `parts`, and refuses an unstable system. */
export function assemble(parts: Parts): System {
  const { names, disciplines, limit, service, switchover, batches, traffic } = parts;
  const size = names.length;
  const b = service.map(({ mean }) => mean);
  const s = switchover.map(({ mean }) => mean);
  const work = sum(b.map((mean, i) => mean * batches.meanCount[i]));
  const arrivalRate = traffic.arrivalRate ?? traffic.load! / work;
  const load = traffic.load ?? arrivalRate * work;
  checkLoad(load, work, traffic);
  const lambda = batches.meanCount.map((count) => arrivalRate * count);
  const switching = sum(s);
  const system: System = {
    names,
    disciplines,
    limit,
    service,
    switchover,
    batches,
    traffic,
    size,
    globallyGated: disciplines[0] === "globally-gated",
    e: disciplines.map((discipline) => Number(discipline === "exhaustive")),
    arrivalRate,
    load,
    lambda,
    rho: lambda.map((rate, i) => rate * b[i]),
    b,
    s,
    switchShare: s.map((mean) => (switching > 0 ? mean / switching : 1 / size)),
    cycle: switching / (1 - load),
    work,
  };
  checkVisitLimits(system);
  return system;
}

/** A model that has been through the door. */
export interface Compiled {
  /** A private copy, which later edits to the original do not reach. */
  model: Model;
  system: System;
  /** What was suspicious but accepted. */
  warnings: string[];
  /** What any result beyond the means takes for granted. */
  assumptions: string[];
}

function assumptionsOf(model: Model, names: readonly string[]): string[] {
  const assumed = (["service", "switchover"] as const).flatMap((kind) => {
    const where = names.filter((_, i) => hasAssumedShape(model.queues[i][kind]));
    const label = kind === "service" ? "service" : "switch-over";
    return where.length > 0 ? [`${label} at ${listOf(where, "and", 5)}`] : [];
  });
  if (assumed.length === 0) return [];
  return [
    `Times given by two moments alone are read as gamma distributions (${assumed.join("; ")}). ` +
      "Means do not depend on this; variances and distributions do.",
  ];
}

/** The parts of a valid model, stable or not. */
function partsOf(model: Model, batches?: BatchTable): Parts {
  const names = queueNames(model);
  const disciplines = model.queues.map((queue) => disciplineOf(model, queue));
  return {
    names,
    disciplines,
    limit: model.queues.map(({ limit }, i) =>
      disciplines[i] === "k-limited" ? (limit ?? model.limit!) : Infinity,
    ),
    service: model.queues.map(({ service }) => createDuration(service)),
    switchover: model.queues.map(({ switchover }) => createDuration(switchover)),
    batches: batches ?? compileBatches(model.batches, names),
    traffic: { load: model.load, arrivalRate: model.arrivalRate },
  };
}

/** Validates `input` and compiles it. Throws an InputError that names each field at fault. */
export function compile(input: unknown): Compiled {
  const { model, warnings } = validateModel(input);
  const system = assemble(partsOf(model));
  return { model, system, warnings, assumptions: assumptionsOf(model, system.names) };
}

/** `compiled` after an edit of ours that keeps its batches, and so needs no second validation. */
export function revise(compiled: Compiled, model: Model): Compiled {
  return { ...compiled, model, system: assemble(partsOf(model, compiled.system.batches)) };
}

/** The index of a queue given by name or by index. */
export function queueIndex({ names }: Parts, field: string, queue: unknown): number {
  const index = typeof queue === "string" ? names.indexOf(queue) : queue;
  if (typeof index === "number" && names[index] !== undefined) return index;
  return reject(field, `is ${quote(queue)}, which is no queue. ${suggest(queue, names)}`);
}

/** Refuses a system that only the simulator can answer. */
export function requireExact({ disciplines, names }: Parts): void {
  const i = disciplines.indexOf("k-limited");
  if (i < 0) return;
  reject(
    "discipline",
    `is "k-limited" at ${quote(names[i])}, which has no exact answer. ` +
      "Use simulate(model), or the command sojourn simulate.",
  );
}
