import { ComputationError } from "../input/errors";
import type { Tracker } from "../model/batches/kind";
import type { Schedule } from "../model/schedule";
import type { System } from "../model/system";
import type { Arithmetic, Feedback, Value } from "../numerics/arithmetic";
import { tabulate, wrap } from "../numerics/arrays";
import type { Runs } from "./runs";

/**
 * A point z, with one entry for each visit to come, as the server's round is undone interval by
 * interval. With ψ_t(z) = λ(1 − K̃(z at the visits due in t)) and ω the *clock*, a step back over
 *
 *     a switch-over   gives the factor S̃(ω + ψ_t(z))
 *     visit n         sets z_n := B̃(ω + ψ_t(z))
 *
 * An exhaustive visit is itself due while it lasts, which makes the second a fixed point. That
 * joint fixed point replaces the paper's (2), (6) and (15), which miss that the arrivals
 * prolonging a visit come in the same batches as the arrivals elsewhere.
 */
export class Walk implements Feedback {
  /** The interval of the cycle at whose beginning it stands. */
  interval = 0;
  /** The product of the factors since it was last cleared, as a complement. */
  readonly factor: Value;
  /** 1 − z_n, in place n modulo its length: a whole number of cycles that holds every visit due. */
  private readonly pending: readonly Value[];
  /** The place of the first visit of the present cycle. */
  private base = 0;
  /** For each queue, the entry of `pending` that is due. */
  private readonly point: Value[];
  private readonly tracker: Tracker;
  /** 1 − K̃, unless the tracker is `behind`. */
  private readonly gap: Value;
  private behind = true;
  private clock: Value;
  private readonly argument: Value;
  private readonly switching: Value;
  private readonly zero: Value;
  private readonly serves: readonly boolean[];

  constructor(
    private readonly system: System,
    private readonly schedule: Schedule,
    private readonly runs: Runs,
    private readonly arithmetic: Arithmetic,
  ) {
    const zero = (): Value => arithmetic.of(0);
    const { stops, horizon } = schedule;
    this.pending = tabulate(stops * Math.ceil((horizon + 1) / stops), zero);
    this.tracker = system.batches.law.tracker(arithmetic, runs.orders);
    [this.factor, this.gap, this.argument, this.switching] = tabulate(4, zero);
    this.clock = this.zero = zero();
    this.point = system.names.map(() => this.zero);
    this.serves = system.stops.map((_, v) => schedule.serves(v));
  }

  /** Stands at the beginning of interval `t`, at the point 1 − `u`, with the factor cleared. */
  start(t: number, u: (visit: number) => Value, clock = this.zero): void {
    const { arithmetic, pending, schedule } = this;
    this.interval = wrap(t, 2 * schedule.stops);
    this.base = wrap((t - this.interval) / 2, pending.length);
    for (let k = 0, next = Math.ceil(t / 2); k < pending.length; k++) {
      arithmetic.assign(this.at(next + k), u(next + k), 1);
    }
    schedule.due(t).forEach((n, i) => (this.point[i] = n < Infinity ? this.at(n) : this.zero));
    arithmetic.fill(this.factor, 0);
    this.clock = clock;
    this.behind = true;
  }

  /** 1 − z_n, for a visit that is still to come. */
  at(visit: number): Value {
    return this.pending[wrap(visit, this.pending.length)];
  }

  /** The same, with the visits numbered from the start of the present cycle. */
  ahead(visit: number): Value {
    return this.pending[(this.base + visit) % this.pending.length];
  }

  /** ω + ψ_t(z), for the interval t at whose beginning it stands. The next step overwrites it. */
  rate(): Value {
    this.catchUp();
    this.arithmetic.assign(this.argument, this.clock, 1);
    this.arithmetic.accumulate(this.argument, this.gap, this.system.arrivalRate);
    return this.argument;
  }

  stepBack(): void {
    const { arithmetic, system, schedule, runs, tracker, point, gap } = this;
    if (this.interval === 0) {
      this.interval = 2 * schedule.stops;
      this.base = (this.base || this.pending.length) - schedule.stops;
    }
    const t = --this.interval;
    const { queue, switchover } = system.stops[t >> 1];
    const closing = schedule.closing[t];
    if (runs.beginsAt[t]) this.behind = true;

    if (t & 1) {
      for (let k = 0; k < closing.length; k++) {
        const i = system.stops[closing[k] % schedule.stops].queue;
        if (!this.behind) tracker.open(i, gap);
        point[i] = this.ahead(closing[k]);
        if (!this.behind) tracker.close(point[i], gap);
      }
      if (switchover.mean === 0) return;
      arithmetic.transform(this.switching, switchover, this.rate());
      arithmetic.either(this.factor, this.factor, this.switching);
    } else if (closing.length > 0) {
      const u = this.ahead(t >> 1);
      this.catchUp();
      tracker.open(queue, gap);
      this.rate();
      if (!arithmetic.fixedPoint(u, system.service[queue], this, system.rho[queue])) {
        throw new ComputationError(`The busy period of ${system.names[queue]} did not converge.`);
      }
      tracker.close((point[queue] = u), gap);
    } else if (this.serves[t >> 1]) {
      arithmetic.transform(this.ahead(t >> 1), system.service[queue], this.rate());
    }
  }

  /** For the fixed point: `argument` holds the clock and the other queues' arrivals. */
  argumentAt(u: Value, x: Value, slope?: Value): void {
    this.arithmetic.assign(x, this.argument, 1);
    if (slope) this.arithmetic.fill(slope, 0);
    this.tracker.addTrial(u, this.system.arrivalRate, x, slope);
  }

  private catchUp(): void {
    if (!this.behind) return;
    this.arithmetic.fill(this.gap, 0);
    this.tracker.begin(this.point, this.runs.orderAt[this.interval], this.gap);
    this.behind = false;
  }
}
