import type { BatchTime } from "../input/measure";
import type { AnyPolicy } from "../model/labels";
import type { OnTime } from "../simulation/on-time";
import type { SimulatedSojourn } from "../simulation/time-estimates";
import type { TimeUnit } from "../text/units";
import type { OrderTime } from "./order-times";
import type { Backlog, ReplayedDay, ReplayedHour } from "./periods";
import type { DatedHour } from "./rostered";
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

export interface Replay {
  readonly orders: number;
  readonly discipline: AnyPolicy;
  /** With a roster, the most on duty at once. */
  readonly servers: number;
  /** The orders' own average, and the load that it gives a server. Null if all came at one moment. */
  readonly arrivalRate: number | null;
  readonly load: number | null;
  /** 1 if nothing is random. */
  readonly replications: number;
  readonly seed: number;
  /** Set for a file, and for a model that names one. */
  readonly timeUnit?: TimeUnit;
  /** Set for a file with no roster: such as "08:00-17:00". */
  readonly workingHours?: string;
  /** The time that the promise is about. */
  readonly of: BatchTime;
  readonly sojourn: ReplayedTime;
  readonly delivery: ReplayedTime;
  /** Set if the orders have classes. With priorities, the most urgent is first. */
  readonly classes?: readonly ReplayedClass[];
  /** Set if there is a promise. */
  readonly onTime?: OnTime;
  /** The next four are set in elapsed time. This is the times without the hours in which nobody was at work. */
  readonly workingTime?: Readonly<Record<BatchTime, ReplayedTime>>;
  /** On duty, on the days from the first order's to the last one's. */
  readonly pickerHours?: number;
  /** The orders that no shift ever finishes. Over several replications it is a mean. */
  readonly unfinished?: number;
  /** Every hour from the first day to the last delivery. */
  readonly timeline?: readonly DatedHour[];
  /** Null in elapsed time, and where the system cannot keep up with the average rate. */
  readonly steadyState: SteadyState | null;
  /** Both empty for a list in working time, which has no calendar. */
  readonly hours: readonly ReplayedHour[];
  readonly days: readonly ReplayedDay[];
  readonly backlog: Backlog;
  /** Every order, in order of arrival. */
  orderTimes(): OrderTime[];
  readonly warnings: readonly string[];
  readonly assumptions: readonly string[];
}
