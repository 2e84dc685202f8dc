// The vector kernel: the backward recursion of src/transform/plain-walk.ts, at eight complex
// arguments at once. src/transform/vector/layout.ts writes the records that it reads, field by field.
// See docs/methods.md#complex-arguments.
import { begin, close, open, Queue, recomputeSums } from "./batches";
import { LOOSE, serveExhaustively } from "./busy-period";
import { apply } from "./curve";
import { clear, either, plus } from "./lanes";
import { placeOf, rate, Route, Slot, SLOT, Switchover, Visit } from "./route";

export { GAP } from "./batches";
export { ANSWER } from "./curve";
export { OMEGA } from "./route";

/** The factors of the last steps: those of constant times as an exponent, the rest as a complement. */
export const EXPONENT: usize = memory.data(128, 64);
export const FACTOR: usize = memory.data(128, 64);
export const REMAINS: usize = memory.data(128, 64);
const SWITCHING: usize = memory.data(128, 64);
const UNUSED_SLOPE: usize = memory.data(128, 64);

let route = changetype<Route>(0);
let interval = 0;
/** The index in `pending` of the current cycle's first slot. */
let base = 0;
/** The square of the relative error allowed in a fixed point. */
let tolerance: f64 = 0;
/** Whether arguments may lie left of the imaginary axis. */
let tilted: bool = false;

/** Where the host may write its records. */
export function firstFreeByte(): usize {
  return __heap_base;
}

/** Moves to the start of interval t, at the points that the host has set. `queue` will change next. */
export function start(
  given: Route,
  t: i32,
  place: i32,
  precision: f64,
  queue: Queue,
  left: bool,
): void {
  tilted = left;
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

/** Takes the step of the visit that begins here, over its first `count` slots. Returns as `stepBack` does. */
export function serveFirst(count: i32): i32 {
  const visit = load<Visit>(route.intervals + 4 * usize(interval));
  const beyond = visit.firstSlot + count;
  let end = visit.exhaustive;
  while (end < visit.exhaustiveEnd && changetype<Slot>(end).number < beyond) end += SLOT;
  if (end > visit.exhaustive && !serveExhaustively(route, base, visit, end, tolerance, tilted)) {
    return interval >> 1;
  }
  for (let at = visit.gated; at < visit.gatedEnd; at += SLOT) {
    const slot = changetype<Slot>(at);
    if (slot.number < beyond) {
      apply(slot.queue.service, rate(route), placeOf(route, base, slot.number), UNUSED_SLOPE);
    }
  }
  return -1;
}

/** Steps back over `count` intervals. Returns −1, or the stop whose busy period did not converge. */
export function stepBack(count: i32): i32 {
  clear(EXPONENT);
  clear(FACTOR);
  for (; count > 0; count--) {
    if (interval == 0) {
      interval = 2 * route.stops;
      base = (base > 0 ? base : route.places) - route.slots;
      recomputeSums(route.batches);
    }
    if ((--interval & 1) == 0) {
      if (serveFirst(route.slots) >= 0) return interval >> 1;
      continue;
    }
    const step = load<Switchover>(route.intervals + 4 * usize(interval));
    for (let at = step.closing; at < step.closingEnd; at += SLOT) {
      const slot = changetype<Slot>(at);
      change(slot.queue, placeOf(route, base, slot.number), tolerance < LOOSE);
    }
    const curve = step.curve;
    if (curve) {
      apply(curve, rate(route), SWITCHING, UNUSED_SLOPE);
      either(FACTOR, FACTOR, SWITCHING);
    } else plus(EXPONENT, EXPONENT, step.constant, rate(route));
  }
  return -1;
}

/** Writes Σ E[waiting for n]·(1 − z_n) to REMAINS. */
export function firstOrder(): void {
  clear(REMAINS);
  for (let n = 0; n < route.waitingCount; n++) {
    const waiting = load<f64>(route.waiting + 8 * usize(n));
    if (waiting > 0) plus(REMAINS, REMAINS, waiting, placeOf(route, base, n));
  }
}
