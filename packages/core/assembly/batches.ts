// The gap 1 − K̃(z) while z changes one queue at a time, like Tracker in src/model/batches/kind.ts.
// See docs/methods.md#the-batch-pgf.
import { apply, Curve } from "./curve";
import {
  add,
  clear,
  copy,
  im,
  mul,
  PAIR,
  plus,
  power,
  productIm,
  productRe,
  put,
  re,
  sub,
  VALUE,
} from "./lanes";
import { invalidate, Node, reach } from "./tree";

@unmanaged
export class Queue {
  service: Curve;
  /** Its present u = 1 − z. */
  point: usize;
  /** In the polynomial, if there is one: its exponents, and a weight and a complement for each. */
  leaf: Node | null;
  exponents: usize;
  exponentsEnd: usize;
  weights: usize;
  complements: usize;
  /** Its weight in each spread. */
  shares: usize;
}

/** A spread batch's part of the gap: outer(Σ w_i u_i). */
@unmanaged
class Spread {
  outer: Curve;
  /** Σ w_i u_i, without the queue between `open` and `close`. */
  sum: usize;
  /** Its part of the gap at the last trial that moved it. */
  part: usize;
}

@unmanaged
export class Batches {
  root: Node | null;
  spreads: usize;
  spreadCount: usize;
  queues: usize;
  queuesEnd: usize;
}

/** The gap at the last trial, and its derivative in the open queue's u. */
export const GAP: usize = memory.data(128, 64);
export const SLOPE: usize = memory.data(128, 64);
export const ZERO: usize = memory.data(128, 64);
/** The polynomial's part of GAP. */
const POLYNOMIAL: usize = memory.data(128, 64);
const MOVED: usize = memory.data(128, 64);
const PART: usize = memory.data(128, 64);
const RISE: usize = memory.data(128, 64);

function spreadOf(batches: Batches, s: usize): Spread {
  return changetype<Spread>(batches.spreads + s * offsetof<Spread>());
}

/** Recomputes each Σ w_i u_i and its part, discarding the rounding error of incremental updates. */
export function recomputeSums(batches: Batches): void {
  for (let s: usize = 0; s < batches.spreadCount; s++) {
    const spread = spreadOf(batches, s);
    const sum = spread.sum;
    clear(sum);
    for (let at = batches.queues; at < batches.queuesEnd; at += 4) {
      const queue = load<Queue>(at);
      const share = load<f64>(queue.shares + 8 * s);
      if (share != 0) plus(sum, sum, share, queue.point);
    }
    apply(spread.outer, sum, spread.part, RISE);
  }
}

/** Initialises the sums and the tree from every queue's `point`. */
export function begin(batches: Batches): void {
  recomputeSums(batches);
  const root = batches.root;
  if (!root) return;
  invalidate(root);
  for (let at = batches.queues; at < batches.queuesEnd; at += 4) {
    const queue = load<Queue>(at);
    tryPolynomial(queue, queue.point);
  }
}

function takeOut(queue: Queue, gap: usize): void {
  copy(gap, POLYNOMIAL);
  for (let at = queue.exponents, k: usize = 0; at < queue.exponentsEnd; at += 4) {
    for (let pair: usize = 0; pair < VALUE; pair += PAIR, k += PAIR) {
      const a = re(queue.weights + k);
      const b = im(queue.weights + k);
      const c = re(queue.complements + k);
      const d = im(queue.complements + k);
      put(
        gap + pair,
        sub(re(gap + pair), productRe(a, b, c, d)),
        sub(im(gap + pair), productIm(a, b, c, d)),
      );
    }
  }
}

/**
 * Removes `queue` from the gap until `close`. Unless `exact`, its part of the polynomial is
 * subtracted, which is faster but carries the rounding error of early, large gaps into later ones.
 */
export function open(batches: Batches, queue: Queue, exact: bool): void {
  const leaf = queue.leaf;
  if (leaf) {
    reach(leaf, exact);
    if (!exact) takeOut(queue, leaf.gap);
  }
  for (let s: usize = 0; s < batches.spreadCount; s++) {
    const sum = spreadOf(batches, s).sum;
    const share = load<f64>(queue.shares + 8 * s);
    if (share != 0) plus(sum, sum, -share, queue.point);
  }
}

/** Adds the queue's part of the polynomial at u to GAP and SLOPE, and sets its leaf's complements. */
function tryPolynomial(queue: Queue, u: usize): void {
  const one = f64x2.splat(1);
  let last = 0;
  let before = ZERO;
  let offset: usize = 0;
  for (let at = queue.exponents; at < queue.exponentsEnd; at += 4, offset += VALUE) {
    const count = load<i32>(at);
    if (count > last + 1) power((before = PART), u, count - 1);
    const complement = queue.complements + offset;
    const weight = queue.weights + offset;
    const times = f64x2.splat(f64(count));
    for (let k: usize = 0; k < VALUE; k += PAIR) {
      // z^(count − 1), and then the complement of z^count.
      const known = re(before + k);
      const x = sub(one, known);
      const y = f64x2.neg(im(before + k));
      const uRe = re(u + k);
      const uIm = im(u + k);
      const c = add(known, productRe(x, y, uRe, uIm));
      const d = sub(productIm(x, y, uRe, uIm), y);
      const a = re(weight + k);
      const b = im(weight + k);
      put(complement + k, c, d);
      put(
        GAP + k,
        add(re(GAP + k), productRe(a, b, c, d)),
        add(im(GAP + k), productIm(a, b, c, d)),
      );
      put(
        SLOPE + k,
        add(re(SLOPE + k), mul(times, productRe(a, b, x, y))),
        add(im(SLOPE + k), mul(times, productIm(a, b, x, y))),
      );
    }
    last = count;
    before = complement;
  }
}

/** Writes GAP and SLOPE, with the open queue at u. Passing the address ZERO takes a faster path. */
export function trial(batches: Batches, queue: Queue, u: usize): void {
  const leaf = queue.leaf;
  copy(GAP, leaf ? leaf.gap : ZERO);
  clear(SLOPE);
  if (u != ZERO) tryPolynomial(queue, u);
  else {
    for (let at = queue.exponents, weight = queue.weights; at < queue.exponentsEnd; at += 4) {
      plus(SLOPE, SLOPE, f64(load<i32>(at)), weight);
      weight += VALUE;
    }
  }
  if (leaf) copy(POLYNOMIAL, GAP);
  for (let s: usize = 0; s < batches.spreadCount; s++) {
    const spread = spreadOf(batches, s);
    const share = load<f64>(queue.shares + 8 * s);
    if (share != 0) {
      plus(MOVED, spread.sum, share, u);
      apply(spread.outer, MOVED, spread.part, RISE);
      plus(SLOPE, SLOPE, share, RISE);
    }
    plus(GAP, GAP, 1, spread.part);
  }
}

/** Sets the open queue's point to u, and GAP to the gap there. */
export function close(batches: Batches, queue: Queue, u: usize): void {
  trial(batches, queue, (queue.point = u));
  for (let s: usize = 0; s < batches.spreadCount; s++) {
    const sum = spreadOf(batches, s).sum;
    const share = load<f64>(queue.shares + 8 * s);
    if (share != 0) plus(sum, sum, share, u);
  }
}
