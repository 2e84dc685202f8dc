// Seeded work whose results must never change. fixtures/released/seeded.json holds those of release 2224fca.
const range = (length) => Array.from({ length }, (_, k) => k);
const gamma = (mean) => ({ type: "gamma", mean, shape: 2.5 });
const base = {
  load: 0.4,
  queues: [gamma(1), { type: "exponential", mean: 0.5 }, 2].map((service) => ({
    service,
    switchover: gamma(0.2),
  })),
  batches: [{ probability: 1, size: { type: "geometric", mean: 2 } }],
};
const MODELS = {
  exhaustive: base,
  "nearly idle": { ...base, load: 0.001, discipline: "globally-gated" },
  "no switch-over": {
    ...base,
    cart: 3,
    queues: base.queues.map((queue) => ({ ...queue, switchover: 0 })),
  },
  "long leads": {
    ...base,
    route: [{ queue: "Q1", lead: 5 }, "Q2", { queue: "Q3", lead: 2, dropOff: true }, "Q2"],
  },
  "k-limited, in turn": {
    ...base,
    discipline: "k-limited",
    limit: 2,
    servers: 2,
    dispatch: "in-turn",
  },
  "decrementing, at random": { ...base, discipline: "decrementing", servers: 3 },
  "a rush, by least work": {
    ...base,
    servers: 3,
    dispatch: "least-work",
    cart: 4,
    arrivals: { type: "profile", step: 45, weights: [1, 3] },
  },
};
const orders = range(150).map((k) => ({ time: 9 * k + (k % 7) ** 2, counts: [1, k % 2, k % 3] }));

export function seededResults({ capacity, compare, fewestServers, replay, simulate, trace }) {
  const options = { batches: 4000, seed: 7 };
  const results = Object.entries(MODELS).map(([name, model]) => [
    name,
    [
      simulate(model, options).delivery.mean,
      trace(model).segments.at(-1).end,
      replay(model, orders, { replications: 3 }).sojourn.mean,
    ],
  ]);
  const carted = { ...base, cart: 8 };
  const { low, high } = capacity(carted, { target: 9, ...options }).arrivalRateInterval;
  return {
    ...Object.fromEntries(results),
    capacity: [low, high],
    compare: compare(carted, options).results.map(
      ({ excessInterval }) => excessInterval?.high ?? 0,
    ),
    servers: fewestServers(carted, { target: 4.5, ...options }).trials.map(({ value }) => value),
  };
}
