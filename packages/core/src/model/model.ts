import type { TimeUnit } from "../text/units";
import type { ArrivalsSpec } from "./arrivals";
import type { AnyBatch } from "./batches";
import type { Batch } from "./batches/listed";
import type { AnyDurationSpec, DurationSpec } from "./durations";

/** The disciplines that have an exact answer. */
export type ExactDiscipline = "exhaustive" | "locally-gated" | "globally-gated";

/** When the server leaves a queue. "k-limited" can only be simulated. */
export type Discipline = ExactDiscipline | "k-limited";

export type QueueDiscipline = Exclude<Discipline, "globally-gated">;

/**
 * A `Discipline`, or another that can only be simulated:
 * - "decrementing" serves until the queue is one shorter than it was found;
 * - "bernoulli" stays after each service with probability `chance`;
 * - "binomial-gated" counts each customer found with probability `chance`, and serves that many;
 * - "time-limited" begins no service once the visit has lasted longer than `limit`.
 */
export type AnyDiscipline =
  Discipline | "decrementing" | "bernoulli" | "binomial-gated" | "time-limited";

export type AnyQueueDiscipline = Exclude<AnyDiscipline, "globally-gated">;

/** Which server gets a batch. Only "random" has an exact answer. */
export type Dispatch = "random" | "in-turn" | "least-work" | "pool";

/** Who is served next, of those in time for the gate. Only "first-come" has an exact answer. */
export type ServiceOrder = "first-come" | "last-come" | "random" | "shortest-first";

/**
 * Where the server goes after a visit. A matrix gives the probabilities from queue to queue. Only
 * "fixed" has an exact answer.
 */
export type Routing =
  "fixed" | "skip-empty" | "longest-queue" | "oldest-batch" | readonly (readonly number[])[];

export const EXACT_DISCIPLINES = ["exhaustive", "locally-gated", "globally-gated"] as const;
const SIMULATED_DISCIPLINES = [
  "k-limited",
  "decrementing",
  "bernoulli",
  "binomial-gated",
  "time-limited",
] as const;
export const DISCIPLINES = [...EXACT_DISCIPLINES, ...SIMULATED_DISCIPLINES] as const;
export const QUEUE_DISCIPLINES = ["exhaustive", "locally-gated", ...SIMULATED_DISCIPLINES] as const;
export const SERVICE_ORDERS = ["first-come", "last-come", "random", "shortest-first"] as const;
export const ROUTINGS = ["fixed", "skip-empty", "longest-queue", "oldest-batch"] as const;
export const DISPATCHES = ["random", "in-turn", "least-work", "pool"] as const;

export interface Queue {
  /** Q1, Q2, … by default. */
  name?: string;
  /** The time to serve one customer. */
  service: DurationSpec;
  /** The time to move on, after this queue. */
  switchover: DurationSpec;
  /** Overrides the model's discipline, unless that is globally gated. */
  discipline?: QueueDiscipline;
  /** The most customers in a k-limited visit, or the time in which a time-limited one may begin services. */
  limit?: number;
  /** The probability in Bernoulli or binomial-gated service. */
  chance?: number;
  /** Overrides the model's. */
  serviceOrder?: ServiceOrder;
}

/** A queue whose switch-over time may come from `travel` or from its stops instead. */
export interface AnyQueue extends Omit<Queue, "service" | "switchover" | "discipline"> {
  service: AnyDurationSpec;
  /** Overrides the model's discipline, unless that is globally gated. */
  discipline?: AnyQueueDiscipline;
  /** The time to move on from this queue, unless the stop or `travel` gives one. */
  switchover?: AnyDurationSpec;
}

/** One stop of a route. */
export interface Stop<Served = QueueDiscipline, Time = DurationSpec> {
  /** The queue's name. With `queues` it is the first of them, and may be left out. */
  queue: string;
  /** The queues served here, most urgent first. An entry's `discipline` or `lead` overrides the stop's. */
  queues?: readonly (string | { queue: string; discipline?: Served; lead?: number })[];
  /** Overrides the queue's discipline, unless the model is globally gated. */
  discipline?: Served;
  /** Gates the stop. With `lead: 1`, it serves those waiting when the previous visit began. */
  lead?: number;
  /** The time to move on, after this stop. It overrides `travel`. */
  switchover?: Time;
  /** Finished batches are handed over as the switch-over after this stop ends. */
  dropOff?: boolean;
}

export type AnyStop = Stop<AnyQueueDiscipline, AnyDurationSpec>;

/** A class of batches in `priorities`. Its own `discipline` overrides any other, at every stop. */
export type Priority<Served = Discipline> = string | { class: string; discipline?: Served };

/**
 * A polling system whose batches all have `counts`, whose queues all have a `switchover`, and
 * whose disciplines are all a `Discipline`. `AnyModel` is the type of every model.
 */
export interface Model {
  $schema?: string;
  /** The version of this format. */
  version?: 1;
  name?: string;
  /** The unit of every time and rate. With it, results are shown in words, such as "10 min 8 s". */
  timeUnit?: TimeUnit;
  /** What results call a batch, such as "page request", or its singular and plural. "order" by default, with a `timeUnit`. */
  batchName?: string | readonly [string, string];
  /** "exhaustive" by default. */
  discipline?: Discipline;
  /** The limit of every k-limited or time-limited queue that has none of its own. */
  limit?: number;
  /** Likewise for Bernoulli and binomial-gated queues. */
  chance?: number;
  /** The batches' classes, most urgent first. A stop serves the most urgent customer in time for its gate. */
  priorities?: readonly Priority[];
  /** "first-come" by default. It applies within a class, if there are priorities. */
  serviceOrder?: ServiceOrder;
  /** "fixed" by default. */
  routing?: Routing;
  /** With nobody present and nothing to deliver: "walk" on, the default, or "wait" for an arrival. */
  whenEmpty?: "walk" | "wait";
  /** The share of time that a server spends serving, ρ. Give this or `arrivalRate`. */
  load?: number;
  /** Batches per unit of time, λ, for all servers together. Give this or `load`. */
  arrivalRate?: number;
  /** The arrival process. A steady Poisson stream by default. */
  arrivals?: ArrivalsSpec;
  /** The number of servers, 1 by default. Each walks the route with whole batches of its own. */
  servers?: number;
  /** "random" by default, or "pool" with a roster. */
  dispatch?: Dispatch;
  /** The most batches that a server has in progress. The rest wait, and delivery frees a place. */
  cart?: number;
  /** Without a `route`, the server visits them in this order. */
  queues: readonly Queue[];
  /** The stops of one cycle, as queue names or objects. With no `dropOff`, the last is one. */
  route?: readonly (string | Stop)[];
  /** `travel[i][j]` is the time from queue i to queue j. It overrides the queues' switch-overs. */
  travel?: readonly (readonly DurationSpec[])[];
  batches: readonly Batch[];
}

/** A polling system. It is plain JSON, and the input of every solver, widget and command. */
export interface AnyModel extends Omit<
  Model,
  "discipline" | "priorities" | "queues" | "route" | "travel" | "batches"
> {
  travel?: readonly (readonly AnyDurationSpec[])[];
  /** "exhaustive" by default. */
  discipline?: AnyDiscipline;
  /** The batches' classes, most urgent first. A stop serves the most urgent customer in time for its gate. */
  priorities?: readonly Priority<AnyDiscipline>[];
  /** The stops of one cycle, as queue names or objects. With no `dropOff`, the last is one. */
  route?: readonly (string | AnyStop)[];
  /** Without a `route`, the server visits them in this order. */
  queues: readonly AnyQueue[];
  batches: readonly AnyBatch[];
}

/** A model as functions accept it: a stop with `queues` needs no `queue`. */
export interface ModelInput extends Omit<AnyModel, "route"> {
  route?: readonly (string | AnyStop | (Partial<AnyStop> & Required<Pick<AnyStop, "queues">>))[];
}

export function queueNames(model: Pick<AnyModel, "queues">): string[] {
  return model.queues.map(({ name }, i) => name ?? `Q${i + 1}`);
}

export function disciplineOf(model: AnyModel, queue: AnyQueue): AnyDiscipline {
  return queue.discipline ?? model.discipline ?? "exhaustive";
}
