import type { Arithmetic, Value } from "../../numerics/arithmetic";
import { tabulate } from "../../numerics/arrays";
import type { Tracker } from "./kind";

/** A `Tracker` for the sum of two independent batches, whose K̃ multiply. All three laws have this `share`. */
export function productTracker(
  arithmetic: Arithmetic,
  one: Tracker,
  other: Tracker,
  share: number,
): Tracker {
  const parts = [one, other];
  // For each part: its K̃, and what a trial takes from that, with its derivative.
  const [values, falls, slopes] = tabulate(3, () => parts.map(() => arithmetic.of(0)));
  const evaluate = (u: Value, withSlopes = false): void =>
    parts.forEach((part, k) => {
      arithmetic.fill(values[k], 1);
      arithmetic.fill(falls[k], 0);
      arithmetic.fill(slopes[k], 0);
      part.addGap(-1 / share, values[k]);
      part.addTrial(u, 1 / share, falls[k], withSlopes ? slopes[k] : undefined);
    });
  return {
    begin: (point) => parts.forEach((part) => part.begin(point)),
    addGap(factor, out) {
      parts.forEach((part, k) => {
        arithmetic.fill(falls[k], 0);
        part.addGap(1 / share, falls[k]);
      });
      arithmetic.either(falls[0], falls[0], falls[1]);
      arithmetic.accumulate(out, falls[0], factor * share);
    },
    open: (i) => parts.forEach((part) => part.open(i)),
    addTrial(u, factor, out, slope) {
      evaluate(u, slope !== undefined);
      parts.forEach((_, k) => {
        arithmetic.addProduct(out, falls[k], values[1 - k], factor * share);
        arithmetic.accumulate(values[k], falls[k], -1);
      });
      if (!slope) return;
      parts.forEach((_, k) =>
        arithmetic.addProduct(slope, slopes[k], values[1 - k], factor * share),
      );
    },
    addAhead(u, out) {
      evaluate(u);
      parts.forEach((part, k) => {
        arithmetic.fill(slopes[k], 0);
        part.addAhead(u, slopes[k]);
        arithmetic.addProduct(out, slopes[k], values[1 - k], 1);
        arithmetic.accumulate(values[k], falls[k], -1);
      });
    },
    close: (u) => parts.forEach((part) => part.close(u)),
  };
}
