import {
  counted,
  DAY,
  NO_CLASS,
  once,
  type OrderLog,
  type Pattern,
  reject,
  reportable,
  SECONDS_IN,
  type Sequence,
  sequences,
} from "@sojourn/core/internal";
import type { OrderFiles } from "./history";
import { type AnyOrderOptions, checkOrderOptions } from "./options";
import { type Orders, readOrders } from "./read";
import { realTimesOf } from "./real-times";
import { momentLabel, type OrderTimes, outsideWarnings, rateOf, timingOf } from "../times/arrivals";

/** Keeps a time of day that nearly all orders share, as a release wave, if it is in `hours`. */
function inWaves(times: OrderTimes, options: AnyOrderOptions): OrderTimes {
  if (!times.written || options.hours === undefined) return times;
  const waves = { ...times, byOrder: times.written, datesOnly: false };
  const timing = timingOf(waves, options);
  return timing.inside.length > timing.times.length / 2 ? waves : times;
}

function sequenceOf(
  orders: Pick<Orders, "queues" | "each" | "times" | "followedUp" | "warnings">,
  options: AnyOrderOptions,
): Sequence {
  const { queues, each } = orders;
  const { timeUnit = "second" } = options;
  const orderTimes = inWaves(orders.times!, options);
  const warnings = [...orders.warnings];
  const timing = timingOf(orderTimes, options);
  const { calendar, hours, times, corrections } = timing;
  const placed = (k: number): number => orderTimes.byOrder[each.numbers[k]];
  const order = Int32Array.from(each.numbers.keys()).filter((k) => Number.isFinite(placed(k)));
  const correction = (k: number): number => corrections?.[each.numbers[k]] ?? 0;
  const { offsets } = orderTimes;
  const hasOffsets = offsets && order.every((k) => Number.isFinite(offsets[each.numbers[k]]));
  if (hasOffsets || corrections || order.some((k, at) => placed(k) !== times[at])) {
    const real = (k: number): number =>
      placed(k) + (hasOffsets ? -offsets[each.numbers[k]] : correction(k));
    order.sort((a, b) => real(a) - real(b) || a - b);
  }

  const places = new Map<Pattern, number>();
  const kindOf = order.map((k) => {
    const pattern = each.patterns[k];
    return places.get(pattern) ?? places.set(pattern, places.size).size - 1;
  });
  const patterns = [...places.keys()];
  const classes = [...new Set(patterns.flatMap((pattern) => pattern.class ?? []))];
  const untimed = each.numbers.length - order.length;
  if (untimed > 0) warnings.push(`${counted(untimed, "order")} with no time cannot be replayed.`);
  const fate = (outside: number): string => `${outside > 1 ? "join" : "joins"} at the next opening`;
  const outside = outsideWarnings(timing, options, fate);
  if (orderTimes.datesOnly) {
    warnings.push("The file has only dates, so each day's orders all join as it opens.");
  }
  const { days } = calendar;
  const dayAt = (rank: number): number =>
    days[rank] ?? Math.max(days.at(-1)! + 1, Math.floor((times.at(-1)! - calendar.start) / DAY));
  const unit = SECONDS_IN[timeUnit];
  const written = Float64Array.from(order, placed);
  const clock = written.map((time) => calendar.clock(time));
  const rate = rateOf(timing, order.length);
  return {
    queues,
    kinds: patterns.map(({ counts }) => counts),
    classes,
    classOf: patterns.map((pattern) =>
      pattern.class === undefined ? NO_CLASS : classes.indexOf(pattern.class),
    ),
    kindOf,
    clock,
    elapsed: corrections && clock.map((time, at) => time + correction(order[at])),
    unit,
    rate: rate && rate * unit,
    nameOf: (k) => each.nameOf(order[k]),
    dates: {
      calendar,
      days: days.length,
      hours,
      hoursGuessed: options.hours === undefined,
      timeUnit,
      unitGiven: options.timeUnit !== undefined,
      placed: (k) => momentLabel(written[k], orderTimes),
      day: (rank) => momentLabel(dayAt(rank) * DAY, { ...orderTimes, datesOnly: true }),
      real: once(() => {
        const numbers = order.map((k) => each.numbers[k]);
        const { followedUp = {} } = orders;
        return {
          ...realTimesOf(numbers, orderTimes, calendar, followedUp, options.zone),
          warnings,
        };
      }),
    },
    warnings: [...warnings, ...outside],
  };
}

/** Attaches the orders to `result`, so that `replay` accepts it. They are sorted on first use. */
export function keepOrders(
  result: object,
  orders: Orders,
  options: AnyOrderOptions,
): () => Sequence {
  const { queues, each, times, followedUp } = orders;
  const kept = { queues, each, times, followedUp, warnings: [...orders.warnings] };
  const { hours, workdays, timeUnit, zone } = options;
  let sequence: Sequence | undefined;
  const get = (): Sequence => (sequence ??= sequenceOf(kept, { hours, workdays, timeUnit, zone }));
  sequences.set(result, get);
  return get;
}

/**
 * Reads the orders in a file, with their times, for `replay`.
 * @param source - The text, bytes or stream of a CSV file, a workbook or an archive; not its path. Or a list of them.
 * @param options - The columns, as for `fitOrders`; `time` is required. By default `hours` and
 * `workdays` are inferred from the orders, and `timeUnit` is "second".
 * @throws InputError if an option is invalid, or the file is unreadable or ambiguous.
 * @example
 * await readOrderLog(createReadStream("log.csv"), { order: "Order", queue: "Aisle", time: "At" });
 */
export async function readOrderLog(
  source: OrderFiles,
  options: AnyOrderOptions,
): Promise<OrderLog> {
  checkOrderOptions(options);
  if (!options.time) {
    reject("time", "is missing. Name the column that says when each order was placed.");
  }
  const log = {};
  const orders = await readOrders(source, options);
  const { kindOf, queues, dates, warnings } = keepOrders(log, orders, options)();
  const { hours, timeUnit, placed, days } = dates!;
  const rows = [
    ["Orders", kindOf.length],
    ["Queues", queues.length],
    ["First order", placed(0)],
    ["Last order", placed(kindOf.length - 1)],
    ["Working days", days],
    ["Working hours", hours],
  ];
  reportable(log, () => ({ tables: [{ rows }], warnings }));
  return Object.assign(log, { orders: kindOf.length, queues, hours, timeUnit, warnings });
}
