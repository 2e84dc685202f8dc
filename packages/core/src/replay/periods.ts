import type { BatchTime } from "../input/measure";
import { varianceOf } from "../model/durations/duration";
import { cyclesPerRound } from "../model/route";
import type { System } from "../model/system";
import { sum, tabulate } from "../numerics/arrays";
import type { CrewHour } from "../simulation/hourly";
import { doubted, INFINITE, ratioOf, type SimulatedMean } from "../simulation/interval";
import { isWithin } from "../simulation/on-time";
import { doubtAboutReplay, type Played, runsOf } from "./play";
import { meanOver, type OrderStream, totalsOf } from "./order-stream";

/** The orders that joined in some part of the time. Where there are none, the times are null. */
export interface Period {
  orders: number;
  sojourn: SimulatedMean | null;
  delivery: SimulatedMean | null;
  /** Their share on time, if there is a promise. */
  within?: number | null;
}

/** By the clock, it also has what the crew did in that hour, on average over the days with work or orders. */
export interface ReplayedHour extends Period, Partial<CrewHour> {
  /** 0 to 23. */
  hour: number;
}

export interface ReplayedDay extends Period {
  /** Such as "2026-03-16". */
  day: string;
  /** On the replay's clock, from the first order. */
  opens: number;
  closes: number;
  /** The work that its orders bring, over the time that the servers have. Infinity if they have none. */
  load: number;
  /** The orders not yet delivered as it closes, and the time until its own last one is. */
  openAtClose: number;
  overtime: number;
  caughtUp: boolean;
  /** Set in a replay by the clock. */
  pickerHours?: number;
}

/** The orders not yet delivered, at even steps of the replay's clock from the first order. */
export interface Backlog {
  times: number[];
  orders: number[];
}

/** A replay's raw results, and what they are judged by. */
export interface Outcome {
  system: System;
  stream: OrderStream;
  played: Played;
  of: BatchTime;
  /** Set if there is a promise: the time that each order is allowed. */
  allowed?: Float64Array;
}

const MOST_POINTS = 2000;

export function periodsOf(
  { played, of, allowed }: Outcome,
  groupOf: Int32Array,
  count: number,
): Period[] {
  const totals = (
    time: BatchTime,
    term: (value: number, order: number) => number,
  ): Float64Array[] =>
    runsOf(played, time).map((times) => {
      const byGroup = new Float64Array(count);
      for (let k = 0; k < times.length; k++) byGroup[groupOf[k]] += term(times[k], k);
      return byGroup;
    });
  const sizes = new Int32Array(count);
  for (const group of groupOf) sizes[group]++;
  const [sojourn, delivery] = [
    totals("sojourn", (time) => time),
    totals("delivery", (time) => time),
  ];
  const within = allowed && totals(of, (time, k) => Number(isWithin(time, allowed[k])));
  return tabulate(count, (group) => {
    const meanOf = (runs: Float64Array[]): SimulatedMean | null => {
      if (sizes[group] === 0) return null;
      if (runs.some((run) => run[group] === Infinity)) {
        return { mean: Infinity, meanInterval: INFINITE };
      }
      const { mean, meanInterval } = ratioOf(
        runs.map((run) => run[group]),
        runs.map(() => sizes[group]),
      );
      return { mean, meanInterval: doubted(meanInterval, doubtAboutReplay(played)) };
    };
    return {
      orders: sizes[group],
      sojourn: meanOf(sojourn),
      delivery: meanOf(delivery),
      ...(within && { within: meanOf(within)?.mean ?? null }),
    };
  });
}

/** The mean number of orders open just before each of the moments `first`, `first` + `step`, … of the clock. */
function openAt({ stream, played }: Outcome, first: number, step: number, count: number): number[] {
  const { clock, unit } = stream;
  const changes = new Float64Array(count + 1);
  const after = (time: number): number =>
    Math.min(count, Math.max(0, Math.floor((time - first) / step) + 1));
  for (const times of runsOf(played, "delivery")) {
    for (let k = 0; k < times.length; k++) {
      changes[after(clock[k])]++;
      changes[after(clock[k] + times[k] * unit * (1 - 1e-10))]--;
    }
  }
  let open = 0;
  return tabulate(count, (k) => (open += changes[k]) / played.replications);
}

export function backlogOf(outcome: Outcome): Backlog {
  const { clock, unit } = outcome.stream;
  const end = outcome.played.delivery.reduce(
    (latest, time, k) =>
      Math.max(latest, clock[k % clock.length] + (time < Infinity ? time * unit : 0)),
    clock[0],
  );
  const points = Math.min(MOST_POINTS, 200 + 2 * clock.length);
  const step = (end - clock[0]) / points || 1;
  return {
    times: tabulate(points + 1, (k) => (k * step) / unit),
    orders: openAt(outcome, clock[0], step, points + 1),
  };
}

/** By the hour in which they joined, from the start of the working day. */
export function hoursOf(outcome: Outcome): ReplayedHour[] {
  const { clock, dates } = outcome.stream;
  if (!dates) return [];
  const { calendar } = dates;
  const periods = periodsOf(
    outcome,
    new Int32Array(clock.length).map((_, k) => calendar.hourAt(clock[k])),
    24,
  );
  const worked = new Set(
    tabulate(calendar.dayLength / 60, (minute) => calendar.hourAt(60 * minute)),
  );
  return [...worked].map((hour) => ({ hour, ...periods[hour] }));
}

/** How long after closing a server that keeps up may still be busy: some rounds, and some large orders. */
function usualOvertime({ system, stream }: Outcome, works: readonly number[]): number {
  const { service, stops, s, servers } = system;
  const variances = totalsOf(stream, service.map(varianceOf));
  const work = meanOver(stream, works);
  const large =
    meanOver(
      stream,
      works.map((mean, kind) => mean ** 2 + variances[kind]),
    ) / work || 0;
  const load = Math.min(0.8, ((stream.rate ?? 0) * work) / servers);
  const [rounds, day] = [
    3 * cyclesPerRound(stops) * sum(s),
    stream.dates!.calendar.dayLength / stream.unit,
  ];
  return Math.max(rounds, day / 20, Math.min(day / 8, (rounds + 2 * large) / (1 - load)));
}

export function daysOf(outcome: Outcome): ReplayedDay[] {
  const { system, stream, played } = outcome;
  const { clock, unit, dates, kindOf } = stream;
  if (!dates) return [];
  const { dayLength } = dates.calendar;
  const dayOf = new Int32Array(clock.length).map((_, k) => Math.floor(clock[k] / dayLength));
  const count = dayOf.at(-1)! + 1;
  const works = totalsOf(stream, system.b);
  const [brought, overtime] = [new Float64Array(count), new Float64Array(count)];
  dayOf.forEach((day, k) => (brought[day] += works[kindOf[k]]));
  for (const times of runsOf(played, "delivery")) {
    const latest = new Float64Array(count);
    dayOf.forEach((day, k) => {
      latest[day] = Math.max(latest[day], times[k] - ((day + 1) * dayLength - clock[k]) / unit);
    });
    latest.forEach((late, day) => (overtime[day] += late / played.replications));
  }
  const open = openAt(outcome, dayLength, dayLength, count);
  const usual = usualOvertime(outcome, works);
  const effort = (meanOver(stream, works) + sum(system.s) / system.cart) / system.servers;
  const days = periodsOf(outcome, dayOf, count).map((period, day) => {
    const load = (brought[day] * unit) / (system.servers * dayLength);
    // A few late orders that the next morning's rush holds up are no backlog.
    const caughtUp =
      load > 1 ? overtime[day] === 0 : overtime[day] <= usual || open[day] * effort < usual / 4;
    const [opens, closes] = [day, day + 1].map((rank) => (rank * dayLength - clock[0]) / unit);
    return {
      day: dates.day(day),
      opens,
      closes,
      ...period,
      load,
      openAtClose: open[day],
      overtime: overtime[day],
      caughtUp,
    };
  });
  return days.slice(dayOf[0]);
}
