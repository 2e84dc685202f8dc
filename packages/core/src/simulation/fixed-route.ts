import { randomGamma } from "d3-random";
import { chooser } from "../model/choice";
import type { RandomSource } from "../model/durations/duration";
import type { System } from "../model/system";
import { roundOf } from "./effort";
import type { Position, Router } from "./rules";

/** Fewer empty cycles than this are simulated one by one. */
const FEWEST_SKIPPED = 8;

/** Visits the model's stops in turn, whether or not anyone waits there. */
export function fixedRoute(system: System, random: RandomSource): Router {
  const switchovers = system.stops.map(({ switchover }) => switchover.sampler(random));
  const chooseSwitchover = chooser(system.switchShare, random);
  const gamma = randomGamma.source(random);
  const { mean, variation } = roundOf(system);

  function skipIdle(position: Position): boolean {
    if (mean < 1e-12 * system.work) {
      // In the limit, an arrival finds the server in each switch-over by its share of the time.
      position.time = 0;
      position.stop = chooseSwitchover();
      return true;
    }
    // After this many cycles the position is independent of the start, and rounding would lose one.
    if (-position.time > 1e10 * mean) position.time = -(1 + random()) * 1e9 * mean;
    // Stop six standard deviations short of the next event.
    const fitting = -position.time / mean;
    const cycles = Math.floor(fitting - 6 * Math.sqrt(variation * fitting) - 1);
    if (!(cycles >= FEWEST_SKIPPED * (1 + variation))) return false;
    // Their total is exact for constant or gamma times, and otherwise right in two moments.
    const total = variation > 1e-14 ? gamma(cycles / variation, mean * variation)() : cycles * mean;
    position.time = Math.min(0, position.time + total);
    return true;
  }

  return {
    next: (from) => (from + 1 < switchovers.length ? from + 1 : 0),
    switchover: (from) => switchovers[from](),
    skipIdle,
  };
}
