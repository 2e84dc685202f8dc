import {
  clockText,
  DAY,
  dayOf,
  periodsIn,
  quote,
  reject,
  sum,
  timeOfDay,
} from "@sojourn/core/internal";

/** Seconds of the day, from and to. */
export type Shift = [number, number];

/** A day, or a slot of the day, with less than this share of the usual orders is time off. */
export const QUIET = 0.15;
/** The largest share of the orders that inferred working hours may leave out. */
const MOST_OUTSIDE = 0.1;

/** A longer quiet spell is the night, whatever trickles in. */
const LONGEST_LULL = 6 * 3600;

export function countsBy(
  times: readonly number[],
  key: (time: number) => number,
): Map<number, number> {
  const counts = new Map<number, number>();
  // The times mostly rise, so keys come in runs.
  for (let k = 0, end: number; k < times.length; k = end) {
    const own = key(times[k]);
    for (end = k + 1; end < times.length && key(times[end]) === own;) end++;
    counts.set(own, (counts.get(own) ?? 0) + end - k);
  }
  return counts;
}

/** The size-biased mean of `counts`: the count in a random order's own group. */
export function usualCount(counts: Map<number, number>): number {
  const values = [...counts.values()];
  return sum(values.map((count) => count * count)) / sum(values);
}

/** Sorts shifts, and merges those that overlap or are at most `bridged` seconds apart. */
function joinShifts(parts: readonly Shift[], bridged = 0): Shift[] {
  const shifts: Shift[] = [];
  for (const [from, to] of parts.filter(([a, b]) => a < b).sort(([a], [b]) => a - b)) {
    const last = shifts.at(-1);
    if (last && from - last[1] <= bridged) last[1] = Math.max(last[1], to);
    else shifts.push([from, to]);
  }
  return shifts;
}

export function parseHours(hours: string): Shift[] {
  const periods = periodsIn(hours);
  if (!periods?.length || periods.some(([from, to]) => from === DAY || from === to)) {
    reject("hours", `is ${quote(hours)}. Write them like "08:00-17:00".`);
  }
  const parts = periods.flatMap(([from, to]): Shift[] => {
    const [morning, evening]: Shift[] = [
      [0, to],
      [from, DAY],
    ];
    return from < to ? [[from, to]] : [morning, evening];
  });
  return joinShifts(parts);
}

/** Infers shifts from the busy slots of the day in sorted `times`, as finely as they allow. */
export function inferShifts(times: readonly number[], resolution: number): Shift[] {
  const slotsOf = (width: number): Map<number, number> =>
    countsBy(times, (time) => Math.floor(timeOfDay(time) / width));
  const width =
    [900, 1800].find((fine) => fine > resolution && times.length >= 40 * slotsOf(fine).size) ??
    3600;
  const slots = slotsOf(width);
  // Beside a sharp rush the rest of the day looks quiet, but it holds too many orders to be time off.
  const quieter = (limit: number): number =>
    sum([...slots.values()].filter((count) => count < limit));
  let least = QUIET * usualCount(slots);
  while (quieter(least) > MOST_OUTSIDE * times.length) least /= 2;
  // Within one day, the slots at the two ends are quiet only because the file covers a part of them.
  const ends =
    times.at(-1)! - times[0] < DAY
      ? [times[0], times.at(-1)!].map((time) => Math.floor(timeOfDay(time) / width))
      : [];
  const isBusy = (slot: number): boolean => (slots.get(slot) ?? 0) >= least;
  const busy = [...slots]
    .filter(
      ([slot]) => isBusy(slot) || (ends.includes(slot) && (isBusy(slot - 1) || isBusy(slot + 1))),
    )
    .map(([slot]): Shift => [slot * width, (slot + 1) * width]);
  // With few orders a slot may be empty by chance, so short gaps are bridged.
  const shifts = joinShifts(busy, times.length >= 10 * slots.size ? 0 : 3 * width);
  // A lull between two busy parts of the day is open too, if it has orders on most days.
  const days = countsBy(times, dayOf).size;
  const lulls = shifts
    .slice(1)
    .map(([to], k): Shift => [shifts[k][1], to])
    .filter(([from, to]) => {
      const within = times.filter((time) => timeOfDay(time) > from && timeOfDay(time) < to);
      return to - from <= LONGEST_LULL && days > 1 && countsBy(within, dayOf).size > days / 2;
    });
  return joinShifts([...shifts, ...lulls]);
}

export const shiftsText = (shifts: readonly Shift[]): string =>
  shifts.map((shift) => shift.map(clockText).join("-")).join(", ");
