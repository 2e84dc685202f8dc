import { limits, quote, reject } from "@sojourn/core/internal";
import { isMissing } from "./cells";

export type DecimalMark = "." | ",";

/** A number as people write it, read with one decimal mark; NaN if it cannot be. */
function readWith(text: string, mark: DecimalMark): number {
  const negative = /^[-−–(]|-$/.test(text);
  const bare = text.replace(/^[-−–+(]\s*|\s*[-)]$/g, "");
  const [whole, fraction = "0", ...more] = bare.split(mark);
  const grouped = /^[1-9]\d{0,2}([.,'’\s]\d{2,3})*[.,'’\s]\d{3}$/.test(whole);
  const digits = grouped ? whole.replace(/\D/g, "") : whole;
  const number = bare.includes(mark) ? `${digits || 0}.${fraction || 0}` : digits;
  if (more.length > 0 || !/^\d+(\.\d+)?(e[-+]?\d+)?$/i.test(number)) return NaN;
  return negative ? -Number(number) : Number(number);
}

function countOrReason(quantity: number): number | string {
  if (Number.isNaN(quantity)) return "a quantity that is not a number";
  if (quantity < 0) return "a negative quantity (a return)";
  if (quantity === 0) return "a quantity of zero";
  if (!Number.isInteger(quantity)) return "a quantity that is not whole";
  return quantity > limits.count ? `a quantity above ${limits.count}` : quantity;
}

/**
 * For each distinct text in a quantity column, its number of customers or the reason to skip it.
 * "1,000" is one or a thousand; another value in the column, or `decimal`, must settle which.
 */
export function readQuantities(
  spellings: readonly string[],
  firstLine: (index: number) => number,
  decimal?: DecimalMark,
): (number | string)[] {
  const readings = spellings.map((text) => ({
    ".": readWith(text, "."),
    ",": readWith(text, ","),
  }));
  const needs = (mark: DecimalMark, other: DecimalMark): boolean =>
    readings.some((reading) => !Number.isNaN(reading[mark]) && Number.isNaN(reading[other]));
  const [point, comma] = [needs(".", ","), needs(",", ".")];
  const mark = decimal ?? (point === comma ? undefined : point ? "." : ",");
  return readings.map((reading, k) => {
    if (isMissing(spellings[k])) return "an empty quantity cell";
    if (mark) return countOrReason(reading[mark]);
    const possible = [...new Set(Object.values(reading).filter((value) => !Number.isNaN(value)))];
    if (possible.length < 2) return countOrReason(possible[0] ?? NaN);
    const doubt = `line ${firstLine(k)} has the quantity ${quote(spellings[k])}, which is ${possible.join(" or ")}`;
    return reject("decimal", `is needed: ${doubt}. Set the option decimal to "." or ",".`);
  });
}
