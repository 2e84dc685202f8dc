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
  /** The index in `pending` of the current cycle's first visit. */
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

  constructor(
    private readonly setup: WalkSetup,
    private readonly arithmetic: Arithmetic,
  ) {
    const zero = (): Value => arithmetic.of(0);
    this.pending = tabulate(setup.places, zero);
    this.tracker = setup.system.batches.law.tracker(arithmetic, setup.order);
    this.factor = zero();
    this.argument = zero();
    this.switching = zero();
    this.omega = this.zero = zero();
    this.point = setup.order.map(() => this.zero);
  }

  start(t: number, u: Point, omega = this.zero): void {
    const { arithmetic, pending, point } = this;
    const { schedule, places } = this.setup;
    this.interval = wrap(t, 2 * schedule.stops);
    this.base = wrap((t - this.interval) / 2, places);
    for (let n = Math.ceil(t / 2), end = n + schedule.horizon; n <= end; n++) {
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

  at(visit: number): Value {
    return this.arithmetic.scaled(this.pending[wrap(visit, this.pending.length)]);
  }

  /** Replaces the z_n of the visit just stepped over by 1 − `u`. */
  replaceLastVisit(u: Value): void {
    const { tracker, interval } = this;
    const own = this.ahead(interval >> 1);
    const due = this.setup.schedule.closing[interval].length > 0;
    if (due) tracker.open(this.setup.system.stops[interval >> 1].queue);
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

  /** The fixed point's argument: `argument` holds ω + ψ with this queue's z at 1, and u adds the rest. */
  argumentAt(u: Value, x: Value, slope?: Value): void {
    this.arithmetic.assign(x, this.argument, 1);
    if (slope) this.arithmetic.fill(slope, 0);
    this.tracker.addTrial(u, this.setup.system.arrivalRate, x, slope);
  }

  /** 1 − z_n, with the visits numbered from the start of the present cycle. */
  private ahead(visit: number): Value {
    return this.pending[(this.base + visit) % this.pending.length];
  }

  private stepOnce(): void {
    const { arithmetic, tracker, point } = this;
    const { system, schedule } = this.setup;
    if (this.interval === 0) {
      this.interval = 2 * schedule.stops;
      this.base = (this.base || this.pending.length) - schedule.stops;
    }
    const t = --this.interval;
    const { queue, switchover } = system.stops[t >> 1];
    const closing = schedule.closing[t];

    if (t & 1) {
      for (let k = 0; k < closing.length; k++) {
        const i = system.stops[closing[k] % schedule.stops].queue;
        tracker.open(i);
        tracker.close((point[i] = this.ahead(closing[k])));
      }
      if (switchover.mean === 0) return;
      arithmetic.transform(this.switching, switchover, this.rate());
      arithmetic.either(this.factor, this.factor, this.switching);
    } else if (closing.length > 0) {
      const u = this.ahead(t >> 1);
      tracker.open(queue);
      this.rate();
      if (!arithmetic.fixedPoint(u, system.service[queue], this, system.rho[queue])) {
        throw busyPeriodFailed(system, t >> 1);
      }
      tracker.close((point[queue] = u));
    } else if (schedule.serves(t >> 1)) {
      arithmetic.transform(this.ahead(t >> 1), system.service[queue], this.rate());
    }
  }
}
