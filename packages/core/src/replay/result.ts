import {
  BATCH_TIMES,
  type BatchTime,
  percentileLabel,
  timeName,
  timeSymbol,
  withinLabel,
} from "../input/measure";
import { classesTable } from "../model/class-tables";
import type { AnyPolicy } from "../model/labels";
import { largest } from "../numerics/arrays";
import { type Interval, meanCell, withInterval } from "../simulation/interval";
import type { SimulatedSojourn } from "../simulation/time-estimates";
import { asTime, timeText, type TimeUnit } from "../text/units";
import { type Cell, formatNumber, type Report, type Table } from "../text/report";
import { counted } from "../text/wording";
import type { Backlog, Period, ReplayedDay, ReplayedHour } from "./periods";
import type { SteadyState, TimeSummary } from "./steady-state";

/** A time over the replayed orders. Its intervals are for the chance in the durations alone, and have no width without it. */
export interface ReplayedTime extends SimulatedSojourn, Pick<TimeSummary, "quantiles" | "within"> {}

/** The orders of one class. */
export interface ReplayedClass {
  readonly name: string;
  readonly orders: number;
  /** Its share of all the orders. */
  readonly share: number;
  readonly sojourn: ReplayedTime;
  readonly delivery: ReplayedTime;
}

/** One order's times. Over several replications they are means. */
export interface OrderTime {
  order: string;
  /** Set if it has one. */
  class?: string;
  /** As the file has it. Not set for a list. */
  placed?: string;
  /** When it joins, in working time from the first order. */
  arrival: number;
  customers: number;
  sojourn: number;
  delivery: number;
}

export interface Replay {
  readonly orders: number;
  readonly discipline: AnyPolicy;
  readonly servers: number;
  /** The orders' own average, and the load that it gives a server. Null if all came at one moment. */
  readonly arrivalRate: number | null;
  readonly load: number | null;
  /** 1 if nothing is random. */
  readonly replications: number;
  readonly seed: number;
  /** Set for a file, and for a model that names one. */
  readonly timeUnit?: TimeUnit;
  /** Set for a file: such as "08:00-17:00". */
  readonly workingHours?: string;
  /** The time that the hours' and days' `within` is about. */
  readonly of: BatchTime;
  readonly sojourn: ReplayedTime;
  readonly delivery: ReplayedTime;
  /** Set if the orders have classes. With priorities, the most urgent is first. */
  readonly classes?: readonly ReplayedClass[];
  /** Null where the system cannot keep up with the average rate. */
  readonly steadyState: SteadyState | null;
  /** Both empty for a list, which has no calendar. */
  readonly hours: readonly ReplayedHour[];
  readonly days: readonly ReplayedDay[];
  readonly backlog: Backlog;
  /** Every order, in order of arrival. */
  orderTimes(): OrderTime[];
  readonly warnings: readonly string[];
  readonly assumptions: readonly string[];
}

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
  const [own, steady] = [replay[of], replay.steadyState?.[of]];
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
  const method = replay.steadyState ? `, ${replay.steadyState.method}` : "";
  return { columns: [timeName(of, unit), "Replayed", `Steady state${method}`, "Ratio"], rows };
}

/** The means by class, and then what was asked of the time that the replay is about. */
function byClassTable({ of, timeUnit }: Replay, classes: readonly ReplayedClass[]): Table {
  const { columns, rows } = classesTable(classes, timeUnit, meanCell);
  const { quantiles = [], within } = classes[0][of];
  return {
    columns: [
      ...columns!,
      ...quantiles.map(
        ({ probability }) => `${percentileLabel(probability)} of ${timeSymbol(of, timeUnit)}`,
      ),
      ...(within ? [`${withinLabel(of, within.target, timeUnit)} (%)`] : []),
    ],
    rows: classes.map(({ [of]: time }, k) => [
      ...rows[k],
      ...(time.quantiles ?? []).map((one) => asTime(shown(one.time, one), timeUnit)),
      ...(time.within ? [inPercent(time.within)] : []),
    ]),
  };
}

function periodColumns(replay: Replay): string[] {
  const { of } = replay;
  const { within } = replay[of];
  const share = within
    ? [
        `${of === "delivery" ? "Delivered" : "Done"} within ${timeText(within.target, replay.timeUnit)}`,
      ]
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
    ...(within === undefined
      ? []
      : [within === null ? null : { value: within, text: `${(100 * within).toFixed(1)}%` }]),
  ];
}

export function hoursTable(replay: Replay): Table {
  return {
    title: "By the hour in which orders join",
    columns: ["Hour", ...periodColumns(replay)],
    rows: replay.hours.map((hour) => [hourLabel(hour.hour), ...periodCells(hour, replay.timeUnit)]),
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
      { value: day.load, text: day.load.toFixed(2) },
      { value: day.openAtClose, text: day.openAtClose.toFixed(replay.replications > 1 ? 1 : 0) },
      ...(behind ? [day.caughtUp ? "yes" : "never"] : []),
    ]),
  };
}

export function backlogTable({ times, orders }: Backlog, unit?: TimeUnit): Table {
  return {
    columns: ["Working time", "Orders not yet delivered"],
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
  } = replay;
  const rows = [
    ["Orders", orders],
    ...(workingHours ? [["Working hours", workingHours]] : []),
    ...(servers > 1 ? [["Servers", servers]] : []),
    [servers > 1 ? "Load of each" : "Load", load],
    [
      "Largest backlog seen",
      brief(largest([...backlog.orders, ...replay.days.map(({ openAtClose }) => openAtClose)])),
    ],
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
