import { enforce, limits } from "../input/limits";
import { sum } from "../numerics/arrays";
import type { RealDays } from "../replay/real-days";
import { dateText } from "../rosters/local-time";
import { type CheckedShift, hoursOnDuty, type Shift } from "../rosters/shifts";
import { Timetable } from "../rosters/timetable";

/** A roster, as the pickers on each shift of a menu. */
export type Pickers = readonly number[];

/** Costs that differ by less than this share are equal. */
export const isCheaper = (cost: number, than: number): boolean => cost < than * (1 - 1e-9);

/** The shifts that a roster may use on some real days. */
export class Menu {
  /** For one picker on each shift: a week's hours and cost. A date's shift is spread over the weeks. */
  readonly hours: number[];
  readonly costs: number[];
  readonly most: number[];
  /** With one picker on every shift that can be worked. */
  readonly open: Timetable;

  constructor(
    readonly shifts: readonly CheckedShift[],
    private readonly days: RealDays,
  ) {
    enforce("offeredShifts", "The number of shifts", shifts.length, "Offer fewer, as a table.");
    const weeks = Math.max(1, Math.round((days.lastDay - days.firstDay + 1) / 7));
    const timesAWeek = shifts.map(({ weekdays, dates }) => weekdays.length + dates.length / weeks);
    this.hours = shifts.map((shift, k) => timesAWeek[k] * hoursOnDuty(shift));
    this.costs = shifts.map((shift, k) => timesAWeek[k] * (shift.row.cost ?? hoursOnDuty(shift)));
    this.most = shifts.map(({ row, duty }) => (duty.length > 0 ? (row.most ?? limits.servers) : 0));
    this.open = this.timetableOf(this.most.map((most) => Math.min(1, most)));
  }

  costOf(pickers: Pickers): number {
    return sum(pickers.map((count, k) => count * this.costs[k]));
  }

  hoursOf(pickers: Pickers): number {
    return sum(pickers.map((count, k) => count * this.hours[k]));
  }

  timetableOf(pickers: Pickers): Timetable {
    return new Timetable(
      this.shifts.map((shift, k) => ({ ...shift, pickers: pickers[k] })),
      this.days.clock,
    );
  }

  /** Row k of the menu, with this many pickers. */
  rowOf(k: number, pickers: number): Shift {
    const { days, start, end, breaks } = this.shifts[k].row;
    return { days, start, end, pickers, ...(breaks && { breaks }) };
  }

  /** A date that the menu lists and the roster does not staff stays closed. */
  rosterOf(pickers: Pickers): Shift[] {
    const used = this.shifts.flatMap((_, k) => (pickers[k] > 0 ? this.rowOf(k, pickers[k]) : []));
    const staffed = new Set(this.shifts.flatMap(({ dates }, k) => (pickers[k] > 0 ? dates : [])));
    const closed = new Set(
      this.shifts.flatMap(({ dates }) => dates.filter((d) => !staffed.has(d))),
    );
    return [...used, ...[...closed].map((date) => ({ days: dateText(date), pickers: 0 }))];
  }
}
