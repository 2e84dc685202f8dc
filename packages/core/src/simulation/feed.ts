import type { System } from "../model/system";
import type { Clock } from "./clock";
import type { Streams } from "./random";

/** Gives a function that feeds `clock` the model's own arrivals, until `count` have come in all. */
export function feed(
  { arrivals, arrivalRate, servers, batches }: System,
  { demand }: Streams,
  clock: Clock,
): (count: number) => void {
  const gap = arrivals.gaps(arrivalRate * servers, demand);
  const drawBatch = batches.law.sampler(demand);
  return (count) => {
    while (clock.arrivals < count) {
      clock.advance(gap());
      clock.arrive(drawBatch());
    }
  };
}
