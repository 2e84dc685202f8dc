import { randomGamma } from "d3-random";
import { chooser } from "../model/choice";
import { createDuration } from "../model/durations";
import type { Duration, RandomSource } from "../model/durations/duration";
import type { CustomPolicy, PolicyView } from "../model/policies/policy";
import { nextAmong } from "../model/route";
import type { System } from "../model/system";
import { roundOf } from "./effort";

/** Fewer empty cycles than this are simulated one by one. */
const FEWEST_SKIPPED = 8;

/** From `Router.next`: stay here until the next event. */
export const STAY = -1;

/** Where an idle server is. `time` is negative: it counts up to the next event. */
export interface Position {
  stop: number;
  time: number;
}

/** Where one server goes when a visit ends, and how long that takes. */
export class Router {
  /** The moves other than to the next stop, by the pair of their stops. */
  private readonly others = new Map<number, { time: Duration; draw: () => number }>();
  private readonly switchovers: (() => number)[];
  private readonly chooseSwitchover: () => number;
  private readonly gamma: typeof randomGamma;
  private readonly round: { mean: number; variation: number };

  constructor(
    private readonly system: System,
    private readonly random: RandomSource,
    private readonly stopsAt: readonly (readonly number[])[],
    readonly rule: CustomPolicy["route"],
  ) {
    this.switchovers = system.stops.map(({ switchover }) => switchover.sampler(random));
    this.chooseSwitchover = chooser(system.switchShare, random);
    this.gamma = randomGamma.source(random);
    this.round = roundOf(system);
  }

  /** The route's next stop. */
  after(from: number): number {
    return from + 1 < this.switchovers.length ? from + 1 : 0;
  }

  /** The stop that the rule chooses, or STAY. A queue stands for the next stop that serves it. */
  next(from: number, view: PolicyView): number {
    const choice = this.rule!(view);
    if (choice === undefined) return this.after(from);
    if (choice === null) return STAY;
    return nextAmong(
      this.stopsAt[typeof choice === "object" ? choice.index : (choice as number)],
      from,
    );
  }

  /** Draws the time that a move takes. */
  switchover(from: number, to: number): number {
    return this.rule && this.byTravel(from, to)
      ? this.other(from, to).draw()
      : this.switchovers[from]();
  }

  meanTime(from: number, to: number): number {
    return this.byTravel(from, to) ? this.other(from, to).time.mean : this.system.s[from];
  }

  /** Along the route, moves `position` on until its time reaches `until`, quicker than stop by stop. */
  walkIdle(position: Position, until: number): void {
    const { switchovers } = this;
    let { stop, time } = position;
    do {
      time += switchovers[stop]();
      if (++stop === switchovers.length) stop = 0;
    } while (time < until);
    position.stop = stop;
    position.time = time;
  }

  /** Along the route, may move `position` over many empty visits at once. Says whether it did. */
  skipIdle(position: Position): boolean {
    const { mean, variation } = this.round;
    if (mean < 1e-12 * this.system.work) {
      // In the limit, an arrival finds the server in each switch-over by its share of the time.
      position.time = 0;
      position.stop = this.chooseSwitchover();
      return true;
    }
    // After this many cycles the position is independent of the start, and rounding would lose one.
    if (-position.time > 1e10 * mean) position.time = -(1 + this.random()) * 1e9 * mean;
    // Stop six standard deviations short of the next event.
    const fitting = -position.time / mean;
    const cycles = Math.floor(fitting - 6 * Math.sqrt(variation * fitting) - 1);
    if (!(cycles >= FEWEST_SKIPPED * (1 + variation))) return false;
    // Their total is exact for constant or gamma times, and otherwise right in two moments.
    const total =
      variation > 1e-14 ? this.gamma(cycles / variation, mean * variation)() : cycles * mean;
    position.time = Math.min(0, position.time + total);
    return true;
  }

  private byTravel(from: number, to: number): boolean {
    return this.system.travel !== undefined && to !== this.after(from);
  }

  private other(from: number, to: number): { time: Duration; draw: () => number } {
    const { stops, travel } = this.system;
    const key = from * stops.length + to;
    if (!this.others.has(key)) {
      const time = createDuration(travel![stops[from].queue][stops[to].queue]);
      this.others.set(key, { time, draw: time.sampler(this.random) });
    }
    return this.others.get(key)!;
  }
}
