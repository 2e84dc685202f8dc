import { BATCH_TIMES, type BatchTime } from "../input/measure";
import { sum, tabulate } from "../numerics/arrays";
import { onTimeCounts } from "./on-time";
import { totalsOf } from "./order-stream";
import type { Outcome } from "./periods";
import { type Played, runsOf } from "./play";
import type { RealDays } from "./real-days";

/** One order's times. Over several replications they are means. */
export interface OrderTime {
  order: string;
  /** Set if it has one. */
  class?: string;
  /** As the file has it. Not set for a list in working time. */
  placed?: string;
  /** When it joins, on the replay's clock, from the first order. */
  arrival: number;
  customers: number;
  /** Infinity if it is never finished. */
  sojourn: number;
  delivery: number;
  /** Set in elapsed time: by the local clock, or null for never. These are medians, since a mean may fall in the night. */
  completed?: string | null;
  delivered?: string | null;
  /** Set in elapsed time: `sojourn` and `delivery` without the hours in which nobody was at work. */
  workingTime?: Record<BatchTime, number>;
  /** Set in elapsed time, with a promise. Null if it has none. */
  due?: string | null;
  /** Set with a promise: whether it is late in half of the replications or more, and in what share of them. */
  late?: boolean;
  lateShare?: number;
}

function meansOf(played: Played): (order: number) => Record<BatchTime, number> {
  const runs = BATCH_TIMES.map((of) => runsOf(played, of));
  return (k) => {
    const [sojourn, delivery] = runs.map((own) => sum(own.map((run) => run[k])) / own.length);
    return { sojourn, delivery };
  };
}

/** `days` and `working` are given for a replay in elapsed time. */
export function orderTimesOf(outcome: Outcome, days?: RealDays, working?: Played): OrderTime[] {
  const { system, stream, played, allowed } = outcome;
  const { clock, unit, kindOf, nameOf, dates, classes, classOf } = stream;
  const customers = totalsOf(
    stream,
    system.b.map(() => 1),
  );
  const timesOf = meansOf(played);
  const workingOf = working && meansOf(working);
  const onTime = allowed && onTimeCounts(outcome).byOrder;
  const medianOf = (all: Float64Array, k: number): number =>
    tabulate(played.replications, (run) => all[run * clock.length + k]).sort((a, b) => a - b || 0)[
      played.replications >> 1
    ];
  return tabulate(clock.length, (k) => {
    const times = timesOf(k);
    const after = (time: number): string | null =>
      time < Infinity ? days!.momentText(days!.times.placed[k] + time * unit) : null;
    return {
      order: nameOf(k),
      ...(classOf[kindOf[k]] in classes && { class: classes[classOf[kindOf[k]]] }),
      ...((dates ?? days) && { placed: dates?.placed(k) ?? after(0)! }),
      arrival: (clock[k] - clock[0]) / unit,
      customers: customers[kindOf[k]],
      ...times,
      ...(days && {
        completed: after(medianOf(played.sojourn, k)),
        delivered: after(medianOf(played.delivery, k)),
        workingTime: workingOf!(k),
      }),
      ...(days && allowed && { due: after(allowed[k]) }),
      ...(onTime && { late: onTime[k] <= 0.5, lateShare: 1 - onTime[k] }),
    };
  });
}
