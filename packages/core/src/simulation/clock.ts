// See docs/methods.md#simulation.
import type { Arrival } from "../model/batches/kind";
import { classNames } from "../model/classes";
import { stopsByQueue } from "../model/route";
import type { System } from "../model/system";
import { once, tabulate } from "../numerics/arrays";
import type { CrewChange } from "../rosters/timetable";
import { type Dispatcher, DISPATCHERS } from "./dispatchers";
import { shortestRun } from "./effort";
import { guarded } from "./guard";
import { Pool } from "./pool";
import { Queues } from "./queues";
import type { Streams } from "./random";
import type { Observer, Recorder } from "./recorder";
import { Server } from "./server";
import { Patience } from "./starvation";

export interface ClockOptions {
  /** Follows the first server. */
  observer?: Observer;
  /** An arrival this long after a step's end is still in time for the next. It absorbs rounding. */
  slack?: number;
  /** Set for real orders: the names of their classes. Their number is finite, so no backlog ends the run. */
  classes?: readonly string[];
  /** Who is on duty from when, in place of the model's servers. Nobody is before the first change. */
  crew?: Iterator<CrewChange, void>;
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
  /** Servers that never affect each other, or else the pool that they share. */
  private readonly servers: Server[] = [];
  private readonly pool: Pool | undefined;
  private readonly dispatcher: Dispatcher;

  constructor(system: System, streams: Streams, recorder: Recorder, options: ClockOptions = {}) {
    const { observer, slack = 0, crew, classes } = options;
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
    const names = classes ?? classNames(system);
    const dispatcher = (this.dispatcher = DISPATCHERS[system.dispatch](streams.dispatch, slack));
    if (crew || system.dispatch === "pool") {
      const isEndless = !classes;
      this.pool = new Pool(setup, { draws, classes: names, dispatcher, crew, observer, isEndless });
      return;
    }
    // With common random numbers, a batch's work must not depend on when it is served.
    const drawsOnArrival = streams.demand !== streams.walk || system.dispatch === "least-work";
    this.servers = tabulate(system.servers, (k) => {
      const queues = new Queues(system, draws, names, drawsOnArrival);
      return new Server(k, setup, queues, k === 0 ? observer : undefined);
    });
  }

  /** Moves on by `gap`. A gap of Infinity runs until every batch is delivered, or nobody is left on duty. */
  advance(gap: number): void {
    if (this.pool) return this.advanceTo(this.now + gap);
    const { servers } = this;
    this.now += gap;
    for (let k = 0; k < servers.length; k++) servers[k].expect(gap);
    if (servers.length === 1) return servers[0].run();
    // Each runs by itself. One that is idle catches up only when it gets a batch.
    for (let k = 0; k < servers.length; k++) {
      if (servers[k].backlog.size > 0) servers[k].run();
    }
  }

  /** Moves on to `time`, which a change of crew at that very time precedes. */
  advanceTo(time: number): void {
    if (!this.pool) return this.advance(time - this.now);
    this.pool.runUntil(time);
    this.now = time;
  }

  /** A batch arrives now. */
  arrive(arrival: Arrival): void {
    const batch = this.arrivals++;
    if (this.pool) this.pool.arrive(batch, arrival);
    else this.dispatcher(this.servers, batch).accept(batch, arrival);
  }
}
