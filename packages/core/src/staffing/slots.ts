// The days, cut into slots: all the moments at which the same shifts of a menu are on duty.
import { solve } from "yalps";
import { indices, sum, tabulate } from "../numerics/arrays";
import type { RealDays } from "../replay/real-days";
import type { Menu, Pickers } from "./menu";

/** A roster is sought only for the orders' own days, and this many after them. */
const DAYS_AFTER = 7;

export class Slots {
  /** By slot: the shifts on duty in it, and the seconds that it lasts on the days with orders. */
  readonly shiftsIn: number[][] = [];
  readonly seconds: number[] = [];
  /** By shift. */
  readonly slotsOf: number[][];
  /** The periods of real time in which any shift is on duty, in order. */
  private readonly periods: { from: number; to: number; slot: number }[] = [];
  /** By order, the first period that ends after it is placed. */
  private readonly firstPeriod: Int32Array;

  constructor(
    private readonly menu: Menu,
    private readonly days: RealDays,
  ) {
    const offered = indices(menu.shifts.length).filter((k) => menu.most[k] > 0);
    const changes = [...menu.open.changes(days.firstDay - 1, days.lastDay + DAYS_AFTER)];
    const known = new Map<string, number>();
    const [first, last] = days.span;
    this.slotsOf = menu.shifts.map(() => []);
    for (const [k, { time: from, onDuty }] of changes.entries()) {
      if (onDuty.length === 0) continue;
      const key = onDuty.join();
      if (!known.has(key)) {
        known.set(key, this.shiftsIn.push(onDuty.map((picker) => offered[picker])) - 1);
        this.seconds.push(0);
        for (const picker of onDuty) this.slotsOf[offered[picker]].push(known.get(key)!);
      }
      const period = { from, to: changes[k + 1].time, slot: known.get(key)! };
      this.periods.push(period);
      this.seconds[period.slot] += Math.max(0, Math.min(last, period.to) - Math.max(first, from));
    }
    let at = 0;
    this.firstPeriod = Int32Array.from(days.times.placed, (time) => {
      while (this.periods[at]?.to <= time) at++;
      return at;
    });
  }

  get length(): number {
    return this.shiftsIn.length;
  }

  /** The pickers on duty in each slot. */
  crewOf(pickers: Pickers): number[] {
    return this.shiftsIn.map((shifts) => sum(shifts.map((k) => pickers[k])));
  }

  /** By slot, the total `weight` of the orders that find it the first with a shift. */
  arriving(weight: (order: number) => number): number[] {
    const totals = tabulate(this.length, () => 0);
    this.firstPeriod.forEach((at, order) => {
      if (at < this.periods.length) totals[this.periods[at].slot] += weight(order);
    });
    return totals;
  }

  /** Calls `visit` with each slot in the `seconds` after an order is placed, and the seconds that lie in it. */
  during(order: number, seconds: number, visit: (slot: number, part: number) => void): void {
    const { periods } = this;
    const placed = this.days.times.placed[order];
    for (let at = this.firstPeriod[order]; periods[at]?.from <= placed + seconds; at++) {
      const { from, to, slot } = periods[at];
      visit(slot, Math.min(to, placed + seconds) - Math.max(from, placed));
    }
  }

  /** The cheapest roster with the `needed` crew in each slot, or as near it as the menu allows: an integer programme. */
  cover(needed: readonly number[]): Pickers | undefined {
    const { most, costs } = this.menu;
    const available = this.crewOf(most);
    const slots = needed.flatMap((crew, j) =>
      crew > 0 ? [[`slot ${j}`, { min: Math.min(crew, available[j]) }] as const] : [],
    );
    const useful = indices(most.length).filter((k) => this.slotsOf[k].some((j) => needed[j] > 0));
    const bounds = useful
      .filter((k) => this.slotsOf[k].some((j) => needed[j] > most[k]))
      .map((k) => [`most ${k}`, { max: most[k] }] as const);
    const variables = useful.map((k) => {
      const covered = this.slotsOf[k].map((j) => [`slot ${j}`, 1] as const);
      // Of rosters that cost the same, the one with fewer shifts to fill.
      const cost = costs[k] * (1 + 1e-5 / this.slotsOf[k].length);
      return [k, [["cost", cost], [`most ${k}`, 1], ...covered]] as const;
    });
    const programme = {
      direction: "minimize",
      objective: "cost",
      constraints: [...slots, ...bounds],
      variables,
    } as const;
    const whole = solve<number>({ ...programme, integers: true }, { maxIterations: 500 });
    // If branching gives up, rounding the fractions up still covers every slot.
    const found = Number.isFinite(whole.result) ? whole : solve<number>(programme);
    if (!Number.isFinite(found.result)) return undefined;
    const pickers = most.map(() => 0);
    for (const [k, count] of found.variables) pickers[k] = Math.ceil(count - 1e-6);
    return pickers;
  }
}
