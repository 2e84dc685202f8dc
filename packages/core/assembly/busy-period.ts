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
/** Left of the imaginary axis the map bends more than `Visit.curvature` allows for, by up to about this factor. */
const TILTED_CURVATURE = 1e8;
/** At or above this squared tolerance, `open` may use its faster, less precise update. */
export const LOOSE = 1e-22;

// The parts of (served − guess)·rise, at one pair of lanes of a slot's scratch space.
function missTimesRiseRe(own: usize): v128 {
  return productRe(
    sub(re(own + SERVED), re(own + GUESS)),
    sub(im(own + SERVED), im(own + GUESS)),
    re(own + RISE),
    im(own + RISE),
  );
}

function missTimesRiseIm(own: usize): v128 {
  return productIm(
    sub(re(own + SERVED), re(own + GUESS)),
    sub(im(own + SERVED), im(own + GUESS)),
    re(own + RISE),
    im(own + RISE),
  );
}

/** Replaces the guess there, in the lanes that are `chosen`. */
function guess(own: usize, x: v128, y: v128, chosen: v128): void {
  put(
    own + GUESS,
    v128.bitselect(x, re(own + GUESS), chosen),
    v128.bitselect(y, im(own + GUESS), chosen),
  );
}

/**
 * One Newton step in each unconverged lane, for the slots before `end`. Returns whether any lane
 * remains. The first slot is usually the only one, so it stands outside the loops.
 */
function newtonStep(route: Route, visit: Visit, end: usize, tolerance: f64, tilted: bool): bool {
  const x = rate(route);
  for (let at = visit.exhaustive; at < end; at += SLOT) {
    const slot = changetype<Slot>(at);
    apply(slot.queue.service, x, slot.scratch + SERVED, slot.scratch + DERIVATIVE);
  }
  const scratch = changetype<Slot>(visit.exhaustive).scratch;
  const second = visit.exhaustive + SLOT;
  const lambda = f64x2.splat(route.arrivalRate);
  const curvature = f64x2.splat(visit.curvature * (tilted ? TILTED_CURVATURE : 1));
  const one = f64x2.splat(1);
  let any = f64x2.splat(0);
  for (let k: usize = 0; k < VALUE; k += PAIR) {
    // The step moves ω + ψ by Σ rise·miss / (1/λ − Σ rise·derivative).
    const first = scratch + k;
    const a = re(first + DERIVATIVE);
    const b = im(first + DERIVATIVE);
    let topRe = missTimesRiseRe(first);
    let topIm = missTimesRiseIm(first);
    let gainRe = productRe(a, b, re(first + RISE), im(first + RISE));
    let gainIm = productIm(a, b, re(first + RISE), im(first + RISE));
    for (let at = second; at < end; at += SLOT) {
      const own = changetype<Slot>(at).scratch + k;
      topRe = add(topRe, missTimesRiseRe(own));
      topIm = add(topIm, missTimesRiseIm(own));
      gainRe = add(
        gainRe,
        productRe(re(own + DERIVATIVE), im(own + DERIVATIVE), re(own + RISE), im(own + RISE)),
      );
      gainIm = add(
        gainIm,
        productIm(re(own + DERIVATIVE), im(own + DERIVATIVE), re(own + RISE), im(own + RISE)),
      );
    }
    const c = sub(one, mul(lambda, gainRe));
    const d = mul(lambda, gainIm);
    const inverse = f64x2.div(lambda, norm(c, d));
    const moveRe = mul(productRe(topRe, topIm, c, d), inverse);
    const moveIm = mul(productIm(topRe, topIm, c, d), inverse);
    const live = v128.load(UNSETTLED + k);
    let step = f64x2.splat(0);
    let size = step;
    let outside = step;
    let at = visit.exhaustive;
    let own = first;
    while (true) {
      const nextRe = add(
        re(own + SERVED),
        productRe(re(own + DERIVATIVE), im(own + DERIVATIVE), moveRe, moveIm),
      );
      const nextIm = add(
        im(own + SERVED),
        productIm(re(own + DERIVATIVE), im(own + DERIVATIVE), moveRe, moveIm),
      );
      const ownSize = norm(nextRe, nextIm);
      step = add(step, norm(sub(nextRe, re(own + GUESS)), sub(nextIm, im(own + GUESS))));
      size = add(size, ownSize);
      outside = v128.or(outside, f64x2.gt(ownSize, add(nextRe, nextRe)));
      guess(own, nextRe, nextIm, live);
      if ((at += SLOT) == end) break;
      own = changetype<Slot>(at).scratch + k;
    }
    // The error left is at most the curvature times the square of the step.
    const settled = v128.or(
      f64x2.le(mul(curvature, mul(step, step)), mul(f64x2.splat(tolerance), size)),
      f64x2.le(step, mul(f64x2.splat(1e-15), size)),
    );
    const unsettled = v128.andnot(live, settled);
    v128.store(UNSETTLED + k, unsettled);
    any = v128.or(any, unsettled);
    // If Newton's step leaves the disc |1 − u| ≤ 1, take a fixed-point step, which stays inside.
    // Left of the imaginary axis, the fixed point lies outside that disc, but where the map contracts.
    if (tilted) outside = f64x2.ge(norm(mul(lambda, gainRe), d), one);
    outside = v128.and(outside, unsettled);
    if (!v128.any_true(outside)) continue;
    for (at = visit.exhaustive; at < end; at += SLOT) {
      own = changetype<Slot>(at).scratch + k;
      guess(own, re(own + SERVED), im(own + SERVED), outside);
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
  tilted: bool,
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
      for (let pass = 0; pass <= visit.spanned; pass++) {
        moveToGuesses(route, base, visit, end, exact);
      }
    }
    steps++;
  } while (newtonStep(route, visit, end, tolerance, tilted));
  moveToGuesses(route, base, visit, end, exact);
  return true;
}
