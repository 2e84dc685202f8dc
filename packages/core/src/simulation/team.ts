import type { Sparse } from "../model/batches/by-queue";
import type { System } from "../model/system";
import { tabulate } from "../numerics/arrays";
import { Fifo } from "./fifo";
import type { Streams } from "./random";
import { type Recorder, Server, type Witness } from "./server";

/** The service times of the customers at one server, drawn as they came. */
class Workload {
  /** Their sum, over those whose service has not begun. */
  total = 0;
  readonly service: (() => number)[];
  private customers = 0;
  private readonly times: Fifo[];

  constructor(queues: number) {
    this.times = tabulate(queues, () => new Fifo());
    this.service = this.times.map((times) => () => {
      const time = times.take();
      this.total = --this.customers === 0 ? 0 : this.total - time;
      return time;
    });
  }

  add(counts: Sparse, draws: readonly (() => number)[]): void {
    for (let at = 0; at < counts.length; at += 2) {
      const times = this.times[counts[at]];
      const draw = draws[counts[at]];
      for (let left = counts[at + 1]; left > 0; left--) {
        const time = draw();
        times.add(time);
        this.total += time;
      }
      this.customers += counts[at + 1];
    }
  }
}

/** All of a system's servers, and the choice of one for each batch. */
export class Team {
  private readonly servers: Server[];
  private readonly draws: (() => number)[];
  /** Set if service times are drawn on arrival, and not as they begin. */
  private readonly workloads?: Workload[];
  private readonly slack: number;

  /** A `witness` follows the first server. */
  constructor(
    private readonly system: System,
    private readonly streams: Streams,
    recorder: Recorder,
    { witness, slack = 0 }: { witness?: Witness; slack?: number } = {},
  ) {
    this.slack = slack;
    this.draws = system.service.map((time) => time.sampler(streams.demand));
    if (streams.demand !== streams.walk || system.dispatch === "least-work") {
      this.workloads = tabulate(system.servers, () => new Workload(system.size));
    }
    this.servers = tabulate(
      system.servers,
      (k) =>
        new Server(system, {
          service: this.workloads?.[k].service ?? this.draws,
          random: streams.walk,
          recorder,
          witness: k === 0 ? witness : undefined,
          slack,
        }),
    );
  }

  /** Works until the next arrival, which is `gap` after the last; for Infinity, until all is delivered. */
  wait(gap: number): void {
    const { servers } = this;
    servers[0].expect(gap);
    if (servers.length === 1) servers[0].advance();
    else this.waitWithOthers(gap);
  }

  accept(number: number, counts: Sparse): void {
    const k = this.servers.length > 1 ? this.choose(number) : 0;
    this.workloads?.[k].add(counts, this.draws);
    this.servers[k].accept(number, counts);
  }

  /** A server with nothing to do is brought up to date when it gets a batch. */
  private waitWithOthers(gap: number): void {
    const { servers } = this;
    for (let k = 0; k < servers.length; k++) {
      if (k > 0) servers[k].expect(gap);
      if (servers[k].backlog.size > 0) servers[k].advance();
    }
  }

  private choose(number: number): number {
    const { dispatch, servers } = this.system;
    const k =
      dispatch === "least-work"
        ? this.leastWork()
        : dispatch === "in-turn"
          ? number % servers
          : Math.floor(servers * this.streams.dispatch());
    this.servers[k].advance();
    return k;
  }

  /** The server with the least service time left. Of equals, the first with the fewest batches. */
  private leastWork(): number {
    const { servers, workloads, slack } = this;
    let best = 0;
    let least = Infinity;
    for (let k = 0; k < servers.length; k++) {
      const work = workloads![k].total + servers[k].residual;
      const fewer = servers[k].backlog.size < servers[best].backlog.size;
      if (work < least - slack || (work <= least + slack && fewer)) [best, least] = [k, work];
    }
    return best;
  }
}

/** A team fed by its model's own arrivals. */
export class Feed {
  /** The batches so far, and when the last came. */
  arrivals = 0;
  time = 0;
  private readonly gap: () => number;
  private readonly drawBatch: () => Sparse;

  constructor(
    { arrivals, arrivalRate, servers, batches }: System,
    { demand }: Streams,
    private readonly team: Team,
  ) {
    this.gap = arrivals.gaps(arrivalRate * servers, demand);
    this.drawBatch = batches.law.sampler(demand);
  }

  /** Goes on until `count` batches have come. */
  until(count: number): void {
    const { team, gap, drawBatch } = this;
    let { time, arrivals } = this;
    for (; arrivals < count; arrivals++) {
      const wait = gap();
      time += wait;
      team.wait(wait);
      team.accept(arrivals, drawBatch());
    }
    this.time = time;
    this.arrivals = arrivals;
  }
}
