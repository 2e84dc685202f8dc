import { DAY, reject, sum } from "@sojourn/core/internal";
import { SkipLog } from "../tables/skipped";
import type { AnyOrderOptions } from "../orders/options";
import { filtered } from "../orders/records";
import { localOffsets } from "./clock-changes";
import { chooseDateOrder, refuseMixedFormats, type Spelling, swappedDates } from "./date-order";
import { chooseScale, SPREADSHEET_DAYS } from "./numbers";
import { readDate } from "./syntax";
import { BARE, blankTimestamp, NO_CLOCK, type RawTimestamp, type Timestamps } from "./timestamps";
import { Offsets, zoneNamed } from "./zones";

export const UNREADABLE = "a timestamp that cannot be read";

/** Systems write dates outside these years, and 1 January 1970, where they have none. */
const [EARLIEST, LATEST] = [2 * DAY, Date.UTC(2099, 0) / 1000];
const isReal = (seconds: number): boolean => seconds >= EARLIEST && seconds < LATEST;
/** The placeholder dates that programs attach to a bare time of day. */
export const NO_DATE = /^(|1899-12-3[01]|1900-01-0[01]|1904-01-01|1970-01-01)$/;

/** How a column's dates and bare numbers were read. */
export interface TimeFormat {
  way: number;
  scale: ReturnType<typeof chooseScale>;
}

export interface Moments {
  format: TimeFormat;
  /** By raw timestamp, in seconds on a common clock. NaN if unreadable, or its line is not used. */
  times: Float64Array;
  /** Whether they are calendar times, rather than offsets from an unknown origin. */
  dated: boolean;
  /** Each time's seconds ahead of UTC, if those may differ. */
  offsets?: Float64Array;
  /** Whether all are written with one offset, such as UTC's, and no zone was given. */
  hasFixedOffset?: boolean;
  untimed: SkipLog;
  firstUnread?: string;
}

/** Reads the timestamps of the lines that are `used`, once all have been seen. They may be `like` another column's. */
export function resolveTimes(
  timestamps: Timestamps,
  used: (raw: RawTimestamp) => boolean,
  options: AnyOrderOptions,
  warnings: string[],
  like?: TimeFormat,
): Moments {
  const { dateOrder, timeScale, zone } = options;
  const { cite } = timestamps;
  const one = blankTimestamp();
  const all = filtered(
    new Int32Array(timestamps.length).map((_, k) => k),
    (k) => used(timestamps.read(k, one)),
  );
  // If `dateOrder` is given, a six-digit number is a date.
  const isPacked = ({ date, value }: RawTimestamp): boolean =>
    date === BARE &&
    Boolean(dateOrder) &&
    !timeScale &&
    Number.isInteger(value) &&
    value >= 1e5 &&
    value < 1e6;
  const dateOf = (raw: RawTimestamp): number =>
    isPacked(raw) ? timestamps.dates.of(String(raw.value)) : raw.date;

  const [counts, firsts, numbers]: number[][] = [[], [], []];
  for (const k of all) {
    const date = dateOf(timestamps.read(k, one));
    if (date === BARE) numbers.push(k);
    else {
      counts[date] = (counts[date] ?? 0) + 1;
      firsts[date] ??= k;
    }
  }
  const spellings = timestamps.dates.names.map((text, date): Spelling | undefined => {
    if (!counts[date]) return undefined;
    const readings = readDate(text).map((seconds) => (isReal(seconds) ? seconds : NaN));
    return { text, readings, count: counts[date], cited: cite(firsts[date]) };
  });
  const seen = spellings.filter((spelling) => spelling !== undefined);

  const dateless = sum(seen.filter(({ text }) => NO_DATE.test(text)).map(({ count }) => count));
  const firstClock =
    dateless === 0
      ? undefined
      : all.find(
          (k) =>
            timestamps.read(k, one).date !== BARE &&
            NO_DATE.test(timestamps.dates.names[one.date]) &&
            one.value > 0,
        );
  const oneDay = firstClock !== undefined && dateless > 0.9 * all.length;
  if (oneDay && timeScale !== "one-day") {
    reject(
      "time",
      `has times of day, but no date: ${cite(firstClock)}. Name the date's column as well, before this one; or if the file covers a single day, set the option timeScale to "one-day".`,
    );
  }
  const way = like?.way ?? chooseDateOrder(seen, dateOrder, warnings);
  refuseMixedFormats(seen, way);
  warnings.push(...swappedDates(seen));
  const midnights = spellings.map((spelling) => {
    if (!spelling) return NaN;
    if (oneDay) return NO_DATE.test(spelling.text) ? 0 : NaN;
    // Beside a column for the time of day, a date may be a spreadsheet's day number.
    return /^[3-5]\d{4}$/.test(spelling.text)
      ? SPREADSHEET_DAYS.seconds(Number(spelling.text))
      : spelling.readings[way];
  });

  // A few numbers among dates are what a spreadsheet shows of a date that has lost its format.
  const scale =
    like?.scale ??
    (numbers.length > all.length / 2
      ? chooseScale(
          Float64Array.from(numbers, (k) => timestamps.read(k, one).value),
          cite(numbers[0]),
          timeScale,
          warnings,
        )
      : SPREADSHEET_DAYS);
  const format = { way, scale };
  const dated = !oneDay && scale.dated;

  const times = new Float64Array(timestamps.length).fill(NaN);
  const offsets = new Offsets();
  const untimed = new SkipLog("Ignored the time of");
  const offsetOf = ({ date, offset }: RawTimestamp): number =>
    date === BARE && scale.utc ? 0 : offset;
  let firstUnread: string | undefined;
  for (const k of all) {
    const date = dateOf(timestamps.read(k, one));
    const clock = one.date === BARE || one.value === NO_CLOCK ? 0 : one.value;
    const time = date === BARE ? scale.seconds(one.value) : midnights[date] + clock;
    if (dated ? isReal(time) : time >= 0 && time < LATEST) {
      offsets.add(offsetOf(one), (times[k] = time), () => cite(k));
    } else {
      untimed.add(UNREADABLE, one.line);
      firstUnread ??= cite(k);
    }
  }
  const target = zone === undefined ? offsets.common(warnings) : zoneNamed(zone);
  if (!target && (zone !== undefined || offsets.distinct.length < 2)) {
    const hasFixedOffset = zone === undefined && Number.isFinite(offsets.distinct[0]);
    return { format, times, hasFixedOffset, dated, untimed, firstUnread };
  }
  const aheadOfUtc = new Float64Array(times.length).fill(NaN);
  const offsetAt = target && dated ? localOffsets(target) : () => NaN;
  for (const k of all.filter((index) => !Number.isNaN(times[index]))) {
    const usual = offsetOf(timestamps.read(k, one));
    const other = zone === undefined ? undefined : timestamps.otherOffsets.get(usual);
    const offset = other !== undefined && target?.(times[k] - other) === other ? other : usual;
    aheadOfUtc[k] = Number.isNaN(offset)
      ? offsetAt(times[k])
      : (target?.(times[k] - offset) ?? offset);
    times[k] += aheadOfUtc[k] - offset || 0;
  }
  return { format, times, offsets: aheadOfUtc, dated, untimed, firstUnread };
}
