// See docs/methods.md#simulation.
import type { Sparse } from "../model/batches/by-queue";
import type { System } from "../model/system";
import { sum, tabulate } from "../numerics/arrays";
import { DISPATCHERS } from "./dispatchers";
import { FixedRoute } from "./fixed-route";
import type { Streams } from "./random";
import type { Crew, Dispatcher, Rules } from "./rules";
import { type Observer, type Recorder, Server } from "./server";
import { VISIT_RULES } from "./visits";

export interface ClockOptions {
  /** Follows the first server. */
  observer?: Observer;
  /** An arrival this long after a step's end is still in time for the next. It absorbs rounding. */
  slack?: number;
  /** In place of the model's own. */
  rules?: Partial<Rules>;
}

const CONSTANT_CREW: Crew = { isOnDuty: () => true, nextChange: () => Infinity };

function rulesOf(system: System, streams: Streams, slack: number): Rules {
  const { stops, dispatch } = system;
  return {
    visit: (server, v) => new VISIT_RULES[stops[v].discipline](server, stops[v], v, stops.length),
    router: () => new FixedRoute(system, streams.walk),
    dispatcher: (servers) => DISPATCHERS[dispatch](servers, streams.dispatch, slack),
    crew: CONSTANT_CREW,
  };
}

/**
 * The one clock of a run. It moves from event to event, an event being an arrival or a change of
 * crew, and has every server take the steps that begin before the next one.
 */
export class Clock {
  /** The time of the latest event. */
  now = 0;
  /** How many batches have arrived. */
  arrivals = 0;
  private readonly servers: Server[];
  private readonly dispatcher: Dispatcher;
  private readonly crew: Crew;
  private nextChange = 0;

  constructor(system: System, streams: Streams, recorder: Recorder, options: ClockOptions = {}) {
    const { observer, slack = 0 } = options;
    const rules = { ...rulesOf(system, streams, slack), ...options.rules };
    const draws = system.service.map((time) => time.sampler(streams.demand));
    this.servers = tabulate(
      system.servers,
      (k) => new Server(system, rules, draws, recorder, slack, k === 0 ? observer : undefined),
    );
    this.dispatcher = rules.dispatcher(this.servers, this);
    // With common random numbers, a batch's work must not depend on when it is served.
    const drawsOnArrival = streams.demand !== streams.walk || this.dispatcher.needsWork;
    for (const server of this.servers) {
      server.dispatcher = this.dispatcher;
      if (drawsOnArrival) server.drawOnArrival();
    }
    this.crew = rules.crew;
    this.changeCrew();
  }

  /** Moves on by `gap`. A gap of Infinity runs until every batch is delivered. */
  advance(gap: number): void {
    if (this.nextChange < Infinity) gap = this.passCrewChanges(gap);
    this.runFor(gap);
    this.now += gap;
  }

  /** A batch arrives now. */
  arrive(counts: Sparse): void {
    this.dispatcher.arrive(this.arrivals++, counts);
  }

  private runFor(gap: number): void {
    const { servers } = this;
    for (let k = 0; k < servers.length; k++) servers[k].expect(gap);
    if (this.dispatcher.offer) return this.runInOrder();
    if (servers.length === 1) return servers[0].run();
    // Unless the dispatcher holds batches back, servers cannot affect each other before the next
    // event, so each runs by itself. One that is idle catches up only when it gets a batch.
    for (let k = 0; k < servers.length; k++) {
      if (servers[k].backlog.size > 0) servers[k].run();
    }
  }

  /** Servers that share held-back batches take their steps in order of time. */
  private runInOrder(): void {
    for (;;) {
      let first: Server | undefined;
      for (const server of this.servers) {
        if (server.isDue && !(first && first.now <= server.now)) first = server;
      }
      if (!first) return;
      first.step();
    }
  }

  /** Moves through the changes of crew within `gap`, and gives what is left of it. */
  private passCrewChanges(gap: number): number {
    while (this.nextChange <= this.now + gap && this.nextChange < Infinity) {
      if (
        gap === Infinity &&
        sum(this.servers.map(({ delivered }) => delivered)) === this.arrivals
      ) {
        break;
      }
      gap -= this.nextChange - this.now;
      this.runFor(this.nextChange - this.now);
      this.now = this.nextChange;
      this.changeCrew();
    }
    return gap;
  }

  private changeCrew(): void {
    const { crew, servers, now } = this;
    this.nextChange = crew.nextChange(now);
    for (const [k, server] of servers.entries()) {
      server.onDuty = crew.isOnDuty(k, now);
      if (!server.onDuty || !this.dispatcher.offer) continue;
      server.run();
      this.dispatcher.offer(server);
    }
  }
}
