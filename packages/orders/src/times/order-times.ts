import {
  counted,
  DAY,
  dayOf,
  formatPercent,
  listOf,
  quote,
  reject,
  timeOfDay,
} from "@sojourn/core/internal";
import { keyLabel, namesIn } from "../orders/columns";
import type { LineStore } from "../orders/line-store";
import type { AnyOrderOptions } from "../orders/options";
import { filtered } from "../orders/records";
import type { OrderTimes } from "./arrivals";
import { refuseHiddenClockChange } from "./clock-changes";
import { resolveTimes, UNREADABLE } from "./resolve";
import { clockWarnings } from "./suspect-clocks";
import { blankTimestamp, type RawTimestamp } from "./timestamps";
import { countsBy } from "./working-time";

/** An order whose lines are further apart gets a warning that its number may be reused. */
const FAR_APART = 0.75 * DAY;
/** Dates count as outliers only beyond a gap of more than this many days. */
const LONGEST_BREAK = 5;

/** The first and last of the `sorted` times, leaving out a few outliers at each end. */
function mainRangeOf(sorted: Float64Array): [number, number] {
  const { length } = sorted;
  const most = Math.floor(Math.max(0.05 * length, Math.min(3, length / 5)));
  const usualGap = (sorted[length - 1 - most] - sorted[most]) / Math.max(1, length - 1 - 2 * most);
  // By chance, a gap above usualGap·(ln(2·most + 1) + 7) occurs in about one file in a thousand.
  const isBreak = (k: number): boolean =>
    sorted[k] - sorted[k - 1] >
    Math.max(LONGEST_BREAK * DAY, usualGap * (Math.log(2 * most + 1) + 7));
  let [first, last] = [0, length - 1];
  for (let k = 1; k <= most; k++) {
    if (isBreak(k)) first = k;
    if (isBreak(length - k)) last = length - k - 1;
  }
  return [sorted[first], sorted[last]];
}

/** The one time of day that a file gives all its dates, if it does. Summer time may move it by an hour. */
function fixedClock(times: Float64Array): number | undefined {
  const sample = [...filtered(times, (_, k) => k % Math.ceil(times.length / 5000) === 0)];
  const counts = countsBy(sample, timeOfDay);
  const [[usual, count]] = [...counts].sort((a, b) => b[1] - a[1]);
  const shifted = Math.max(
    ...[-3600, 3600].map((step) => counts.get(timeOfDay(usual + step)) ?? 0),
  );
  const days = countsBy(sample, dayOf).size;
  // Allow for summer time only if each day has a single time, which rules out hourly data.
  const share = (count + (new Set(sample).size === days ? shifted : 0)) / sample.length;
  return share >= (usual === 0 ? 0.6 : 0.9) && (usual === 0 || days > 1) ? usual : undefined;
}

/** Defined outside `orderTimesOf`, so that its closure does not keep the line store in memory. */
const valueIn = (values: Float64Array) => (k: number) => values[k];

export function orderTimesOf(
  store: LineStore,
  orders: readonly number[],
  used: (raw: RawTimestamp) => boolean,
  options: AnyOrderOptions,
): OrderTimes {
  const { timestamps, warnings } = store;
  const moments = resolveTimes(timestamps, used, options, warnings);
  const { times, offsets, dated, untimed, firstUnread } = moments;
  const { cite } = timestamps;
  const one = blankTimestamp();
  const quoted = (order: number): string => quote(keyLabel(store.orders.names[order]));
  const read = filtered(times, (time) => !Number.isNaN(time)).sort();
  if (read.length === 0) {
    const example = firstUnread ? `: ${firstUnread}` : " for any order";
    reject(
      "time",
      `has no timestamp that can be read${example}. Write them like "2024-03-31 14:05".`,
    );
  }
  if (firstUnread) untimed.remark(UNREADABLE, `For one, ${firstUnread}.`);

  const [from, to] = mainRangeOf(read);
  const fixed = fixedClock(read);
  const cited = cite(times.findIndex(Number.isFinite));
  if (moments.hasFixedOffset && fixed === undefined) {
    refuseHiddenClockChange(
      filtered(read, (time) => time >= from && time <= to),
      cited,
    );
  }
  // Midnight is how a date with no time shows, unless the hours around it are as busy.
  const nearMidnight = filtered(
    read,
    (time) => Math.abs(timeOfDay(time) - DAY / 2) >= DAY / 2 - 3600,
  );
  const atMidnight = filtered(nearMidnight, (time) => timeOfDay(time) === 0).length;
  const midnightIsNone =
    dated && fixed === undefined && atMidnight > 2 * (nearMidnight.length - atMidnight);

  const [earliest, latest] = [0, 1].map(() => new Int32Array(store.orders.names.length).fill(-1));
  times.forEach((time, k) => {
    if (Number.isNaN(time)) return;
    const { order, line } = timestamps.read(k, one);
    const reason =
      time < from || time > to
        ? "a date far from the others"
        : midnightIsNone && timeOfDay(time) === 0 && "a date but no time of day";
    if (reason) {
      untimed.add(reason, line);
      return untimed.remark(reason, `For one, ${cite(k)}.`);
    }
    if (!(times[earliest[order]] <= time)) earliest[order] = k;
    if (!(times[latest[order]] >= time)) latest[order] = k;
  });

  const spread = orders.filter(
    (order) => times[latest[order]] - times[earliest[order]] > FAR_APART,
  );
  if (spread.length > 0) {
    const [order] = spread;
    const key = [...namesIn(options.order), `date(${namesIn(options.time)[0]})`].join();
    const remedy = options.headers
      ? "Check that the headers have each order once."
      : `If numbers are used again, set the option order to ${quote(key)}.`;
    warnings.push(
      `The lines of ${counted(spread.length, "order")} lie days apart, and are counted as one: for ${quoted(order)}, ${cite(earliest[order])} and ${cite(latest[order])}. ${remedy}`,
    );
  }

  const byOrder = new Float64Array(earliest).map((k) => {
    if (k < 0 || fixed === undefined) return times[k] ?? NaN;
    return DAY * Math.floor((times[k] - fixed + (fixed === 0 ? 0 : DAY / 2)) / DAY);
  });
  if (dated && fixed === undefined) {
    warnings.push(...clockWarnings(filtered(byOrder, Number.isFinite), cited));
  }
  const { inPeriod, effect } = countUntimed(orders, byOrder);
  const sentences = untimed.sentences;
  const absent = options.headers ? orders.filter((order) => Number.isNaN(byOrder[order])) : [];
  if (absent.length > 0) {
    const names = listOf(absent.slice(0, 3).map(quoted), "and");
    sentences.push(
      `The headers give no time for ${counted(absent.length, "order")}, such as ${names}.`,
    );
  }
  if (sentences.length > 0) sentences[sentences.length - 1] += ` ${effect}`;
  warnings.push(...sentences);
  const known = new Float64Array(earliest).map((k) =>
    k < 0 ? NaN : (offsets?.[k] ?? timestamps.read(k, one).offset),
  );
  return {
    offsetOf: valueIn(known),
    format: moments.format,
    byOrder,
    dated,
    datesOnly: fixed !== undefined,
    written: fixed ? new Float64Array(earliest).map((k) => times[k] ?? NaN) : undefined,
    offsets:
      offsets && fixed === undefined
        ? new Float64Array(earliest).map((k) => offsets[k] ?? NaN)
        : undefined,
    cited,
    inPeriod,
  };
}

/**
 * Orders with no time came too, and count towards the rate. But a long run of them at either end of
 * a file that is sorted by time came before or after the period that the others cover.
 */
function countUntimed(
  orders: readonly number[],
  byOrder: Float64Array,
): { inPeriod: number; effect: string } {
  const isTimed = (order: number): boolean => !Number.isNaN(byOrder[order]);
  const timed = orders.filter(isTimed);
  if (timed.length === orders.length) {
    return { inPeriod: timed.length, effect: "The rate is not affected." };
  }
  const rising = timed.filter((order, k) => byOrder[order] >= byOrder[timed[k - 1]]).length;
  const falling = timed.filter((order, k) => byOrder[order] <= byOrder[timed[k - 1]]).length;
  const sorted = Math.max(rising, falling) > 0.9 * (timed.length - 1);
  const runs = [orders.indexOf(timed[0]), orders.length - 1 - orders.indexOf(timed.at(-1)!)];
  const [before, after] = runs.map((run) =>
    sorted && run > Math.max(3, 0.02 * orders.length) ? run : 0,
  );
  const inPeriod = orders.length - before - after;
  const counts = inPeriod - timed.length;
  const effects = [
    counts > 0 &&
      `${counted(counts, "order")} with no time still ${counts > 1 ? "count" : "counts"} towards the rate, raising it by ${formatPercent(counts / timed.length, 2)}.`,
    before + after > 0 &&
      `The ${counted(before + after, "order")} at the file's ends with no time are left out of the rate.`,
  ];
  return { inPeriod, effect: effects.filter(Boolean).join(" ") };
}
