import { checkChoice, DAY, dateText, quote, reject } from "@sojourn/core/internal";
import type { AnyDateOrder } from "../times/date-order";
import { SPREADSHEET_DAYS } from "../times/numbers";
import { DATE_ORDERS, readDate } from "../times/syntax";

const WEEKDAY = String.raw`(?:\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?`;
const FORMS = [
  String.raw`\d{4}[-/.]\d\d?[-/.]\d\d?`,
  String.raw`\d\d?(?<mark>[-/.])\d\d?\k<mark>(?:\d{4}|\d\d)`,
  String.raw`\d\d?(?:st|nd|rd|th|\.)?[ -]\p{L}{3,}\.?,?[ -](?:\d{4}|\d\d)`,
  String.raw`\p{L}{3,}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}`,
];
/** A date, with any weekday before it and any midnight after. */
const DATE = new RegExp(
  String.raw`${WEEKDAY}(?<date>${FORMS.join("|")})(?:[ T]00:00(?::00)?)?(?!\d)`,
  "giu",
);

/** The cells of a roster's days, with each date written as 2026-03-04. All are read in the same order of day and month. */
export function withPlainDates(
  cells: readonly { text: string; line: number }[],
  order?: AnyDateOrder,
): string[] {
  const dates = cells.flatMap(({ text, line }) =>
    Array.from(text.matchAll(DATE), ({ groups }) => ({ line, text: groups!.date })),
  );
  const readable = dates.filter(({ text }) => !readDate(text).every(Number.isNaN));
  const ways = order
    ? [DATE_ORDERS.indexOf(checkChoice("dateOrder", order, DATE_ORDERS))]
    : [0, 1].filter((way) => readable.every(({ text }) => !Number.isNaN(readDate(text)[way])));
  const doubtful = readable.find(
    ({ text }) => ways.length !== 1 && readDate(text)[0] !== readDate(text)[1],
  );
  if (doubtful) {
    reject(
      `line ${doubtful.line}`,
      `has ${quote(doubtful.text)}, which does not show whether the day or the month is first. Write it like "2026-03-04", or set the option dateOrder.`,
    );
  }
  return cells.map(({ text }) => {
    if (/^[3-5]\d{4}$/.test(text)) return dateText(SPREADSHEET_DAYS.seconds(Number(text)) / DAY);
    return text.replace(DATE, (whole, ...rest) => {
      const seconds = readDate((rest.at(-1) as { date: string }).date)[ways[0] ?? 0];
      return Number.isNaN(seconds) ? whole : dateText(seconds / DAY);
    });
  });
}
