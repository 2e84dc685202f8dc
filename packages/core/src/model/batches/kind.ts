import type * as z from "zod";
import type { Arithmetic, Complement, Value } from "../../numerics/arithmetic";
import type { Field } from "../../numerics/field";
import type { ProductTree, VariableOrder } from "../../numerics/product-tree";
import type { Objections, RandomSource } from "../durations/duration";
import type { ByQueue, QueueIndex, Sparse } from "./by-queue";

/** One format of batch (listed, spread or both): its schema, its checks and its distribution. */
export interface BatchKind<Spec> {
  /** The fields that together mark a batch as one of this kind. */
  keys: readonly string[];
  schema: z.ZodObject;
  check(spec: Spec, queues: QueueIndex, objections: Objections): void;
  /** The law of all of a model's batches of this kind, whose probabilities sum to 1 with the others'. */
  create(specs: readonly Spec[], layout: QueueLayout): BatchLaw;
  /** Such as "3 × Dry and 1 × Cold". */
  label(spec: Spec, queues: QueueIndex, names: readonly string[]): string;
  /** `spec` for the same queues, listed in this order. */
  reordered(spec: Spec, order: readonly number[]): Spec;
}

/** How a law numbers the queues and the classes. */
export interface QueueLayout {
  /** The numbers that the law's moments and means are in. All else needs floating point. */
  field: Field;
  /** The number of queues. */
  size: number;
  /** A batch's non-zero values in that numbering; by default, 1 at each of the model's queues. */
  sparse(values: ByQueue | undefined, className: string | undefined): Sparse;
  classOf(name: string | undefined): number;
}

/** The index of the class of a batch that has none. */
export const NO_CLASS = -1;

/** One batch as it arrives. Its queues may come in any order, and more than once. */
export interface Arrival {
  readonly counts: Sparse;
  /** The index of its class. */
  readonly class: number;
}

/**
 * The law of K, the counts in an arriving batch, as the solvers and the simulator use it. It may
 * be a part of the whole law, and then each expectation is over that part alone.
 */
export interface BatchLaw {
  /** The chance that a batch belongs to this part. */
  share: number;
  /** The cost of one evaluation of its generating function, in non-zero counts. */
  entries: number;
  addMoments(moments: CountMoments): void;
  /** Adds E[K_i K_n] to out[n], for each n ≠ i. What it adds to out[i] means nothing. */
  addMates(i: number, out: Float64Array): void;
  /** Adds E[K_i K_j] and E[K_i K_j K_l], as factorial moments, for i ≤ j ≤ l at their `packed` places. */
  addProducts(second: Float64Array, third: Float64Array): void;
  /** The batch's work, in classes that together have this part's share. */
  works(means: readonly number[], variances: readonly number[]): WorkClass[];
  /** The mean time until the batch is finished. */
  meanFinish(times: FinishTimes): number;
  /** `order` lists every queue, in the order in which their z will usually change. */
  tracker(arithmetic: Arithmetic, order: VariableOrder): Tracker;
  /** Its part of 1 − K̃, for the vector kernel. If this is absent, `tracker` is used instead. */
  forms?(order: VariableOrder): Form[] | undefined;
  /** Gives a function that draws a batch. */
  sampler(source: RandomSource): () => Arrival;
}

/** P(1) − P(z) for a polynomial P, or share × outer(Σ weights[i]·(1 − z_i)). */
export type Form =
  | { tree: ProductTree }
  | { share: number; weights: readonly number[]; outer: Complement; series(order: number): Value };

export interface CountMoments {
  /** E[K_i]. */
  meanCount: number[];
  /** E[K_i(K_i − 1)]/2. */
  pairs: number[];
  /** P(K_i > 0). */
  chanceOfUse: number[];
}

/** Batches whose work has about one mean and variance. */
export interface WorkClass {
  share: number;
  work: number;
  variance: number;
}

/**
 * The results of mean value analysis that do not depend on the batch. In each phase, a queue's
 * *due* slot is the one that will serve its arrivals. A batch ends at its queues' last due slot.
 */
export interface FinishTimes {
  phases: number;
  /** An upper bound on the number of any slot due in those phases, or next due after them. */
  latest: number;
  /** The most by which the numbers of two slots that are due at once can differ. */
  horizon: number;
  /** The slot due at a queue in phase 0. */
  firstDue(queue: number): number;
  /** The last phase in which a slot is due, and the slot that is due after it. */
  lastPhase(slot: number): number;
  nextDue(slot: number): number;
  /** The share of time in the phases from ≤ j < to. */
  share(from: number, to: number): number;
  /** `chance` times E[time to finish · 1{those phases}], for a batch that brings no work and ends at this queue's `slot`. */
  delay(queue: number, slot: number, from: number, to: number, chance: number): number;
  /** The time added by each batch member served at `slot`, if the batch ends at `lastSlot`. */
  perCustomer(slot: number, lastSlot: number): number;
}

/**
 * Follows the generating function K̃(z) = E[Π z_i^K_i] while z changes one queue at a time.
 * Points are given as u = 1 − z, and the *gap* is this part's share of 1 − K̃(z).
 */
export interface Tracker {
  /** Moves to `point`, which the caller keeps up to date. */
  begin(point: readonly Value[]): void;
  /** Adds `factor` times the gap to `out`. */
  addGap(factor: number, out: Value): void;
  /** Sets z_i := 1, until `close`. */
  open(i: number): void;
  /** Adds `factor` times what z_i = 1 − u would add to the gap, and the derivative of that in u. */
  addTrial(u: Value, factor: number, out: Value, slope?: Value): void;
  /** Adds (K̃ at z_i = 1, less K̃ at z_i = 1 − u)/u: Σ E[z^(those ahead)] over queue i's customers. */
  addAhead(u: Value, out: Value): void;
  /** Sets z_i := 1 − u. */
  close(u: Value): void;
}
