import type { BatchTime } from "../input/measure";
import type { Promises } from "./promise";
import type { Timetable } from "./timetable";

/** A roster as a pattern that repeats every week, from a Monday at midnight. */
export interface Week {
  timetable: Timetable;
  /** The seconds in the model's unit of time. */
  unit: number;
  promises: Promises;
  /** The time that the promises are about. */
  of: BatchTime;
}
