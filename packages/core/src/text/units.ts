import { type Cell, formatCell, formatNumber, type Uncertain } from "./report";
import { rounded } from "./wording";

export type TimeUnit = "millisecond" | "second" | "minute" | "hour" | "day";

export const TIME_UNITS = ["millisecond", "second", "minute", "hour", "day"] as const;
export const SECONDS_IN: Record<TimeUnit, number> = {
  millisecond: 1e-3,
  second: 1,
  minute: 60,
  hour: 3600,
  day: 86_400,
};
export const UNIT_SYMBOLS: Record<TimeUnit, string> = {
  millisecond: "ms",
  second: "s",
  minute: "min",
  hour: "h",
  day: "d",
};

export interface Timed {
  /** The model's time unit, if it names one. Every number is in this unit. */
  timeUnit?: TimeUnit;
  /** What the model calls a batch, if it says: a noun, or its singular and plural. */
  batchName?: string | readonly [string, string];
}

/** An object to spread into a result: it has only the keys that are set. */
export const unitOf = ({ timeUnit, batchName }: Timed = {}): Timed => ({
  ...(timeUnit && { timeUnit }),
  ...(batchName && { batchName }),
});

/** What a batch is called, and several: as the model says, or else "order" if it names its unit. */
export function batchWords({ timeUnit, batchName }: Timed): readonly [one: string, many: string] {
  const name = batchName || (timeUnit ? "order" : "batch");
  if (typeof name !== "string") return name;
  return [name, `${name.replace(/([^aeiou])y$/, "$1ie").replace(/(s|x|z|ch|sh)$/, "$1e")}s`];
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

const grouped = (value: number): string => Math.round(value).toLocaleString("en-US");

/** A time in words, and the seconds that its last digit stands for. */
function inWords(seconds: number, unit: TimeUnit, digits: number): [text: string, step: number] {
  const inOne = (size: number, symbol: string): [string, number] => [
    `${formatNumber(Number(rounded(seconds / size, digits)))} ${symbol}`,
    size * 10 ** (Math.floor(Math.log10(seconds / size)) + 1 - digits),
  ];
  const inTwo = (step: number, large: string, small: string): [string, number] => {
    const count = Math.round(seconds / step);
    const rest = count % 60 > 0 ? ` ${count % 60} ${small}` : "";
    return [`${grouped(Math.floor(count / 60))} ${large}${rest}`, step];
  };
  if (seconds === 0) return [`0 ${UNIT_SYMBOLS[unit]}`, 0];
  if (unit === "millisecond" ? Number(rounded(seconds, digits)) < 1 : seconds < 0.1) {
    return inOne(1e-3, "ms");
  }
  if (Number(rounded(seconds, digits)) < 60) return inOne(1, "s");
  if (seconds < 3599.5) return inTwo(1, "min", "s");
  // A working day is not 24 hours, so days are shown only if the model's unit is the day.
  return unit === "day" && seconds >= SECONDS_IN.day
    ? inOne(SECONDS_IN.day, "d")
    : inTwo(60, "h", "min");
}

/** Such as "10 min 8 s"; without a unit, the bare number. */
export function timeText(value: number, unit?: TimeUnit, digits?: number): string {
  if (!unit || !Number.isFinite(value)) return formatNumber(value, digits);
  const [text] = inWords(Math.abs(value) * SECONDS_IN[unit], unit, Math.min(3, digits ?? 3));
  return value < 0 ? `-${text}` : text;
}

/** Rates are shown per hour, or per day or per second if the model's unit is the day or the millisecond. */
export const periodOf = (unit: TimeUnit): { words: string; length: number } =>
  unit === "day"
    ? { words: "a day", length: 1 }
    : unit === "millisecond"
      ? { words: "a second", length: 1000 }
      : { words: "an hour", length: SECONDS_IN.hour / SECONDS_IN[unit] };

function countText(count: number, digits = 3): string {
  return count >= 1000 ? grouped(count) : rounded(count, digits);
}

/** Such as "206 orders an hour"; without a unit, the bare number. */
export function rateText(rate: number, timed: Timed, doubt = ""): string {
  const unit = timed.timeUnit;
  if (!unit) return formatNumber(rate);
  const { words, length } = periodOf(unit);
  const count = countText(rate * length);
  return `${count}${doubt} ${batchWords(timed)[Number(count !== "1")]} ${words}`;
}

/** `cell` with display text from `words`, if it is a finite number and `symbol` is given. */
function worded(
  cell: Cell,
  symbol: string | undefined,
  words: (number: Uncertain) => string,
): Cell {
  const number = typeof cell === "number" ? { value: cell, error: 0 } : cell;
  if (!symbol || typeof number !== "object" || !number || "text" in number) return cell;
  if (!Number.isFinite(number.value)) return cell;
  return { ...number, text: words(number) + (number.doubtful ? " ?" : ""), unit: symbol };
}

export function asTime(cell: Cell, unit?: TimeUnit): Cell {
  return worded(cell, unit && UNIT_SYMBOLS[unit], ({ value, error, spread, ends }) => {
    const seconds = Math.round(value * SECONDS_IN[unit!]);
    // Whole minutes would be coarser than an interval of seconds.
    const isFine =
      spread && error > 0 && error * SECONDS_IN[unit!] < 60 && seconds >= 3600 && unit !== "day";
    const text = isFine
      ? `${timeText(seconds - (seconds % 60), "second")} ${seconds % 60} s`
      : timeText(value, unit);
    if (!(error > 0 && error < Infinity)) return text;
    if (ends) return `${text} (${timeText(ends[0], unit)} to ${timeText(ends[1], unit)})`;
    const [, step] = inWords(Math.abs(value) * SECONDS_IN[unit!], unit!, 3);
    const shows = spread || error * SECONDS_IN[unit!] > step / 2;
    return shows ? `${text} ± ${timeText(error, unit, 2)}` : text;
  });
}

export function asVariance(cell: Cell, unit?: TimeUnit): Cell {
  const symbol = unit && `${UNIT_SYMBOLS[unit]}²`;
  return worded(
    cell,
    symbol,
    (number) => `${formatCell({ ...number, doubtful: false })} ${symbol}`,
  );
}

export function asRate(cell: Cell, timed: Timed): Cell {
  const unit = timed.timeUnit;
  return worded(cell, unit && `per ${unit}`, ({ value, error, ends }) => {
    const count = (rate: number, digits?: number): string =>
      countText(rate * periodOf(unit!).length, digits);
    const doubt = ends
      ? ` (${count(ends[0])} to ${count(ends[1])})`
      : error > 0
        ? ` ± ${count(error, 2)}`
        : "";
    return rateText(value, timed, doubt);
  });
}
