import type { Distribution } from "../distribution/distribution";
import type { JointLengths } from "../distribution/joint-lengths";
import type { QueueLength } from "../distribution/queue-length";
import type { Counts } from "../model/batches/listed";
import type { AnyModel, Discipline, Model } from "../model/model";
import type { Method } from "../mva";
import type { Complex } from "../numerics/complex";
import type { Epoch } from "../transform/queue-lengths";
import type { Control } from "../work/work";
import type { Policy } from "../model/labels";

export interface SolveOptions {
  /** "iterative" by default. Both solve the same equations. */
  method?: Method;
}

export interface QueueSolution {
  readonly name: string;
  /** That of its first stop. A stop with a lead counts as "locally-gated". */
  readonly discipline: Discipline;
  /** Customers per unit of time, λ_i. */
  readonly arrivalRate: number;
  /** ρ_i. */
  readonly load: number;
  /** From a customer's arrival to the start of its service. Null if no batch uses the queue. */
  readonly wait: Distribution | null;
  readonly length: QueueLength;
  /** From one visit's beginning to the next. Of several stops at the queue, each counts equally. */
  readonly cycle: Distribution;
  /** Where a stop serves several queues, the whole visit. */
  readonly visit: Distribution;
}

/** The times of the batches of one class. */
export interface ClassSolution<Time = Distribution> {
  readonly name: string;
  /** The share of batches that belong to it. */
  readonly share: number;
  readonly sojourn: Time;
  readonly delivery: Time;
  /** The wait of its customers at each queue. Null where it has none. */
  readonly waits: readonly (Time | null)[];
  /** T and D for one given batch of this class. */
  sojournOf(counts: Counts): Time;
  deliveryOf(counts: Counts): Time;
}

/** A stretch of the server's round, in which every arrival is served in the same order. */
export interface Phase {
  /** What the server does, such as "switch to Q2, visit Q2". */
  readonly name: string;
  /** The share of time spent in it. */
  readonly probability: number;
  /** The mean number waiting at each queue during it. Null if it takes no time. */
  readonly meanWaiting: readonly number[] | null;
}

/** The exact steady state of a model. */
export interface Solution<Solved extends AnyModel = Model> {
  /** A copy of the model as it was solved. */
  readonly model: Solved;
  readonly discipline: Policy;
  readonly load: number;
  /** Batches per unit of time. */
  readonly arrivalRate: number;
  /** T: from an arbitrary batch's arrival until its last customer is served. */
  readonly sojourn: Distribution;
  /** D: from its arrival until the first drop-off after that. */
  readonly delivery: Distribution;
  /** The time once round the route, from its first stop. */
  readonly cycle: Distribution;
  readonly queues: readonly QueueSolution[];
  /** Set if batches have classes. With priorities, the most urgent is first. */
  readonly classes?: readonly ClassSolution[];
  /** Queue lengths by server position. */
  readonly phases: readonly Phase[];
  /** What was suspicious in the model, but accepted. */
  readonly warnings: readonly string[];
  /** T for one given batch, which need not be among the model's. With priorities, ask its class. */
  sojournOf(counts: Counts): Distribution;
  /** D for one given batch. */
  deliveryOf(counts: Counts): Distribution;
  /**
   * The joint distribution of a few queues' lengths at an arbitrary moment.
   * @param queues Their names or indices.
   * @param most The highest count wanted: one for all, or one for each.
   * @param control A progress callback and an abort signal; none by default.
   * @throws InputError if it needs more values of the PGF than `limits.jointPoints`.
   * @example solve(model).jointLengths(["Q1", "Q2"], 10).cdf([3, 5])
   */
  jointLengths(
    queues: readonly (string | number)[],
    most: number | readonly number[],
    control?: Control,
  ): JointLengths;
  /**
   * The joint PGF of the queue lengths, E[Π z_i^L_i] for |z_i| ≤ 1, at an epoch of one queue
   * (by name or index), or else at an arbitrary moment. L includes anyone in service.
   * Where the queue has several stops, the epoch is any of those that a cycle holds.
   */
  queueLengthPgf(
    z: readonly (number | Complex)[],
    when?: { epoch: Epoch; queue: string | number },
  ): Complex;
}
