// A model under a roster that repeats every week. See docs/rosters.md#a-usual-week.
import { reject } from "../input/errors";
import type { BatchTime } from "../input/measure";
import type { ArrivalLaw } from "../model/arrivals";
import { classNames } from "../model/classes";
import { assemble, type Compiled, demandOf, type Draft, workOf } from "../model/system";
import { largest, sum } from "../numerics/arrays";
import { daysIn, type Period, periodsIn } from "../rosters/cells";
import { clockText, FIRST_MONDAY, HOUR, WEEK } from "../rosters/local-time";
import { type PromiseOptions, Promises } from "../rosters/promise";
import { checkShifts, type Shift } from "../rosters/shifts";
import { Timetable } from "../rosters/timetable";
import { rateText, SECONDS_IN } from "../text/units";
import { counted, quote, rounded } from "../text/wording";
import { poolNotes } from "./dispatchers";
import { enforceServers } from "./run";

export interface WeekOptions extends PromiseOptions {
  /** Who is on duty in a usual week, in place of the model's `servers`. The model must name its `timeUnit`. */
  roster?: readonly Shift[];
  /** With a roster: the hours in which batches arrive at the model's rate, such as "08:00-16:00". All day by default. */
  hours?: string;
  /** Likewise the days, such as "Mon-Fri". */
  workdays?: string;
}

/** The periods of a week in which anyone is on duty, in seconds from Monday's midnight. */
export function staffedWeek(timetable: Timetable): { period: Period; crew: number }[] {
  return timetable
    .staffed(FIRST_MONDAY, FIRST_MONDAY + WEEK)
    .map(({ period: [from, to], crew }) => ({
      period: [from - FIRST_MONDAY, to - FIRST_MONDAY],
      crew,
    }));
}

function openPeriods({ hours = "00:00-24:00", workdays = "Mon-Sun" }: WeekOptions): Period[] {
  const periods = typeof hours === "string" ? periodsIn(hours) : undefined;
  if (!periods?.length) reject("hours", `is ${quote(hours)}. Write them like "08:00-17:00".`);
  if (typeof workdays !== "string" || daysIn(workdays)?.dates.length !== 0) {
    reject("workdays", `is ${quote(workdays)}. Write them like "Mon-Fri" or "Mon,Wed,Sat".`);
  }
  const rows = periods.map((period) => {
    const [start, end] = period.map(clockText);
    return { days: workdays, start, end, pickers: 1 };
  });
  return staffedWeek(new Timetable(checkShifts("roster", rows).shifts)).map(({ period }) => period);
}

/** `law` on a clock that runs only in the `open` periods of each `week`. Its rate is the average over all time. */
function onlyWhenOpen(law: ArrivalLaw, open: readonly Period[], week: number): ArrivalLaw {
  const total = sum(open.map(([from, to]) => to - from));
  return {
    ...law,
    poisson: false,
    period: Math.max(week, law.period),
    gaps(rate, random) {
      const draw = law.gaps((rate * week) / total, random);
      let k = 0;
      let position = 0;
      return () => {
        let left = draw();
        const weeks = Math.floor(left / total);
        let gap = weeks * week - position;
        left = Math.max(0, left - weeks * total);
        for (position = Math.max(position, open[k][0]); position + left >= open[k][1];) {
          left -= open[k][1] - position;
          k = (k + 1) % open.length;
          if (k === 0) gap += week;
          position = open[k][0];
        }
        position += left;
        return Math.max(0, gap + position);
      };
    },
  };
}

/** Compiles `draft` for a simulation under a roster. Its one server stands for the mean crew. */
export function weeklySystem(draft: Draft, options: WeekOptions, of: BatchTime): Compiled {
  const { system: parts, model } = draft;
  if (!parts.timeUnit) {
    reject(
      "timeUnit",
      'is missing, and a roster needs it. Add such as "timeUnit": "minute" to the model.',
    );
  }
  const unit = SECONDS_IN[parts.timeUnit];
  const { shifts, warnings } = checkShifts("roster", options.roster);
  const timetable = new Timetable(shifts.map((shift) => ({ ...shift, dates: [] })));
  const staffed = staffedWeek(timetable);
  const dated = shifts.filter(({ dates }) => dates.length > 0);
  if (staffed.length === 0) {
    reject(
      "roster",
      `has shifts only on dates, such as at ${dated[0].label}, so a usual week has nobody on duty. Give days such as "Mon-Fri", or replay real orders.`,
    );
  }
  if (dated.length > 0) {
    warnings.push(
      `A usual week has no dates, so those in ${counted(dated.length, "row")} of the roster are left out, such as at ${dated[0].label}.`,
    );
  }
  const open = openPeriods(options);
  const openTime = sum(open.map(([from, to]) => to - from));
  const onDuty = sum(staffed.map(({ period: [from, to], crew }) => crew * (to - from)));
  const work = demandOf(draft) * workOf(parts) * openTime;
  const isAlways = options.hours === undefined && options.workdays === undefined;
  const remedy = "If they come only at some times, set the option hours and the option workdays.";
  if (work >= onDuty) {
    reject(
      "roster",
      `has ${rounded(onDuty / HOUR, 4)} picker-hours a week, but ${rateText(demandOf(draft), parts)} for ${rounded(openTime / HOUR, 4)} hours bring ${rounded(work / HOUR, 4)} hours of work, so the backlog grows without end. Add shifts.${isAlways ? ` ${remedy}` : ""}`,
    );
  }
  const cycles = openTime / unit / parts.arrivals.period;
  if (parts.arrivals.period > 0 && Math.abs(cycles - Math.round(cycles)) > 1e-6) {
    warnings.push(
      `The profile of arrivals lasts ${rounded((parts.arrivals.period * unit) / HOUR, 4)} hours, which does not divide the week's ${rounded(openTime / HOUR, 4)}, so its rushes drift against the roster. ${remedy}`,
    );
  }
  const periods = open.map(([from, to]): Period => [from / unit, to / unit]);
  const system = assemble({
    ...parts,
    servers: onDuty / WEEK,
    dispatch: model.dispatch ?? "pool",
    traffic: { arrivalRate: (demandOf(draft) * openTime) / onDuty },
    arrivals: onlyWhenOpen(parts.arrivals, periods, WEEK / unit),
  });
  enforceServers({ ...system, servers: largest(staffed.map(({ crew }) => crew)) });
  const promises = new Promises(options, classNames(system));
  const closes = sum(staffed.map(({ period: [from, to] }) => to - from)) < WEEK;
  return {
    model,
    system: { ...system, week: { timetable, unit, promises, of } },
    warnings: [...draft.warnings, ...warnings],
    assumptions: [
      ...(isAlways && closes ? [`Batches arrive day and night, all week. ${remedy}`] : []),
      ...poolNotes(system),
      ...draft.assumptions,
    ],
  };
}
