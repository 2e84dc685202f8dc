// See docs/methods.md#inversion.
import { rounded } from "../text/wording";
import type { Inverted } from "./distribution";
import type { Law } from "./law";
import type { Estimate } from "./point";

/** What to say of a small tail that no tilt can reach. */
export function withoutTilt(law: Law): string | undefined {
  const cause = law.whyHeavy?.();
  return (
    cause &&
    `As ${cause}, the decay rate is 0 and no exponential tilt exists, so small tails have only an absolute precision.`
  );
}

/** A warning about those of `estimates` that missed their tolerance, if any did. */
export function shortfallOf(
  { name, law }: { name: string; law: Law },
  of: Inverted,
  at: readonly number[],
  estimates: readonly Estimate[],
): string[] {
  const missed = estimates.flatMap((estimate, k) =>
    estimate.converged ? [] : [{ ...estimate, at: at[k] }],
  );
  if (missed.length === 0) return [];
  const worst = missed.reduce((a, b) => (b.error > a.error ? b : a));
  const isTime = of === "quantile" || of === "inverseTail";
  const tail = { tail: worst.value, quantile: 1 - worst.at, inverseTail: worst.at }[of as string];
  const cause =
    (tail! < 1e-4 ? withoutTilt(law) : undefined) ??
    ((isTime ? worst.value : worst.at) <= (law.roughUntil?.() ?? 0)
      ? "Constant times put kinks or jumps in the distribution, where inversion converges slowly. Raise maxTerms, or check by simulation."
      : "The inversion reached the limit of its terms or of double precision there.");
  const known = `${worst.value === 0 && of === "tail" ? "be below " : "±"}${rounded(worst.error, 2)}`;
  const others =
    missed.length > 1 ? `, the worst of ${missed.length} values short of the tolerance` : "";
  return [
    `${name}: ${of}(${rounded(worst.at, isTime ? 16 : 10)}) is known only to ${known}${others}. ${cause}`,
  ];
}
