import { DAY, indices, listOf, momentText, quote, reject, sum } from "@sojourn/core/internal";
import { DATE_ORDERS } from "./syntax";

export type DateOrder = "day-first" | "month-first";
/** A `DateOrder`, or "year-first" for dates such as 26-03-16 for 16 March 2026. */
export type AnyDateOrder = DateOrder | "year-first";

/** One spelling of a date, with its midnight by each of DATE_ORDERS. */
export interface Spelling {
  text: string;
  readings: number[];
  /** How many timestamps have it, and the first of them. */
  count: number;
  cited: string;
}

const [DAY_FIRST, MONTH_FIRST, YEAR_FIRST] = [0, 1, 2];

/** How many of `count` dates may be unreadable without ruling out a date order. */
export const mistakesAllowed = (count: number): number =>
  Math.max(count >= 10 ? 1 : 0, 0.03 * count);

/** The days between the 10th and 90th percentiles of the dates, read in date order `way`. */
function spreadOf(spellings: readonly Spelling[], way: number): number {
  const sorted = spellings
    .filter(({ readings }) => !Number.isNaN(readings[way]))
    .sort((a, b) => a.readings[way] - b.readings[way]);
  const total = sum(sorted.map(({ count }) => count));
  const at = (share: number): number => {
    let seen = 0;
    return sorted.find(({ count }) => (seen += count) >= share * total)?.readings[way] ?? NaN;
  };
  return 1 + (at(0.9) - at(0.1)) / DAY;
}

/** The file's date order, as an index into DATE_ORDERS. Throws if it is ambiguous. */
export function chooseDateOrder(
  all: readonly Spelling[],
  given: AnyDateOrder | undefined,
  warnings: string[],
): number {
  const spellings = all.filter(({ readings }) =>
    readings.some((reading) => !Object.is(reading, readings[0])),
  );
  if (spellings.length === 0) return DAY_FIRST;
  const failing = (way: number): Spelling[] =>
    spellings.filter(({ readings }) => Number.isNaN(readings[way]));
  const failures = DATE_ORDERS.map((_, way) => sum(failing(way).map(({ count }) => count)));
  const total = sum(spellings.map(({ count }) => count));
  const few = mistakesAllowed(total);
  if (given) {
    const way = DATE_ORDERS.indexOf(given);
    if (failures[way] <= few) return way;
    reject("dateOrder", `is ${quote(given)}, but ${failing(way)[0].cited}. Use another order.`);
  }
  const possible = indices(DATE_ORDERS.length).filter((way) => failures[way] <= few);
  if (possible.length === 0) {
    const [dayFirst, monthFirst] = [MONTH_FIRST, DAY_FIRST].map((way) => failing(way)[0].cited);
    reject(
      "time",
      `mixes day-first and month-first dates: ${dayFirst}, and ${monthFirst}. Write them one way.`,
    );
  }

  // Orders come on days that follow each other, and a wrong reading scatters them over years.
  const spreads = DATE_ORDERS.map((_, way) => spreadOf(spellings, way));
  const differs = (one: number, other: number): Spelling | undefined =>
    spellings.find(({ readings }) => Math.abs(readings[one] - readings[other]) > 0);
  const readAs = (way: number, { cited, readings }: Spelling): string =>
    `Dates are read ${DATE_ORDERS[way].replace("-", " ")}: ${cited}, taken as ${momentText(readings[way], false)}. If that is wrong, set the option dateOrder.`;
  const usual = possible.filter((way) => way !== YEAR_FIRST);
  if (
    possible.includes(YEAR_FIRST) &&
    usual.every((way) => 3 * spreads[YEAR_FIRST] < spreads[way])
  ) {
    const example = spellings.find(({ readings }) => !Number.isNaN(readings[YEAR_FIRST]))!;
    warnings.push(readAs(YEAR_FIRST, example));
    return YEAR_FIRST;
  }
  const either = usual.length > 1 && differs(DAY_FIRST, MONTH_FIRST);
  if (!either) return failures[usual.at(-1)!] < failures[usual[0]] ? usual.at(-1)! : usual[0];

  // Dates written with dots have the day first, unless the file shows otherwise.
  const shown = failures[DAY_FIRST] !== failures[MONTH_FIRST];
  const way = shown ? Number(failures[MONTH_FIRST] < failures[DAY_FIRST]) : DAY_FIRST;
  if (!shown && !spellings.every(({ text }) => text.includes("."))) {
    const choices = listOf(possible.map((one) => quote(DATE_ORDERS[one])));
    reject(
      "dateOrder",
      `is needed: ${either.cited}, and no date in the file tells day from month. Set the option dateOrder to ${choices}.`,
    );
  }
  if (3 * spreads[1 - way] < spreads[way]) warnings.push(readAs(way, either));
  return way;
}

/** A warning if a spreadsheet seems to have swapped day and month wherever both are 12 or less. */
export function swappedDates(all: readonly Spelling[]): string[] {
  const dayOf = (seconds: number): number => new Date(1000 * seconds).getUTCDate();
  const converted = all.filter(
    ({ text, readings }) => /^\d{4}-/.test(text) && !Number.isNaN(readings[0]),
  );
  const left = all.filter(
    ({ readings }) => Number.isNaN(readings[DAY_FIRST]) !== Number.isNaN(readings[MONTH_FIRST]),
  );
  const onlyThose =
    converted.length + left.length ===
    all.filter(({ readings }) => readings.some(Number.isFinite)).length;
  if (
    !onlyThose ||
    converted.length === 0 ||
    left.length === 0 ||
    converted.some(({ readings }) => dayOf(readings[0]) > 12)
  ) {
    return [];
  }
  return [
    `Only the dates up to the 12th are true dates: ${converted[0].cited}, and ${left[0].cited}. A spreadsheet may have swapped their day and month. Import the column as text.`,
  ];
}

/** Refuses dates in two formats that lie years apart, as when a spreadsheet has misread some. */
export function refuseMixedFormats(all: readonly Spelling[], way: number): void {
  const read = all
    .filter(({ readings }) => Number.isFinite(readings[way]))
    .sort((a, b) => a.readings[way] - b.readings[way]);
  const isIso = ({ text }: Spelling): boolean => /^\d{4}-/.test(text);
  const cut = read.findIndex((one) => isIso(one) !== isIso(read[0]));
  const [early, late] = [read.slice(0, cut), read.slice(cut)];
  if (cut < 0 || late.some((one) => isIso(one) === isIso(read[0]))) return;
  const years = (late[0].readings[way] - early.at(-1)!.readings[way]) / (365.25 * DAY);
  const counts = [early, late].map((part) => sum(part.map(({ count }) => count)));
  if (years < 1.5 || Math.min(...counts) <= mistakesAllowed(sum(counts))) return;
  reject(
    "time",
    `has dates in two formats, ${Math.round(years)} years apart: ${early[0].cited}, and ${late[0].cited}. A spreadsheet may have misread some. Export the file again, or import the column as text.`,
  );
}
