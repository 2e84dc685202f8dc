// A replay under a roster: its run, and its results by hour and by day of the local clock.
import { reject } from "../input/errors";
import type { System } from "../model/system";
import { indices, largest, sum, tabulate } from "../numerics/arrays";
import { HOUR, hourOfDay, weekdayOf, WEEKDAYS } from "../rosters/local-time";
import type { Timetable } from "../rosters/timetable";
import { type CrewHour, crewHourOf, HourlyTotals, type Hours } from "../simulation/hourly";
import { counted, listOf, quote } from "../text/wording";
import type { Work } from "../work/work";
import { OpenTime } from "./open-time";
import { meanOver, totalsOf } from "./order-stream";
import { type Outcome, periodsOf, type ReplayedDay, type ReplayedHour } from "./periods";
import { play, type Played, type PlaySettings, runsOf } from "./play";
import { LAST_CHANCE, type RealDays } from "./real-days";

/** One hour of one day. */
export interface DatedHour extends CrewHour {
  /** Such as "2026-03-16". */
  day: string;
  /** 0 to 23. */
  hour: number;
  /** Those placed in it. */
  orders: number;
}

/** Real days and who works them. */
export class Rostered {
  /** The periods with a steady crew, on the days with orders, in real time. */
  private readonly staffed: ReturnType<Timetable["staffed"]>;
  private readonly spells: Record<"busy" | "overtime", HourlyTotals>;
  private readonly length: number;

  constructor(
    readonly days: RealDays,
    readonly timetable: Timetable,
  ) {
    const { firstDay, lastDay, stream } = days;
    this.staffed = timetable.staffed(...days.span);
    if (this.staffed.length === 0 && timetable.nextWorkday(firstDay) > lastDay + 7) {
      reject(
        "roster",
        `has nobody on duty when the orders come, ${days.text}. Check its dates, at ${timetable.shifts[0].label}, or give days such as "Mon-Fri".`,
      );
    }
    // Overtime may go on after the last shift, but not for as long again.
    this.length = 24 * (lastDay - firstDay + 2 * LAST_CHANCE);
    const totals = (): HourlyTotals => new HourlyTotals(this.length, HOUR / stream.unit);
    this.spells = { busy: totals(), overtime: totals() };
  }

  /** The most pickers on duty at once. */
  get peak(): number {
    return Math.max(1, largest(this.staffed.map(({ crew }) => crew)));
  }

  /** On the days from the first order's to the last one's. */
  get pickerHours(): number {
    return sum(this.staffed.map(({ period: [from, to], crew }) => crew * (to - from))) / HOUR;
  }

  /** The orders' work over those hours. Null if there are none. */
  loadOf({ b }: System): number | null {
    const { stream } = this.days;
    const work = meanOver(stream, totalsOf(stream, b)) * stream.kindOf.length;
    return this.pickerHours > 0 ? (work * stream.unit) / HOUR / this.pickerHours : null;
  }

  play(system: System, settings: PlaySettings): Work<Played> {
    const { days, timetable, spells } = this;
    return play(system, days.stream, settings, {
      crew: () => days.crew(timetable),
      busy: (from, to) => spells.busy.add(from, to),
      overtime: (from, to) => spells.overtime.add(from, to),
    });
  }

  /** The time in which anyone is on duty, until the real time `end` at least. */
  openTime(end: number): OpenTime {
    const { days, timetable } = this;
    return new OpenTime(timetable.staffed(days.origin, end + HOUR).map(({ period }) => period));
  }

  /** The real time of the last delivery, or the end of the last day with orders if that is later. */
  endOf({ delivery }: Played): number {
    const { times, stream, span } = this.days;
    return delivery.reduce(
      (end, time, at) =>
        time < Infinity
          ? Math.max(end, times.placed[at % times.placed.length] + time * stream.unit)
          : end,
      span[1],
    );
  }

  /** The same times, without the hours in which nobody was at work. */
  inWorkingTime(played: Played): Played {
    const { placed } = this.days.times;
    const { unit } = this.days.stream;
    const open = this.openTime(this.endOf(played));
    const worked = (time: number, at: number): number => {
      const from = placed[at % placed.length];
      const seconds = open.between(from, from + time * unit);
      // Most orders meet no closed hour, and theirs stay exact.
      return Math.abs(seconds - time * unit) < 1e-5 ? time : seconds / unit;
    };
    return {
      ...played,
      sojourn: played.sojourn.map(worked),
      delivery: played.delivery.map(worked),
    };
  }

  periods(outcome: Outcome): { hours: ReplayedHour[]; days: ReplayedDay[]; timeline: DatedHour[] } {
    const { days } = this;
    const end = this.endOf(outcome.played);
    const totals = this.hourly(outcome.played, end);
    const hourAt = (k: number): number => hourOfDay(days.clock.local(days.origin + k * HOUR));
    const dayAt = (k: number): number => days.dayOf(days.origin + k * HOUR);
    const placed = new Int32Array(this.length);
    for (const time of days.stream.clock) placed[Math.floor(time / HOUR)]++;
    const all = indices(Math.min(this.length, Math.ceil((end - days.origin) / HOUR))).filter(
      (k) => dayAt(k) >= days.firstDay,
    );
    const isActive = (k: number): boolean => totals.onDuty[k] + totals.overtime[k] + placed[k] > 0;
    const activeDays = new Set(all.filter(isActive).map(dayAt));
    const hourOf = Int32Array.from(days.times.placed, (time) => hourOfDay(days.clock.local(time)));
    const hours = periodsOf(outcome, hourOf, 24).flatMap((period, hour) => {
      const own = all.filter(
        (k) => hourAt(k) === hour && dayAt(k) <= days.lastDay && activeDays.has(dayAt(k)),
      );
      return own.some(isActive) ? [{ hour, ...period, ...crewHourOf(totals, own) }] : [];
    });
    const timeline = all.map((k) => ({
      day: days.dayText(dayAt(k)),
      hour: hourAt(k),
      orders: placed[k],
      ...crewHourOf(totals, [k]),
    }));
    return { hours, days: this.byDay(outcome), timeline };
  }

  private hourly(played: Played, end: number): Hours {
    const { days, timetable, length, spells } = this;
    const { clock, unit } = days.stream;
    const onDuty = new HourlyTotals(length, HOUR);
    for (const { period, crew } of timetable.staffed(days.origin, end + HOUR)) {
      onDuty.add(period[0] - days.origin, period[1] - days.origin, crew);
    }
    const open = new HourlyTotals(length, HOUR);
    for (const times of runsOf(played, "delivery")) {
      clock.forEach((from, k) => open.add(from, Math.min(from + times[k] * unit, length * HOUR)));
    }
    const mean = (totals: HourlyTotals): number[] =>
      totals.totals().map((total) => total / played.replications);
    return {
      onDuty: onDuty.totals(),
      busy: mean(spells.busy),
      overtime: mean(spells.overtime),
      open: mean(open),
    };
  }

  private byDay(outcome: Outcome): ReplayedDay[] {
    const { system, played } = outcome;
    const { days, timetable } = this;
    const { placed } = days.times;
    const { unit, kindOf } = days.stream;
    const count = days.lastDay - days.firstDay + 1;
    const dayOf = Int32Array.from(placed, (time) => days.dayOf(time) - days.firstDay);
    const duties = tabulate(count, (k) => {
      const [from, to] = [k, k + 1].map((day) => days.midnight(days.firstDay + day));
      const own = timetable.staffed(from, to);
      const time = sum(own.map(({ period, crew }) => crew * (period[1] - period[0])));
      return { opens: own[0]?.period[0] ?? from, closes: own.at(-1)?.period[1] ?? to, time };
    });
    const works = totalsOf(days.stream, system.b);
    const [brought, open, overtime] = tabulate(3, () => new Float64Array(count));
    dayOf.forEach((day, k) => (brought[day] += works[kindOf[k]] * unit));
    for (const times of runsOf(played, "delivery")) {
      const latest = new Float64Array(count);
      dayOf.forEach((day, k) => {
        const end = placed[k] + times[k] * unit * (1 - 1e-10);
        if (placed[k] < duties[day].closes) {
          latest[day] = Math.max(latest[day], end - duties[day].closes);
        }
        for (let at = day; at < count && duties[at].closes < end; at++) {
          open[at] += Number(placed[k] < duties[at].closes);
        }
      });
      latest.forEach((late, day) => (overtime[day] += late / unit / played.replications));
    }
    return periodsOf(outcome, dayOf, count).flatMap((period, k) => {
      const { opens, closes, time } = duties[k];
      if (period.orders === 0 && time === 0) return [];
      const load = brought[k] / time;
      const walking = (period.orders * unit * sum(system.s)) / system.cart / time;
      return {
        day: days.dayText(days.firstDay + k),
        opens: (opens - placed[0]) / unit,
        closes: (closes - placed[0]) / unit,
        ...period,
        load,
        openAtClose: open[k] / played.replications,
        overtime: overtime[k],
        caughtUp: load + (walking || 0) <= 1 || overtime[k] === 0,
        pickerHours: time / HOUR,
      };
    });
  }

  /** About orders that find nobody on duty, and weeks that have nobody at all. */
  warnings(): string[] {
    const { days, staffed } = this;
    const { placed, dated } = days.times;
    const open = new OpenTime(staffed.map(({ period }) => period));
    const closed = indices(placed.length).filter((k) => !open.includes(placed[k]));
    const mondayOf = (real: number): number => days.dayOf(real) - weekdayOf(days.dayOf(real));
    const idleWeeks = [...new Set(closed.map((k) => mondayOf(placed[k])))].filter(
      (monday) => this.timetable.nextWorkday(monday) >= monday + 7,
    );
    const closing = this.timetable.shifts.find(({ dates }) =>
      dates.some((date) => idleWeeks.includes(date - weekdayOf(date))),
    );
    const weeks = listOf(
      idleWeeks.map((monday) => days.dayText(monday)),
      "and",
      4,
    );
    const differs = WEEKDAYS.some(
      (_, day) => this.timetable.shiftsOn(day).join() !== this.timetable.shiftsOn(0).join(),
    );
    return [
      closed.length > 0 &&
        `${counted(closed.length, "order is", "orders are")} placed with nobody on duty, such as ${quote(days.stream.nameOf(closed[0]))} at ${days.momentText(placed[closed[0]])}. The wait until a shift counts.`,
      idleWeeks.length > 0 &&
        `Nobody is on duty in ${counted(idleWeeks.length, "week")} with orders, from Monday ${weeks}${closing ? `: see ${closing.label} of the roster` : ". Check the roster's dates"}.`,
      !dated &&
        differs &&
        days.stream.dates !== undefined &&
        "The orders' times have no dates, so day 1 is taken for a Monday.",
    ].filter((text) => text !== false);
  }
}
