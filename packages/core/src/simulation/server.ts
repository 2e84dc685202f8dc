import { randomGamma } from "d3-random";
import type { Sparse } from "../model/batches/by-queue";
import { chooser } from "../model/choice";
import type { RandomSource } from "../model/durations/duration";
import { cyclesPerRound, isGated } from "../model/route";
import type { System } from "../model/system";
import { tabulate, wrap } from "../numerics/arrays";
import { Backlog } from "./backlog";
import { Cart } from "./cart";
import { roundOf } from "./effort";
import { Line } from "./line";

/** Receives the measurements of a run. Batches are numbered from 0 in order of arrival. */
export interface Recorder {
  served(queue: number, batch: number, wait: number, service: number): void;
  delivered(batch: number, sojourn: number, delivery: number): void;
}

/** Follows the server itself, for a trace. */
export interface Witness {
  arrived(batch: number, time: number): void;
  moved(activity: "visit" | "switchover" | "idle", stop: number, start: number, end: number): void;
}

/** What a server is given. */
export interface Surroundings {
  /** For each queue, the next customer's service time. */
  service: (() => number)[];
  /** For its switch-overs. */
  random: RandomSource;
  recorder: Recorder;
  witness?: Witness;
  /** An arrival this little after a step's end is in time for the next. It absorbs rounding. */
  slack: number;
}

/** Fewer empty cycles than this are simulated one by one. */
const FEWEST_SKIPPED = 8;

/**
 * One server, event by event. It uses none of the formulas that it is there to check. There is no
 * event list: it takes every step that begins before the next arrival, and is then handed that.
 */
export class Server {
  readonly backlog = new Backlog();
  /** The time since `origin`, which moves on whenever the system empties, to keep precision. */
  private time = 0;
  private origin = 0;
  private nextArrival = 0;
  /** The stop, and the place in `gateMarks` of this cycle's first one. */
  private position = 0;
  private cycleStart = 0;
  private readonly lines: Line[];
  private readonly cart?: Cart;
  /** For each of the next few cycles' visits, how many had joined its line when its gate closed. */
  private readonly gateMarks: Float64Array;
  /** The queue of the present visit, with its line and its service times. */
  private queue = 0;
  private line: Line;
  private serve: () => number;
  /** The customers that the present visit may still serve, and how many it leaves in any case. */
  private allowed = 0;
  private left = 0;
  private visiting = false;
  private visitStart = 0;
  /** Whether the next arrival is too near for any more empty cycles to be skipped. */
  private near = false;

  private readonly service: (() => number)[];
  private readonly switchover: (() => number)[];
  private readonly gated: boolean[];
  private readonly decrementing: boolean[];
  /** For each stop, the gates that close as its visit begins. */
  private readonly gates: { queue: number; lead: number }[][];
  private readonly chooseSwitchover: () => number;
  private readonly gamma: typeof randomGamma;
  private readonly round: { mean: number; variation: number };
  private readonly random: RandomSource;
  private readonly recorder: Recorder;
  private readonly witness?: Witness;
  private readonly slack: number;

  constructor(
    private readonly system: System,
    { service, random, recorder, witness, slack }: Surroundings,
  ) {
    const { size, stops, cart } = system;
    this.service = service;
    this.random = random;
    this.recorder = recorder;
    this.witness = witness;
    this.slack = slack;
    this.lines = tabulate(size, () => new Line());
    if (cart < Infinity) this.cart = new Cart(cart, (slot, counts) => this.join(slot, counts));
    this.line = this.lines[0];
    this.serve = service[0];
    this.gateMarks = new Float64Array(stops.length * cyclesPerRound(stops));
    this.switchover = stops.map(({ switchover }) => switchover.sampler(random));
    this.gated = stops.map(isGated);
    this.decrementing = stops.map(({ discipline }) => discipline === "decrementing");
    this.gates = stops.map(() => []);
    stops.forEach(({ queue, lead }, v) => {
      if (this.gated[v]) this.gates[wrap(v - lead, stops.length)].push({ queue, lead });
    });
    this.chooseSwitchover = chooser(system.switchShare, random);
    this.gamma = randomGamma.source(random);
    this.round = roundOf(system);
  }

  /** What is left of the service under way, as the next batch arrives. */
  get residual(): number {
    return this.visiting ? Math.max(0, this.time - this.nextArrival) : 0;
  }

  /** Learns that the next arrival comes `gap` after the last. Infinity means that there is none. */
  expect(gap: number): void {
    this.nextArrival += gap;
    this.near = false;
  }

  /** Takes every step, a service or a switch-over, that begins before the next arrival. */
  advance(): void {
    while (this.time < this.nextArrival - this.slack) {
      if (this.line.length > this.left && this.allowed > 0) this.serveOne();
      else this.moveOn();
    }
  }

  private serveOne(): void {
    const { backlog, queue } = this;
    const slot = this.line.take();
    const wait = this.time - backlog.arrival[slot];
    const service = this.serve();
    this.recorder.served(queue, backlog.number[slot], wait, service);
    if (--backlog.left[slot] === 0) backlog.finish(slot, wait + service);
    this.time += service;
    this.allowed--;
  }

  /** Takes the batch that arrives now, once `advance` has come that far. */
  accept(number: number, counts: Sparse): void {
    if (this.time < this.nextArrival) this.time = this.nextArrival;
    this.witness?.arrived(number, this.origin + this.nextArrival);
    const slot = this.backlog.open(number, this.nextArrival);
    if (this.cart) this.cart.offer(slot, counts);
    else this.join(slot, counts);
  }

  private join(slot: number, counts: Sparse): void {
    let customers = 0;
    for (let at = 0; at < counts.length; at += 2) {
      this.lines[counts[at]].add(slot, counts[at + 1]);
      customers += counts[at + 1];
    }
    this.backlog.left[slot] = customers;
  }

  private beginVisit(): void {
    const { position, lines, gateMarks } = this;
    const { queue, limit } = this.system.stops[position];
    const visit = this.cycleStart + position;
    this.visiting = true;
    this.queue = queue;
    this.line = lines[queue];
    this.serve = this.service[queue];
    this.visitStart = this.time;
    for (let k = 0, gates = this.gates[position]; k < gates.length; k++) {
      const i = gates[k].queue;
      gateMarks[(visit + gates[k].lead) % gateMarks.length] = lines[i].joined;
    }
    // After skipped cycles a mark is stale, and lets nobody in: just as the true one would.
    this.allowed = this.gated[position]
      ? gateMarks[visit] - (lines[queue].joined - lines[queue].length)
      : limit;
    this.left = this.decrementing[position] ? Math.max(0, lines[queue].length - 1) : 0;
  }

  /** Begins the visit here if it has not begun, and leaves if it has nobody to serve. */
  private moveOn(): void {
    if (!this.visiting) {
      this.beginVisit();
      if (this.line.length > this.left && this.allowed > 0) return;
    }
    const { witness } = this;
    this.visiting = false;
    this.allowed = 0;
    witness?.moved("visit", this.position, this.origin + this.visitStart, this.origin + this.time);
    // With no switch-overs and nobody left to serve, the drop-off is reached at once.
    if (this.backlog.unfinished === 0 && this.round.mean === 0 && !witness) this.dropOff();
    if (this.backlog.size === 0) {
      if (this.nextArrival === Infinity) return void (this.time = Infinity);
      if (!this.near) this.skipEmptyCycles();
      if (this.near && !witness) return this.walkEmpty();
    }
    const from = this.position;
    const end = this.time + this.switchover[from]();
    witness?.moved("switchover", from, this.origin + this.time, this.origin + end);
    this.time = end;
    if (this.system.stops[from].dropOff) this.dropOff();
    this.step();
  }

  private step(): void {
    if (++this.position < this.gates.length) return;
    this.cycleStart += this.position;
    if (this.cycleStart === this.gateMarks.length) this.cycleStart = 0;
    this.position = 0;
  }

  /** With nobody present, there are only switch-overs until the next arrival. */
  private walkEmpty(): void {
    const until = this.nextArrival - this.slack;
    let { time } = this;
    do {
      time += this.switchover[this.position]();
      this.step();
    } while (time < until);
    this.time = time;
  }

  private dropOff(): void {
    const { backlog, recorder, time, cart } = this;
    for (let slot = backlog.dropOne(); slot >= 0; slot = backlog.dropOne()) {
      recorder.delivered(backlog.number[slot], backlog.sojourn[slot], time - backlog.arrival[slot]);
      cart?.freePlace();
    }
  }

  /** With nobody present, goes most of the way to the next arrival at once, so as never to spin. */
  private skipEmptyCycles(): void {
    const { mean, variation } = this.round;
    const start = this.origin + this.time;
    this.origin += this.nextArrival;
    this.time -= this.nextArrival;
    this.nextArrival = 0;
    if (mean < 1e-12 * this.system.work) {
      // In the limit, an arrival finds the server in each switch-over by its share of the time.
      this.time = 0;
      this.position = this.chooseSwitchover();
    } else {
      // A wait that is long enough to lose a cycle in rounding has long forgotten where it began.
      if (-this.time > 1e10 * mean) this.time = -(1 + this.random()) * 1e9 * mean;
      const fitting = -this.time / mean;
      const cycles = Math.floor(fitting - 6 * Math.sqrt(variation * fitting) - 1);
      this.near = !(cycles >= FEWEST_SKIPPED * (1 + variation));
      if (this.near) return;
      // Their total is exact for constant or gamma times, and otherwise right in two moments.
      const total =
        variation > 1e-14 ? this.gamma(cycles / variation, mean * variation)() : cycles * mean;
      this.time = Math.min(0, this.time + total);
    }
    this.witness?.moved("idle", this.position, start, this.origin + this.time);
  }
}
