import {
  DAY,
  dayOf,
  daysIn,
  largest,
  quote,
  reject,
  sum,
  tabulate,
  timeOfDay,
  weekdayOf,
} from "@sojourn/core/internal";
import { countsBy, QUIET, type Shift, usualCount } from "./working-time";

/** With fewer orders a day than this, a day may be empty by chance. */
const FEW_A_DAY = 8;
const LONGEST_BREAK = 2 * 3600;

/** Parses a text such as "Mon-Fri" or "Mon,Wed,Sat-Sun". */
export function parseWorkdays(text: string): Set<number> {
  const days = daysIn(text);
  if (days?.dates.length !== 0) {
    reject("workdays", `is ${quote(text)}. Write them like "Mon-Fri" or "Mon,Wed,Sat".`);
  }
  return new Set(days.weekdays);
}

/** When the working day begins: at midnight or, if work spans midnight, after the first long break. */
function startOfDay(shifts: readonly Shift[]): number {
  const overnight = shifts[0][0] + DAY - shifts.at(-1)![1];
  const rests = shifts.slice(1).map(([from], k) => from - shifts[k][1]);
  const longest = largest(rests);
  return overnight <= LONGEST_BREAK && overnight < longest
    ? shifts[1 + rests.findIndex((rest) => rest >= Math.min(longest, LONGEST_BREAK))][0]
    : 0;
}

/** Every day from the first of the sorted `times` to the last. */
function daysSpanned(times: readonly number[]): number[] {
  const first = dayOf(times[0]);
  return tabulate(dayOf(times.at(-1)!) - first + 1, (k) => first + k);
}

/** The days with work. `share` says how much of a day lies between the first order and the last. */
function workingDays(times: readonly number[], share: (day: number) => number): number[] {
  const counts = countsBy(times, dayOf);
  const usual = usualCount(counts);
  if (usual >= FEW_A_DAY) {
    // Demand may grow or fall severalfold, so a day is also set against the quieter week beside it.
    const nearby = (day: number): number =>
      Math.min(
        ...[-1, 1].map(
          (side) => largest(tabulate(7, (k) => counts.get(day + side * (k + 1)) ?? 0)) || usual,
        ),
      );
    return [...counts]
      .filter(
        ([day, count]) =>
          count >= QUIET * usual * share(day) || count >= Math.max(FEW_A_DAY, nearby(day) / 3),
      )
      .map(([day]) => day);
  }
  // One wrong date does not make every Sunday a working day.
  const byWeekday = countsBy(times, (time) => weekdayOf(dayOf(time)));
  const least = QUIET * usualCount(byWeekday);
  return daysSpanned(times).filter((day) => (byWeekday.get(weekdayOf(day)) ?? 0) >= least);
}

/** A clock that runs in working time only. All its times are in seconds. */
export class Calendar {
  /** The working days, as days since 1970. A night shift belongs to the day on which it begins. */
  readonly days: number[];
  readonly dayLength: number;
  /** Counted from `start`, in order. */
  readonly shifts: Shift[];
  readonly start: number;
  private readonly rank: Map<number, number>;

  /** `given` is the sorted order times, from which `workdays` is inferred if it is absent. */
  constructor(
    given: readonly number[],
    hours: readonly Shift[],
    private readonly datesOnly: boolean,
    readonly workdays?: ReadonlySet<number>,
  ) {
    const start = (this.start = datesOnly ? 0 : startOfDay(hours));
    const times = start === 0 ? given : given.map((time) => time - start);
    this.shifts = hours
      .map(([from, to]): Shift => [timeOfDay(from - start), timeOfDay(from - start) + to - from])
      .sort(([a], [b]) => a - b);
    this.dayLength = sum(this.shifts.map(([from, to]) => to - from));
    const covered = (day: number): number =>
      (this.worked(times.at(-1)! - day * DAY) - this.worked(times[0] - day * DAY)) / this.dayLength;
    this.days = workdays
      ? daysSpanned(times).filter((day) => workdays.has(weekdayOf(day)))
      : workingDays(times, datesOnly ? () => 1 : covered);
    if (this.days.length === 0) {
      reject("workdays", "names no day of the week on which orders come. Check it and the dates.");
    }
    this.rank = new Map(this.days.map((day, k) => [day, k]));
  }

  isWorkday(time: number): boolean {
    return this.rank.has(dayOf(time - this.start));
  }

  isWorking(time: number): boolean {
    const at = timeOfDay(time - this.start);
    return (
      this.isWorkday(time) &&
      (this.datesOnly || this.shifts.some(([from, to]) => at >= from && at <= to))
    );
  }

  /** The working time since the first day opened. A moment outside it gives that of the next opening. */
  clock(time: number): number {
    const day = dayOf(time - this.start);
    const rank = this.rank.get(day);
    if (rank !== undefined) {
      return rank * this.dayLength + this.worked(timeOfDay(time - this.start));
    }
    let [before, after] = [0, this.days.length];
    while (before < after) {
      const middle = (before + after) >> 1;
      if (this.days[middle] < day) before = middle + 1;
      else after = middle;
    }
    return before * this.dayLength;
  }

  /** The hour of the day, 0 to 23, in which this moment of working time falls. */
  hourAt(clock: number): number {
    let left = clock % this.dayLength;
    for (const [from, to] of this.shifts) {
      if (left < to - from) return Math.floor(timeOfDay(this.start + from + left) / 3600);
      left -= to - from;
    }
    return this.hourAt(0);
  }

  private worked(until: number): number {
    let total = 0;
    for (const shift of this.shifts) total += Math.max(0, Math.min(until, shift[1]) - shift[0]);
    return total;
  }
}
