// Orders in elapsed time, as a customer feels it. See docs/rosters.md#the-clock.
import { checkNumber } from "../input/checks";
import { reject } from "../input/errors";
import type { Parts } from "../model/system";
import { type Period } from "../rosters/cells";
import { DAY, dayOf, FIRST_MONDAY, LocalClock, momentText } from "../rosters/local-time";
import type { Promises } from "../rosters/promise";
import { checkShifts, type Shift } from "../rosters/shifts";
import { counting, type CrewChange, Timetable } from "../rosters/timetable";
import { SECONDS_IN } from "../text/units";
import { type OrderStream, sliceOf } from "./order-stream";
import type { RealTimes } from "./sequence";

/** An order that is not finished this many days after the last one came never is. */
export const LAST_CHANCE = 366;

function realTimesOf({ dates, clock }: OrderStream, { timeUnit }: Parts): RealTimes {
  if (dates) return dates.real();
  if (!timeUnit) {
    reject(
      "timeUnit",
      'is missing, and a roster or a cut-off needs it. Add such as "timeUnit": "minute" to the model.',
    );
  }
  const placed = clock.map((time) => FIRST_MONDAY + time * SECONDS_IN[timeUnit]);
  if (placed[0] < FIRST_MONDAY || placed.at(-1)! > FIRST_MONDAY + 100 * 365 * DAY) {
    reject(
      "orders",
      `have times from ${clock[0]} to ${clock.at(-1)}. By the clock, time 0 is a Monday at midnight: count from there, for at most 100 years.`,
    );
  }
  const opening = [{ days: "Mon-Sun", start: "00:00", end: "24:00" }];
  return { placed, dated: false, datesOnly: false, opening, warnings: [] };
}

export class RealDays {
  readonly clock: LocalClock;
  /** The local days of the first order and the last. */
  readonly firstDay: number;
  readonly lastDay: number;
  /** The real time at which a replay starts: the midnight a day before the first day. */
  readonly origin: number;
  /** The orders, on a clock of the seconds since then. */
  readonly stream: OrderStream;

  private constructor(
    given: OrderStream,
    readonly times: RealTimes,
  ) {
    const { placed, zone, warnings } = times;
    this.clock = new LocalClock(zone);
    this.firstDay = this.dayOf(placed[0]);
    this.lastDay = this.dayOf(placed.at(-1)!);
    this.origin = this.midnight(this.firstDay - 1);
    const clock = placed.map((time) => time - this.origin);
    this.stream = { ...given, clock, elapsed: undefined, warnings };
  }

  /** Where a file has only dates, its orders are placed as the first of a day's `shifts` begins. */
  static of(stream: OrderStream, parts: Parts, shifts?: Timetable["shifts"]): RealDays {
    const times = realTimesOf(stream, parts);
    if (!stream.dates) return new RealDays({ ...stream, unit: SECONDS_IN[parts.timeUnit!] }, times);
    if (!times.datesOnly) return new RealDays(stream, times);
    const opens = new Timetable(shifts ?? openingShifts(times, 1), new LocalClock(times.zone));
    const placed = times.placed.map((time) => opening(opens, time));
    return new RealDays(stream, { ...times, placed });
  }

  /** The orders from index `from` up to `to`, without their scans. */
  slice(from: number, to?: number): RealDays {
    const { placed, due, done } = this.times;
    return new RealDays(sliceOf(this.stream, from, to), {
      ...this.times,
      placed: placed.subarray(from, to),
      due: due?.subarray(from, to),
      done: done?.subarray(from, to),
      scans: undefined,
    });
  }

  /**
   * The index of the first order to hold out: about the last `share` of the days, and whole weeks
   * of a fortnight or more. It is the number of orders if the share is 0, or all came on one day.
   */
  heldOutFrom(share: number): number {
    const { placed } = this.times;
    const days = [...new Set(placed.map((time) => this.dayOf(time)))];
    if (share === 0 || days.length < 2) return placed.length;
    const weeks = Math.round((this.lastDay - this.firstDay + 1) / 7);
    const first =
      weeks >= 2
        ? this.lastDay + 1 - 7 * Math.max(1, Math.floor(share * weeks + 0.25))
        : days.at(-Math.max(1, Math.round(share * days.length)))!;
    return placed.findIndex((time) => this.dayOf(time) >= first);
  }

  /** Such as "2026-03-02 to 2026-03-20". */
  get text(): string {
    return [...new Set([this.firstDay, this.lastDay])].map((day) => this.dayText(day)).join(" to ");
  }

  dayOf(real: number): number {
    return dayOf(this.clock.local(real));
  }

  midnight(day: number): number {
    return this.clock.real(day * DAY);
  }

  /** Such as "2026-03-16", or "day 3". */
  dayText(day: number): string {
    return this.times.dated ? momentText(day * DAY, false) : `day ${day - dayOf(FIRST_MONDAY) + 1}`;
  }

  /** A real time by the local clock, to the nearest second. */
  momentText(real: number): string {
    const local = this.clock.local(Math.round(real));
    return `${this.dayText(dayOf(local))}${this.times.dated ? "" : ","} ${momentText(local).slice(11)}`;
  }

  /** The changes of crew on a replay's clock. */
  crew(timetable: Timetable): Iterator<CrewChange, void> {
    const changes = timetable.changes(this.firstDay - 1, this.lastDay + LAST_CHANCE);
    return counting(changes, this.origin, this.stream.unit);
  }

  /** The time that each order is allowed. Infinity if it has no promise. */
  allowed(promises: Promises, workdays: Timetable): Float64Array {
    const { placed, due } = this.times;
    const { classOf, kindOf, unit } = this.stream;
    return placed.map((time, k) =>
      due && !Number.isNaN(due[k])
        ? (due[k] - time) / unit
        : promises.allowed(classOf[kindOf[k]], time, unit, workdays),
    );
  }

  /** The days from the first order's to the last one's, in real time. */
  get span(): Period {
    return [this.midnight(this.firstDay), this.midnight(this.lastDay + 1)];
  }
}

function opening(timetable: Timetable, real: number): number {
  const day = dayOf(timetable.clock.local(real));
  if (timetable.shiftsOn(day).length === 0) return real;
  return timetable.clock.real(day * DAY + timetable.hoursOn(day)[0]);
}

/** The roster of a constant crew, all through the orders' working hours. */
export function constantCrew({ opening: shifts }: RealTimes, pickers: number): Shift[] {
  return shifts.map((shift) => ({ ...shift, pickers: shift.start ? pickers : 0 }));
}

export const openingShifts = (times: RealTimes, pickers: number): Timetable["shifts"] =>
  checkShifts("roster", constantCrew(times, pickers)).shifts;

export const checkHoldOut = (share: unknown = 0.25): number =>
  checkNumber("holdOut", share, "a share of the days from 0 to 0.5", (x) => x >= 0 && x <= 0.5);
