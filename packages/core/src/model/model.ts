import type { TimeUnit } from "../text/units";
import type { ArrivalsSpec } from "./arrivals";
import type { AnyBatch } from "./batches";
import type { Batch } from "./batches/listed";
import type { DurationSpec } from "./durations";

/** The disciplines that have an exact answer. */
export type ExactDiscipline = "exhaustive" | "locally-gated" | "globally-gated";

/** When the server leaves a queue. "k-limited" can only be simulated. */
export type Discipline = ExactDiscipline | "k-limited";

export type QueueDiscipline = Exclude<Discipline, "globally-gated">;

/** A `Discipline`, or "decrementing": serve until the queue is one shorter than it was found. */
export type AnyDiscipline = Discipline | "decrementing";

export type AnyQueueDiscipline = Exclude<AnyDiscipline, "globally-gated">;

/** Which server gets a batch. Only "random" has an exact answer. */
export type Dispatch = "random" | "in-turn" | "least-work";

export const EXACT_DISCIPLINES = ["exhaustive", "locally-gated", "globally-gated"] as const;
export const DISCIPLINES = [...EXACT_DISCIPLINES, "k-limited", "decrementing"] as const;
export const QUEUE_DISCIPLINES = [
  "exhaustive",
  "locally-gated",
  "k-limited",
  "decrementing",
] as const;
export const DISPATCHES = ["random", "in-turn", "least-work"] as const;

export interface Queue {
  /** Q1, Q2, … by default. */
  name?: string;
  /** The time to serve one customer. */
  service: DurationSpec;
  /** The time to move on, after this queue. */
  switchover: DurationSpec;
  /** Overrides the model's discipline, unless that is globally gated. */
  discipline?: QueueDiscipline;
  /** The most customers served in one visit, under k-limited service. */
  limit?: number;
}

/** A queue whose switch-over time may come from `travel` or from its stops instead. */
export interface AnyQueue extends Omit<Queue, "switchover" | "discipline"> {
  /** Overrides the model's discipline, unless that is globally gated. */
  discipline?: AnyQueueDiscipline;
  /** The time to move on from this queue, unless the stop or `travel` gives one. */
  switchover?: DurationSpec;
}

/** One stop of a route. */
export interface Stop<Served = QueueDiscipline> {
  /** The queue's name. */
  queue: string;
  /** Overrides the queue's discipline, unless the model is globally gated. */
  discipline?: Served;
  /** Gates the stop. With `lead: 1`, it serves those waiting when the previous visit began. */
  lead?: number;
  /** The time to move on, after this stop. It overrides `travel`. */
  switchover?: DurationSpec;
  /** Finished batches are handed over as the switch-over after this stop ends. */
  dropOff?: boolean;
}

export type AnyStop = Stop<AnyQueueDiscipline>;

/**
 * A polling system whose batches all have `counts`, whose queues all have a `switchover`, and
 * which has no decrementing service. `AnyModel` is the type of every model.
 */
export interface Model {
  $schema?: string;
  /** The version of this format. */
  version?: 1;
  name?: string;
  /** The unit of every time and rate. With it, results are shown in words, such as "10 min 8 s". */
  timeUnit?: TimeUnit;
  /** "exhaustive" by default. */
  discipline?: Discipline;
  /** The limit of every k-limited queue that has none of its own. */
  limit?: number;
  /** The share of time that a server spends serving, ρ. Give this or `arrivalRate`. */
  load?: number;
  /** Batches per unit of time, λ, for all servers together. Give this or `load`. */
  arrivalRate?: number;
  /** The arrival process. A steady Poisson stream by default. */
  arrivals?: ArrivalsSpec;
  /** The number of servers, 1 by default. Each walks the route with whole batches of its own. */
  servers?: number;
  /** "random" by default. */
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
export interface AnyModel extends Omit<Model, "discipline" | "queues" | "route" | "batches"> {
  /** "exhaustive" by default. */
  discipline?: AnyDiscipline;
  /** The stops of one cycle, as queue names or objects. With no `dropOff`, the last is one. */
  route?: readonly (string | AnyStop)[];
  /** Without a `route`, the server visits them in this order. */
  queues: readonly AnyQueue[];
  batches: readonly AnyBatch[];
}

export function queueNames(model: Pick<AnyModel, "queues">): string[] {
  return model.queues.map(({ name }, i) => name ?? `Q${i + 1}`);
}

export function disciplineOf(model: AnyModel, queue: AnyQueue): AnyDiscipline {
  return queue.discipline ?? model.discipline ?? "exhaustive";
}
