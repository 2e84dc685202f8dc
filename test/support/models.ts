import fc from "fast-check";
import { range, total } from "./numbers";

export const DISCIPLINES = ["exhaustive", "locally-gated", "globally-gated"];

const between = (min, max) =>
  fc.integer({ min: 0, max: 1000 }).map((k) => min + ((max - min) * k) / 1000);

/** A duration of each family with this mean, and its second moment, worked out here by hand. */
export const FAMILIES = {
  exponential: (m) => [{ type: "exponential", mean: m }, 2 * m * m],
  erlang: (m) => [{ type: "erlang", mean: m, shape: 3 }, (4 / 3) * m * m],
  gamma: (m) => [{ type: "gamma", mean: m, shape: 1.25 }, 1.8 * m * m],
  hyperexponential: (m) => [
    { type: "hyperexponential", probabilities: [0.8, 0.2], means: [m / 2, 3 * m] },
    4 * m * m,
  ],
  moments: (m) => [{ mean: m, secondMoment: 1.5 * m * m }, 1.5 * m * m],
  constant: (m) => [m, m * m],
  deterministic: (m) => [{ type: "deterministic", mean: m }, m * m],
  uniform: (m) => [{ type: "uniform", min: m / 2, max: 1.5 * m }, (13 / 12) * m * m],
  empirical: (m) => [{ type: "empirical", values: [0, m, m, 2 * m] }, 1.5 * m * m],
  lognormal: (m) => [{ type: "lognormal", mean: m, secondMoment: 1.7 * m * m }, 1.7 * m * m],
};

export const SMOOTH = ["exponential", "erlang", "gamma", "hyperexponential", "moments"];

/** A model from plain numbers, with every time multiplied by `unit`. */
export function modelOf({ load, policy, queues, batches }, unit = 1) {
  const duration = ({ family, mean }) => FAMILIES[family](mean * unit)[0];
  const weight = total(batches.map((batch) => batch.weight));
  return {
    load,
    discipline: policy === "mixed" ? "exhaustive" : policy,
    queues: queues.map(({ service, switchover, gated }) => ({
      service: duration(service),
      switchover: duration(switchover),
      ...(policy === "mixed" && gated ? { discipline: "locally-gated" } : {}),
    })),
    batches: batches.map((batch) => ({ probability: batch.weight / weight, counts: batch.counts })),
  };
}

/** The plain numbers of a random model. */
export function plans({
  most = 5,
  families = Object.keys(FAMILIES),
  policies = [...DISCIPLINES, "mixed"],
  loads = [0.05, 0.95],
} = {}) {
  const duration = (min, max) =>
    fc.record({ family: fc.constantFrom(...families), mean: between(min, max) });
  const queue = fc.record({
    service: duration(0.2, 2),
    switchover: duration(0.05, 1.5),
    gated: fc.boolean(),
  });
  return fc.integer({ min: 1, max: most }).chain((size) => {
    const counts = fc
      .tuple(...range(size).map(() => fc.constantFrom(0, 0, 1, 1, 2, 3)))
      .filter((list) => total(list) > 0);
    return fc.record({
      load: between(loads[0], loads[1]),
      policy: fc.constantFrom(...policies),
      queues: fc.array(queue, { minLength: size, maxLength: size }),
      batches: fc.array(fc.record({ weight: fc.integer({ min: 1, max: 9 }), counts }), {
        minLength: 1,
        maxLength: 4,
      }),
    });
  });
}

/** Checks a property on `runs` values, the same ones every time. */
export function forAll(arbitrary, runs, check) {
  return fc.assert(
    fc.asyncProperty(arbitrary, async (value) => void (await check(value))),
    { seed: 2017, numRuns: runs, endOnFailure: true, unbiased: true },
  );
}

/** One queue, single arrivals and no switch-over: the M/G/1 queue. */
export const singleQueue = (service, load) => ({
  load,
  queues: [{ service, switchover: 0 }],
  batches: [{ probability: 1, counts: [1] }],
});

/** A walk up five aisles and back, whose answer depends on which stop is which. */
export const FIVE_AISLES = {
  load: 0.8,
  queues: [1, 2, 3, 4, 5].map((k) => ({
    name: `Aisle ${k}`,
    service: { type: "exponential", mean: 0.5 },
  })),
  route: [{ queue: "Aisle 1", dropOff: true }, ...[2, 3, 4, 5, 4, 3, 2].map((k) => `Aisle ${k}`)],
  travel: [0, 1, 2, 3.5, 5].map((from, _, all) => all.map((to) => Math.abs(to - from))),
  batches: [
    { probability: 1, size: { type: "shifted-poisson", mean: 4 }, spread: [3, 2, 1, 1, 1] },
  ],
};
