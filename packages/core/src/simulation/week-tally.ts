import { sum, tabulate } from "../numerics/arrays";
import { dayOf, FIRST_MONDAY, HOUR, WEEK } from "../rosters/local-time";
import { counting, type CrewChange } from "../rosters/timetable";
import type { Week } from "../rosters/week";
import { HourlyTotals } from "./hourly";
import { isWithin } from "./on-time";
import type { Recorder } from "./recorder";

export const WEEK_HOURS = WEEK / HOUR;

/** The crew of a run, which begins on a Monday at midnight with Sunday's night shift at work. */
export function crewOf({ timetable, unit }: Week): Iterator<CrewChange, void> {
  return counting(timetable.changes(dayOf(FIRST_MONDAY) - 1), FIRST_MONDAY, unit);
}

/** Orders, and those of them that are on time. */
export class Counts {
  readonly orders: number[];
  readonly onTime: number[];

  constructor(groups: number) {
    this.orders = tabulate(groups, () => 0);
    this.onTime = tabulate(groups, () => 0);
  }

  add(group: number, isOnTime: boolean): void {
    this.orders[group]++;
    this.onTime[group] += Number(isOnTime);
  }

  /** The totals of some groups over several runs. */
  static over(runs: readonly Counts[], groups: readonly number[]): [number, number] {
    const total = (key: "orders" | "onTime"): number =>
      sum(runs.flatMap((run) => groups.map((group) => run[key][group])));
    return [total("orders"), total("onTime")];
  }
}

/** One run's measurements by hour of the week. */
export class WeekTally implements Partial<Recorder> {
  readonly spells: Record<"measured" | "busy" | "overtime" | "open", HourlyTotals>;
  readonly byHour = new Counts(WEEK_HOURS);
  readonly bySection: Counts;
  readonly byClass: Counts;
  /** The part of the run that is measured. */
  private from = Infinity;
  private to = Infinity;
  private readonly arrivals = new Map<number, number>();

  constructor(
    private readonly week: Week,
    private readonly sectionOf: (batch: number) => number,
    sizes: { sections: number; classes: number },
  ) {
    const totals = (): HourlyTotals => new HourlyTotals(WEEK_HOURS, HOUR / week.unit);
    this.spells = { measured: totals(), busy: totals(), overtime: totals(), open: totals() };
    this.bySection = new Counts(sizes.sections);
    this.byClass = new Counts(sizes.classes);
  }

  begin(time: number): void {
    this.from = time;
  }

  end(time: number): void {
    this.to = time;
    this.spells.measured.add(this.from, time);
  }

  readonly accepted = (batch: number, _: unknown, time: number): void => {
    this.arrivals.set(batch, time);
  };

  readonly delivered = (batch: number, sojourn: number, delivery: number, index: number): void => {
    const { promises, unit, timetable, of } = this.week;
    const time = this.arrivals.get(batch)!;
    this.arrivals.delete(batch);
    this.note("open", time, time + delivery);
    const section = this.sectionOf(batch);
    if (section < 0) return;
    const allowed = promises.allowed(index, FIRST_MONDAY + time * unit, unit, timetable);
    const isOnTime = isWithin(of === "sojourn" ? sojourn : delivery, allowed);
    this.byHour.add(Math.floor((time * unit) / HOUR) % WEEK_HOURS, isOnTime);
    this.bySection.add(section, isOnTime);
    if (index >= 0) this.byClass.add(index, isOnTime);
  };

  readonly busy = (from: number, to: number): void => this.note("busy", from, to);
  readonly overtime = (from: number, to: number): void => this.note("overtime", from, to);

  private note(kind: keyof WeekTally["spells"], from: number, to: number): void {
    this.spells[kind].add(Math.max(from, this.from), Math.min(to, this.to));
  }
}
