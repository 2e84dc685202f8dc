import type { Sparse } from "../model/batches/by-queue";
import type { Arrival } from "../model/batches/kind";
import { routerOf } from "../model/policies";
import type { BatchView, CustomPolicy, QueueView } from "../model/policies/policy";
import { nextAmong } from "../model/route";
import type { System } from "../model/system";
import { sum } from "../numerics/arrays";
import { Backlog } from "./backlog";
import { Cart } from "./cart";
import type { Assignee } from "./dispatchers";
import { choosesWhenEmpty } from "./effort";
import { Gates } from "./gate";
import type { Queues } from "./queues";
import type { Observer, Recorder } from "./recorder";
import { type Position, Router, STAY } from "./router";
import { Stalls } from "./stalls";
import { type Patience, starvationError, type Symptom } from "./starvation";
import type { ServerState } from "./views";
import { Visit } from "./visit";

/** What the servers of one run share. */
export interface ServerSetup {
  system: System;
  /** For switch-overs and for policies. */
  random: () => number;
  /** For each queue, the stops that serve it. */
  stopsAt: readonly (readonly number[])[];
  /** The user's, with its answers checked. */
  policy?: CustomPolicy;
  /** Set where a run may never end: makes what watches one server. */
  patience?: () => Patience;
  recorder: Recorder;
  /** The tolerance for rounding; see `ClockOptions`. */
  slack: number;
}

/**
 * One server with its queues. A step is a service or a switch-over; its visits and its router
 * choose which. It shares no formula with the exact solvers, so it can check them.
 */
export class Server implements Assignee, Position, ServerState {
  readonly backlog = new Backlog();
  readonly random: () => number;
  stop = 0;
  /**
   * When its next step begins, and when the clock's next event comes. To keep precision in a long
   * run both count from `origin`, a time on the clock that moves up whenever the server empties.
   */
  time = 0;
  protected nextEvent = 0;
  protected origin = 0;
  /** The visit under way. Not set between visits. */
  protected visit: Visit | undefined = undefined;
  private visitStart = 0;
  /** Whether it has waited at this stop since its last visit. */
  protected woken = false;
  /** The batches that the last switch-over delivered as it ended. */
  protected dropped = 0;
  private readonly system: System;
  protected readonly recorder: Recorder;
  protected readonly slack: number;
  protected readonly cart?: Cart;
  private readonly patience?: Patience;
  private readonly stalls?: Stalls;
  private readonly router: Router;
  /** By stop. */
  private readonly visits: Visit[];
  private readonly gates: Gates;
  protected readonly walksInNoTime: boolean;
  private readonly choosesWhenEmpty: boolean;

  constructor(
    readonly index: number,
    private readonly setup: ServerSetup,
    protected readonly waiting: Queues,
    private readonly observer?: Observer,
  ) {
    const { system, random, stopsAt, policy } = setup;
    const { stops, cart, s, routing, travel } = system;
    this.system = system;
    this.choosesWhenEmpty = choosesWhenEmpty(system);
    this.stalls = policy || this.choosesWhenEmpty ? new Stalls(stops.length) : undefined;
    this.random = this.stalls?.watch(random) ?? random;
    this.recorder = setup.recorder;
    this.slack = setup.slack;
    this.patience = setup.patience?.();
    if (cart < Infinity) this.cart = new Cart(cart, (entry, counts) => this.join(entry, counts));
    const rule = policy?.route ?? routerOf(routing);
    this.walksInNoTime = sum(s) === 0 && !(rule && travel?.flat().some((time) => time !== 0));
    this.router = new Router(system, random, stopsAt, rule);
    this.visits = stops.map((_, v) => new Visit(system, v, waiting.lines, this, policy));
    this.gates = new Gates(
      system,
      this.visits.flatMap(({ gates }) => gates),
    );
  }

  get now(): number {
    return this.origin + this.time;
  }

  get elapsed(): number {
    return this.time - this.visitStart;
  }

  get toDeliver(): number {
    return this.backlog.size - this.backlog.unfinished;
  }

  get arrivalsEnded(): boolean {
    return this.nextEvent === Infinity;
  }

  get queues(): readonly QueueView[] {
    return this.waiting.views;
  }

  get held(): number {
    return this.backlog.size + (this.time > this.nextEvent ? this.dropped : 0);
  }

  get work(): number {
    return (
      this.waiting.workload!.total + (this.visit ? Math.max(0, this.time - this.nextEvent) : 0)
    );
  }

  batches(): BatchView[] {
    return this.waiting.open!.list();
  }

  ahead(stop: number): readonly QueueView[] {
    return this.waiting.ahead(stop);
  }

  timeTo(stop: number, { index }: QueueView): number {
    const stops = this.setup.stopsAt[index];
    return stops.length > 0 ? this.router.meanTime(stop, nextAmong(stops, stop)) : Infinity;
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
    const visit = this.visit ?? this.beginVisit();
    const { backlog, recorder } = this;
    let { time } = this;
    for (let line = visit.next(); line !== undefined; line = visit.next()) {
      const entry = line.take();
      const wait = time - backlog.arrival[entry];
      const duration = line.service();
      recorder.served(line.queue, backlog.number[entry], wait, duration, backlog.class[entry]);
      if (--backlog.left[entry] === 0) backlog.finish(entry, wait + duration);
      this.time = time += duration;
      if (!(time < until)) return;
    }
    this.leave(visit);
  }

  /** Takes a batch that arrives now. */
  accept(batch: number, arrival: Arrival): void {
    if (this.time < this.nextEvent) this.catchUp();
    this.open(batch, arrival, this.nextEvent);
  }

  /** Enters a batch that `arrived` at one of its own times, and gives its entry. */
  protected open(
    batch: number,
    arrival: Arrival,
    arrived: number,
    serviceTimes?: readonly number[],
  ): number {
    const counts = this.waiting.receive(arrival, serviceTimes);
    this.observer?.arrived(batch, arrival, this.origin + arrived);
    this.recorder.accepted?.(batch, arrival, this.origin + arrived, this.index);
    const entry = this.backlog.open(batch, arrived, arrival.class);
    if (this.cart) this.cart.offer(entry, counts);
    else this.join(entry, counts);
    this.stalls?.arrived();
    const symptom = this.patience?.check(batch, this.backlog, this.waiting.open);
    if (symptom) this.giveUp(symptom);
    return entry;
  }

  private giveUp(symptom: Symptom): never {
    const { now: time, backlog, waiting, arrivalsEnded } = this;
    throw starvationError(
      this.system,
      { time, backlog, arrivalsEnded, lines: waiting.lines, open: waiting.open },
      symptom,
    );
  }

  protected catchUp(): void {
    this.run();
    if (this.time < this.nextEvent) this.time = this.nextEvent;
  }

  private join(entry: number, counts: Sparse): void {
    this.waiting.join(this.backlog, entry, counts, this.origin);
  }

  private beginVisit(): Visit {
    if (this.dropped > 0) this.unload();
    this.gates.arriveAt(this.stop);
    const visit = (this.visit = this.visits[this.stop]);
    this.visitStart = this.time;
    visit.begin(this.gates.cycle, this.woken);
    this.woken = false;
    return visit;
  }

  private leave(visit: Visit): void {
    const { observer, backlog, stalls } = this;
    this.visit = undefined;
    observer?.moved("visit", this.stop, this.origin + this.visitStart, this.now);
    // With no switch-overs and nobody left to serve, the drop-off is reached at once.
    if (backlog.unfinished === 0 && this.walksInNoTime && (!observer || this.choosesWhenEmpty)) {
      this.dropOff();
      this.unload();
    }
    stalls?.visited(visit.served);
    if (backlog.size === 0) this.idle();
    else if (!this.system.policy) this.move();
    else if (stalls!.isCircling && !this.arrivalsEnded) this.stay();
    else if (stalls!.isStuck(backlog.size)) this.giveUp("passed over");
    else this.move();
  }

  private idle(): void {
    if (this.nextEvent === Infinity) return void (this.time = Infinity);
    const start = this.now;
    this.origin += this.nextEvent;
    this.time -= this.nextEvent;
    this.visitStart -= this.nextEvent;
    this.nextEvent = 0;
    if (this.system.waitsWhenEmpty) return this.stay();
    if (this.choosesWhenEmpty) {
      return this.stalls!.neverGetsOn(this.walksInNoTime) ? this.stay() : this.move();
    }
    if (this.router.skipIdle(this)) this.observer?.moved("idle", this.stop, start, this.now);
    // Empty visits take no time, so only an observer needs them.
    else if (!this.observer) return this.router.walkIdle(this, -this.slack);
    this.moveTo(this.router.after(this.stop));
  }

  private stay(): void {
    this.observer?.moved("waiting", this.stop, this.now, this.origin + this.nextEvent);
    this.time = this.nextEvent;
    this.woken = true;
    this.stalls?.moved(true);
  }

  private move(): void {
    const { router, stop } = this;
    if (!router.rule) return this.moveTo(router.after(stop));
    const to = router.next(stop, this.visits[stop].view);
    if (to !== STAY) this.moveTo(to);
    // After the last arrival there is nothing to wait for.
    else if (this.arrivalsEnded) this.moveTo(router.after(stop));
    else this.stay();
  }

  private moveTo(to: number): void {
    const from = this.stop;
    const end = this.time + this.router.switchover(from, to);
    this.observer?.moved("switchover", from, this.now, this.origin + end, to);
    this.stalls?.moved(end > this.time);
    this.time = end;
    if (this.system.stops[from].dropOff) this.dropOff();
    this.gates.moveOn(this.router.after(from), to);
    this.stop = to;
  }

  protected dropOff(): void {
    const { backlog, recorder, time, cart } = this;
    for (let entry = backlog.dropOne(); entry >= 0; entry = backlog.dropOne()) {
      recorder.delivered(
        backlog.number[entry],
        backlog.sojourn[entry],
        time - backlog.arrival[entry],
        backlog.class[entry],
      );
      cart?.freePlace();
      this.dropped++;
    }
  }

  /** Called once the clock reaches the drop-off, where the server has room again. */
  protected unload(): void {
    this.dropped = 0;
  }
}
