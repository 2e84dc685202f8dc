// Generated warehouses, for the tests and the benchmarks.
import { randomLcg } from "d3-random";

const SKEW = 1.5;
const range = (length) => Array.from({ length }, (_, k) => k);

/** Exponential picks of 10, constant switch-overs of 20 and load 0.8, unless `times` says otherwise. */
function withBatches(aisles, batches, times = {}) {
  const queue = { service: { type: "exponential", mean: 10 }, switchover: 20, ...times };
  return { load: 0.8, queues: range(aisles).map(() => queue), batches };
}

/** So many orders over skewed aisles, listed by kind. `lines` draws an order's size. */
export function listedWarehouse(
  aisles,
  orders,
  { lines = geometricLines, seed = aisles, ...times } = {},
) {
  const random = randomLcg(seed);
  const kinds = new Map();
  for (let order = 0; order < orders; order++) {
    const counts = range(aisles).fill(0);
    for (let left = lines(random); left > 0; left--) {
      counts[Math.floor(aisles * random() ** SKEW)]++;
    }
    const key = counts.join();
    kinds.set(key, { counts, seen: (kinds.get(key)?.seen ?? 0) + 1 });
  }
  const batches = [...kinds.values()].map(({ counts, seen }) => ({
    probability: seen / orders,
    counts,
  }));
  return withBatches(aisles, batches, times);
}

/** Three on average. */
function geometricLines(random) {
  return 1 + Math.floor(Math.log(1 - random()) / Math.log(2 / 3));
}

/** The law that those orders are drawn from. */
export function spreadWarehouse(aisles, times) {
  const spread = range(aisles).map((i) => (i + 1) ** (1 / SKEW) - i ** (1 / SKEW));
  return withBatches(
    aisles,
    [{ probability: 1, size: { type: "geometric", mean: 3 }, spread }],
    times,
  );
}
