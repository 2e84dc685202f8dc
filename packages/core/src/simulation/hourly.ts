// Each hour's crew, backlog, busy share and overtime.
import { tabulate } from "../numerics/arrays";
import type { Cell } from "../text/report";

/** What the crew did in an hour of the clock, or on average in several such hours. */
export interface CrewHour {
  /** The mean number of pickers on duty. */
  crew: number;
  /** The mean number of orders placed and not yet delivered. */
  backlog: number;
  /** The share of their time on duty for which pickers had an order in hand. Null with nobody on duty. */
  busy: number | null;
  /** The hours worked off duty, to finish orders. */
  overtime: number;
}

/** Adds up spells of time by hour. Past its last hour it begins again at the first. */
export class HourlyTotals {
  /** A spell is all time up to its end, less all time up to its start. For each hour: such moments in it, and their parts of it. */
  private readonly moments: Float64Array;
  private readonly parts: Float64Array;
  private laps = 0;

  /** `hour` is the length of an hour, in the unit of the spells. */
  constructor(
    private readonly hours: number,
    private readonly hour: number,
  ) {
    this.moments = new Float64Array(hours);
    this.parts = new Float64Array(hours);
  }

  add(from: number, to: number, weight = 1): void {
    if (!(from < to)) return;
    this.addUpTo(to, weight);
    this.addUpTo(from, -weight);
  }

  /** In hours, without the traces that rounding leaves. */
  totals(): number[] {
    const totals = new Array<number>(this.hours);
    let later = this.laps;
    for (let k = this.hours - 1; k >= 0; later += this.moments[k--]) {
      totals[k] = Math.max(0, Math.round(1e8 * (later + this.parts[k])) / 1e8);
    }
    return totals;
  }

  private addUpTo(time: number, weight: number): void {
    const whole = Math.floor(time / this.hour);
    const k = whole % this.hours;
    this.laps += (weight * (whole - k)) / this.hours;
    this.moments[k] += weight;
    this.parts[k] += weight * (time / this.hour - whole);
  }
}

/** By hour: picker-hours on duty, with an order in hand, and off duty with one; and the hours that orders were open. */
export type Hours = Record<"onDuty" | "busy" | "overtime" | "open", readonly number[]>;

/** The mean of the hours that `chosen` gives the indices of. */
export function crewHourOf(hours: Hours, chosen: readonly number[]): CrewHour {
  const mean = (values: readonly number[]): number =>
    chosen.reduce((total, k) => total + values[k], 0) / (chosen.length || 1);
  const crew = mean(hours.onDuty);
  const overtime = mean(hours.overtime);
  const busy = crew > 0 ? Math.min(1, Math.max(0, (mean(hours.busy) - overtime) / crew)) : null;
  return { crew, backlog: mean(hours.open), busy, overtime };
}

/** Each of `hours`, divided by its own entry in `counts`. */
export function averaged(hours: readonly number[], counts: (hour: number) => number): number[] {
  return tabulate(hours.length, (k) => (counts(k) > 0 ? hours[k] / counts(k) : 0));
}

export const CREW_COLUMNS = ["Crew", "Backlog", "Busy", "Overtime (min)"];

export const shareCell = (share?: number | null): Cell =>
  typeof share === "number" ? { value: share, text: `${(100 * share).toFixed(1)}%` } : null;

export function crewCells({ crew, backlog, busy, overtime }: CrewHour): Cell[] {
  const brief = (value: number): Cell => ({ value, text: value.toFixed(1) });
  return [Number(crew.toFixed(2)), brief(backlog), shareCell(busy), brief(60 * overtime)];
}
