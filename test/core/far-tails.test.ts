import { ComputationError, exponential, paperModel, solve, withDiscipline } from "sojourn/core";
import { describe, expect, test } from "vitest";
import { collectWarnings } from "../../dist/core/internal.js";
import cases from "../fixtures/limits.json";
import { forAll, singleQueue } from "../support/models";
import { expectClose, range, total } from "../support/numbers";
import { priorityModels, routedModels } from "../support/routes";
import { SLOW } from "../support/slow";

const references = cases.flatMap(({ name, model, expected }) =>
  Object.entries(expected).flatMap(([of, own]) =>
    own.decayRate ? { name, model, of, ...own } : [],
  ),
);

describe("far tails", () => {
  test.each(references)("have the reference values: $name", ({ model, of, decayRate, tail }) => {
    const time = solve(model)[of];
    expectClose(time.decayRate, decayRate, 1e-6);
    for (const { time: at, probability } of tail) {
      expectClose(time.tail(at), probability, 1e-4);
      expectClose(time.inverseTail(probability), at, 1e-5);
    }
  });

  test.each([
    ["exhaustive", 8.636657e-17],
    ["locally-gated", 2.494278e-23],
    ["globally-gated", 6.524289e-27],
  ])("of Model c at 1000: %s", (discipline, tail) => {
    expectClose(solve(withDiscipline(paperModel("c"), discipline)).sojourn.tail(1000), tail, 1e-4);
  });

  test.each([0.001, 0.5, 0.99])(
    "are those of the M/M/1 queue at load %d, down to 1e-30",
    (load) => {
      const { sojourn, queues } = solve(singleQueue(exponential(1), load));
      const rate = 1 - load;
      expectClose(sojourn.decayRate, rate, 1e-9);
      for (const tail of [1e-4, 1e-7, 1e-12, 1e-20, 1e-30]) {
        const at = -Math.log(tail) / rate;
        expectClose(sojourn.tail(at), tail, 1e-4);
        expectClose(queues[0].wait.tail(at), load * tail, 1e-4);
        expectClose(sojourn.inverseTail(tail), at, 1e-5);
      }
      expectClose(sojourn.quantile(1 - 2 ** -50), (50 * Math.LN2) / rate, 1e-5);
      expectClose(sojourn.density(50 / rate), rate * Math.exp(-50), 1e-4);
    },
  );

  test("are Cramér and Lundberg's for the M/D/1 queue", () => {
    const { wait } = solve(singleQueue(1, 0.7)).queues[0];
    const rate = wait.decayRate;
    expectClose(0.7 * Math.expm1(rate), rate, 1e-9);
    expectClose(wait.tail(90), (0.3 / (0.7 * Math.exp(rate) - 1)) * Math.exp(-90 * rate), 1e-4);
  });

  test.each([
    [1, 2],
    [2, 4],
    [3, 3],
  ])("keep the steps of constant services, in batches of %d or %d", (...sizes) => {
    // At one gated queue, a cycle is the switch-over plus a service for each arrival in the one before.
    const batches = sizes.map((size) => ({ probability: 0.5, counts: [size] }));
    const model = {
      load: 0.5,
      discipline: "locally-gated",
      queues: [{ service: 1, switchover: 0.3 }],
      batches,
    };
    const rate = 1 / total(sizes);
    const most = 320;
    /** The law of the arrivals in a time, by Panjer's recursion, whose terms are all positive. */
    const arrivals = (time) => {
      const law = [Math.exp(-rate * time)];
      for (let n = 1; n < most; n++) {
        law[n] =
          ((rate * time) / (2 * n)) * total(sizes.map((size) => size * (law[n - size] ?? 0)));
      }
      return law;
    };
    const steps = range(most).map((n) => arrivals(n + 0.3));
    let served = steps[0];
    for (let cycle = 0; cycle < 90; cycle++) {
      served = served.map((_, n) => steps.reduce((sum, law, k) => sum + served[k] * law[n], 0));
    }
    const { cycle } = solve(model);
    for (const time of [120.1, 120.3, 121.5, 122.9].map((t) => t + (sizes[0] > 1 ? 60 : -30))) {
      const { value, converged } = cycle.estimate("tail", time);
      expect(converged).toBe(true);
      expectClose(value, total(served.filter((_, n) => n + 0.3 > time + 1e-9)), 1e-4);
    }
  });

  test("with constant services are those of a sum that resolves every ripple", SLOW, () => {
    const model = {
      load: 0.7,
      queues: [0.3, 0.77, 1.2].map((switchover) => ({ service: 1, switchover })),
      batches: [
        [1, 1, 1],
        [2, 0, 0],
      ].map((counts) => ({ probability: 0.5, counts })),
    };
    const { sojourn } = solve(model);
    const [from, to] = [300.13, 300.63];
    // A density never takes the short cut. Without its ripples the difference would be off by over 1%.
    const densities = sojourn.estimate(
      "density",
      range(201).map((k) => from + k / 400),
      { maxTerms: 20_000 },
    );
    const between = total(densities.map(({ value }, k) => (k % 200 ? value : value / 2))) / 400;
    expectClose(sojourn.tail(from) - sojourn.tail(to), between, 1e-3);
  });

  test("of a visit fall at the branch point of the M/M/1 busy period", () => {
    const model = {
      ...singleQueue(exponential(1), 0.25),
      queues: [{ service: exponential(1), switchover: 2 }],
    };
    const { visit } = solve(model).queues[0];
    expectClose(visit.decayRate, (1 - Math.sqrt(0.25)) ** 2, 1e-7);
    // A Poisson number of busy periods: their Bessel densities, integrated to 40 digits.
    expectClose(visit.tail(60), 1.524869281e-9, 1e-6);
    expectClose(visit.tail(240), 5.989087454e-30, 1e-6);
  });

  test.each([
    ["routes", routedModels({ most: 3, loads: [0.2, 0.9] })],
    ["priorities", priorityModels({ most: 2, loads: [0.2, 0.9], leadCycles: 1 })],
  ])("converge on random %s, join the ordinary values, and fall at the decay rate", (_, models) =>
    forAll(models, 12, (model) => {
      const { sojourn, delivery, cycle, queues } = solve(model);
      for (const time of [sojourn, delivery, cycle, queues.find(({ wait }) => wait).wait]) {
        const [near, far, farthest] = time.estimate("inverseTail", [1e-5, 1e-25, 1e-30]);
        expect([near, far, farthest].map(({ converged }) => converged)).toEqual([true, true, true]);
        // The distribution function is never tilted.
        expect(Math.abs(1 - time.cdf(near.value) - 1e-5)).toBeLessThan(1e-7);
        // A power of t before the exponential makes the slope differ, by a few times 1/t.
        const slope = Math.log(1e5) / (farthest.value - far.value);
        expect(slope / time.decayRate).toBeGreaterThan(0.6);
        expect(slope / time.decayRate).toBeLessThan(1.06);
      }
    }),
  );

  test("are 0 without a warning where they are known to be below 1e-30", () => {
    const { sojourn } = solve(paperModel("c"));
    const { result, warnings } = collectWarnings(() => sojourn.tail([1e5, 1e9, 1e300, Infinity]));
    expect([result, warnings]).toEqual([[0, 0, 0, 0], []]);
  });

  test("do not depend on the service time of a queue that nobody uses", () => {
    const model = paperModel("c");
    const idle = { service: { type: "lognormal", mean: 50, secondMoment: 9000 }, switchover: 0 };
    const batches = model.batches.map((batch) => ({ ...batch, counts: [...batch.counts, 0] }));
    const { sojourn } = solve({ ...model, queues: [...model.queues, idle], batches });
    expectClose(sojourn.tail(1000), 8.636657e-17, 1e-4);
  });
});

describe("a heavy tail", () => {
  const { sojourn } = solve(singleQueue({ type: "lognormal", mean: 1, secondMoment: 1.5 }, 0.5));

  test("has no tilt, says so, and gives no noise", () => {
    const { result, warnings } = collectWarnings(() => sojourn.tail(3000));
    expect([sojourn.decayRate, result]).toEqual([0, 0]);
    expect(warnings).toEqual([
      expect.stringMatching(/known only to be below .* "Q1" is lognormal.* no exponential tilt/),
    ]);
    expect(sojourn.estimate("tail", 3000).converged).toBe(false);
    expect(() => sojourn.inverseTail(1e-20)).toThrow(ComputationError);
  });

  test("still has its ordinary values", () => {
    expect(sojourn.estimate("quantile", [0.99, 0.9999]).map(({ converged }) => converged)).toEqual([
      true,
      true,
    ]);
  });
});
