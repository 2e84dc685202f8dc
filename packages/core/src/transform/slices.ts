// See docs/methods.md#moments.
import { packed } from "../numerics/packed";

/**
 * The terms of F = −log H that hold one slot's variable and no earlier one, as its visit begins, to third order.
 * The variables are y_n = (1 − z_n)/b, numbered from this slot. `second[j]` is ∂²F/∂y₀∂y_j, and
 * `third` has ∂³F/∂y₀∂y_j∂y_l, packed.
 */
export interface Slice {
  first: number;
  second: Float64Array;
  third: Float64Array;
}

export type Order = 2 | 3;

/** The length of a slice's terms of one order, in this many variables. */
export const lengthFor = (order: Order, variables: number): number =>
  order === 2 ? variables : packed(0, variables);

/**
 * The sum of the slices of one visit's slots, as one slice: its first variable stands for all of
 * theirs, and the next `width` for the slots after the visit.
 */
export function merged(order: Order, slices: readonly Float64Array[], width: number): Float64Array {
  if (slices.length === 1) return slices[0];
  const out = new Float64Array(lengthFor(order, width + 1));
  slices.forEach((slice, c) => {
    // A derivative in the merged variable counts once for each ordering of the visit's own variables in it.
    const own = slices.length - c;
    for (let l = 0, at = 0; l <= width; l++) {
      const to = Math.max(0, l - own + 1);
      if (order === 2) out[to] += slice[l] * (l > 0 && l < own ? 2 : 1);
      else if (l < own) {
        for (let j = 0; j <= l; j++) {
          out[0] += slice[at++] * (l === 0 ? 1 : j === 0 || j === l ? 3 : 6);
        }
      } else {
        const row = packed(0, to);
        for (let j = 0; j < own; j++) out[row] += slice[at++] * (j === 0 ? 1 : 2);
        for (let j = 1; j <= to; j++) out[row + j] += slice[at++];
      }
    }
  });
  return out;
}

/** Adds v_a·M_bc + v_b·M_ac + v_c·M_ab, for a ≤ b ≤ c, to the slice of slot `next` + a. */
export function addSymmetric(
  sums: Float64Array[],
  next: number,
  v: Float64Array,
  matrix: Float64Array,
): void {
  const width = v.length;
  // Two slices at a time, which halves the reads of v and of the matrix's row c.
  for (let a = 0; a < width; a += 2) {
    const one = sums[next + a];
    const other = sums[next + a + 1];
    const rowA = a * width;
    const rowB = rowA + width;
    const va = v[a];
    one[0] += 3 * va * matrix[rowA + a];
    for (let c = a + 1, at = 1, atOther = 0; c < width; c++) {
      const rowC = c * width;
      const vb = v[a + 1];
      const vc = v[c];
      const ac = matrix[rowA + c];
      const bc = matrix[rowB + c];
      one[at++] += 2 * va * ac + vc * matrix[rowA + a];
      for (let b = a + 1; b <= c; b++) {
        const own = v[b];
        const cb = matrix[rowC + b];
        one[at++] += va * cb + own * ac + vc * matrix[rowA + b];
        other[atOther++] += vb * cb + own * bc + vc * matrix[rowB + b];
      }
    }
  }
}
