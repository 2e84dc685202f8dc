// Generated warehouses, for the tests and the benchmarks.
import { randomLcg, randomLogNormal } from "d3-random";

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

/** 500 measured pick times with a mean of about 10, each rounded to a multiple of `step`. */
function observed(step) {
  const draw = randomLogNormal.source(randomLcg(5))(Math.log(10) - 0.125, 0.5);
  const values = range(500).map(() => step * Math.ceil(draw() / step - 0.5));
  return { type: "empirical", values };
}

/** A pick time of each family, with a mean of about 10. */
export const PICK_TIMES = {
  exponential: { type: "exponential", mean: 10 },
  gamma: { type: "gamma", mean: 10, shape: 4 },
  hyperexponential: { type: "hyperexponential", probabilities: [0.9, 0.1], means: [5, 55] },
  lognormal: { type: "lognormal", mean: 10, secondMoment: 125 },
  uniform: { type: "uniform", min: 5, max: 15 },
  constant: 10,
  "observed, whole seconds": observed(1),
  "observed, milliseconds": observed(0.001),
};

/** `model` with one order in a million of this many `lines`, shared evenly among the aisles. */
export function withHugeOrder(model, lines) {
  const usual = model.batches.map((one) => ({ ...one, probability: one.probability * (1 - 1e-6) }));
  const counts = model.queues.map(() => Math.round(lines / model.queues.length));
  return { ...model, batches: [...usual, { probability: 1e-6, counts }] };
}
