import { runningSums } from "../numerics/arrays";
import type { RandomSource } from "./durations/duration";

/** Draws an index in proportion to `weights`, in constant time by a guide table. */
export function chooser(weights: ArrayLike<number>, source: RandomSource): () => number {
  const count = weights.length;
  if (count === 1) return () => 0;
  const sums = runningSums(weights);
  // With many cells per index the search loop, a hard branch to predict, seldom runs.
  const cells = count * (count < 1000 ? 16 : 1);
  const ends = Float64Array.from(sums.slice(1), (end) => (end / sums[count]) * cells);
  const guide = new Int32Array(cells);
  for (let cell = 0, index = 0; cell < cells; cell++) {
    while (ends[index] <= cell) index++;
    guide[cell] = index;
  }
  return () => {
    const point = source() * cells;
    let index = guide[Math.floor(point)];
    while (ends[index] <= point) index++;
    return index;
  };
}
