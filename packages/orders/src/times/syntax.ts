// Parses timestamps in many formats. Nothing here depends on the machine's zone or locale.

import { DAY } from "@sojourn/core/internal";

export interface Timestamp {
  /** The text without its time of day and zone. It may be empty, or a bare number. */
  date: string;
  /** Seconds of the day: undefined if there is no time, and NaN if it is impossible. */
  clock?: number;
  /** Seconds ahead of UTC, if it says. */
  offset?: number;
}

/** A fast path for the commonest formats. */
const PLAIN =
  /^(\d{1,4}[-./]\d\d?[-./]\d{1,4})(?:T|,? )(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?(?: ([AP])M)?(Z|[-+]\d\d:\d\d)?$/;
const COMPACT =
  /^((?:19|20)\d\d[01]\d[0-3]\d)[T _-]?([0-2]\d)([0-5]\d)([0-5]\d(?:[.,]\d+)?)?(?:\d{3})?(Z|[-+]\d{2,4})?$/;
const CLOCK = /(?<!\d)(\d\d?):(\d\d)(?::(\d\d(?:[.,:]\d+)?))?(?!\d)/;
/** A time such as 14.05 or 14h05, after a date of three parts. */
const POINTED =
  /^((?:\p{L}+\W+)?[\d\p{L}]+\W{1,2}[\d\p{L}]+\W{1,2}\d+[-\sT,]+)(\d\d?)\s?[.h]\s?(\d\d)(?:\.(\d\d))?(?!\d)/u;
/** SAS and web servers put a colon between the date and the time. */
const JOINED = /^\[?(\d\d?[-/]?\p{L}{3}[-/]?\d{2,4}):/u;
const [MORNING, AFTERNOON] = [
  /(?<!\p{L})(a\.?\s?m\.?)(?!\p{L})|上午|午前|오전/iu,
  /(?<!\p{L})(p\.?\s?m\.?)(?!\p{L})|下午|午後|오후/iu,
];

/** Hours ahead of UTC, by the usual meaning of each abbreviation. */
const ZONES: Record<string, number> = {
  ...{
    Z: 0,
    UTC: 0,
    GMT: 0,
    WET: 0,
    BST: 1,
    WEST: 1,
    CET: 1,
    MEZ: 1,
    CEST: 2,
    MESZ: 2,
    EET: 2,
    EEST: 3,
  },
  ...{ MSK: 3, JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
};

/** The hours that some of them stand for elsewhere, such as CST in China. */
const OTHER_MEANINGS: Record<string, number> = { BST: 6, CST: 8, EST: 10, MST: 8, PST: 8 };

/** The other offset in seconds that a timestamp may have, if its zone is an ambiguous abbreviation. */
export function otherOffsetIn(text: string, offset: number): number | undefined {
  const name = Object.keys(OTHER_MEANINGS).find(
    (one) => 3600 * ZONES[one] === offset && text.includes(one),
  );
  return name === undefined ? undefined : 3600 * OTHER_MEANINGS[name];
}

/** The seconds by which text such as "+01:00", "GMT-0500" or "CET" is ahead of UTC. */
export function offsetIn(text: string): number | undefined {
  const [, sign, hours, minutes = "0"] = /([-+−])(\d\d?):?(\d\d)?(?!\d)/.exec(text) ?? [];
  if (sign) return (sign === "+" ? 60 : -60) * (60 * Number(hours) + Number(minutes));
  const name = /\b[A-Z]{1,4}\b/.exec(text)?.[0];
  return name !== undefined && name in ZONES ? 3600 * ZONES[name] : undefined;
}

/** `half` is 0 in the morning and 12 in the afternoon, if the time says. */
const onFullClock = (hours: number, half?: number): number =>
  half === undefined || hours > 12 ? hours : (hours % 12) + half;

function clockOf(hours: number, minutes: string, seconds = "0"): number {
  const second = Number(seconds) || Number(seconds.replace(/[,:]/, "."));
  const clock = 3600 * hours + 60 * Number(minutes) + second;
  return Number(minutes) < 60 && second < 61 && hours <= 24 ? clock : NaN;
}

export function splitTimestamp(given: string): Timestamp {
  const plain = PLAIN.exec(given);
  if (plain) {
    const hours = onFullClock(
      Number(plain[2]),
      plain[5] === undefined ? undefined : plain[5] === "P" ? 12 : 0,
    );
    const offset = plain[6] === undefined ? undefined : plain[6] === "Z" ? 0 : offsetIn(plain[6]);
    return { date: plain[1], clock: clockOf(hours, plain[3], plain[4]), offset };
  }
  if (/^\d{0,10}(\.\d+)?$/.test(given)) return { date: given };
  const bare = given
    .replace(/^(?:\\?\/Date|ISODate|Timestamp)\(["']?(.*?)["']?\)\\?\/?$/, "$1")
    // SAP groups the digits of its timestamps like any number's.
    .replace(/^\d\d([.,])\d{3}\1\d{3}\1\d{3}\1\d{3}(?!\d)/, (digits) => digits.replace(/\D/g, ""))
    .replace(/^(\d{13})[-+]\d{4}$/, "$1");
  const compact = COMPACT.exec(bare);
  if (compact) {
    const [, date, hours, minutes, seconds, zone = ""] = compact;
    return { date, clock: clockOf(Number(hours), minutes, seconds), offset: offsetIn(zone) };
  }
  const text = bare
    .replace(JOINED, "$1 ")
    .replace(
      POINTED,
      (_, date, hours, minutes, seconds) =>
        `${date}${hours}:${minutes}${seconds ? `:${seconds}` : ""}`,
    );
  const found = CLOCK.exec(text);
  if (!found) return { date: text };
  const [whole, hours, minutes, seconds] = found;
  const half = AFTERNOON.test(text) ? 12 : MORNING.test(text) ? 0 : undefined;
  const [before, after] = [text.slice(0, found.index), text.slice(found.index + whole.length)].map(
    (part) => part.replace(MORNING, "").replace(AFTERNOON, ""),
  );
  // Unix's `date` puts the year last, and some programs the whole date.
  const rest = /\d/.test(before) ? (/(?<=^[\sA-Z]*\s)\d{4}$/.exec(after)?.[0] ?? "") : after;
  return {
    date: `${before.replace(/(?<=\d)T$|[-\s,]+$/, "")} ${rest}`.replace(/^[\s,]+|\s+$/g, ""),
    clock: clockOf(onFullClock(Number(hours), half), minutes, seconds),
    offset: rest === after ? undefined : offsetIn(after.replace(/\(.*\)/, "")),
  };
}

/** The date of one column with the time of day of another, which may be 140500 or a share of a day. */
export function joinTimestamp(date: string, time: string, padTo: number): Timestamp {
  const day = splitTimestamp(date).date;
  if (/^0?[.,]\d+$/.test(time)) {
    return { date: day, clock: Math.round(DAY * Number(time.replace(",", "."))) };
  }
  const clock = /^\d{1,6}$/.test(time)
    ? time.padStart(Math.max(padTo, time.length > 4 ? 6 : 4), "0").replace(/\d\d(?!$)/g, "$&:")
    : time.replace(/^(\d\d?)[.h](\d\d)(?:\.(\d\d))?/, (_, h, m, s) => `${h}:${m}:${s ?? "00"}`);
  const found = splitTimestamp(clock);
  return { ...found, date: day, clock: found.clock ?? (time === "" ? undefined : NaN) };
}

/** The starts of the months' names, in English, German, French, Spanish, Italian, Dutch and Portuguese. */
const MONTHS = [
  /^(jan|jän|ene|gen)/,
  /^(feb|fév|fev)/,
  /^(mar|mär|mrz|mrt|maa)/,
  /^(apr|avr|abr)/,
  /^(may|mai|mag|mei)/,
  /^(jun|juin|giu)/,
  /^(jul|juil|lug)/,
  /^(aug|aoû|aou|ago)/,
  /^(sep|set)/,
  /^(oct|okt|ott|out)/,
  /^nov/,
  /^(dec|dez|déc|dic)/,
];

function midnight(year: number, month: number, day: number): number {
  const date = new Date(
    Date.UTC(year < 100 ? year + (year < 70 ? 2000 : 1900) : year, month - 1, day),
  );
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? +date / 1000 : NaN;
}

export const DATE_ORDERS = ["day-first", "month-first", "year-first"] as const;

/** A date's midnight in seconds, by each of DATE_ORDERS. NaN where it cannot be read so. */
export function readDate(text: string): number[] {
  const parts =
    /^(\d{4}|\d\d)(\d\d)(\d\d)$/.exec(text)?.slice(1) ??
    text.replace(/(?<=\d)(st|nd|rd|th)\b/g, "").match(/\d+|\p{L}+/gu) ??
    [];
  const digits = parts.filter((part) => /^\d/.test(part));
  const [a, b, c] = digits.map(Number);
  const always = (seconds: number): number[] => DATE_ORDERS.map(() => seconds);
  // A weekday comes before a month, and "mar" may be either.
  const month = parts
    .map((part) => 1 + MONTHS.findIndex((name) => name.test(part.toLowerCase())))
    .filter(Boolean)
    .at(-1);
  if (month && digits.length === 2) {
    if (digits[0].length > 2 || a > 31) return always(midnight(a, month, b));
    const usual = midnight(b, month, a);
    return digits[1].length > 2 ? always(usual) : [usual, usual, midnight(a, month, b)];
  }
  if (digits.length !== 3 || /^(0000|0001)$/.test(digits[0]) || /^(0000|0001)$/.test(digits[2])) {
    return always(NaN);
  }
  if (digits[0].length > 2) return always(midnight(a, b, c));
  return [midnight(c, b, a), midnight(c, a, b), digits[2].length > 2 ? NaN : midnight(a, b, c)];
}
