// Normalises and classifies single cells, whichever program wrote them.

export function tidyName(cell: string): string {
  return cell
    .normalize("NFC")
    .replace(/[\s\u200b]+/g, " ")
    .trim();
}

/** A double holds every integer with up to this many digits exactly. */
const SAFE_DIGITS = 15;

/**
 * A cell as an identifier. It stays text and keeps every digit, but sheds what programs put round
 * one: a spreadsheet's ="007" and '007, a data frame's 7.0, and R's 1e+05.
 */
export function tidyIdentifier(cell: string): string {
  if (/^[\w-]*$/.test(cell)) return cell;
  const name = tidyName(cell)
    .replace(/[０-９]/g, (digit) => digit.normalize("NFKC"))
    .replace(/^="(.*)"$|^'(\d+)$/, "$1$2");
  const whole = /^(\d+)[.,]00?$/.exec(name)?.[1];
  if (whole) {
    return whole.length > SAFE_DIGITS && !Number.isSafeInteger(Number(whole)) ? name : whole;
  }
  const number = /^\d(\.\d+)?e\+\d\d$/.test(name) ? Number(name) : NaN;
  return Number.isInteger(number) && number < 10 ** SAFE_DIGITS ? String(number) : name;
}

/** Whether an identifier was rounded by being stored as a floating-point number. */
export const hasLostDigits = (name: string): boolean =>
  /^(\d([.,]\d+)?E\+\d+|\d{16,}[.,]0+)$/i.test(name);

/** Whether it has only zeros after 15 digits, which is a spreadsheet's precision. */
export const mayHaveLostDigits = (name: string): boolean => /^[1-9]\d{14}0+$/.test(name);

/** The same digits without leading zeros, which one table may have kept and another lost. */
export const unpadded = (name: string): string => name.replace(/(?<=^|\t)0+(?=\d+(\t|$))/g, "");

const MISSING =
  /^(#?n[/.]?a\.?|#nv|nan|nat|null|nil|none|undefined|missing|blank|empty|leer|na_\w+_|k\.a\.|\\n|[-–—.?]|\?{2,}|#+|#[a-zß][a-z/0]*[!?]|err:\d+)$/i;

/** Whether a cell is empty, or holds a missing-value marker such as NA or NULL. */
export function isMissing(cell: string): boolean {
  return cell === "" || (cell.length < 16 && MISSING.test(cell.replace(/^[(<[](.+)[)>\]]$/, "$1")));
}

/** Whether a cell is part of a horizontal rule, such as "-----". */
export const isRule = (cell: string): boolean => /^[-=_*+~:|─═\s]{2,}$/.test(cell);

const TOTAL =
  /(^|\s)((grand |sub-?|zwischen|gesamt|sous-)?(totals?|totale|totaal|sum|summe|suma|ergebnis)|gesamt|overall result|result|count|average)(:|\s|$)/i;

/** Whether it labels a sum, as "Total", "A1 Total" and "Summe:" do. */
export const isTotal = (cell: string): boolean => TOTAL.test(cell);
