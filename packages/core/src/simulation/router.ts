import { randomGamma } from "d3-random";
import { chooser } from "../model/choice";
import type { RandomSource } from "../model/durations/duration";
import type { System } from "../model/system";
import { roundOf } from "./effort";
import type { Position, Router } from "./rules";

/** Fewer empty cycles than this are simulated one by one. */
const FEWEST_SKIPPED = 8;

/** Visits the model's stops in turn, whether or not anyone waits there. */
export class FixedRoute implements Router {
  private readonly switchovers: (() => number)[];
  private readonly chooseSwitchover: () => number;
  private readonly gamma: typeof randomGamma;
  private readonly round: { mean: number; variation: number };

  constructor(
    private readonly system: System,
    private readonly random: RandomSource,
  ) {
    this.switchovers = system.stops.map(({ switchover }) => switchover.sampler(random));
    this.chooseSwitchover = chooser(system.switchShare, random);
    this.gamma = randomGamma.source(random);
    this.round = roundOf(system);
  }

  next(from: number): number {
    return from + 1 < this.switchovers.length ? from + 1 : 0;
  }

  switchover(from: number): number {
    return this.switchovers[from]();
  }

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
}
