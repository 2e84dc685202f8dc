// See docs/methods.md#rare-large-batches.
import type { WorkClass } from "../model/batches/kind";
import { varianceOf } from "../model/durations/duration";
import type { System } from "../model/system";
import { sum } from "../numerics/arrays";

/** Batches are set apart if they are rarer than RARE, and GAP times as large as any other. */
const RARE = 1e-3;
const GAP = 16;

/** The classes of batch by ascending work: the ordinary ones, and any that are very rare and very large. */
export function workClasses({
  batches,
  service,
  b,
}: System): Record<"ordinary" | "huge", WorkClass[]> {
  const works = batches.law.works(b, service.map(varianceOf)).sort((x, y) => x.work - y.work);
  let cut = works.length;
  for (let k = works.length - 1, share = 0; k > 0 && (share += works[k].share) < RARE; k--) {
    if (works[k - 1].work > 0 && works[k].work > GAP * works[k - 1].work) cut = k;
  }
  return { ordinary: works.slice(0, cut), huge: works.slice(cut).filter(({ share }) => share > 0) };
}

export interface TimeScales {
  /** About the mean of the times that no huge batch prolongs. */
  typical: number;
  /** About the shortest time that a huge batch spends in one visit; Infinity if there is none. */
  hugeVisit: number;
  /** About the share of the times that a huge batch prolongs, and their mean. */
  prolonged: { share: number; mean: number };
}

/** A first guess at the time with this `tail`, as for an exponential at each scale. */
export function guessAt(tail: number, { typical, prolonged }: TimeScales): number {
  const { share, mean } = prolonged;
  // The guess is kept where a rational fit works: from 0.25 typical times on, and with huge batches up to 2.5.
  const multiple = (rest: number): number => Math.max(0.25, -Math.log(rest));
  if (tail <= share) return mean * multiple(tail / share);
  return typical * Math.min(multiple(tail - share), share > 0 ? 2.5 : Infinity);
}

/** Huge batches can dominate a mean, which then says nothing of where most of the distribution lies. */
export function timeScalesOf(system: System, mean: number, ownWork: number): TimeScales {
  const { ordinary, huge } = workClasses(system);
  if (huge.length === 0) {
    return { typical: mean, hugeVisit: Infinity, prolonged: { share: 0, mean } };
  }
  const { arrivalRate, load, cycle, size, work } = system;
  const square = sum(ordinary.map((one) => one.share * (one.work ** 2 + one.variance)));
  // As in an M/G/1 queue with vacations.
  const typical = cycle / 2 + (arrivalRate * square) / (2 * (1 - load)) + work + ownWork;
  const hugeLoad = arrivalRate * sum(huge.map((one) => one.share * one.work));
  const share = hugeLoad / (1 - load + hugeLoad);
  return {
    typical: Math.min(mean, typical),
    hugeVisit: huge[0].work / size,
    prolonged: { share, mean: Math.max(mean, (mean - typical) / share) },
  };
}
