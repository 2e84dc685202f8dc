import type { AnyModel } from "../model/model";
import { withServiceTimes, withSwitchoverTimes } from "../model/scaling";

/** What a model's pick and walking times are multiplied by. */
export type Factors = [pick: number, walk: number];

/** Fitted times: those of `base`, times `factors`. */
export interface Estimate {
  base: AnyModel;
  factors: Factors;
  /** The same for each resample of the days. */
  draws: Factors[];
  warnings: string[];
}

export const scaled = (model: AnyModel, [pick, walk]: Factors): AnyModel =>
  withSwitchoverTimes(withServiceTimes(model, pick), walk);

export interface Row {
  x: Factors;
  y: number;
}

/** Fits y ≈ a·x[0] + b·x[1] by weighted least squares. Where x[1] adds nothing to x[0], b is 0. */
export function leastSquares<One extends Row>(
  rows: readonly One[],
  weightOf: (row: One) => number,
): Factors {
  let [aa, ab, bb, ay, by] = [0, 0, 0, 0, 0];
  for (const row of rows) {
    const weight = weightOf(row);
    const [a, b] = row.x;
    aa += weight * a * a;
    ab += weight * a * b;
    bb += weight * b * b;
    ay += weight * a * row.y;
    by += weight * b * row.y;
  }
  const determinant = aa * bb - ab * ab;
  if (!(determinant > 1e-12 * aa * bb)) return [ay / aa || 0, 0];
  return [(ay * bb - by * ab) / determinant, (by * aa - ay * ab) / determinant];
}
