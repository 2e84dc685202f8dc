import { reject } from "../input/errors";
import { enforce, limits } from "../input/limits";
import { sum } from "../numerics/arrays";
import { listOf, quote, rounded, suggest } from "../text/wording";
import { type Batches, compileBatches } from "./batches";
import type { QueueIndex } from "./batches/by-queue";
import { createDuration, hasAssumedShape } from "./durations";
import type { Duration } from "./durations/duration";
import { type AnyModel, queueNames } from "./model";
import { planRoute, type PlannedStop, stopsOf, switchoversOf } from "./route";
import { validateModel } from "./validate";

/** What defines a system. Searches and sweeps vary these without validating a model again. */
export interface Parts {
  names: readonly string[];
  indexOf: QueueIndex;
  service: readonly Duration[];
  stops: readonly PlannedStop[];
  batches: Batches;
  traffic: Pick<AnyModel, "load" | "arrivalRate">;
}

/** A valid, stable model in the flat form that every solver shares. An index i is a queue, v a stop. */
export interface System extends Parts {
  /** N. */
  size: number;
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
  /** s_v = E[S_v]. */
  s: readonly number[];
  /** s_v/Σs; equal shares when there is no switch-over at all. */
  switchShare: readonly number[];
  /** The most customers of queue i that a cycle serves: Infinity unless all its stops are k-limited. */
  limit: readonly number[];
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

/** A queue is stable only if fewer customers reach it in a mean cycle than a cycle can serve. */
function checkQueuesAreServed({ limit, lambda, cycle, load, names, stops, batches }: System): void {
  const missed = names.filter((_, i) => limit[i] === 0 && batches.meanCount[i] > 0);
  if (missed.length > 0) {
    const remedy =
      "Add a stop there, or take the queue out of the batches (a size without a spread uses every queue).";
    reject(
      "route",
      `has no stop at ${listOf(missed.map(quote), "or", 5)}, where batches bring customers. ${remedy}`,
    );
  }
  limit.forEach((served, i) => {
    const arrivals = lambda[i] * cycle;
    if (arrivals < served || served === 0) return;
    const k = stops.find(({ queue }) => queue === i)!.limit;
    const highest = load / (load + (arrivals * (1 - load)) / served);
    const enough = Math.floor((arrivals * k) / served) + 1;
    reject(
      `queues[${i}].limit`,
      `is ${k}, but ${rounded(arrivals, 4)} customers reach ${quote(names[i])} in a mean cycle, so it ` +
        `grows without end. Use a limit of ${enough} or more, or a load below ${rounded(highest, 4)}.`,
    );
  });
}

/** Derives the rates and loads of `parts`, and refuses an unstable system. */
export function assemble({ names, indexOf, service, stops, batches, traffic }: Parts): System {
  const b = service.map(({ mean }) => mean);
  const s = stops.map(({ switchover }) => switchover.mean);
  const work = sum(b.map((mean, i) => mean * batches.meanCount[i]));
  const arrivalRate = traffic.arrivalRate ?? traffic.load! / work;
  const load = traffic.load ?? arrivalRate * work;
  checkLoad(load, work, traffic);
  const lambda = batches.meanCount.map((count) => arrivalRate * count);
  const switching = sum(s);
  const limit = names.map(() => 0);
  for (const stop of stops) limit[stop.queue] += stop.limit;
  const system: System = {
    names,
    indexOf,
    service,
    stops,
    batches,
    traffic,
    size: names.length,
    arrivalRate,
    load,
    lambda,
    rho: lambda.map((rate, i) => rate * b[i]),
    b,
    s,
    switchShare: s.map((mean) => (switching > 0 ? mean / switching : 1 / s.length)),
    limit,
    cycle: switching / (1 - load),
    work,
  };
  checkQueuesAreServed(system);
  return system;
}

/** A model that has been through the door. */
export interface Compiled {
  /** A private copy, which later edits to the original do not reach. */
  model: AnyModel;
  system: System;
  /** What was suspicious but accepted. */
  warnings: string[];
  /** What any result beyond the means takes for granted. */
  assumptions: string[];
}

function assumptionsOf(model: AnyModel, { names, indexOf }: Parts): string[] {
  const stops = stopsOf(model, names);
  const switchovers = switchoversOf(model, stops, indexOf);
  const places = {
    service: names.filter((_, i) => hasAssumedShape(model.queues[i].service)),
    "switch-over": stops
      .filter((_, v) => hasAssumedShape(switchovers[v]!))
      .map(({ queue }) => queue),
  };
  const assumed = Object.entries(places).flatMap(([label, where]) =>
    where.length > 0 ? [`${label} at ${listOf([...new Set(where)], "and", 5)}`] : [],
  );
  if (assumed.length === 0) return [];
  return [
    `Times given by two moments alone are read as gamma distributions (${assumed.join("; ")}). ` +
      "Means do not depend on this; variances and distributions do.",
  ];
}

/** Validates `input` and compiles it. Throws an InputError that names each field at fault. */
export function compile(input: unknown): Compiled {
  const { model, warnings } = validateModel(input);
  const names = queueNames(model);
  const indexOf = new Map(names.map((name, i) => [name, i]));
  const system = assemble({
    names,
    indexOf,
    service: model.queues.map(({ service }) => createDuration(service)),
    stops: planRoute(model, indexOf),
    batches: compileBatches(model.batches, indexOf),
    traffic: { load: model.load, arrivalRate: model.arrivalRate },
  });
  return { model, system, warnings, assumptions: assumptionsOf(model, system) };
}

/** `compiled` after an edit of ours to its traffic, route or disciplines, which needs no second validation. */
export function revise(compiled: Compiled, model: AnyModel): Compiled {
  const stops = planRoute(model, compiled.system.indexOf);
  const traffic = { load: model.load, arrivalRate: model.arrivalRate };
  return { ...compiled, model, system: assemble({ ...compiled.system, stops, traffic }) };
}

/** The index of a queue given by name or by index. */
export function queueIndex({ names, indexOf }: Parts, field: string, queue: unknown): number {
  const index = typeof queue === "string" ? indexOf.get(queue) : queue;
  if (typeof index === "number" && names[index] !== undefined) return index;
  return reject(field, `is ${quote(queue)}, which is no queue. ${suggest(queue, names)}`);
}

export const isVisited = ({ limit }: System, queue: number): boolean => limit[queue] > 0;

/** Whether the exact solvers can answer it. */
export const isExact = ({ stops }: Parts): boolean =>
  stops.every(({ limit }) => limit === Infinity);

/** Refuses a system that only the simulator can answer. */
export function requireExact({ stops, names }: Parts): void {
  const limited = stops.find(({ limit }) => limit < Infinity);
  if (!limited) return;
  reject(
    "discipline",
    `is "k-limited" at ${quote(names[limited.queue])}, which has no exact answer. ` +
      "Use simulate(model), or the command sojourn simulate.",
  );
}
