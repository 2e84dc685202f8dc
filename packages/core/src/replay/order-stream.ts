import { checkNumber, checkOptions } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { enforce, limits } from "../input/limits";
import { type Sparse, sparseOf } from "../model/batches/by-queue";
import { NO_CLASS } from "../model/batches/kind";
import { slotsOf } from "../model/route";
import type { Counts } from "../model/batches/listed";
import type { AnyModel } from "../model/model";
import { checkReach } from "../model/policies/random-routing";
import type { Parts } from "../model/system";
import { validateCounts } from "../model/validate";
import { indices, tabulate } from "../numerics/arrays";
import { listOf, quote, suggest } from "../text/wording";
import { SECONDS_IN } from "../text/units";
import type { Fit, OrderLog } from "./order-sources";
import { type Sequence, sequences } from "./sequence";

/** An order given by hand. */
export interface TimedOrder {
  /** In the model's unit, on a clock that never stands still. */
  time: number;
  counts: Counts;
  name?: string;
  /** Its class, for `priorities` and for results by class. */
  class?: string;
}

/** What can be replayed: a file as `readOrderLog` or `fitOrders` read it, or a list. */
export type ReplayedOrders = OrderLog | Fit<AnyModel> | readonly TimedOrder[];

/** A sequence whose counts are over a model's queues. */
export interface OrderStream extends Sequence {
  /** How many orders are of each kind. */
  frequencies: number[];
}

function listed(orders: readonly TimedOrder[], { names, indexOf }: Parts): Sequence {
  enforce("orderLines", "orders.length", orders.length, "Replay a shorter period.");
  const places = new Map<string, number>();
  const kinds: Sparse[] = [];
  const classes: string[] = [];
  const classOf: number[] = [];
  const kindOf = orders.map((order, k) => {
    try {
      checkOptions(order, ["time", "counts", "name", "class"]);
      checkNumber("time", order.time, "a finite number", (time) => Math.abs(time) <= limits.time);
      const { class: name } = order;
      if (name !== undefined && !classes.includes(name)) {
        if (typeof name !== "string" || name === "") {
          reject("class", `is ${quote(name)}. Use text in quotes.`);
        }
        enforce("classes", "The number of classes", classes.push(name), "Merge some.");
      }
      const index = name === undefined ? NO_CLASS : classes.indexOf(name);
      const key = `${index} ${Array.isArray(order.counts) ? String(order.counts) : JSON.stringify(order.counts)}`;
      if (!places.has(key)) {
        classOf.push(index);
        places.set(key, kinds.push(sparseOf(validateCounts(order.counts, indexOf), indexOf)) - 1);
      }
      return places.get(key)!;
    } catch (error) {
      throw error instanceof InputError ? error.at(`orders[${k}]`) : error;
    }
  });
  const rising = indices(orders.length).sort((a, b) => orders[a].time - orders[b].time);
  const clock = Float64Array.from(rising, (k) => orders[k].time);
  const span = clock.at(-1)! - clock[0];
  return {
    queues: names,
    kinds,
    classes,
    classOf,
    kindOf: Int32Array.from(rising, (k) => kindOf[k]),
    clock,
    unit: 1,
    rate: span > 0 ? (orders.length - 1) / span : undefined,
    nameOf: (k) => String(orders[rising[k]].name ?? rising[k] + 1),
    warnings: [],
  };
}

/** A file's clock, read in the model's own unit if that names one. */
function inUnitOf({ timeUnit }: Parts, sequence: Sequence): Sequence {
  const { unit, rate, dates, warnings } = sequence;
  if (!timeUnit || timeUnit === dates!.timeUnit) return sequence;
  const overruled = `The option timeUnit is ${quote(dates!.timeUnit)}, but the model names its own unit, ${quote(timeUnit)}, which is used.`;
  return {
    ...sequence,
    unit: SECONDS_IN[timeUnit],
    rate: rate && (rate / unit) * SECONDS_IN[timeUnit],
    dates: { ...dates!, timeUnit },
    warnings: dates!.unitGiven ? [...warnings, overruled] : warnings,
  };
}

function sequenceFrom(orders: unknown, parts: Parts): Sequence {
  if (Array.isArray(orders) && orders.length > 0) return listed(orders, parts);
  const kept = typeof orders === "object" && orders !== null && sequences.get(orders)?.();
  if (kept) return inUnitOf(parts, kept);
  const isFit = typeof orders === "object" && orders !== null && "model" in orders;
  return reject(
    "orders",
    isFit
      ? "is a fit with no times, or a copy of one. Give fitOrders a time column, and pass on its own result."
      : `is ${quote(orders)}. Give what readOrderLog(source, options) or fitOrders gives, or a list of { time, counts }.`,
  );
}

/** A file's classes ignore case, so each takes the spelling that `priorities` has for it. */
function spelledAsRanked(sequence: Sequence, { priorities }: Parts): Sequence {
  const ranked = (name: string): string | undefined =>
    priorities.includes(name)
      ? name
      : priorities.find((one) => one.toLowerCase() === name.toLowerCase());
  return sequence.dates
    ? { ...sequence, classes: sequence.classes.map((name) => ranked(name) ?? name) }
    : sequence;
}

function checkRanked({ classes, classOf }: Sequence, { priorities }: Parts): void {
  if (priorities.length === 0) return;
  const unlisted = classes.find((name) => !priorities.includes(name));
  if (unlisted !== undefined) {
    reject(
      "priorities",
      `is ${quote(priorities)}, but some orders have the class ${quote(unlisted)}. Add it there.`,
    );
  }
  if (classOf.includes(NO_CLASS)) {
    reject(
      "priorities",
      `is ${quote(priorities)}, but ${classes.length > 0 ? "some" : "the"} orders have no class. Name their class column with the option class, or remove priorities.`,
    );
  }
}

export function orderStreamOf(orders: ReplayedOrders, parts: Parts): OrderStream {
  const sequence = spelledAsRanked(sequenceFrom(orders, parts), parts);
  const { names, indexOf, stops } = parts;
  checkRanked(sequence, parts);
  const place = sequence.queues.map((name) => indexOf.get(name));
  const used = new Set<number>();
  for (const counts of sequence.kinds) {
    for (let at = 0; at < counts.length; at += 2) used.add(counts[at]);
  }
  const named = (queues: number[]): string =>
    listOf(
      queues.map((i) => quote(sequence.queues[i])),
      "and",
      5,
    );
  const strangers = [...used].filter((i) => place[i] === undefined);
  if (strangers.length > 0) {
    reject(
      "queues",
      `of the model lack ${named(strangers)}, which the orders use. ${suggest(sequence.queues[strangers[0]], names, 8)} Or fit the model to this file.`,
    );
  }
  const visited = new Set(slotsOf(stops).map(({ queue }) => queue));
  const missed = [...used].filter((i) => !visited.has(place[i]!));
  if (missed.length > 0) {
    reject("route", `has no stop at ${named(missed)}, which the orders use. Add one.`);
  }
  if (typeof parts.routing !== "string") {
    checkReach(
      parts.routing,
      parts,
      [...used].map((i) => place[i]!),
    );
  }

  const kinds = place.every((to, from) => to === from)
    ? sequence.kinds
    : sequence.kinds.map((counts) =>
        tabulate(counts.length / 2, (k) => [place[counts[2 * k]]!, counts[2 * k + 1]])
          .sort(([a], [b]) => a - b)
          .flat(),
      );
  const frequencies = frequenciesOf(sequence.kindOf, kinds.length);
  return { ...sequence, queues: names, kinds, frequencies };
}

/** The orders from index `from` up to `to`. */
export function sliceOf(stream: OrderStream, from: number, to?: number): OrderStream {
  const kindOf = stream.kindOf.subarray(from, to);
  return {
    ...stream,
    kindOf,
    frequencies: frequenciesOf(kindOf, stream.kinds.length),
    clock: stream.clock.subarray(from, to),
    elapsed: stream.elapsed?.subarray(from, to),
    nameOf: (k) => stream.nameOf(from + k),
  };
}

function frequenciesOf(kindOf: Int32Array, kinds: number): number[] {
  const frequencies = tabulate(kinds, () => 0);
  for (const kind of kindOf) frequencies[kind]++;
  return frequencies;
}

/** Σ count × `each` of its queue, for every kind. */
export function totalsOf({ kinds }: OrderStream, each: readonly number[]): number[] {
  return kinds.map((counts) => {
    let total = 0;
    for (let at = 0; at < counts.length; at += 2) total += counts[at + 1] * each[counts[at]];
    return total;
  });
}

/** The mean over the orders of a value that is given by kind. */
export function meanOver({ frequencies, kindOf }: OrderStream, byKind: readonly number[]): number {
  return (
    byKind.reduce((total, value, kind) => total + value * frequencies[kind], 0) / kindOf.length
  );
}

/** The share of a server's time that the orders' work takes. Null if all came at one moment. */
export function loadOf({ service, servers }: Parts, stream: OrderStream): number | null {
  const means = service.map(({ mean }) => mean);
  const work = meanOver(stream, totalsOf(stream, means));
  return stream.rate ? (stream.rate * work) / servers : null;
}

/** Says which working hours a file's orders are replayed in, if they had to be guessed. */
export function hoursNotes({ dates }: Sequence): string[] {
  if (!dates?.hoursGuessed) return [];
  return [
    `The working hours, ${dates.hours}, are a guess from when the orders come. If they are wrong, set the option hours.`,
  ];
}
