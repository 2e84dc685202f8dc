// The sweep of src/numerics/tree-sweep.ts, which explains it. Here every number is an address.
// See docs/methods.md#the-batch-pgf.
import {
  add,
  clear,
  copy,
  either,
  im,
  mul,
  PAIR,
  productIm,
  productRe,
  put,
  re,
  sub,
  VALUE,
} from "./lanes";

@unmanaged
export class Node {
  parent: Node | null;
  sibling: Node;
  left: Node | null;
  right: Node;
  gap: usize;
  joins: usize;
  joinsEnd: usize;
  sums: usize;
  sumsEnd: usize;
  weighed: i32;
  joined: i32;
}

/** Marks all below `node` as out of date. */
export function invalidate(node: Node): void {
  node.weighed = node.joined = 0;
  const left = node.left;
  if (!left) return;
  invalidate(left);
  invalidate(node.right);
}

function join(node: Node): void {
  node.weighed = 0;
  const left = node.left;
  if (node.joined || !left) return;
  join(left);
  join(node.right);
  for (let at = node.joins, end = node.joinsEnd; at < end; at += 12) {
    either(load<usize>(at), load<usize>(at, 4), load<usize>(at, 8));
  }
  node.joined = 1;
}

/** Updates a node's weights and gap, four lanes at a time so that the sums fit in the registers. */
function weigh(node: Node): void {
  const gap = node.gap;
  for (let at = node.sums, last = node.sumsEnd; at < last;) {
    const end = at + 12 + 8 * load<usize>(at, 8);
    for (let k: usize = 0; k < VALUE; k += 2 * PAIR) {
      const start = load<usize>(at, 4) + k;
      let sumRe0 = re(start);
      let sumIm0 = im(start);
      let sumRe1 = v128.load(start, 32);
      let sumIm1 = v128.load(start, 48);
      let lostRe0 = f64x2.splat(0);
      let lostIm0 = lostRe0;
      let lostRe1 = lostRe0;
      let lostIm1 = lostRe0;
      for (let pair = at + 12; pair < end; pair += 8) {
        const w = load<usize>(pair) + k;
        const u = load<usize>(pair, 4) + k;
        let a = re(w);
        let b = im(w);
        let c = re(u);
        let d = im(u);
        sumRe0 = add(sumRe0, a);
        sumIm0 = add(sumIm0, b);
        lostRe0 = add(lostRe0, productRe(a, b, c, d));
        lostIm0 = add(lostIm0, productIm(a, b, c, d));
        a = v128.load(w, 32);
        b = v128.load(w, 48);
        c = v128.load(u, 32);
        d = v128.load(u, 48);
        sumRe1 = add(sumRe1, a);
        sumIm1 = add(sumIm1, b);
        lostRe1 = add(lostRe1, productRe(a, b, c, d));
        lostIm1 = add(lostIm1, productIm(a, b, c, d));
      }
      const out = load<usize>(at) + k;
      put(out, sub(sumRe0, lostRe0), sub(sumIm0, lostIm0));
      put(out + PAIR, sub(sumRe1, lostRe1), sub(sumIm1, lostIm1));
      addTo(gap + k, lostRe0, lostIm0);
      addTo(gap + k + PAIR, lostRe1, lostIm1);
    }
    at = end;
  }
}

/** The weights without the gap, which is nearly twice as quick. */
function weighWithoutGap(node: Node): void {
  for (let at = node.sums, last = node.sumsEnd; at < last;) {
    const end = at + 12 + 8 * load<usize>(at, 8);
    const start = load<usize>(at, 4);
    let re0 = v128.load(start);
    let im0 = v128.load(start, 16);
    let re1 = v128.load(start, 32);
    let im1 = v128.load(start, 48);
    let re2 = v128.load(start, 64);
    let im2 = v128.load(start, 80);
    let re3 = v128.load(start, 96);
    let im3 = v128.load(start, 112);
    const one = f64x2.splat(1);
    for (let pair = at + 12; pair < end; pair += 8) {
      const w = load<usize>(pair);
      const u = load<usize>(pair, 4);
      let a = v128.load(w, 0);
      let b = v128.load(w, 16);
      let c = sub(one, v128.load(u, 0));
      let d = v128.load(u, 16);
      re0 = add(re0, productIm(a, b, d, c));
      im0 = sub(im0, productRe(a, b, d, c));
      a = v128.load(w, 32);
      b = v128.load(w, 48);
      c = sub(one, v128.load(u, 32));
      d = v128.load(u, 48);
      re1 = add(re1, productIm(a, b, d, c));
      im1 = sub(im1, productRe(a, b, d, c));
      a = v128.load(w, 64);
      b = v128.load(w, 80);
      c = sub(one, v128.load(u, 64));
      d = v128.load(u, 80);
      re2 = add(re2, productIm(a, b, d, c));
      im2 = sub(im2, productRe(a, b, d, c));
      a = v128.load(w, 96);
      b = v128.load(w, 112);
      c = sub(one, v128.load(u, 96));
      d = v128.load(u, 112);
      re3 = add(re3, productIm(a, b, d, c));
      im3 = sub(im3, productRe(a, b, d, c));
    }
    const out = load<usize>(at);
    put(out, re0, im0);
    put(out + PAIR, re1, im1);
    put(out + 2 * PAIR, re2, im2);
    put(out + 3 * PAIR, re3, im3);
    at = end;
  }
}

function addTo(at: usize, x: v128, y: v128): void {
  put(at, add(re(at), x), add(im(at), y));
}

function storeWeight(out: usize, gap: usize, whole: v128, lostRe: v128, lostIm: v128): void {
  put(out, sub(whole, lostRe), f64x2.neg(lostIm));
  addTo(gap, lostRe, lostIm);
}

function weighUnderRoot(node: Node): void {
  const gap = node.gap;
  for (let at = node.sums, last = node.sumsEnd; at < last;) {
    const end = at + 12 + 8 * load<usize>(at, 8);
    let re0 = f64x2.splat(0);
    let im0 = re0;
    let re1 = re0;
    let im1 = re0;
    let re2 = re0;
    let im2 = re0;
    let re3 = re0;
    let im3 = re0;
    for (let pair = at + 12; pair < end; pair += 8) {
      const coefficient = v128.load64_splat(load<usize>(pair));
      const u = load<usize>(pair, 4);
      re0 = add(re0, mul(coefficient, v128.load(u)));
      im0 = add(im0, mul(coefficient, v128.load(u, 16)));
      re1 = add(re1, mul(coefficient, v128.load(u, 32)));
      im1 = add(im1, mul(coefficient, v128.load(u, 48)));
      re2 = add(re2, mul(coefficient, v128.load(u, 64)));
      im2 = add(im2, mul(coefficient, v128.load(u, 80)));
      re3 = add(re3, mul(coefficient, v128.load(u, 96)));
      im3 = add(im3, mul(coefficient, v128.load(u, 112)));
    }
    const out = load<usize>(at);
    const whole = v128.load64_splat(load<usize>(at, 4));
    storeWeight(out, gap, whole, re0, im0);
    storeWeight(out + PAIR, gap + PAIR, whole, re1, im1);
    storeWeight(out + 2 * PAIR, gap + 2 * PAIR, whole, re2, im2);
    storeWeight(out + 3 * PAIR, gap + 3 * PAIR, whole, re3, im3);
    at = end;
  }
}

/** Updates the weights on the path from the root to `node`, and the gaps too if `withGaps`. */
export function reach(node: Node, withGaps: bool): void {
  const parent = node.parent;
  if (node.weighed || !parent) return;
  reach(parent, withGaps);
  join(node.sibling);
  if (parent.parent && !withGaps) weighWithoutGap(node);
  else if (parent.parent) {
    copy(node.gap, parent.gap);
    weigh(node);
  } else {
    clear(node.gap);
    weighUnderRoot(node);
  }
  node.weighed = 1;
  node.joined = 0;
}
