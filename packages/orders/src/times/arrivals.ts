import {
  type Arrivals,
  counted,
  quote,
  reject,
  rounded,
  SECONDS_IN,
  sum,
  tabulate,
  type TimeUnit,
} from "@sojourn/core/internal";
import { those } from "../orders/records";
import { Calendar, parseWorkdays } from "./calendar";
import { DAY, momentText } from "./syntax";
import { countsBy, inferShifts, parseHours, shiftsText } from "./working-time";

/** When a file's orders came. */
export interface OrderTimes {
  /** By order, in seconds on one clock: the earliest of its lines. NaN if it has none that is believed. */
  byOrder: Float64Array;
  /** Whether these are moments of the calendar; and whether they are only midnights, the file telling no more. */
  dated: boolean;
  datesOnly: boolean;
  /** Where nearly all share a time of day other than midnight, which may be a real one: the times with it. */
  written?: Float64Array;
  /** A timestamp, with its line. */
  cited: string;
  /** The orders that came between the first time and the last, those with no time included. */
  inPeriod: number;
}

/** Orders released in so few waves a day do not show the working hours. */
const FEW_WAVES = 4;

/** A moment as it was read. */
export function momentLabel(time: number, { dated, datesOnly }: OrderTimes): string {
  if (dated) return momentText(time, !datesOnly);
  return `day ${Math.floor(time / DAY) + 1}${datesOnly ? "" : `, ${momentText(time).slice(11)}`}`;
}

/** The dispersion furthest from 1 over stretches of about 5, 50, 500, … orders, if beyond chance. */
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

/** The options that say when work is done. */
export interface WorkingOptions {
  hours?: string;
  workdays?: string;
  timeUnit?: TimeUnit;
}

/** The orders' times beside the working time. */
export interface Timing {
  /** Rising. */
  times: number[];
  datesOnly: boolean;
  calendar: Calendar;
  /** Such as "08:00-17:00". */
  hours: string;
  /** On the working clock, those of the orders that came in working time. */
  inside: number[];
  /** The finest step that the times show. */
  step: number;
}

export function timingOf(
  orderTimes: OrderTimes,
  { hours, workdays }: WorkingOptions,
  warnings: string[],
): Timing {
  const { datesOnly, dated, cited } = orderTimes;
  if (workdays !== undefined && !dated) {
    reject("workdays", `is ${quote(workdays)}, but the times have no dates: ${cited}. Remove it.`);
  }
  const sorted = those(orderTimes.byOrder, Number.isFinite).sort();
  const times = tabulate(sorted.length, (k) => sorted[k]);
  const resolution = [3600, 60, 1].find((step) => times.every((time) => time % step === 0)) ?? 1e-3;
  if (datesOnly && hours === undefined) {
    reject(
      "hours",
      `is needed, since the timestamps have no time of day, or all the same one: ${cited}. Set the option hours to the working hours, such as "08:00-17:00".`,
    );
  }
  const waves = countsBy(times.slice(0, 2000), (time) => time % DAY).size;
  if (
    hours === undefined &&
    waves <= FEW_WAVES &&
    times.length >= 5 * waves &&
    times.at(-1)! - times[0] > DAY
  ) {
    warnings.push(
      `Orders have only ${waves} different times of day (${cited}), so the working hours found, and the rate, may be far off. Set the option hours.`,
    );
  }
  const shifts = hours === undefined ? inferShifts(times, resolution) : parseHours(hours);
  const calendar = new Calendar(
    times,
    shifts,
    datesOnly,
    workdays === undefined ? workdays : parseWorkdays(workdays),
  );
  return {
    times,
    datesOnly,
    calendar,
    hours: shiftsText(shifts),
    inside: times.filter((time) => calendar.isWorking(time)).map((time) => calendar.clock(time)),
    step: datesOnly ? calendar.dayLength : resolution,
  };
}

/** Orders a working second, if they came over any time at all. */
export function rateOf({ inside, step, datesOnly }: Timing, orders: number): number | undefined {
  const seen = inside.at(-1)! - inside[0];
  const span = seen + Math.max(step, seen / (inside.length - 1));
  return span > 0 && (seen > 0 || datesOnly) ? orders / span : undefined;
}

/** The arrival rate over working time. */
export function estimateArrivals(
  orderTimes: OrderTimes,
  timing: Timing,
  { hours, timeUnit = "second" }: WorkingOptions,
  warnings: string[],
): Arrivals {
  const { times, inside: clock, step, hours: hoursText } = timing;
  const rate = rateOf(timing, orderTimes.inPeriod);
  if (rate === undefined) {
    reject(
      "time",
      "gives fewer than two different times within the working hours. Check the column and the hours.",
    );
  }
  const outside = times.length - clock.length;
  if (outside > 0) {
    const zoneHint =
      hours && outside > 0.1 * times.length ? " If the times are in UTC, set the option zone." : "";
    warnings.push(
      `${counted(outside, "order")} came outside the working days or hours (${hoursText}), and count towards the rate within them.${zoneHint}`,
    );
  }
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
    hours: hoursText,
    dispersion,
    first: momentLabel(times[0], orderTimes),
    last: momentLabel(times.at(-1)!, orderTimes),
  };
}
