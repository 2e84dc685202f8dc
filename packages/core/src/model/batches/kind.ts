import type * as z from "zod";
import type { Arithmetic, Complement, Value } from "../../numerics/arithmetic";
import type { ProductTree } from "../../numerics/product-tree";
import type { Objections, RandomSource } from "../durations/duration";
import type { QueueIndex, Sparse } from "./by-queue";

/** One way of writing a batch: its fields, the rules between them, and its mathematics. */
export interface BatchKind<Spec> {
  /** The field that marks a batch as one of this kind. */
  key: string;
  schema: z.ZodObject;
  check(spec: Spec, queues: QueueIndex, objections: Objections): void;
  /** The law of all of a model's batches of this kind, whose probabilities sum to 1 with the others'. */
  create(specs: readonly Spec[], queues: QueueIndex): BatchLaw;
  /** Such as "3 × Dry and 1 × Cold". */
  label(spec: Spec, queues: QueueIndex, names: readonly string[]): string;
  /** `spec` for the same queues, listed in this order. */
  reordered(spec: Spec, order: readonly number[]): Spec;
}

/**
 * The law of K, the counts in an arriving batch, as the solvers and the simulator use it. It may
 * be a part of the whole law, and then each expectation is over that part alone.
 */
export interface BatchLaw {
  /** The chance that a batch belongs to this part. */
  share: number;
  /** What one look at its generating function costs, in non-zero counts. */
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
  /** `order` holds every queue, as their z will mostly change. */
  tracker(arithmetic: Arithmetic, order: readonly number[]): Tracker;
  /** Its part of 1 − K̃ in forms that the vector kernel knows. Without this, the tracker does it all. */
  forms?(order: readonly number[]): Form[] | undefined;
  /** Gives a function that draws a batch. Its queues may come in any order, and more than once. */
  sampler(source: RandomSource): () => Sparse;
}

/** P(1) − P(z) for a polynomial P, or share × outer(Σ weights[i]·(1 − z_i)). */
export type Form =
  | { tree: ProductTree }
  | { share: number; weights: readonly number[]; outer: Complement; series(order: number): Value };

/** By queue. */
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
 * What mean value analysis knows before it looks at the batch. In each phase of one cycle, every
 * queue has a visit that is due to serve its arrivals, and the batch ends at the latest of its own.
 */
export interface FinishTimes {
  phases: number;
  /** No visit that is due in those phases, or next after them, has a higher number. */
  latest: number;
  /** The most by which the numbers of two visits that are due at once can differ. */
  horizon: number;
  /** The visit due at a queue in phase 0. */
  firstDue(queue: number): number;
  /** The last phase in which a visit is due, and the visit that is due after it. */
  lastPhase(visit: number): number;
  nextDue(visit: number): number;
  /** The share of time in the phases from ≤ j < to. */
  share(from: number, to: number): number;
  /** E[time to finish · 1{those phases}] for a batch that ends at `queue` and brings no work. */
  delay(queue: number, from: number, to: number): number;
  /** What each of its customers served at `visit` adds, if the batch ends at `lastVisit`. */
  perCustomer(visit: number, lastVisit: number): number;
}

/**
 * Follows the generating function K̃(z) = E[Π z_i^K_i] while z changes one queue at a time.
 * Points are given as u = 1 − z, and the *gap* is this part's share of 1 − K̃(z).
 */
export interface Tracker {
  /** Moves to `point`, which the caller keeps up to date. */
  begin(point: readonly Value[]): void;
  /** Adds `factor` times the gap. */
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
