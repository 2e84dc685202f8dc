// Times that follow an order's own: when it is due, and when it or a line of it was done.
import { DAY, quote, reject, timeOfDay } from "@sojourn/core/internal";
import { namesIn } from "../orders/columns";
import type { AnyOrderOptions } from "../orders/options";
import { SkipLog } from "../tables/skipped";
import type { OrderTimes } from "./arrivals";
import { NO_DATE, resolveTimes } from "./resolve";
import { BARE, blankTimestamp, NO_CLOCK, type Timestamps } from "./timestamps";

const WORDS = { due: "due time", done: "completion" };

/**
 * Reads the column that `option` names. For each of its `timestamps`, gives the seconds from when its
 * order was placed, or NaN if it cannot be used.
 *
 * @param orderOf - The order that a timestamp was noted under, or −1 if that is left out.
 */
export function laterTimes(
  option: "due" | "done",
  timestamps: Timestamps,
  placed: OrderTimes,
  orderOf: (key: number) => number,
  options: AnyOrderOptions,
  warnings: string[],
): Float64Array {
  const one = blankTimestamp();
  const placedOf = (key: number): number => placed.byOrder[orderOf(key)] ?? NaN;
  const dates = timestamps.dates.names;
  const isClockOnly = ({ date, value }: typeof one): boolean =>
    date !== BARE && NO_DATE.test(dates[date]) && value >= 0;
  const zone = options.zone ?? "as-written";
  const { times, offsets } = resolveTimes(
    timestamps,
    (raw) => !isClockOnly(raw) && !Number.isNaN(placedOf(raw.order)),
    { ...options, zone },
    [],
    placed.format,
  );
  const faults = new SkipLog(`Ignored the ${WORDS[option]} of`);
  const early = new SkipLog("Counted as late");
  const fault = (log: SkipLog, reason: string, k: number): number => {
    log.add(reason, one.line);
    log.remark(reason, `For one, ${timestamps.cite(k)}.`);
    return NaN;
  };
  const after = times.map((time, k) => {
    const from = placedOf(timestamps.read(k, one).order);
    const isDate = one.date !== BARE && one.value === NO_CLOCK;
    if (Number.isNaN(from) || (isDate && dates[one.date] === "")) return NaN;
    // A time of day alone is the first such moment once the order is placed.
    if (isClockOnly(one)) return timeOfDay(one.value - from);
    if (Number.isNaN(time)) return fault(faults, "a timestamp that cannot be read", k);
    if (isDate && option === "done") return fault(faults, "a date but no time of day", k);
    const ahead = (offsets?.[k] ?? one.offset) - placed.offsetOf(orderOf(one.order)) || 0;
    // What is due on a date is due by its end.
    const seconds = time + (isDate ? DAY : 0) - ahead - from;
    if (seconds >= 0) return seconds;
    if (option === "done") return fault(faults, "a completion before its order was placed", k);
    fault(early, "a due time before its order was placed", k);
    return seconds;
  });
  if (after.every(Number.isNaN)) {
    const column = quote(namesIn(options[option]).join());
    reject(
      option,
      [
        `is ${column}, which gives no order a ${WORDS[option]}. Name a column of timestamps, written like those of the option time.`,
        ...faults.sentences,
      ].join(" "),
    );
  }
  warnings.push(...faults.sentences, ...early.sentences);
  return after;
}
