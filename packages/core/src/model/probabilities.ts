import { sum } from "../numerics/arrays";
import { rounded } from "../text/wording";
import type { Objections } from "./durations/duration";

/** Half a unit in the last decimal written: the most that rounding can have moved it. */
function roundingOf(probability: number): number {
  for (let decimals = 2; decimals <= 12; decimals++) {
    if (Number(probability.toFixed(decimals)) === probability) return 0.5 * 10 ** -decimals;
  }
  return 0;
}

/** For a field whose name is singular: makes "sum to 2" read "values sum to 2". */
export const aboutValues = ({ reject, warn }: Objections): Objections => ({
  reject: (field, complaint) => reject(field, `values ${complaint}`),
  warn: (field, remark) => warn(field, `values ${remark}`),
});

/**
 * Checks that probabilities sum to 1, within floating-point error. A difference of up to 1% that
 * rounding to the written decimals explains, as in 3 × 0.333, only gets a warning.
 */
export function checkTotal(
  field: string,
  probabilities: readonly number[],
  { reject, warn }: Objections,
): void {
  const total = sum(probabilities);
  const gap = Math.abs(total - 1);
  if (gap <= 1e-9) return;
  const explained = Math.min(0.01, sum(probabilities.map(roundingOf)));
  const found = `sum to ${rounded(total, 10)}, not 1.`;
  if (gap <= explained + 1e-9) warn(field, `${found} They are read as rounded, and rescaled.`);
  else if (total === 0) reject(field, `${found} Give each its share.`);
  else reject(field, `${found} Mend them, or divide each by ${rounded(total, 10)}.`);
}
