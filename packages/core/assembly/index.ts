// The vector kernel: the backward recursion of src/transform/plain-walk.ts, at eight complex
// arguments at once. src/transform/vector/layout.ts writes the records that it reads, field by field.
// See docs/methods.md#complex-arguments.
import {
  Batches,
  begin,
  close,
  GAP,
  open,
  Queue,
  SLOPE,
  recomputeSums,
  trial,
  ZERO,
} from "./batches";
import { apply, Curve } from "./curve";
import {
  add,
  clear,
  either,
  im,
  mul,
  norm,
  PAIR,
  plus,
  productIm,
  productRe,
  put,
  re,
  sub,
  VALUE,
} from "./lanes";

export { GAP } from "./batches";
export { ANSWER } from "./curve";

@unmanaged
class Interval {
  /** A switch-over's length, if it is constant. */
  constant: f64;
  /** Its transform otherwise. */
  switchover: Curve | null;
  /** A visit's queue, unless it serves nobody. */
  queue: Queue | null;
  /** The visits whose deadline it is: a queue and a number for each. */
  closing: usize;
  closingEnd: usize;
}

@unmanaged
class Route {
  arrivalRate: f64;
  batches: Batches;
  intervals: usize;
  stops: i32;
  /** 1 − z_n for the visits to come, and how many places there are for them. */
  pending: usize;
  places: i32;
  /** The mean number waiting for each, as a cycle begins. */
  waiting: usize;
  waitingCount: i32;
}

export const OMEGA: usize = memory.data(128, 64);
/** The factors of the last steps: those of constant times as an exponent, the rest as a complement. */
export const EXPONENT: usize = memory.data(128, 64);
export const FACTOR: usize = memory.data(128, 64);
export const REMAINS: usize = memory.data(128, 64);
const RATE: usize = memory.data(128, 64);
const SERVED: usize = memory.data(128, 64);
const DERIV: usize = memory.data(128, 64);
/** For each lane, all ones while Newton's method has more to do. */
const UNSETTLED: usize = memory.data(128, 64);

const MOST_NEWTON_STEPS = 500;
/** At or above this squared tolerance, `open` may use its faster, less precise update. */
const LOOSE = 1e-22;

let route = changetype<Route>(0);
let interval = 0;
/** The index in `pending` of the current cycle's first visit. */
let base = 0;
/** The square of the relative error allowed in a fixed point. */
let tolerance: f64 = 0;

/** Where the host may write its records. */
export function firstFreeByte(): usize {
  return __heap_base;
}

function ahead(visit: i32): usize {
  return route.pending + usize((base + visit) % route.places) * VALUE;
}

function rate(): usize {
  plus(RATE, OMEGA, route.arrivalRate, GAP);
  return RATE;
}

/** Moves to the start of interval t, at the points that the host has set. `queue` will change next. */
export function start(given: Route, t: i32, place: i32, precision: f64, queue: Queue): void {
  route = given;
  interval = t;
  base = place;
  tolerance = precision * precision;
  begin(route.batches);
  change(queue, queue.point, true);
}

export function change(queue: Queue, u: usize, exact: bool): void {
  open(route.batches, queue, exact);
  close(route.batches, queue, u);
}

/** Brings GAP to full precision, after changes between points far apart. */
export function refresh(queue: Queue): void {
  recomputeSums(route.batches);
  change(queue, queue.point, true);
}

/** One Newton step for u = 1 − B̃(ω + ψ) in each unconverged lane. Returns whether any lane remains. */
function newtonStep(queue: Queue, u: usize, from: usize): bool {
  trial(route.batches, queue, from);
  apply(queue.service, rate(), SERVED, DERIV);
  const lambda = f64x2.splat(route.arrivalRate);
  const one = f64x2.splat(1);
  let any = f64x2.splat(0);
  for (let k: usize = 0; k < VALUE; k += PAIR) {
    const a = mul(lambda, re(SLOPE + k));
    const b = mul(lambda, im(SLOPE + k));
    const c = sub(one, productRe(a, b, re(DERIV + k), im(DERIV + k)));
    const d = productIm(a, b, re(DERIV + k), im(DERIV + k));
    const inverse = f64x2.div(one, norm(c, d));
    const missRe = sub(re(SERVED + k), re(u + k));
    const missIm = sub(im(SERVED + k), im(u + k));
    const stepRe = mul(productRe(missRe, missIm, c, d), inverse);
    const stepIm = mul(productIm(missRe, missIm, c, d), inverse);
    const x = add(re(u + k), stepRe);
    const y = add(im(u + k), stepIm);
    const step = norm(stepRe, stepIm);
    const size = norm(x, y);
    // The error left is at most the curvature times the square of the step.
    const settled = v128.or(
      f64x2.le(
        mul(f64x2.splat(queue.curvature), mul(step, step)),
        mul(f64x2.splat(tolerance), size),
      ),
      f64x2.le(step, mul(f64x2.splat(1e-15), size)),
    );
    // If Newton's step leaves the disc |1 − u| ≤ 1, take a fixed-point step, which stays inside.
    const outside = v128.andnot(f64x2.gt(size, add(x, x)), settled);
    const live = v128.load(UNSETTLED + k);
    put(
      u + k,
      v128.bitselect(v128.bitselect(re(SERVED + k), x, outside), re(u + k), live),
      v128.bitselect(v128.bitselect(im(SERVED + k), y, outside), im(u + k), live),
    );
    v128.store(UNSETTLED + k, v128.andnot(live, settled));
    any = v128.or(any, v128.andnot(live, settled));
  }
  return v128.any_true(any);
}

function serveExhaustively(queue: Queue, u: usize): bool {
  open(route.batches, queue, tolerance < LOOSE);
  clear(u);
  for (let k: usize = 0; k < VALUE; k += PAIR) v128.store(UNSETTLED + k, i32x4.splat(-1));
  for (let steps = 0; newtonStep(queue, u, steps > 0 ? u : ZERO); steps++) {
    if (steps == MOST_NEWTON_STEPS) return false;
  }
  close(route.batches, queue, u);
  return true;
}

/** Steps back over `count` intervals. Returns −1, or the stop whose busy period did not converge. */
export function stepBack(count: i32): i32 {
  clear(EXPONENT);
  clear(FACTOR);
  for (; count > 0; count--) {
    if (interval == 0) {
      interval = 2 * route.stops;
      base = (base > 0 ? base : route.places) - route.stops;
      recomputeSums(route.batches);
    }
    const step = load<Interval>(route.intervals + 4 * usize(--interval));
    const queue = step.queue;
    if (queue) {
      const u = ahead(interval >> 1);
      if (step.closing == step.closingEnd) apply(queue.service, rate(), u, DERIV);
      else if (!serveExhaustively(queue, u)) return interval >> 1;
      continue;
    }
    for (let at = step.closing; at < step.closingEnd; at += 8) {
      change(load<Queue>(at), ahead(load<i32>(at, 4)), tolerance < LOOSE);
    }
    const switchover = step.switchover;
    if (switchover) {
      apply(switchover, rate(), SERVED, DERIV);
      either(FACTOR, FACTOR, SERVED);
    } else plus(EXPONENT, EXPONENT, step.constant, rate());
  }
  return -1;
}

/** Writes Σ E[waiting for n]·(1 − z_n) to REMAINS. */
export function firstOrder(): void {
  clear(REMAINS);
  for (let n = 0; n < route.waitingCount; n++) {
    const waiting = load<f64>(route.waiting + 8 * usize(n));
    if (waiting > 0) plus(REMAINS, REMAINS, waiting, ahead(n));
  }
}
