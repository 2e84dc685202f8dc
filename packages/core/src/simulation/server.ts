import type { Sparse } from "../model/batches/by-queue";
import type { System } from "../model/system";
import { sum, tabulate } from "../numerics/arrays";
import { Backlog } from "./backlog";
import { Cart } from "./cart";
import { Line } from "./line";
import {
  type Assignee,
  type Dispatcher,
  type Gate,
  NONE,
  type Position,
  type Router,
  type Rules,
  type VisitRule,
} from "./rules";
import { Workload } from "./workload";

/** Receives the measurements of a run. Batches are numbered from 0 in order of arrival. */
export interface Recorder {
  served(queue: number, batch: number, wait: number, service: number): void;
  delivered(batch: number, sojourn: number, delivery: number): void;
}

/** Follows one server's movements, for a trace. Its times are the clock's. */
export interface Observer {
  arrived(batch: number, time: number): void;
  moved(activity: "visit" | "switchover" | "idle", stop: number, start: number, end: number): void;
}

/**
 * One server with its queues. A step is a service or a switch-over; its visit rules and its router
 * choose which. It shares no formula with the exact solvers, so it can check them.
 */
export class Server implements Assignee, Position {
  readonly backlog = new Backlog();
  readonly lines: Line[];
  dispatcher?: Dispatcher;
  onDuty = true;
  /** How many batches it has delivered. */
  delivered = 0;
  stop = 0;
  cycle = 0;
  /**
   * When its next step begins, and when the clock's next event comes. To keep precision in a long
   * run both count from `origin`, a time on the clock that moves up whenever the server empties.
   */
  time = 0;
  private nextEvent = 0;
  private origin = 0;
  /** The rule of the visit under way. Not set between visits. */
  private visit: VisitRule | undefined = undefined;
  private visitStart = 0;
  /** The batches that the last switch-over delivered as it ended. */
  private dropped = 0;
  private workload?: Workload;
  private readonly cart?: Cart;
  private readonly router: Router;
  /** For each stop, its rule, and the gates that close as its visit begins. */
  private readonly rules: VisitRule[];
  private readonly gates: Gate[][];
  private readonly walksInNoTime: boolean;

  /**
   * @param service - For each queue, a function that gives the next customer's service time.
   * @param slack - The tolerance for rounding; see `ClockOptions`.
   */
  constructor(
    private readonly system: System,
    rules: Rules,
    private service: readonly (() => number)[],
    private readonly recorder: Recorder,
    private readonly slack: number,
    private readonly observer?: Observer,
  ) {
    const { size, stops, cart, s } = system;
    this.lines = tabulate(size, () => new Line());
    if (cart < Infinity) this.cart = new Cart(cart, (slot, counts) => this.join(slot, counts));
    this.walksInNoTime = sum(s) === 0;
    this.router = rules.router(this);
    this.rules = stops.map((_, v) => rules.visit(this, v));
    this.gates = stops.map(() => []);
    for (const { gate } of this.rules) if (gate) this.gates[gate.closesAt].push(gate);
  }

  get now(): number {
    return this.origin + this.time;
  }

  get held(): number {
    return this.backlog.size + (this.time > this.nextEvent ? this.dropped : 0);
  }

  get work(): number {
    return this.workload!.total + (this.visit ? Math.max(0, this.time - this.nextEvent) : 0);
  }

  /** Whether it has a step to take, or batches to unload, before the next event. */
  get isDue(): boolean {
    return this.backlog.size + this.dropped > 0 && this.time < this.nextEvent - this.slack;
  }

  /** From now on, draws each service time on arrival instead of at the start of service. */
  drawOnArrival(): void {
    this.workload = new Workload(this.service);
    this.service = this.workload.service;
  }

  /** Learns that the next event comes `gap` after the last. Infinity means that there is none. */
  expect(gap: number): void {
    this.nextEvent += gap;
  }

  /** Takes every step that begins before the next event. */
  run(): void {
    while (this.time < this.nextEvent - this.slack) this.step(this.nextEvent - this.slack);
  }

  /** Takes one step, and then more of the same visit while they begin before `until`. */
  step(until = -Infinity): void {
    const rule = this.visit ?? this.beginVisit();
    const { backlog, lines, service, recorder } = this;
    let { time } = this;
    let queue: number;
    while ((queue = rule.next()) !== NONE) {
      const slot = lines[queue].take();
      const wait = time - backlog.arrival[slot];
      const duration = service[queue]();
      recorder.served(queue, backlog.number[slot], wait, duration);
      if (--backlog.left[slot] === 0) backlog.finish(slot, wait + duration);
      this.time = time += duration;
      if (!(time < until)) return;
    }
    this.leave();
  }

  accept(batch: number, counts: Sparse, arrival?: number): void {
    if (arrival === undefined && this.time < this.nextEvent) this.catchUp();
    const arrived = arrival === undefined ? this.nextEvent : arrival - this.origin;
    this.workload?.add(counts);
    this.observer?.arrived(batch, this.origin + arrived);
    const slot = this.backlog.open(batch, arrived);
    if (this.cart) this.cart.offer(slot, counts);
    else this.join(slot, counts);
  }

  private catchUp(): void {
    this.run();
    if (this.time < this.nextEvent) this.time = this.nextEvent;
  }

  private join(slot: number, counts: Sparse): void {
    let customers = 0;
    for (let at = 0; at < counts.length; at += 2) {
      this.lines[counts[at]].add(slot, counts[at + 1]);
      customers += counts[at + 1];
    }
    this.backlog.left[slot] = customers;
  }

  private beginVisit(): VisitRule {
    if (this.dropped > 0) this.unload();
    const gates = this.gates[this.stop];
    for (let k = 0; k < gates.length; k++) gates[k].close();
    const rule = (this.visit = this.rules[this.stop]);
    this.visitStart = this.time;
    rule.begin();
    return rule;
  }

  private leave(): void {
    const { observer, backlog } = this;
    this.visit = undefined;
    observer?.moved("visit", this.stop, this.origin + this.visitStart, this.now);
    // With no switch-overs and nobody left to serve, the drop-off is reached at once.
    if (backlog.unfinished === 0 && this.walksInNoTime && !observer) {
      this.dropOff();
      this.unload();
    }
    if (backlog.size > 0) this.move();
    else this.idle();
  }

  private idle(): void {
    if (this.nextEvent === Infinity) return void (this.time = Infinity);
    const start = this.now;
    this.origin += this.nextEvent;
    this.time -= this.nextEvent;
    this.nextEvent = 0;
    if (this.router.skipIdle?.(this)) this.observer?.moved("idle", this.stop, start, this.now);
    // Empty visits take no time, so only an observer needs them.
    else if (!this.observer && this.router.walkIdle) return this.router.walkIdle(this, -this.slack);
    this.move();
  }

  private move(): void {
    const from = this.stop;
    const to = this.router.next(from);
    if (to === NONE) return void (this.time = this.nextEvent);
    const end = this.time + this.router.switchover(from, to);
    this.observer?.moved("switchover", from, this.now, this.origin + end);
    this.time = end;
    if (this.system.stops[from].dropOff) this.dropOff();
    if (to <= from) this.cycle++;
    this.stop = to;
  }

  private dropOff(): void {
    const { backlog, recorder, time, cart } = this;
    for (let slot = backlog.dropOne(); slot >= 0; slot = backlog.dropOne()) {
      recorder.delivered(backlog.number[slot], backlog.sojourn[slot], time - backlog.arrival[slot]);
      cart?.freePlace();
      this.delivered++;
      this.dropped++;
    }
  }

  /** Tells the dispatcher that this server has room again, once the clock reaches the drop-off. */
  private unload(): void {
    this.dropped = 0;
    if (this.onDuty) this.dispatcher!.offer?.(this);
  }
}
