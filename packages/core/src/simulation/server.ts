import { randomGamma } from "d3-random";
import type { Sparse } from "../model/batches/by-queue";
import { chooser } from "../model/choice";
import type { RandomSource } from "../model/durations/duration";
import { cyclesPerRound, isGated } from "../model/route";
import type { System } from "../model/system";
import { tabulate, wrap } from "../numerics/arrays";
import { Backlog } from "./backlog";
import { roundOf } from "./effort";
import { Line } from "./line";

/** Receives the measurements of a run. Batches are numbered from 0 in order of arrival. */
export interface Recorder {
  served(queue: number, batch: number, wait: number, service: number): void;
  delivered(batch: number, sojourn: number, delivery: number): void;
  /** Called on the arrival of batch `nextMark`, which it then moves on. */
  mark(time: number): void;
  nextMark: number;
}

/** Follows the server itself, for a trace. */
export interface Witness {
  arrived(batch: number, time: number): void;
  moved(activity: "visit" | "switchover" | "idle", stop: number, start: number, end: number): void;
}

/** Fewer empty cycles than this are simulated one by one. */
const FEWEST_SKIPPED = 8;

/**
 * The system itself, event by event. It uses none of the formulas that it is there to check.
 * There is no event list: only the next arrival can come between two steps of the one server.
 */
export class Server {
  /** The time since `origin`, which moves on whenever the system empties, to keep precision. */
  private time = 0;
  private origin = 0;
  private nextArrival: number;
  private arrivals = 0;
  /** The stop, and the place in `gateMarks` of this cycle's first one. */
  private position = 0;
  private cycleStart = 0;
  private readonly lines: Line[];
  private readonly backlog = new Backlog();
  /** For each of the next few cycles' visits, how many had joined its line when its gate closed. */
  private readonly gateMarks: Float64Array;
  /** By queue, the customers served so far. */
  private readonly taken: Float64Array;
  /** The customers that the present visit may still serve. */
  private allowed = 0;
  private visitStart = NaN;

  private readonly service: (() => number)[];
  private readonly switchover: (() => number)[];
  private readonly gated: boolean[];
  /** For each stop, the gates that close as its visit begins. */
  private readonly gates: { queue: number; lead: number }[][];
  private readonly drawBatch: () => Sparse;
  private readonly chooseSwitchover: () => number;
  private readonly gamma: typeof randomGamma;
  private readonly round: { mean: number; variation: number };

  constructor(
    private readonly system: System,
    private readonly random: RandomSource,
    private readonly recorder: Recorder,
    private readonly witness?: Witness,
  ) {
    const { size, stops, batches } = system;
    this.lines = tabulate(size, () => new Line());
    this.taken = new Float64Array(size);
    this.gateMarks = new Float64Array(stops.length * cyclesPerRound(stops));
    this.service = system.service.map((time) => time.sampler(random));
    this.switchover = stops.map(({ switchover }) => switchover.sampler(random));
    this.gated = stops.map(isGated);
    this.gates = stops.map(() => []);
    stops.forEach(({ queue, lead }, v) => {
      if (this.gated[v]) this.gates[wrap(v - lead, stops.length)].push({ queue, lead });
    });
    this.drawBatch = batches.law.sampler(random);
    this.chooseSwitchover = chooser(system.switchShare, random);
    this.gamma = randomGamma.source(random);
    this.round = roundOf(system);
    this.nextArrival = this.gap();
  }

  /** The present time. */
  get now(): number {
    return this.origin + this.time;
  }

  /** Takes `steps` steps, each a service or a switch-over. */
  advance(steps: number): void {
    const { lines, backlog, recorder, witness } = this;
    while (steps > 0) {
      if (Number.isNaN(this.visitStart)) this.beginVisit();
      const i = this.system.stops[this.position].queue;
      const line = lines[i];
      const serve = this.service[i];
      const most = Math.min(steps, this.allowed) | 0;
      let served = 0;
      for (; line.length > 0 && served < most; served++) {
        const slot = line.take();
        const wait = this.time - backlog.arrival[slot];
        const service = serve();
        recorder.served(i, backlog.number[slot], wait, service);
        if (--backlog.left[slot] === 0) backlog.finish(slot, wait + service);
        this.time += service;
        if (this.nextArrival <= this.time) this.admit();
      }
      this.taken[i] += served;
      this.allowed -= served;
      if ((steps -= served) === 0) return;
      witness?.moved("visit", this.position, this.origin + this.visitStart, this.now);
      this.visitStart = NaN;
      this.moveOn();
      steps--;
    }
  }

  private gap(): number {
    return -Math.log(this.random()) / this.system.arrivalRate;
  }

  private beginVisit(): void {
    const { position, lines, gateMarks, taken } = this;
    const { queue, limit } = this.system.stops[position];
    const visit = this.cycleStart + position;
    this.visitStart = this.time;
    for (let k = 0, gates = this.gates[position]; k < gates.length; k++) {
      const i = gates[k].queue;
      gateMarks[(visit + gates[k].lead) % gateMarks.length] = taken[i] + lines[i].length;
    }
    // After skipped cycles a mark is stale, and lets nobody in: just as the true one would.
    this.allowed = this.gated[position] ? gateMarks[visit] - taken[queue] : limit;
  }

  /** Lets in every batch that has arrived by now. */
  private admit(): void {
    while (this.nextArrival <= this.time) {
      const counts = this.drawBatch();
      const number = this.arrivals++;
      if (number === this.recorder.nextMark) this.recorder.mark(this.origin + this.nextArrival);
      this.witness?.arrived(number, this.origin + this.nextArrival);
      const slot = this.backlog.open(number, this.nextArrival);
      let customers = 0;
      for (let at = 0; at < counts.length; at += 2) {
        this.lines[counts[at]].add(slot, counts[at + 1]);
        customers += counts[at + 1];
      }
      this.backlog.left[slot] = customers;
      this.nextArrival += this.gap();
    }
  }

  private moveOn(): void {
    // With no switch-overs and nobody left to serve, the drop-off is reached at once.
    if (this.backlog.unfinished === 0 && this.round.mean === 0 && !this.witness) this.dropOff();
    if (this.backlog.size === 0) this.skipEmptyCycles();
    const from = this.position;
    const length = this.switchover[from]();
    this.witness?.moved("switchover", from, this.now, this.origin + (this.time + length));
    this.time += length;
    if (this.system.stops[from].dropOff) this.dropOff();
    if (++this.position === this.gates.length) {
      this.cycleStart += this.position;
      if (this.cycleStart === this.gateMarks.length) this.cycleStart = 0;
      this.position = 0;
    }
    if (this.nextArrival <= this.time) this.admit();
  }

  private dropOff(): void {
    const { backlog, recorder, time } = this;
    for (let slot = backlog.dropOne(); slot >= 0; slot = backlog.dropOne()) {
      recorder.delivered(backlog.number[slot], backlog.sojourn[slot], time - backlog.arrival[slot]);
    }
  }

  /** With nobody present, goes most of the way to the next arrival at once, so as never to spin. */
  private skipEmptyCycles(): void {
    const { mean, variation } = this.round;
    const start = this.now;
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
      if (!(cycles >= FEWEST_SKIPPED * (1 + variation))) return;
      // Their total is exact for constant or gamma times, and otherwise right in two moments.
      const total =
        variation > 1e-14 ? this.gamma(cycles / variation, mean * variation)() : cycles * mean;
      this.time = Math.min(0, this.time + total);
    }
    this.witness?.moved("idle", this.position, start, this.now);
  }
}
