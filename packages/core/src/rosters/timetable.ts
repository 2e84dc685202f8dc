import { enforce } from "../input/limits";
import { largest, runningSums, tabulate } from "../numerics/arrays";
import type { Period } from "./cells";
import { DAY, dayOf, LocalClock, weekdayOf } from "./local-time";
import type { CheckedShift } from "./shifts";

/** From `time` on, these pickers are on duty. They are numbered in the order of the roster's rows. */
export interface CrewChange {
  time: number;
  onDuty: readonly number[];
}

/** Who is on duty at each moment of real time, in seconds. */
export class Timetable {
  /** The indices of the shifts that have pickers. A date that is listed has an entry, even if it is closed. */
  private readonly byWeekday: number[][] = tabulate(7, () => []);
  private readonly byDate = new Map<number, number[]>();
  private readonly firstPickers: number[];
  /** The last day with a shift. */
  private readonly lastDay: number = -Infinity;

  constructor(
    readonly shifts: readonly CheckedShift[],
    readonly clock = new LocalClock(),
  ) {
    this.firstPickers = runningSums(shifts.map(({ pickers }) => pickers));
    for (const [k, { weekdays, dates, pickers, duty }] of shifts.entries()) {
      for (const date of dates) if (!this.byDate.has(date)) this.byDate.set(date, []);
      if (pickers === 0 || duty.length === 0) continue;
      for (const weekday of weekdays) this.byWeekday[weekday].push(k);
      for (const date of dates) this.byDate.get(date)!.push(k);
      this.lastDay = Math.max(this.lastDay, weekdays.length > 0 ? Infinity : largest(dates));
    }
  }

  /** The indices of the shifts that start on `day`. */
  shiftsOn(day: number): readonly number[] {
    return this.byDate.get(day) ?? this.byWeekday[weekdayOf(day)];
  }

  /** From the first start to the last end of the shifts of `day`, in seconds from its midnight. */
  hoursOn(day: number): Period {
    const duties = this.shiftsOn(day).map((k) => this.shifts[k].duty);
    return [
      Math.min(...duties.map((duty) => duty[0][0])),
      largest(duties.map((duty) => duty.at(-1)![1])),
    ];
  }

  /** The first day from `day` on with a shift, or Infinity. */
  nextWorkday(day: number): number {
    while (day <= this.lastDay && this.shiftsOn(day).length === 0) day++;
    return day <= this.lastDay ? day : Infinity;
  }

  /** The changes of crew, in order, for the shifts that start from `firstDay` to `lastDay`. */
  *changes(firstDay: number, lastDay = Infinity): Generator<CrewChange, void> {
    const { shifts, clock, firstPickers } = this;
    const working = new Map<number, number>();
    let events: { time: number; shift: number; step: number }[] = [];
    for (let day = this.nextWorkday(firstDay); day <= lastDay && day < Infinity;) {
      for (const shift of this.shiftsOn(day)) {
        for (const period of shifts[shift].duty) {
          const [from, to] = period.map((time) => clock.real(day * DAY + time));
          if (from >= to) continue;
          events.push({ time: from, shift, step: 1 }, { time: to, shift, step: -1 });
        }
      }
      day = this.nextWorkday(day + 1);
      const settled = day <= lastDay && day < Infinity ? clock.real(day * DAY) : Infinity;
      events.sort((a, b) => a.time - b.time);
      for (const [k, { time, shift, step }] of events.entries()) {
        if (time >= settled) break;
        working.set(shift, (working.get(shift) ?? 0) + step);
        if (working.get(shift) === 0) working.delete(shift);
        if (events[k + 1]?.time === time) continue;
        const onDuty = [...working.keys()]
          .sort((a, b) => a - b)
          .flatMap((one) => tabulate(shifts[one].pickers, (picker) => firstPickers[one] + picker));
        enforce("servers", "The number of pickers on duty at once", onDuty.length, "Use fewer.");
        yield { time, onDuty };
      }
      events = events.filter(({ time }) => time >= settled);
    }
  }

  /** The periods with a steady crew of one or more, cut to those between the real times `from` and `to`. */
  staffed(from: number, to: number): { period: Period; crew: number }[] {
    const days = [from, to].map((time) => dayOf(this.clock.local(time)));
    const changes = [...this.changes(days[0] - 1, days[1])];
    return changes.flatMap(({ time, onDuty }, k) => {
      const period: Period = [Math.max(from, time), Math.min(to, changes[k + 1]?.time ?? time)];
      return onDuty.length > 0 && period[0] < period[1] ? [{ period, crew: onDuty.length }] : [];
    });
  }
}

/** `changes` on a clock that starts at the real time `origin`, and counts in `unit` seconds. */
export function* counting(
  changes: Iterable<CrewChange>,
  origin: number,
  unit: number,
): Generator<CrewChange, void> {
  for (const { time, onDuty } of changes) {
    yield { time: Math.max(0, time - origin) / unit, onDuty };
  }
}
