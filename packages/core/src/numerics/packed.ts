/**
 * The place of entry (i, j), or (i, j, l), of a symmetric array that is stored once, for
 * i ≤ j ≤ l. The first index runs fastest, so a smaller array is the start of a larger one, and
 * `packed(0, n)` and `packed(0, 0, n)` are the lengths for n variables.
 */
export function packed(i: number, j: number, l = 0): number {
  return i + ((j * (j + 1)) >> 1) + (((l * (l + 1) * (l + 2)) / 6) | 0);
}

/** `packed` for two indices in any order. */
export function pairAt(i: number, j: number): number {
  return i < j ? packed(i, j) : packed(j, i);
}

/** `packed` for three indices in any order. */
export function tripleAt(i: number, j: number, l: number): number {
  const low = Math.min(i, j, l);
  const high = Math.max(i, j, l);
  return packed(low, i + j + l - low - high, high);
}
