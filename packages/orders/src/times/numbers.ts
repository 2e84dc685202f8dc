import { DAY, listOf, momentText, quote, reject } from "@sojourn/core/internal";
import { SPREADSHEET_EPOCH } from "../tables/grid";

/** 1 January 1960, from which SAS counts. */
const SAS_EPOCH = -3653 * DAY;

/** Each scale of numeric times: its unit in seconds, and its epoch as a Unix time, if any. */
const SCALES = {
  "spreadsheet-days": [DAY, -SPREADSHEET_EPOCH * DAY],
  "unix-seconds": [1, 0],
  "unix-milliseconds": [1e-3, 0],
  "unix-microseconds": [1e-6, 0],
  "unix-nanoseconds": [1e-9, 0],
  "sas-seconds": [1, SAS_EPOCH],
  "sas-days": [DAY, SAS_EPOCH],
  milliseconds: [1e-3],
  seconds: [1],
  minutes: [60],
  hours: [3600],
  days: [DAY],
} as const;

/** The scale of numeric times. Plain units have any origin; "one-day" is for times of day. */
export type TimeScale =
  | "spreadsheet-days"
  | `unix-${"seconds" | "milliseconds" | "microseconds" | "nanoseconds"}`
  | `sas-${"seconds" | "days"}`
  | "milliseconds"
  | "seconds"
  | "minutes"
  | "hours"
  | "days"
  | "one-day";

export const TIME_SCALES = [...Object.keys(SCALES), "one-day"] as TimeScale[];

interface Scale {
  seconds(value: number): number;
  /** Whether it counts from a known date; and whether that is in UTC. */
  dated: boolean;
  utc: boolean;
}

function scaleOf(name: keyof typeof SCALES): Scale {
  const [unit, start] = SCALES[name] as readonly number[];
  return {
    // A fraction of a day is inexact, so round it to the second.
    seconds: (value) =>
      (start ?? 0) + (unit > 1 ? Math.round(value * unit) : value / Math.round(1 / unit)),
    dated: start !== undefined,
    utc: name.startsWith("unix"),
  };
}

export const SPREADSHEET_DAYS = scaleOf("spreadsheet-days");

const YEAR = 365.25 * DAY;
/** Without `timeScale`, a number is read as a date only if it falls from 1990 to 2033. */
const isRecent = (seconds: number): boolean => seconds >= 20 * YEAR && seconds < 2e9;

/** Infers the scale of numeric times from their 10th and 90th percentiles, or throws. */
export function chooseScale(
  values: Float64Array,
  cited: string,
  given: TimeScale | undefined,
  warnings: string[],
): Scale {
  if (given && given !== "one-day") return scaleOf(given);
  const sorted = values.slice().sort();
  const [low, high] = [0.1, 0.9].map((share) => sorted[Math.floor(share * sorted.length)]);
  for (const name of Object.keys(SCALES) as (keyof typeof SCALES)[]) {
    const scale = scaleOf(name);
    const [from, to] = [scale.seconds(low), scale.seconds(high)];
    const isDays = name === "spreadsheet-days";
    if (
      !scale.dated ||
      name === "sas-days" ||
      !isRecent(from) ||
      !(isRecent(to) || (isDays && to < 80 * YEAR))
    ) {
      continue;
    }
    // Seconds or minutes since some start look like day numbers too, but years apart.
    if (isDays && to - from > YEAR && (to - from) / DAY > 2 * values.length) continue;
    if (name === "sas-seconds") {
      warnings.push(
        `Times are read as SAS counts them: ${cited}, taken as ${momentText(scale.seconds(values[0]))}. If that is wrong, set the option timeScale.`,
      );
    }
    return scale;
  }
  const choices = listOf(
    (["seconds", "minutes", "hours", "days", "spreadsheet-days", "sas-days"] as const).map(quote),
  );
  return reject(
    "timeScale",
    `is needed: ${cited}, a number with no unit. Set the option timeScale to what it counts, such as ${choices}; or for dates such as 260316, set the option dateOrder.`,
  );
}
