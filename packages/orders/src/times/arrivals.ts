import {
  type Arrivals,
  counted,
  DAY,
  momentText,
  quote,
  reject,
  rounded,
  SECONDS_IN,
  sum,
  tabulate,
  timeOfDay,
} from "@sojourn/core/internal";
import type { OrderOptions } from "../orders/options";
import { filtered } from "../orders/records";
import { Calendar, parseWorkdays } from "./calendar";
import { clockCorrections } from "./clock-changes";
import type { TimeFormat } from "./resolve";
import { countsBy, inferShifts, parseHours, shiftsText } from "./working-time";

export interface OrderTimes {
  /** Each order's earliest time, in seconds on a common clock. NaN if it has no usable time. */
  byOrder: Float64Array;
  /** Whether the times are calendar times. `datesOnly` is set if they have no time of day. */
  dated: boolean;
  datesOnly: boolean;
  /** The times as written, if nearly all share one time of day other than midnight. */
  written?: Float64Array;
  /** Each order's seconds ahead of UTC, if those may differ. */
  offsets?: Float64Array;
  /** Each order's seconds ahead of UTC where it is known, even if all are the same. */
  offsetOf(order: number): number;
  format: TimeFormat;
  /** An example timestamp with its line, for messages. */
  cited: string;
  /** The orders that came between the first time and the last, those with no time included. */
  inPeriod: number;
}

/** With at most this many distinct times of day, the working hours cannot be inferred reliably. */
const FEW_WAVES = 4;
/** A release may take this long. */
const WAVE_MINUTES = 10;

/** The number of brief releases in which each day's orders come, if there are only a few; else 0. */
function wavesIn(times: readonly number[]): number {
  const minutes = [...countsBy(times, (time) => Math.floor(timeOfDay(time) / 60)).keys()].sort(
    (a, b) => a - b,
  );
  const starts: number[] = [];
  for (const minute of minutes) if (!(minute - starts.at(-1)! <= WAVE_MINUTES)) starts.push(minute);
  const recur = times.length >= 5 * starts.length && times.at(-1)! - times[0] > DAY;
  return recur && starts.length <= FEW_WAVES ? starts.length : 0;
}

export function momentLabel(time: number, { dated, datesOnly }: OrderTimes): string {
  if (dated) return momentText(time, !datesOnly);
  return `day ${Math.floor(time / DAY) + 1}${datesOnly ? "" : `, ${momentText(time).slice(11)}`}`;
}

/** The most extreme significant index of dispersion, over windows of about 5, 50, … orders. */
function dispersionOf(clock: readonly number[], span: number, finest: number): number | null {
  let worst: number | null = null;
  for (let wanted = (5 * span) / clock.length; wanted < 10 * span; wanted *= 10) {
    const width = Math.max(1, Math.round(wanted / finest)) * finest;
    const cells = Math.floor(span / width);
    if (cells < 5) break;
    const counts = countsBy(clock, (time) => Math.floor(time / width));
    const all = tabulate(cells, (cell) => counts.get(cell) ?? 0);
    const mean = sum(all) / cells;
    const index = sum(all.map((count) => (count - mean) ** 2)) / (cells - 1) / mean;
    // Wilson and Hilferty: the cube root of a chi-square is nearly normal.
    const significant = Math.abs(Math.cbrt(index) - 1) > 4 * Math.sqrt(2 / (9 * (cells - 1)));
    if (worst === null || (significant && Math.abs(Math.log(index)) > Math.abs(Math.log(worst)))) {
      worst = significant || Math.abs(Math.log(index)) < Math.LN2 ? index : null;
    }
  }
  return worst;
}

type WorkingOptions = Pick<OrderOptions, "hours" | "workdays" | "timeUnit">;

/** The orders' times, and the working calendar that they fall in. */
export interface Timing {
  times: number[];
  datesOnly: boolean;
  calendar: Calendar;
  /** Such as "08:00-17:00". */
  hours: string;
  /** The times of the orders that came in working time, on the working clock. */
  inside: number[];
  /** By order, the seconds that clock changes add to the working clock. */
  corrections?: Float64Array;
  /** The resolution of the times, in seconds. */
  step: number;
}

export function timingOf(orderTimes: OrderTimes, { hours, workdays }: WorkingOptions): Timing {
  const { datesOnly, dated, cited } = orderTimes;
  if (workdays !== undefined && !dated) {
    reject("workdays", `is ${quote(workdays)}, but the times have no dates: ${cited}. Remove it.`);
  }
  const sorted = filtered(orderTimes.byOrder, Number.isFinite).sort();
  const times = tabulate(sorted.length, (k) => sorted[k]);
  const resolution = [3600, 60, 1].find((step) => times.every((time) => time % step === 0)) ?? 1e-3;
  if (datesOnly && hours === undefined) {
    reject(
      "hours",
      `is needed, since the timestamps have no time of day, or all the same one: ${cited}. Set the option hours to the working hours, such as "08:00-17:00".`,
    );
  }
  const waves = hours === undefined ? wavesIn(times) : 0;
  if (waves > 0) {
    reject(
      "hours",
      `is needed, since orders come at only ${counted(waves, "time")} of day (${cited}), which do not show the working hours. Set the option hours to those, such as "08:00-17:00".`,
    );
  }
  const shifts = hours === undefined ? inferShifts(times, resolution) : parseHours(hours);
  const calendar = new Calendar(
    times,
    shifts,
    datesOnly,
    workdays === undefined ? workdays : parseWorkdays(workdays),
  );
  const { byOrder, offsets } = orderTimes;
  const corrections = offsets && clockCorrections(byOrder, offsets, calendar);
  const inside = corrections
    ? [...byOrder]
        .flatMap((time, k) =>
          calendar.isWorking(time) ? calendar.clock(time) + corrections[k] : [],
        )
        .sort((a, b) => a - b)
    : times.filter((time) => calendar.isWorking(time)).map((time) => calendar.clock(time));
  return {
    times,
    datesOnly,
    calendar,
    hours: shiftsText(shifts),
    inside,
    corrections,
    step: datesOnly ? calendar.dayLength : resolution,
  };
}

/** Orders per working second; undefined if the orders span no time. */
export function rateOf({ inside, step, datesOnly }: Timing, orders: number): number | undefined {
  const seen = inside.at(-1)! - inside[0];
  const span = seen + Math.max(step, seen / (inside.length - 1));
  return span > 0 && (seen > 0 || datesOnly) ? orders / span : undefined;
}

/** Warns of any orders outside working time. `fate` words what becomes of that number of them. */
export function outsideWarnings(
  { times, inside, hours, calendar }: Timing,
  options: WorkingOptions,
  fate: (outside: number) => string,
): string[] {
  const outside = times.length - inside.length;
  if (outside === 0) return [];
  const mayBeUtc = options.hours && outside > 0.1 * times.length;
  const zoneHint = mayBeUtc ? " If the times are in UTC, set the option zone." : "";
  const onDaysOff = times.filter((time) => !calendar.isWorkday(time)).length;
  const dayHint =
    options.workdays === undefined && onDaysOff > 0.02 * times.length
      ? ` ${onDaysOff} of them came on days that look closed. If those were worked, set the option workdays.`
      : "";
  return [
    `${counted(outside, "order")} came outside the working days or hours (${hours}), and ${fate(outside)}.${dayHint}${zoneHint}`,
  ];
}

export function estimateArrivals(
  orderTimes: OrderTimes,
  timing: Timing,
  options: WorkingOptions,
  warnings: string[],
): Arrivals {
  const { timeUnit = "second" } = options;
  const { times, inside: clock, step, hours } = timing;
  const rate = rateOf(timing, orderTimes.inPeriod);
  if (rate === undefined) {
    reject(
      "time",
      "gives fewer than two different times within the working hours. Check the column and the hours.",
    );
  }
  warnings.push(
    ...outsideWarnings(
      timing,
      options,
      (outside) => `${outside > 1 ? "count" : "counts"} towards the rate within them`,
    ),
  );
  const dispersion = dispersionOf(
    clock.map((time) => time - clock[0]),
    orderTimes.inPeriod / rate,
    step,
  );
  if (dispersion !== null && (dispersion > 2 || dispersion < 0.5)) {
    const effect =
      dispersion > 1
        ? "burstier, so real sojourn times will be longer; a replay shows by how much"
        : "more regular, so real sojourn times may be shorter";
    warnings.push(
      `Arrivals are far from Poisson: their counts have a variance ${rounded(dispersion, 2)} times their mean, not 1. They are ${effect}.`,
    );
  }
  return {
    rate: rate * SECONDS_IN[timeUnit],
    timeUnit,
    days: timing.calendar.days.length,
    hours,
    dispersion,
    first: momentLabel(times[0], orderTimes),
    last: momentLabel(times.at(-1)!, orderTimes),
  };
}
