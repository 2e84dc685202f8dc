import type { Distribution } from "../distribution/distribution";
import type { QueueLength } from "../distribution/queue-length";
import type { Counts, Discipline, Model } from "../model/model";
import type { Method } from "../mva";
import type { Complex } from "../numerics/complex";
import type { Epoch } from "../transform/queue-lengths";
import type { Policy } from "../model/labels";

export interface SolveOptions {
  /** "iterative" by default. Both solve the same equations. */
  method?: Method;
}

export interface QueueSolution {
  readonly name: string;
  readonly discipline: Discipline;
  /** Customers per unit of time, λ_i. */
  readonly arrivalRate: number;
  /** ρ_i. */
  readonly load: number;
  /** From a customer's arrival to the start of its service. Null if no batch uses the queue. */
  readonly wait: Distribution | null;
  readonly length: QueueLength;
  /** From one visit's beginning to the next. */
  readonly cycle: Distribution;
  readonly visit: Distribution;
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
export interface Solution {
  /** A copy of the model as it was solved. */
  readonly model: Model;
  readonly discipline: Policy;
  readonly load: number;
  /** Batches per unit of time. */
  readonly arrivalRate: number;
  /** T: from an arbitrary batch's arrival until its last customer is served. */
  readonly sojourn: Distribution;
  /** The cycle time, from the first queue. Its mean is the same from every queue. */
  readonly cycle: Distribution;
  readonly queues: readonly QueueSolution[];
  /** Queue lengths by server position. */
  readonly phases: readonly Phase[];
  /** What was suspicious in the model, but accepted. */
  readonly warnings: readonly string[];
  /** T for one given batch, which need not be among the model's. */
  sojournOf(counts: Counts): Distribution;
  /**
   * The joint PGF of the queue lengths, E[Π z_i^L_i] for |z_i| ≤ 1, at an epoch of one queue
   * (by name or index), or else at an arbitrary moment. L includes anyone in service.
   */
  queueLengthPgf(
    z: readonly (number | Complex)[],
    when?: { epoch: Epoch; queue: string | number },
  ): Complex;
}
