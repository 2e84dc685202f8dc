// See docs/methods.md#transforms.
import type { Tracker } from "../model/batches/kind";
import type { Arithmetic, Feedback, Value } from "../numerics/arithmetic";
import { tabulate, wrap } from "../numerics/arrays";
import {
  busyPeriodFailed,
  type WalkSetup,
  followerOf,
  gapsAlong,
  type Point,
  type Walk,
} from "./walk";

/** `Walk` in TypeScript, for any arithmetic. */
export class PlainWalk implements Walk, Feedback {
  /** The walk is at the start of this interval of the cycle. */
  private interval = 0;
  /** The index in `pending` of the current cycle's first slot. */
  private base = 0;
  private readonly pending: readonly Value[];
  /** For each queue, the entry of `pending` that is due. */
  private readonly point: Value[];
  private readonly tracker: Tracker;
  private omega: Value;
  private readonly factor: Value;
  private readonly argument: Value;
  private readonly switching: Value;
  private readonly zero: Value;
  // The visit whose fixed point is being solved: its exhaustive slots, x, and scratch space.
  private busy: readonly number[] = [];
  private readonly x: Value;
  private readonly rise: Value;
  private readonly derivative: Value;

  constructor(
    private readonly setup: WalkSetup,
    private readonly arithmetic: Arithmetic,
  ) {
    const zero = (): Value => arithmetic.of(0);
    this.pending = tabulate(setup.places, zero);
    this.tracker = setup.system.batches.law.tracker(arithmetic, setup.groups);
    this.factor = zero();
    this.argument = zero();
    this.switching = zero();
    this.x = zero();
    this.rise = zero();
    this.derivative = zero();
    this.omega = this.zero = zero();
    this.point = setup.order.map(() => this.zero);
  }

  start(t: number, u: Point, omega = this.zero): void {
    const { arithmetic, pending, point } = this;
    const { schedule, places } = this.setup;
    this.interval = wrap(t, 2 * schedule.stops);
    this.base = wrap(schedule.firstSlot((t - this.interval) / 2), places);
    for (let n = schedule.firstSlot(Math.ceil(t / 2)), end = n + schedule.horizon; n <= end; n++) {
      arithmetic.assign(pending[wrap(n, places)], u(n), 1);
    }
    schedule
      .due(t)
      .forEach((n, i) => (point[i] = n < Infinity ? pending[wrap(n, places)] : this.zero));
    this.omega = omega;
    this.tracker.begin(point);
  }

  stepBack(intervals: number): Value {
    this.arithmetic.fill(this.factor, 0);
    for (let left = intervals; left > 0; left--) this.stepOnce();
    return this.factor;
  }

  serveFirst(count: number): void {
    const stop = this.interval >> 1;
    const { exhaustive, gated } = this.setup.serving[stop];
    const end = this.setup.schedule.firstSlot(stop) + count;
    this.serve(
      exhaustive.filter((n) => n < end),
      gated.filter((n) => n < end),
    );
  }

  at(slot: number): Value {
    return this.arithmetic.scaled(this.pending[wrap(slot, this.pending.length)]);
  }

  /** Replaces z_n by 1 − `u`, for a slot of the visit just stepped over. */
  replace(slot: number, u: Value): void {
    const { tracker } = this;
    const { schedule } = this.setup;
    const own = this.pending[wrap(slot, this.pending.length)];
    const due = schedule.isExhaustive(slot);
    if (due) tracker.open(schedule.queueOf(slot));
    this.arithmetic.assign(own, u, 1);
    if (due) tracker.close(own);
  }

  rate(): Value {
    this.arithmetic.assign(this.argument, this.omega, 1);
    this.tracker.addGap(this.setup.system.arrivalRate, this.argument);
    return this.argument;
  }

  firstOrder(): Value {
    const { arithmetic, argument } = this;
    const { waiting } = this.setup;
    arithmetic.fill(argument, 0);
    for (let n = 0; n < waiting.length; n++) {
      if (waiting[n] > 0) arithmetic.accumulate(argument, this.ahead(n), waiting[n]);
    }
    return argument;
  }

  gapsAlong(points: readonly (readonly Value[])[]): Value[] {
    return gapsAlong(points, this.setup.order, followerOf(this.tracker, this.arithmetic));
  }

  /** ω + ψ, with z = B̃(x) at each slot in `busy`. */
  mapAt(x: Value, out: Value, slope?: Value): void {
    const { arithmetic, tracker, busy, rise, derivative } = this;
    const { system, schedule } = this.setup;
    // One slot alone stays open, and `argument` holds ω + ψ with its z at 1.
    const alone = busy.length === 1;
    if (!alone) for (const n of busy) this.setTo(n, x);
    arithmetic.assign(out, alone ? this.argument : this.rate(), 1);
    if (!alone && !slope) return;
    if (slope) arithmetic.fill(slope, 0);
    for (const n of busy) {
      const queue = schedule.queues[n];
      const u = this.ahead(n);
      if (!alone) tracker.open(queue);
      arithmetic.transform(u, system.service[queue], x, derivative);
      if (slope) arithmetic.fill(rise, 0);
      tracker.addTrial(u, system.arrivalRate, alone ? out : this.switching, slope && rise);
      if (slope) arithmetic.addProduct(slope, rise, derivative, 1);
      if (!alone) tracker.close(u);
    }
  }

  /** 1 − z_n, with the slots numbered from the start of the present cycle. */
  private ahead(slot: number): Value {
    return this.pending[(this.base + slot) % this.pending.length];
  }

  /** Makes slot n the due one of its queue, with z_n := B̃(x). */
  private setTo(n: number, x: Value, isOpen = false): void {
    const queue = this.setup.schedule.queues[n];
    if (!isOpen) this.tracker.open(queue);
    this.arithmetic.transform(this.ahead(n), this.setup.system.service[queue], x);
    this.tracker.close((this.point[queue] = this.ahead(n)));
  }

  private serve(exhaustive: readonly number[], gated: readonly number[]): void {
    const { arithmetic, tracker, x } = this;
    const { system, schedule } = this.setup;
    const alone = exhaustive.length === 1;
    let load = 0;
    let longest = 0;
    for (const n of exhaustive) {
      load += system.rho[schedule.queues[n]];
      longest = Math.max(longest, system.b[schedule.queues[n]]);
      if (alone) tracker.open(schedule.queues[n]);
      else this.setTo(n, this.zero);
    }
    arithmetic.assign(x, this.rate(), 1);
    this.busy = exhaustive;
    if (exhaustive.length > 0 && !arithmetic.fixedPoint(x, this, load, 0.1 / longest)) {
      throw busyPeriodFailed(system, this.interval >> 1);
    }
    for (const n of exhaustive) this.setTo(n, x, alone);
    for (const n of gated) {
      arithmetic.transform(this.ahead(n), system.service[schedule.queues[n]], x);
    }
  }

  private stepOnce(): void {
    const { arithmetic, tracker, point } = this;
    const { system, schedule, serving } = this.setup;
    if (this.interval === 0) {
      this.interval = 2 * schedule.stops;
      this.base = (this.base || this.pending.length) - schedule.slots;
    }
    const t = --this.interval;
    if (t % 2 === 0) return this.serve(serving[t >> 1].exhaustive, serving[t >> 1].gated);
    const { switchover } = system.stops[t >> 1];
    const closing = schedule.closing[t];
    for (let k = 0; k < closing.length; k++) {
      const i = schedule.queueOf(closing[k]);
      tracker.open(i);
      tracker.close((point[i] = this.ahead(closing[k])));
    }
    if (switchover.mean === 0) return;
    arithmetic.transform(this.switching, switchover, this.rate());
    arithmetic.either(this.factor, this.factor, this.switching);
  }
}
