// What a simulation under a roster adds to its result.
import { classNames, classOrder } from "../model/classes";
import type { System } from "../model/system";
import { indices, sum, tabulate } from "../numerics/arrays";
import { clockText, HOUR, WEEKDAYS } from "../rosters/local-time";
import type { Table } from "../text/report";
import {
  averaged,
  CREW_COLUMNS,
  crewCells,
  type CrewHour,
  crewHourOf,
  HourlyTotals,
  shareCell,
} from "./hourly";
import { doubted, shareInterval } from "./interval";
import { type OnTime, onTimeCell, type OnTimeShare } from "./on-time";
import type { Run } from "./run-estimates";
import { Counts, WEEK_HOURS, type WeekTally } from "./week-tally";
import { staffedWeek } from "./weekly-system";

/** An hour of a usual week. */
export interface WeekHour extends CrewHour {
  /** Such as "Mon". */
  day: string;
  /** 0 to 23. */
  hour: number;
  /** The mean number of orders placed in it. */
  orders: number;
  /** Their share on time, if there is a promise. Null if there are none. */
  within?: number | null;
}

export interface WeekEstimates {
  /** Set with a roster: its hours on duty in a week. */
  readonly pickerHours?: number;
  /** Set with a roster: the 168 hours of the week, from Monday's first. */
  readonly hours?: readonly WeekHour[];
  /** Set with a roster and a promise. */
  readonly onTime?: OnTime;
}

function onTimeOf({ system, doubt }: Run, tallies: readonly WeekTally[]): OnTime {
  const shares = <Label extends object>(
    key: "byHour" | "byClass",
    label: Label,
    groups: number[],
  ): (Label & OnTimeShare)[] => {
    const [orders, onTime] = Counts.over(
      tallies.map((tally) => tally[key]),
      groups,
    );
    return orders > 0 ? [{ ...label, orders, share: onTime / orders }] : [];
  };
  const sizes = tallies.flatMap(({ bySection }) => bySection.orders);
  const counts = tallies.flatMap(({ bySection }) => bySection.onTime);
  const { value, low, high, sound } = shareInterval(counts, sizes);
  const few = `Too few batches were ${value > 0.5 ? "late" : "on time"}, at separate times, for the interval of their share to hold. Simulate more.`;
  const names = classNames(system);
  return {
    promise: system.week!.promises.text(system.timeUnit),
    orders: sum(sizes),
    share: value,
    interval: doubted({ low, high }, doubt ?? (sound ? undefined : few)),
    late: sum(sizes) - sum(counts),
    classes: classOrder(names, system).flatMap((k) => shares("byClass", { name: names[k] }, [k])),
    days: WEEKDAYS.flatMap((day, k) =>
      shares(
        "byHour",
        { day },
        tabulate(24, (hour) => 24 * k + hour),
      ),
    ),
    hours: indices(24).flatMap((hour) =>
      shares(
        "byHour",
        { hour },
        tabulate(7, (day) => 24 * day + hour),
      ),
    ),
  };
}

export function weekEstimates(run: Run): WeekEstimates {
  const { week } = run.system;
  if (!week) return {};
  const tallies = run.sections.flatMap((section) => section.week ?? []);
  const total = (kind: keyof WeekTally["spells"]): number[] => {
    const runs = tallies.map(({ spells }) => spells[kind].totals());
    return tabulate(WEEK_HOURS, (k) => sum(runs.map((hours) => hours[k])));
  };
  const seen = total("measured");
  const [busy, overtime, open] = (["busy", "overtime", "open"] as const).map((kind) =>
    averaged(total(kind), (k) => seen[k]),
  );
  const crew = new HourlyTotals(WEEK_HOURS, HOUR);
  for (const one of staffedWeek(week.timetable)) crew.add(...one.period, one.crew);
  const onDuty = crew.totals();
  const byHour = tallies.map((tally) => tally.byHour);
  const hours = tabulate(WEEK_HOURS, (k) => {
    const [orders, onTime] = Counts.over(byHour, [k]);
    return {
      day: WEEKDAYS[Math.floor(k / 24)],
      hour: k % 24,
      orders: seen[k] > 0 ? orders / seen[k] : 0,
      ...crewHourOf({ onDuty, busy, overtime, open }, [k]),
      ...(!week.promises.isEmpty && { within: orders > 0 ? onTime / orders : null }),
    };
  });
  return {
    pickerHours: sum(onDuty),
    hours,
    ...(!week.promises.isEmpty && { onTime: onTimeOf(run, tallies) }),
  };
}

export function weekTables({ pickerHours, hours, onTime }: WeekEstimates, system: System): Table[] {
  if (!hours) return [];
  const rows = [
    ["Picker-hours", pickerHours],
    ["Overtime (hours)", Number(sum(hours.map(({ overtime }) => overtime)).toPrecision(3))],
    ["Load", system.load],
    ...(onTime ? [[`On time: ${onTime.promise}`, onTimeCell(onTime)]] : []),
    ...(onTime?.classes.map(({ name, share }) => [`On time, ${name}`, shareCell(share)]) ?? []),
  ];
  const isWorthShowing = ({ crew, orders, overtime }: WeekHour): boolean =>
    crew + orders + overtime > 0;
  const byDay = WEEKDAYS.map((day) => ({
    title: `${day}, by the hour`,
    columns: ["Hour", "Orders", ...CREW_COLUMNS, ...(onTime ? ["On time"] : [])],
    rows: hours
      .filter((hour) => hour.day === day && isWorthShowing(hour))
      .map((hour) => [
        clockText(hour.hour * HOUR),
        { value: hour.orders, text: hour.orders.toFixed(1) },
        ...crewCells(hour),
        ...(onTime ? [shareCell(hour.within)] : []),
      ]),
  }));
  return [{ title: "A usual week", rows }, ...byDay.filter((table) => table.rows.length > 0)];
}
