import { indices } from "../numerics/arrays";
import type { RandomSource } from "../model/durations/duration";
import type { OrderStream } from "./order-stream";

/** A copy comes at a random moment among this many orders on either side of its original. */
const NEIGHBOURS = 10;

/**
 * The same days with `factor` times the orders, so that rushes and waves grow with them. Fewer are a
 * random sample, and more are copies. With the same `random`, a larger factor only adds orders.
 */
export function rescaled(stream: OrderStream, factor: number, random: RandomSource): OrderStream {
  const { clock, kindOf, kinds } = stream;
  const last = clock.length - 1;
  function timeNear(k: number, share: number): number {
    // One of a wave stays in its wave.
    if (clock[k] === clock[k - 1] || clock[k] === clock[k + 1]) return clock[k];
    const [from, to] = [Math.max(0, k - NEIGHBOURS), Math.min(last, k + NEIGHBOURS)];
    const place = from + share * (to - from);
    const before = Math.floor(place);
    return clock[before] + (place - before) * (clock[before + 1] - clock[before]);
  }
  const times: number[] = [];
  const taken: number[] = [];
  for (let copy = 0; copy < factor; copy++) {
    for (let k = 0; k <= last; k++) {
      const time = copy > 0 ? timeNear(k, random()) : clock[k];
      if (copy + random() >= factor && times.length > 0) continue;
      times.push(time);
      taken.push(kindOf[k]);
    }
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
    dates: undefined,
  };
}
