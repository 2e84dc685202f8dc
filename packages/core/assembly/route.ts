// The records of a route, as src/transform/vector/layout.ts writes them.
// See docs/methods.md#complex-arguments.
import { Batches, GAP, Queue } from "./batches";
import { Curve } from "./curve";
import { plus, VALUE } from "./lanes";

@unmanaged
export class Slot {
  queue: Queue;
  number: i32;
  /** For an exhaustive one: four values for Newton's method. */
  scratch: usize;
}

export const SLOT: usize = offsetof<Slot>();

@unmanaged
export class Visit {
  /** c², where a Newton step s leaves an error of at most c·s². */
  curvature: f64;
  /** Whether one batch can have customers in several of its exhaustive slots. */
  spanned: i32;
  firstSlot: i32;
  /** The slots that serve anyone, as two lists. */
  exhaustive: usize;
  exhaustiveEnd: usize;
  gated: usize;
  gatedEnd: usize;
}

@unmanaged
export class Switchover {
  /** Its length, if that is constant. */
  constant: f64;
  /** Its transform otherwise. */
  curve: Curve | null;
  /** The slots whose deadline it is. */
  closing: usize;
  closingEnd: usize;
}

@unmanaged
export class Route {
  arrivalRate: f64;
  batches: Batches;
  /** A Visit and a Switchover for each stop. */
  intervals: usize;
  stops: i32;
  slots: i32;
  /** 1 − z_n for the slots to come, and how many places there are for them. */
  pending: usize;
  places: i32;
  /** The mean number waiting for each, as a cycle begins. */
  waiting: usize;
  waitingCount: i32;
}

export const OMEGA: usize = memory.data(128, 64);
const RATE: usize = memory.data(128, 64);

/** ω + ψ, at the last trial. */
export function rate(route: Route): usize {
  plus(RATE, OMEGA, route.arrivalRate, GAP);
  return RATE;
}

/** The address of 1 − z_n, where the cycle's first slot has the place `base`. */
export function placeOf(route: Route, base: i32, slot: i32): usize {
  const place = base + slot;
  return route.pending + usize(place < route.places ? place : place - route.places) * VALUE;
}
