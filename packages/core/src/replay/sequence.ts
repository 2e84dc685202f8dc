import type { Sparse } from "../model/batches/by-queue";
import type { Zone } from "../rosters/local-time";
import type { OfferedShift } from "../rosters/shifts";
import type { TimeUnit } from "../text/units";

/** A clock that runs in working time only, in seconds. */
export interface WorkingClock {
  readonly dayLength: number;
  /** The hour of the day, 0 to 23, in which this moment of working time falls. */
  hourAt(clock: number): number;
}

/** One line's pick, as a picker's scan recorded it. */
export interface Scan {
  /** The index of its order. */
  order: number;
  queue: string;
  customers: number;
  picker: string;
  time: number;
}

/** A file's times in real time: seconds since 1970 in UTC, or by the local clock if it has no zone. */
export interface RealTimes {
  /** By order. An order that lacks a time has NaN. */
  placed: Float64Array;
  due?: Float64Array;
  done?: Float64Array;
  scans?: readonly Scan[];
  zone?: Zone;
  /** If not, the first day counts as a Monday. */
  dated: boolean;
  datesOnly: boolean;
  /** The working hours and days, as shifts. */
  opening: readonly OfferedShift[];
  /** The warnings that do not rest on those. */
  warnings: readonly string[];
}

/** Orders in order of arrival, as a replay needs them. */
export interface Sequence {
  queues: readonly string[];
  /** The different counts over those queues, apart for each class, and each order's place among them. */
  kinds: readonly Sparse[];
  kindOf: Int32Array;
  /** The names of the classes, and for each kind the index of its own, or NO_CLASS. */
  classes: readonly string[];
  classOf: readonly number[];
  /** When each joins, in working time. */
  clock: Float64Array;
  /** Set if the clocks change during working time: `clock` with the hours lost or gained put right. */
  elapsed?: Float64Array;
  /** How much of that clock is one unit of the model's time. */
  unit: number;
  /** Orders per unit of the model's time, if they came over any time at all. */
  rate?: number;
  nameOf(order: number): string;
  /** Set for a file. */
  dates?: {
    calendar: WorkingClock;
    /** The number of working days. */
    days: number;
    hours: string;
    /** Whether the hours were found from the orders, and not given. */
    hoursGuessed: boolean;
    timeUnit: TimeUnit;
    /** Whether the unit was asked for, and is not just the default. */
    unitGiven: boolean;
    placed(order: number): string;
    /** The date of a working day, by its rank. */
    day(rank: number): string;
    real(): RealTimes;
  };
  warnings: readonly string[];
}

/** The orders behind each `OrderLog` and `Fit`. The reader of the file enters them here. */
export const sequences = new WeakMap<object, () => Sequence>();
