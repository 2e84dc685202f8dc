// See docs/methods.md#simulation.
import type { Arrival } from "../model/batches/kind";
import { classNames } from "../model/classes";
import { stopsByQueue } from "../model/route";
import type { System } from "../model/system";
import { once, sum } from "../numerics/arrays";
import { DISPATCHERS } from "./dispatchers";
import { shortestRun } from "./effort";
import { guarded } from "./guard";
import { Queues } from "./queues";
import type { Streams } from "./random";
import type { Observer, Recorder } from "./recorder";
import type { Assignee, Crew, Dispatcher, Rules } from "./rules";
import { Server } from "./server";
import { Patience } from "./starvation";

export interface ClockOptions {
  /** Follows the first server. */
  observer?: Observer;
  /** An arrival this long after a step's end is still in time for the next. It absorbs rounding. */
  slack?: number;
  /** Set for real orders: the names of their classes. Their number is finite, so no backlog ends the run. */
  classes?: readonly string[];
  /** In place of the model's own. */
  rules?: Partial<Rules>;
}

const CONSTANT_CREW: Crew = { isOnDuty: () => true, nextChange: () => Infinity };

/**
 * The one clock of a run. It moves from event to event, an event being an arrival or a change of
 * crew, and has every server take the steps that begin before the next one.
 */
export class Clock {
  /** The time of the latest event. */
  now = 0;
  /** How many batches have arrived. */
  arrivals = 0;
  private readonly servers: Server[] = [];
  private readonly dispatcher: Dispatcher;
  private readonly crew: Crew;
  private nextChange = 0;

  constructor(system: System, streams: Streams, recorder: Recorder, options: ClockOptions = {}) {
    const { observer, slack = 0, rules, classes } = options;
    const stopsAt = stopsByQueue(system.stops, system.size);
    const run = once(() => shortestRun(system, 32));
    const setup = {
      system,
      random: streams.walk,
      stopsAt,
      policy: system.policy && guarded(system.policy, system, stopsAt),
      patience:
        !classes && Patience.isNeeded(system) ? () => new Patience(system, run()) : undefined,
      recorder,
      slack,
    };
    const draws = system.service.map((time) => time.sampler(streams.demand));
    const dispatch = (servers: readonly Assignee[]): Dispatcher =>
      DISPATCHERS[system.dispatch](servers, streams.dispatch, slack);
    this.dispatcher = (rules?.dispatcher ?? dispatch)(this.servers, this);
    // With common random numbers, a batch's work must not depend on when it is served.
    const drawsOnArrival = streams.demand !== streams.walk || this.dispatcher.needsWork === true;
    for (let k = 0; k < system.servers; k++) {
      const queues = new Queues(system, draws, classes ?? classNames(system), drawsOnArrival);
      this.servers.push(new Server(k, setup, queues, k === 0 ? observer : undefined));
      this.servers[k].dispatcher = this.dispatcher;
    }
    this.crew = rules?.crew ?? CONSTANT_CREW;
    this.changeCrew();
  }

  /** Moves on by `gap`. A gap of Infinity runs until every batch is delivered. */
  advance(gap: number): void {
    if (this.nextChange < Infinity) gap = this.passCrewChanges(gap);
    this.runFor(gap);
    this.now += gap;
  }

  /** A batch arrives now. */
  arrive(arrival: Arrival): void {
    this.dispatcher.arrive(this.arrivals++, arrival);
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
