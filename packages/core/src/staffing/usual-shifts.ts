// The shifts on offer where none are given: whole hours, 4 to 8 of them, within the opening hours.
import { indices, sum, tabulate } from "../numerics/arrays";
import type { RealDays } from "../replay/real-days";
import { type Period, weekdaysText } from "../rosters/cells";
import { clockText, DAY, HOUR, hourOfDay, weekdayOf } from "../rosters/local-time";
import { checkShifts, type OfferedShift } from "../rosters/shifts";

const [SHORTEST, LONGEST] = [4, 8];
/** A closed period up to this long is a break within a shift. */
const LONGEST_BREAK = 2 * HOUR;
/** Two days of the week get their own shifts if their orders by hour differ by this share, and by more than chance. */
const DIFFERENT = 0.15;

/** For each day of the week: how many of them have orders, and the orders of those by hour. */
function demandOf(days: RealDays): { days: number; byHour: number[] }[] {
  const seen = new Set<number>();
  const demand = tabulate(7, () => ({ days: 0, byHour: tabulate(24, () => 0) }));
  for (const time of days.times.placed) {
    const day = days.dayOf(time);
    if (!seen.has(day)) demand[weekdayOf(day)].days++;
    seen.add(day);
    demand[weekdayOf(day)].byHour[hourOfDay(days.clock.local(time))]++;
  }
  return demand;
}

/** Groups `weekdays` whose demand is alike. A roster for each day alone would follow chance. */
function alike(weekdays: readonly number[], days: RealDays): number[][] {
  const demand = demandOf(days);
  const differs = (group: readonly number[], day: number): boolean => {
    const own = demand[day];
    const others = sum(group.map((one) => demand[one].days));
    if (own.days === 0 || others === 0) return false;
    const rates = tabulate(24, (hour) => [
      own.byHour[hour] / own.days,
      sum(group.map((one) => demand[one].byHour[hour])) / others,
    ]).filter(([a, b]) => a + b > 0);
    const pooled = ([a, b]: number[]): number => (a * own.days + b * others) / (own.days + others);
    const chiSquare = sum(
      rates.map((pair) => (pair[0] - pair[1]) ** 2 / (pooled(pair) * (1 / own.days + 1 / others))),
    );
    const apart = sum(rates.map(([a, b]) => Math.abs(a - b))) / sum(rates.map(pooled));
    return apart > DIFFERENT && chiSquare > rates.length + 4 * Math.sqrt(2 * rates.length);
  };
  const groups: number[][] = [];
  for (const day of weekdays) {
    const group = groups.find((one) => !differs(one, day));
    if (group) group.push(day);
    else groups.push([day]);
  }
  return groups;
}

/** Opening hours as spells of work, each the open periods that only breaks divide. Hours that are a guess have no breaks, and are whole. */
function spellsOf(open: readonly Period[], isGuess: boolean): Period[][] {
  const spells: Period[][] = [];
  for (const period of open) {
    const last = spells.at(-1);
    if (last && period[0] - last.at(-1)![1] <= LONGEST_BREAK) last.push(period);
    else spells.push([period]);
  }
  if (!isGuess) return spells;
  return spells.map((spell) => [
    [HOUR * Math.floor(spell[0][0] / HOUR), HOUR * Math.ceil(spell.at(-1)![1] / HOUR)],
  ]);
}

function shiftsWithin(spell: readonly Period[]): Omit<OfferedShift, "days">[] {
  const [opens] = spell[0];
  const closes = spell.at(-1)![1];
  const isAllDay = closes - opens >= DAY;
  const periods = tabulate(LONGEST - SHORTEST + 1, (k) => (SHORTEST + k) * HOUR).flatMap(
    (length): Period[] => {
      const last = isAllDay ? opens + DAY - HOUR : closes - length;
      const starts = indices(Math.floor((last - opens) / HOUR) + 1).map((k) => opens + k * HOUR);
      return [...new Set(last >= opens ? [...starts, last] : [])].map((at) => [at, at + length]);
    },
  );
  const gaps = spell.slice(1).map(([to], k): Period => [spell[k][1], to]);
  const text = (time: number): string => clockText(time % DAY);
  return (periods.length > 0 ? periods : [[opens, closes]])
    .sort((a, b) => a[0] - b[0] || a[1] - b[1])
    .filter(([from, to]) => gaps.every(([a, b]) => (from < a || from >= b) && (to <= a || to > b)))
    .map(([from, to]) => {
      const breaks = gaps.filter(([a]) => a > from && a < to).map((gap) => gap.map(text).join("-"));
      return {
        start: text(from),
        end: to === DAY ? "24:00" : text(to),
        ...(breaks.length > 0 && { breaks: breaks.join(", ") }),
      };
    });
}

export function usualShifts(days: RealDays): OfferedShift[] {
  const isGuess = days.stream.dates?.hoursGuessed ?? false;
  return checkShifts("shifts", days.times.opening).shifts.flatMap(({ row, duty, weekdays }) => {
    if (duty.length === 0) return row;
    const groups = weekdays.length > 0 ? alike(weekdays, days).map(weekdaysText) : [row.days];
    const times = spellsOf(duty, isGuess).flatMap(shiftsWithin);
    return groups.flatMap((group) => times.map((shift) => ({ days: group, ...shift })));
  });
}
