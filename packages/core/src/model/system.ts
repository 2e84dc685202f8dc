import { reject } from "../input/errors";
import { sum } from "../numerics/arrays";
import type { Week } from "../rosters/week";
import { listOf, quote, suggest } from "../text/wording";
import { type ArrivalLaw, arrivalLawOf, rescaledGap } from "./arrivals";
import { type ClassedBatches, compileBatches } from "./batches";
import type { QueueIndex } from "./batches/by-queue";
import { createDuration, hasAssumedShape } from "./durations";
import type { Duration } from "./durations/duration";
import { type AnyModel, type Dispatch, queueNames, type Routing, type ServiceOrder } from "./model";
import { prioritiesOf, stopsOf } from "./shorthand";
import { checkPolicy, policyName } from "./policies/custom";
import type { CustomPolicy } from "./policies/policy";
import { isLimited, planRoute, type PlannedStop, slotsOf, switchoversOf } from "./route";
import { checkLoad, checkQueuesAreVisited, checkCapacity } from "./stability";
import { validateModel } from "./validate";
import { type Timed } from "../text/units";

/** What defines a system. Searches and sweeps vary these without validating a model again. */
export interface Parts extends Timed {
  names: readonly string[];
  indexOf: QueueIndex;
  service: readonly Duration[];
  stops: readonly PlannedStop[];
  batches: ClassedBatches;
  /** The classes' names, most urgent first. Empty if the model ranks none. */
  priorities: readonly string[];
  /** By queue. */
  serviceOrder: readonly ServiceOrder[];
  routing: Routing;
  /** For moves other than to the route's next stop. */
  travel: AnyModel["travel"];
  waitsWhenEmpty: boolean;
  /** A user's own, which overrides the model's. */
  policy: CustomPolicy | undefined;
  /** The load or the arrival rate of one server. */
  traffic: Pick<AnyModel, "load" | "arrivalRate">;
  arrivals: ArrivalLaw;
  servers: number;
  /** "random" wherever it makes no difference, as with one server. */
  dispatch: Dispatch;
  /** The cart's capacity; Infinity if there is no cart. */
  cart: number;
}

/**
 * A valid model in the flat form that every solver shares, as one of its servers sees it. An index
 * i is a queue, v a stop.
 */
export interface System extends Parts {
  /** N, the number of queues. */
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
  /** How many of its queues stand for one of the model's: more than 1 only after `splitByClass`. */
  ranks: number;
  /** C = Σs/(1 − ρ). */
  cycle: number;
  /** The mean total service time of a batch. */
  work: number;
  /** Whether batches reach it as a Poisson stream. */
  poisson: boolean;
  /** Set in a simulation under a roster. `servers` is then the mean number on duty. */
  week?: Week;
}

/** The mean total service time of a batch. */
export const workOf = ({ service, batches }: Parts): number =>
  sum(service.map(({ mean }, i) => mean * batches.meanCount[i]));

/** Derives the rates and loads of `parts`, and refuses an unstable system. */
export function assemble(parts: Parts & { ranks?: number }): System {
  const { names, indexOf, service, stops, batches, traffic, arrivals, servers, dispatch, cart } =
    parts;
  const b = service.map(({ mean }) => mean);
  const s = stops.map(({ switchover }) => switchover.mean);
  const work = workOf(parts);
  const arrivalRate = traffic.arrivalRate ?? traffic.load! / work;
  const load = traffic.load ?? arrivalRate * work;
  checkLoad(load, work, servers, parts);
  const lambda = batches.meanCount.map((count) => arrivalRate * count);
  const switching = sum(s);
  const rho = lambda.map((rate, i) => rate * b[i]);
  const system: System = {
    names,
    indexOf,
    service,
    stops,
    batches,
    traffic,
    arrivals,
    servers,
    dispatch,
    cart,
    priorities: parts.priorities,
    serviceOrder: parts.serviceOrder,
    routing: parts.routing,
    travel: parts.travel,
    waitsWhenEmpty: parts.waitsWhenEmpty,
    policy: parts.policy,
    timeUnit: parts.timeUnit,
    batchName: parts.batchName,
    ranks: parts.ranks ?? 1,
    size: names.length,
    arrivalRate,
    load,
    lambda,
    rho,
    b,
    s,
    switchShare: s.map((mean) => (switching > 0 ? mean / switching : 1 / s.length)),
    cycle: switching / (1 - load),
    work,
    poisson: arrivals.poisson && dispatch === "random",
  };
  checkQueuesAreVisited(system);
  checkCapacity(system);
  return system;
}

/** A validated model and its compiled form. */
export interface Compiled<Form extends Parts = System> {
  /** A private copy, which later edits to the original do not reach. */
  model: AnyModel;
  system: Form;
  warnings: string[];
  /** The distributions assumed for times that are given by two moments alone. */
  assumptions: string[];
}

function assumptionsOf(model: AnyModel, parts: Parts): string[] {
  const { names, indexOf } = parts;
  const stops = stopsOf(model, names);
  const switchovers = switchoversOf(model, stops, indexOf);
  const places = {
    service: names.filter((_, i) => hasAssumedShape(model.queues[i].service)),
    "switch-over": stops
      .filter((_, v) => hasAssumedShape(switchovers[v]!))
      .map(({ queue }) => queue),
  };
  const gap = model.arrivals?.type === "renewal" && hasAssumedShape(model.arrivals.gap);
  const assumed = Object.entries(places).flatMap(([label, where]) =>
    where.length > 0 ? [`${label} at ${listOf([...new Set(where)], "and", 5)}`] : [],
  );
  if (gap) assumed.push("the gaps between arrivals");
  if (assumed.length === 0) return [];
  const exact = isExact(parts);
  return [
    `Times given by two moments alone are read as gamma distributions (${assumed.join("; ")}). ` +
      (exact
        ? "Means do not depend on this; variances and distributions do."
        : "Every result may depend on this."),
  ];
}

/** A valid model, which may be unstable. */
export type Draft = Compiled<Parts>;

function operationOf(
  model: AnyModel,
  indexOf: QueueIndex,
): Omit<Parts, "names" | "indexOf" | "service" | "batches" | "policy"> {
  const { load, arrivalRate, servers = 1, dispatch = "random", cart = Infinity } = model;
  return {
    stops: planRoute(model, indexOf),
    priorities: model.priorities ? prioritiesOf(model).map((entry) => entry.class) : [],
    serviceOrder: model.queues.map(
      (queue) => queue.serviceOrder ?? model.serviceOrder ?? "first-come",
    ),
    routing: model.routing ?? "fixed",
    travel: model.travel,
    waitsWhenEmpty: model.whenEmpty === "wait",
    traffic: { load, arrivalRate: arrivalRate && arrivalRate / servers },
    arrivals: arrivalLawOf(model.arrivals),
    servers,
    // A pool lets an urgent batch pass those that wait for a place in the cart.
    dispatch: servers > 1 || (dispatch === "pool" && cart < Infinity) ? dispatch : "random",
    cart,
    timeUnit: model.timeUnit,
    batchName: model.batchName,
  };
}

/** Validates `input` without checking stability. Throws an InputError naming each bad field. */
export function draftOf(input: unknown, policy?: CustomPolicy): Draft {
  const { model, warnings } = validateModel(input);
  const names = queueNames(model);
  const indexOf = new Map(names.map((name, i) => [name, i]));
  const system = {
    names,
    indexOf,
    service: model.queues.map(({ service }) => createDuration(service)),
    batches: compileBatches(model.batches, indexOf),
    policy: checkPolicy(policy),
    ...operationOf(model, indexOf),
  };
  return { model, system, warnings, assumptions: assumptionsOf(model, system) };
}

/** Validates `input`, checks its stability and compiles it. Throws an InputError. */
export function compile(input: unknown, policy?: CustomPolicy): Compiled {
  const { model, system: parts, warnings, assumptions } = draftOf(input, policy);
  const system = assemble(parts);
  warnings.push(...rescaledGap(model.arrivals, totalRate(system)));
  return { model, system, warnings, assumptions };
}

/** Compiles `model`, an internal edit of `draft` with the same queues and batches, unvalidated. */
export function revise(draft: Draft, model: AnyModel): Compiled {
  const { warnings, assumptions } = draft;
  const { names, indexOf, service, batches, policy } = draft.system;
  const system = assemble(
    Object.assign(operationOf(model, indexOf), { names, indexOf, service, batches, policy }),
  );
  return { model, system, warnings, assumptions };
}

export const totalRate = ({ arrivalRate, servers }: System): number => arrivalRate * servers;

export function queueIndex({ names, indexOf }: Parts, field: string, queue: unknown): number {
  const index = typeof queue === "string" ? indexOf.get(queue) : queue;
  if (typeof index === "number" && names[index] !== undefined) return index;
  return reject(field, `is ${quote(queue)}, which is no queue. ${suggest(queue, names)}`);
}

export const isVisited = ({ stops }: Parts, queue: number): boolean =>
  stops.some(({ slots }) => slots.some((slot) => slot.queue === queue));

/** The first field that leaves a system with no exact answer, and its value in words. */
export function obstacleOf(parts: Parts): [field: string, value: string] | undefined {
  const { arrivals, dispatch, cart, stops, names, policy, routing, serviceOrder } = parts;
  if (policy) return ["policy", policyName(policy)];
  if (!arrivals.poisson) return ["arrivals", arrivals.period ? "a profile" : "a renewal stream"];
  if (cart < Infinity) return ["cart", String(cart)];
  if (dispatch !== "random") return ["dispatch", quote(dispatch)];
  const limited = slotsOf(stops).find(isLimited);
  if (limited) {
    return ["discipline", `${quote(limited.discipline)} at ${quote(names[limited.queue])}`];
  }
  if (routing !== "fixed") {
    return ["routing", typeof routing === "string" ? quote(routing) : "a matrix"];
  }
  const i = serviceOrder.findIndex((order) => order !== "first-come");
  if (i >= 0) return ["serviceOrder", `${quote(serviceOrder[i])} at ${quote(names[i])}`];
  return parts.waitsWhenEmpty ? ["whenEmpty", '"wait"'] : undefined;
}

export const isExact = (parts: Parts): boolean => !obstacleOf(parts);

export function requireExact(parts: Parts): void {
  const obstacle = obstacleOf(parts);
  if (!obstacle) return;
  reject(
    obstacle[0],
    `is ${obstacle[1]}, which has no exact answer. Use simulate(model), or the command sojourn simulate.`,
  );
}

/** Batches per unit of time for all servers together, even if they overload the model. */
export const demandOf = ({ model, system }: Draft): number =>
  model.arrivalRate ?? (system.servers * model.load!) / workOf(system);
