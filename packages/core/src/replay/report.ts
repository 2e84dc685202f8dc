import {
  BATCH_TIMES,
  type BatchTime,
  percentileLabel,
  timeName,
  timeSymbol,
  withinLabel,
} from "../input/measure";
import { classesTable } from "../model/class-tables";
import { largest, sum } from "../numerics/arrays";
import { CREW_COLUMNS, crewCells, type CrewHour, shareCell } from "../simulation/hourly";
import { type Interval, meanCell, withInterval } from "../simulation/interval";
import { onTimeCell } from "../simulation/on-time";
import { asTime, timeText, type TimeUnit } from "../text/units";
import { type Cell, formatNumber, type Report, type Table } from "../text/report";
import { counted } from "../text/wording";
import type { Period } from "./periods";
import type { Replay, ReplayedClass } from "./result";
import type { TimeSummary } from "./steady-state";

export const hourLabel = (hour: number): string => `${String(hour).padStart(2, "0")}:00`;

function shown(value: number, { interval, error }: { interval?: Interval; error?: number }): Cell {
  return interval ? withInterval(value, interval) : error ? { value, error } : value;
}

const inPercent = ({ share, interval, error }: NonNullable<TimeSummary["within"]>): Cell =>
  shown(100 * share, {
    interval: interval && { ...interval, low: 100 * interval.low, high: 100 * interval.high },
    error: error && 100 * error,
  });

const brief = (value: number): Cell => ({ value, text: formatNumber(value, 3) });

function summaryTable(replay: Replay, of: BatchTime): Table {
  const own = replay[of];
  const steady: TimeSummary | undefined = (replay.workingTime ?? replay.steadyState)?.[of];
  const unit = replay.timeUnit;
  const ratio = (ours: number, theirs?: number): Cell =>
    theirs && theirs < Infinity ? brief(ours / theirs) : null;
  const rows: Cell[][] = [
    [
      "Mean",
      asTime(withInterval(own.mean, own.meanInterval), unit),
      steady && asTime(shown(steady.mean, { interval: steady.meanInterval }), unit),
      ratio(own.mean, steady?.mean),
    ],
    ...(own.quantiles ?? []).map((one, k) => {
      const theirs = steady?.quantiles?.[k];
      return [
        percentileLabel(one.probability),
        asTime(shown(one.time, one), unit),
        theirs && asTime(shown(theirs.time, theirs), unit),
        ratio(one.time, theirs?.time),
      ];
    }),
  ];
  if (own.within) {
    rows.push([
      `Within ${timeText(own.within.target, unit)} (%)`,
      inPercent(own.within),
      steady?.within && inPercent(steady.within),
    ]);
  }
  if (replay.workingTime) {
    return {
      columns: [timeName(of, unit), "Elapsed", "In working time"],
      rows: rows.map((row) => row.slice(0, 3)),
    };
  }
  const method = replay.steadyState ? `, ${replay.steadyState.method}` : "";
  return { columns: [timeName(of, unit), "Replayed", `Steady state${method}`, "Ratio"], rows };
}

function isTargetAlone({ sojourn: { within }, onTime, timeUnit }: Replay): boolean {
  return within !== undefined && onTime?.promise === `within ${timeText(within.target, timeUnit)}`;
}

/** The means by class, and then what was asked of the time that the replay is about. */
function byClassTable(replay: Replay, classes: readonly ReplayedClass[]): Table {
  const { of, timeUnit } = replay;
  const onTime = isTargetAlone(replay) ? undefined : replay.onTime;
  const { columns, rows } = classesTable(classes, timeUnit, meanCell);
  const { quantiles = [], within } = classes[0][of];
  return {
    columns: [
      ...columns!,
      ...quantiles.map(
        ({ probability }) => `${percentileLabel(probability)} of ${timeSymbol(of, timeUnit)}`,
      ),
      ...(within ? [`${withinLabel(of, within.target, timeUnit)} (%)`] : []),
      ...(onTime ? ["On time"] : []),
    ],
    rows: classes.map(({ [of]: time }, k) => [
      ...rows[k],
      ...(time.quantiles ?? []).map((one) => asTime(shown(one.time, one), timeUnit)),
      ...(time.within ? [inPercent(time.within)] : []),
      ...(onTime ? [shareCell(onTime.classes[k].share)] : []),
    ]),
  };
}

function periodColumns(replay: Replay): string[] {
  const { of, onTime } = replay;
  const share = isTargetAlone(replay)
    ? [`${of === "delivery" ? "Delivered" : "Done"} ${onTime!.promise}`]
    : onTime
      ? ["On time"]
      : [];
  return [
    "Orders",
    replay.timeUnit ? "Mean completion" : "Mean sojourn",
    "Mean delivery",
    ...share,
  ];
}

function periodCells({ orders, sojourn, delivery, within }: Period, unit?: TimeUnit): Cell[] {
  return [
    orders,
    ...[sojourn, delivery].map(
      (time) => time && asTime(withInterval(time.mean, time.meanInterval), unit),
    ),
    ...(within === undefined ? [] : [shareCell(within)]),
  ];
}

export function hoursTable(replay: Replay): Table {
  const { timeline, timeUnit } = replay;
  return {
    title: `By the hour in which orders ${timeline ? "are placed" : "join"}`,
    columns: ["Hour", ...periodColumns(replay), ...(timeline ? CREW_COLUMNS : [])],
    rows: replay.hours.map((hour) => [
      hourLabel(hour.hour),
      ...periodCells(hour, timeUnit),
      ...(timeline ? crewCells(hour as CrewHour) : []),
    ]),
  };
}

export function timelineTable({ timeline }: Replay): Table {
  return {
    title: "Hour by hour",
    columns: ["Day", "Hour", "Orders", ...CREW_COLUMNS],
    rows: timeline!.map((one) => [one.day, hourLabel(one.hour), one.orders, ...crewCells(one)]),
  };
}

export function daysTable(replay: Replay): Table {
  const behind = replay.days.some(({ caughtUp }) => !caughtUp);
  return {
    title: "By day",
    columns: [
      "Day",
      ...periodColumns(replay),
      "Load",
      "Backlog at closing",
      ...(behind ? ["Caught up"] : []),
    ],
    rows: replay.days.map((day) => [
      day.day,
      ...periodCells(day, replay.timeUnit),
      day.pickerHours === 0 ? "closed" : { value: day.load, text: day.load.toFixed(2) },
      { value: day.openAtClose, text: day.openAtClose.toFixed(replay.replications > 1 ? 1 : 0) },
      ...(behind ? [day.caughtUp ? "yes" : "never"] : []),
    ]),
  };
}

export function backlogTable({ backlog, timeUnit: unit, timeline }: Replay): Table {
  const { times, orders } = backlog;
  return {
    columns: [timeline ? "Elapsed time" : "Working time", "Orders not yet delivered"],
    rows: times.map((time, k) => [asTime(time, unit), orders[k]]),
  };
}

export function replayReport(replay: Replay, notes: readonly string[]): Report {
  const {
    orders,
    load,
    servers,
    workingHours,
    replications,
    seed,
    backlog,
    warnings,
    assumptions,
    timeline,
    onTime,
  } = replay;
  const rows = [
    ["Orders", orders],
    ...(workingHours ? [["Working hours", workingHours]] : []),
    ...(timeline
      ? [
          ["Picker-hours", replay.pickerHours],
          ["Most on duty at once", servers],
          ["Overtime (hours)", brief(sum(timeline.map(({ overtime }) => overtime)))],
        ]
      : servers > 1
        ? [["Servers", servers]]
        : []),
    [servers > 1 && !timeline ? "Load of each" : "Load", load],
    [
      "Largest backlog seen",
      brief(largest([1, ...backlog.orders, ...replay.days.map(({ openAtClose }) => openAtClose)])),
    ],
    ...(timeline && onTime
      ? [
          [
            `${replay.of === "delivery" ? "Delivered" : "Done"} ${onTime.promise}`,
            onTimeCell(onTime),
          ],
        ]
      : []),
  ];
  const runs =
    replications > 1
      ? [`${counted(replications, "replication")}, with seed ${seed}. Intervals are at 95%.`]
      : [];
  return {
    tables: [
      { title: "Replay", rows },
      ...BATCH_TIMES.map((of) => summaryTable(replay, of)),
      ...(replay.classes ? [byClassTable(replay, replay.classes)] : []),
      ...(replay.days.length > 0 ? [hoursTable(replay), daysTable(replay)] : []),
    ],
    warnings,
    notes: [...runs, ...notes, ...assumptions],
  };
}
