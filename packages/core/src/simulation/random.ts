import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import type { RandomSource } from "../model/durations/duration";

/**
 * Stream number `stream` of the generator xoroshiro128+ for `seed`. Streams are 2⁶⁴ draws apart,
 * so they never overlap. Each draw gives one of 2³² values, strictly between 0 and 1.
 */
export function randomStream(seed: number, stream = 0): RandomSource {
  const generator = xoroshiro128plus(seed);
  for (let jumps = 0; jumps <= stream; jumps++) generator.jump();
  return () => (generator.next() + 2 ** 31 + 0.5) * 2 ** -32;
}

/** The random numbers of one run. */
export interface Streams {
  /** For arrivals, batches and service times. */
  demand: RandomSource;
  /** For switch-overs. */
  walk: RandomSource;
  dispatch: RandomSource;
}

export function sharedStream(seed: number, run = 0): Streams {
  const random = randomStream(seed, run);
  return { demand: random, walk: random, dispatch: random };
}

/** Common random numbers: whatever the servers do, they meet the same batches with the same work. */
export function separateStreams(seed: number, run = 0): Streams {
  const [demand, walk, dispatch] = [0, 1, 2].map((k) => randomStream(seed, 3 * run + k));
  return { demand, walk, dispatch };
}
