import { indices } from "../numerics/arrays";
import type { RandomSource } from "../model/durations/duration";
import type { OrderStream } from "./order-stream";

/** At least this many orders at one moment are a wave. */
const WAVE = 10;

/**
 * The same days with `factor` times the orders, so that rushes and waves grow with them. Fewer are a
 * random sample, and more are copies. With the same `random`, a larger factor only adds orders.
 */
export function rescaled(stream: OrderStream, factor: number, random: RandomSource): OrderStream {
  const { elapsed: clock = stream.clock, kindOf, kinds } = stream;
  const last = clock.length - 1;
  // A copy comes at a random moment among this many orders on either side of its original: about
  // half an hour's worth. Fewer would copy chance clusters too, and more would flatten a rush.
  const neighbours = Math.max(
    WAVE,
    Math.round(clock.length / (stream.dates ? 16 * stream.dates.days : 500)),
  );
  function timeNear(k: number, share: number): number {
    let ties = 0;
    for (let other = k - WAVE; other <= k + WAVE; other++) {
      ties += Number(clock[other] === clock[k]);
    }
    const [from, to] = [clock[Math.max(0, k - neighbours)], clock[Math.min(last, k + neighbours)]];
    return ties >= WAVE ? clock[k] : from + share * (to - from);
  }
  const times: number[] = [];
  const taken: number[] = [];
  for (let copy = 0; copy < factor; copy++) {
    for (let k = 0; k <= last; k++) {
      const time = copy > 0 ? timeNear(k, random()) : clock[k];
      if (copy + random() >= factor) continue;
      times.push(time);
      taken.push(kindOf[k]);
    }
  }
  // A sample holds one order at least.
  if (times.length === 0) {
    times.push(clock[0]);
    taken.push(kindOf[Math.floor(random() * clock.length)]);
  }
  const rising = Int32Array.from(indices(times.length)).sort((a, b) => times[a] - times[b]);
  const frequencies = kinds.map(() => 0);
  for (const kind of taken) frequencies[kind]++;
  return {
    ...stream,
    clock: Float64Array.from(rising, (k) => times[k]),
    kindOf: rising.map((k) => taken[k]),
    frequencies,
    rate: factor * stream.rate!,
    elapsed: undefined,
    dates: undefined,
  };
}
