// See docs/methods.md#inversion.
import { checkNumber, checkWhole } from "../input/checks";
import type { InversionOptions, Inverted } from "./distribution";
import type { Law } from "./law";
import { type Goal, SMALL_TAIL } from "./point";

/** The default `maxTerms` is what fits in about this many seconds, kept between 300 and 3,300. */
const BUDGET_SECONDS = 15;

/** The accuracy and the effort that a user's options ask for. */
export function goalFor(
  law: Law,
  of: Inverted | "curve",
  { tolerance = 1e-6, maxTerms }: InversionOptions,
): Goal {
  checkNumber("tolerance", tolerance, "a number from 2e-7 to 0.1", (x) => x >= 2e-7 && x <= 0.1);
  const affordable = BUDGET_SECONDS / (law.termSeconds?.() ?? 0);
  // A curve or a density is tilted only where it would otherwise have no correct digit.
  const isFar = of === "curve" || of === "density";
  const terms = maxTerms ?? Math.round(Math.min(3300, Math.max(300, affordable)));
  const polishTerms = maxTerms ?? Math.max(60, affordable / 5);
  return {
    tolerance,
    density: of === "density",
    smallTail: of === "cdf" ? undefined : isFar ? Math.min(1e-6, tolerance) : SMALL_TAIL,
    polishTerms,
    maxTerms: checkWhole("maxTerms", terms, 40, 200_000),
  };
}
