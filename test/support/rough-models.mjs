// Seeded models whose distributions have kinks, and which are large enough to be inverted by a fit.
import { randomLcg } from "d3-random";

const range = (length) => Array.from({ length }, (_, k) => k);

/** Gives a `model`, which of its times to take (`of`), and `multiples` of that time's mean. */
export function roughCase(seed) {
  const random = randomLcg((seed + 0.5) / 10_007);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const size = pick([6, 8, 10]);
  const service = pick([
    10,
    7.31,
    { type: "uniform", min: 5, max: 15 },
    { type: "uniform", min: 9, max: 11 },
    { type: "gamma", mean: 10, shape: 400 },
    { type: "empirical", values: [8, 8, 8, 16] },
    { type: "empirical", values: range(60).map(() => 2 * Math.round(2 + 7 * random())) },
  ]);
  const walk = pick([5, 20, 17.3, 60]);
  const switchover = pick([
    () => walk,
    () => walk,
    () => walk * (0.2 + 2 * random()),
    () => ({ type: "exponential", mean: walk }),
    () => ({ type: "uniform", min: walk / 2, max: 1.5 * walk }),
  ]);
  const pack = pick([1, 1, 4]);
  const kinds = pick([6, 40]);
  const countsOf = () => {
    const counts = range(size).fill(0);
    do counts[Math.floor(size * random() ** 1.5)] += pack;
    while (random() < 2 / 3);
    return counts;
  };
  const model = {
    load: pick([0.3, 0.5, 0.7, 0.8]),
    discipline: pick(["exhaustive", "exhaustive", "locally-gated", "globally-gated"]),
    queues: range(size).map(() => ({ service, switchover: switchover() })),
    batches: range(kinds).map(() => ({ probability: 1 / kinds, counts: countsOf() })),
  };
  return {
    model,
    of: pick(["sojourn", "delivery"]),
    multiples: range(6).map(() => 0.8 + 0.8 * random()),
  };
}
