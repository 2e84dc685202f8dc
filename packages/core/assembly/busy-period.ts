// The fixed point of a visit: u = 1 − B̃(ω + ψ) at each of its exhaustive slots, by Newton's method.
// The slots share the argument, so the Jacobian is the identity less a matrix of rank one.
// See docs/methods.md#complex-arguments.
import { close, open, SLOPE, trial, ZERO } from "./batches";
import { apply } from "./curve";
import {
  add,
  clear,
  copy,
  im,
  mul,
  norm,
  PAIR,
  productIm,
  productRe,
  put,
  re,
  sub,
  VALUE,
} from "./lanes";
import { placeOf, rate, Route, Slot, SLOT, Visit } from "./route";

/** A slot's scratch space: the present u; 1 − B̃ there and its derivative; and the derivative of the gap in u. */
const GUESS: usize = 0;
const SERVED: usize = VALUE;
const DERIVATIVE: usize = 2 * VALUE;
const RISE: usize = 3 * VALUE;

/** For each lane, all ones while Newton's method has more to do. */
const UNSETTLED: usize = memory.data(128, 64);

const MOST_NEWTON_STEPS = 500;
/** At or above this squared tolerance, `open` may use its faster, less precise update. */
export const LOOSE = 1e-22;

/** One Newton step in each unconverged lane, for the slots before `end`. Returns whether any lane remains. */
function newtonStep(route: Route, visit: Visit, end: usize, tolerance: f64): bool {
  const first = visit.exhaustive;
  const x = rate(route);
  for (let at = first; at < end; at += SLOT) {
    const slot = changetype<Slot>(at);
    apply(slot.queue.service, x, slot.scratch + SERVED, slot.scratch + DERIVATIVE);
  }
  const lambda = f64x2.splat(route.arrivalRate);
  const zero = f64x2.splat(0);
  let any = zero;
  for (let k: usize = 0; k < VALUE; k += PAIR) {
    // The step moves the argument by λ Σ rise·miss / (1 − λ Σ rise·derivative).
    let topRe = zero;
    let topIm = zero;
    let bottomRe = f64x2.splat(1);
    let bottomIm = zero;
    for (let at = first; at < end; at += SLOT) {
      const own = changetype<Slot>(at).scratch + k;
      const a = mul(lambda, re(own + RISE));
      const b = mul(lambda, im(own + RISE));
      const missRe = sub(re(own + SERVED), re(own + GUESS));
      const missIm = sub(im(own + SERVED), im(own + GUESS));
      topRe = add(topRe, productRe(a, b, missRe, missIm));
      topIm = add(topIm, productIm(a, b, missRe, missIm));
      bottomRe = sub(bottomRe, productRe(a, b, re(own + DERIVATIVE), im(own + DERIVATIVE)));
      bottomIm = add(bottomIm, productIm(a, b, re(own + DERIVATIVE), im(own + DERIVATIVE)));
    }
    const inverse = f64x2.div(f64x2.splat(1), norm(bottomRe, bottomIm));
    const moveRe = mul(productRe(topRe, topIm, bottomRe, bottomIm), inverse);
    const moveIm = mul(productIm(topRe, topIm, bottomRe, bottomIm), inverse);
    const live = v128.load(UNSETTLED + k);
    let step = zero;
    let size = zero;
    let outside = zero;
    for (let at = first; at < end; at += SLOT) {
      const own = changetype<Slot>(at).scratch + k;
      const a = re(own + DERIVATIVE);
      const b = im(own + DERIVATIVE);
      const nextRe = add(re(own + SERVED), productRe(a, b, moveRe, moveIm));
      const nextIm = add(im(own + SERVED), productIm(a, b, moveRe, moveIm));
      const ownStep = norm(sub(nextRe, re(own + GUESS)), sub(nextIm, im(own + GUESS)));
      const ownSize = norm(nextRe, nextIm);
      outside = v128.or(outside, f64x2.gt(ownSize, add(nextRe, nextRe)));
      step = add(step, ownStep);
      size = add(size, ownSize);
      put(
        own + GUESS,
        v128.bitselect(nextRe, re(own + GUESS), live),
        v128.bitselect(nextIm, im(own + GUESS), live),
      );
    }
    // The error left is at most the curvature times the square of the step.
    const settled = v128.or(
      f64x2.le(
        mul(f64x2.splat(visit.curvature), mul(step, step)),
        mul(f64x2.splat(tolerance), size),
      ),
      f64x2.le(step, mul(f64x2.splat(1e-15), size)),
    );
    const unsettled = v128.andnot(live, settled);
    v128.store(UNSETTLED + k, unsettled);
    any = v128.or(any, unsettled);
    // If Newton's step leaves the disc |1 − u| ≤ 1, take a fixed-point step, which stays inside.
    outside = v128.and(outside, unsettled);
    for (let at = first; v128.any_true(outside) && at < end; at += SLOT) {
      const own = changetype<Slot>(at).scratch + k;
      put(
        own + GUESS,
        v128.bitselect(re(own + SERVED), re(own + GUESS), outside),
        v128.bitselect(im(own + SERVED), im(own + GUESS), outside),
      );
    }
  }
  return v128.any_true(any);
}

/** Moves each slot before `end` to its guess, and notes the gap's derivative there. */
function moveToGuesses(route: Route, base: i32, visit: Visit, end: usize, exact: bool): void {
  for (let at = visit.exhaustive; at < end; at += SLOT) {
    const slot = changetype<Slot>(at);
    const u = placeOf(route, base, slot.number);
    // One slot alone stays open while its fixed point is solved.
    if (end - visit.exhaustive > SLOT) open(route.batches, slot.queue, exact);
    copy(u, slot.scratch + GUESS);
    close(route.batches, slot.queue, u);
    copy(slot.scratch + RISE, SLOPE);
  }
}

/**
 * Solves the fixed point over the visit's exhaustive slots before `end`, and says whether that converged.
 * `tolerance` is the square of the relative error allowed.
 */
export function serveExhaustively(
  route: Route,
  base: i32,
  visit: Visit,
  end: usize,
  tolerance: f64,
): bool {
  const first = changetype<Slot>(visit.exhaustive);
  const alone = end - visit.exhaustive == SLOT;
  const exact = tolerance < LOOSE;
  if (alone) open(route.batches, first.queue, exact);
  for (let at = visit.exhaustive; at < end; at += SLOT) clear(changetype<Slot>(at).scratch + GUESS);
  for (let k: usize = 0; k < VALUE; k += PAIR) v128.store(UNSETTLED + k, i32x4.splat(-1));
  let steps = 0;
  do {
    if (steps == MOST_NEWTON_STEPS) return false;
    if (alone) {
      trial(route.batches, first.queue, steps > 0 ? first.scratch + GUESS : ZERO);
      copy(first.scratch + RISE, SLOPE);
    } else {
      // Where a batch spans slots, each one's derivative depends on those that were moved after it.
      for (let pass = 0; pass <= visit.spanned; pass++)
        moveToGuesses(route, base, visit, end, exact);
    }
    steps++;
  } while (newtonStep(route, visit, end, tolerance));
  moveToGuesses(route, base, visit, end, exact);
  return true;
}
