import { classOrder } from "../model/classes";
import { indices, sum } from "../numerics/arrays";
import { hourOfDay } from "../rosters/local-time";
import { isWithin, type OnTime, type OnTimeShare, replicatedShare } from "../simulation/on-time";
import type { Outcome } from "./periods";
import { doubtAboutReplay, runsOf } from "./play";
import type { RealDays } from "./real-days";

/** For each order, the share of the replications in which it is on time; and for each replication, the orders that are. */
export function onTimeCounts({ played, of, allowed }: Outcome): {
  byOrder: Float64Array;
  byRun: number[];
} {
  const byOrder = new Float64Array(allowed!.length);
  const byRun = runsOf(played, of).map((times) => {
    let count = 0;
    for (let k = 0; k < times.length; k++) {
      if (!isWithin(times[k], allowed![k])) continue;
      byOrder[k]++;
      count++;
    }
    return count;
  });
  return { byOrder: byOrder.map((count) => count / played.replications), byRun };
}

/** Without `days`, there are no shares by day and by hour. */
export function onTimeOf(outcome: Outcome, promise: string, days?: RealDays): OnTime {
  const { system, stream, played } = outcome;
  const { byOrder, byRun } = onTimeCounts(outcome);
  const grouped = (groupOf: (order: number) => number): Map<number, OnTimeShare> => {
    const groups = new Map<number, number[]>();
    for (const k of indices(byOrder.length)) {
      const group = groupOf(k);
      if (!groups.has(group)) groups.set(group, []);
      groups.get(group)!.push(byOrder[k]);
    }
    return new Map(
      [...groups]
        .sort(([a], [b]) => a - b)
        .map(([group, own]) => [group, { orders: own.length, share: sum(own) / own.length }]),
    );
  };
  const byClass = grouped((k) => stream.classOf[stream.kindOf[k]]);
  const byDay = days ? grouped((k) => days.dayOf(days.times.placed[k])) : [];
  const byHour = days ? grouped((k) => hourOfDay(days.clock.local(days.times.placed[k]))) : [];
  return {
    promise,
    ...replicatedShare(byRun, byOrder.length, doubtAboutReplay(played)),
    classes: classOrder(stream.classes, system)
      .filter((k) => byClass.has(k))
      .map((k) => ({ name: stream.classes[k], ...byClass.get(k)! })),
    days: [...byDay].map(([day, share]) => ({ day: days!.dayText(day), ...share })),
    hours: [...byHour].map(([hour, share]) => ({ hour, ...share })),
  };
}
