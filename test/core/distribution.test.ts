import { exponential, paperModel, simulate, solve, withDiscipline } from "sojourn/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import { DISCIPLINES, forAll, modelOf, plans, singleQueue, SMOOTH } from "../support/models";
import { expectClose, expectInside, range, total } from "../support/numbers";
import { SLOW } from "../support/slow";

afterEach(() => vi.restoreAllMocks());

function expectBounded({ value, error }, truth, what) {
  expect(
    Math.abs(value - truth),
    `${what}: ${value} ± ${error} against ${truth}`,
  ).toBeLessThanOrEqual(error);
}

describe.each([1e-4, 0.5, 0.9, 0.999])("M/M/1 at load %d", (load) => {
  const { sojourn, queues } = solve(singleQueue(exponential(1), load));
  const rate = 1 - load;

  it("has an exponential sojourn time, within errors that are within 1e-6", () => {
    for (const scaled of [
      0,
      1e-40,
      1e-9,
      0.01,
      0.5,
      1,
      3.49,
      3.51,
      10,
      30,
      1e3,
      1e14,
      1e300,
      Infinity,
    ]) {
      const [tail, density] = ["tail", "density"].map((of) => sojourn.estimate(of, scaled / rate));
      expectBounded(tail, Math.exp(-scaled), `tail at ${scaled}`);
      expectBounded(density, rate * Math.exp(-scaled), `density at ${scaled}`);
      expect(tail.error).toBeLessThan(1e-6);
    }
  });

  it("has its quantiles up to the 99.99th percentile", () => {
    for (const p of [0.001, 0.5, 0.95, 0.9999]) {
      const quantile = sojourn.estimate("quantile", p);
      expectBounded(quantile, -Math.log1p(-p) / rate, `quantile ${p}`);
      expect(quantile.converged).toBe(true);
      expect(sojourn.cdf(quantile.value)).toBeCloseTo(p, 9);
    }
  });

  it("has a wait with an atom at zero, and geometric queue lengths", () => {
    const [{ wait, length }] = queues;
    for (const scaled of [0, 0.1, 2]) {
      expectBounded(wait.estimate("tail", scaled / rate), load * Math.exp(-scaled), `at ${scaled}`);
    }
    expect(wait.quantile(rate / 2)).toBe(0);
    expect(wait.cdf(-1)).toBe(0);
    length
      .probabilities(20)
      .forEach((estimate, k) => expectBounded(estimate, rate * load ** k, `P(L = ${k})`));
  });
});

describe("constant times", () => {
  // Erlang's formula for the wait in M/D/1 with unit service.
  const erlang = (load, t) =>
    (1 - load) *
    total(
      range(Math.floor(t) + 1).map((k) =>
        range(k).reduce((term, j) => (term * load * (k - t)) / (j + 1), Math.exp(load * (t - k))),
      ),
    );

  it.each([0.3, 0.8])(
    "leave errors that still bound the error, at kinks and jumps too, at load %d",
    (load) => {
      const { sojourn, queues } = solve(singleQueue(1, load));
      const times = range(121).map((k) => k / 16 + (k % 3) * 1e-3);
      for (const options of [{}, { maxTerms: 60 }, { tolerance: 1e-3 }]) {
        queues[0].wait
          .estimate("cdf", times, options)
          .forEach((estimate, k) =>
            expectBounded(estimate, erlang(load, times[k]), `W at ${times[k]}`),
          );
        sojourn
          .estimate("cdf", times, options)
          .forEach((estimate, k) =>
            expectBounded(
              estimate,
              times[k] < 1 ? 0 : erlang(load, times[k] - 1),
              `T at ${times[k]}`,
            ),
          );
      }
    },
  );

  it("are named where they keep a value from its tolerance", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const { sojourn } = solve(singleQueue(1, 0.5));
    expect(sojourn.estimate("cdf", 1).converged).toBe(false);
    sojourn.cdf(1);
    expect(warn).toHaveBeenCalledWith(
      expect.stringMatching(/cdf\(1\) is known only to ±.*Constant times put kinks/),
    );
    expect(sojourn.curve({ times: [0.5, 1] })).toMatchObject({
      converged: false,
      warnings: [expect.stringMatching(/kinks/)],
    });
  });

  it("bound the error of a purely discrete cycle time", () => {
    const { cycle } = solve({ ...singleQueue(1, 0.5), queues: [{ service: 1, switchover: 1 }] });
    // One switch-over and the busy period it starts: Borel and Tanner's distribution.
    const borel = (n) =>
      range(n).reduce((term, j) => (term * 0.5 * (n + 1)) / (j + 1), Math.exp(-0.5 * (n + 1))) /
      (n + 1);
    for (const time of [0.5, 1, 1.5, 2, 2.01, 3.5, 9.5, 20]) {
      expectBounded(
        cycle.estimate("cdf", time),
        total(range(Math.floor(time)).map(borel)),
        `at ${time}`,
      );
    }
  });
});

it("bounds the errors of short sums by long ones, on random models with kinks", () =>
  forAll(
    plans({
      most: 2,
      families: ["constant", "uniform", "empirical", "exponential"],
      loads: [0.1, 0.8],
    }),
    16,
    (plan) => {
      const { sojourn } = solve(modelOf(plan));
      const times = range(12).map((k) => sojourn.mean * (0.45 + k / 10));
      const finer = sojourn.estimate("cdf", times, { tolerance: 2e-7, maxTerms: 1500 });
      sojourn.estimate("cdf", times, { tolerance: 1e-3 }).forEach(({ value, error }, k) => {
        expectBounded({ value, error: error + finer[k].error }, finer[k].value, `at ${times[k]}`);
      });
    },
  ));

it("draws monotone curves within [0, 1], whose area is the mean", () =>
  forAll(plans({ most: 3, families: SMOOTH, loads: [0.1, 0.95] }), 8, (plan) => {
    const { sojourn } = solve(modelOf(plan));
    const { times, cdf, tail, density, converged } = sojourn.curve({
      points: 401,
      to: sojourn.quantile(0.9999) * 1.5,
    });
    expect(converged).toBe(true);
    expect(cdf[0]).toBe(0);
    expect(
      cdf.every((value, k) => value >= (cdf[k - 1] ?? 0) && value <= 1 && density[k] >= 0),
    ).toBe(true);
    expectClose(times[1] * (total(tail) - 0.5), sojourn.mean, 1e-3);
  }));

it("computes a lognormal's transform to near rounding, far from the real axis too", () => {
  for (const variation of [0.01, 0.5, 20]) {
    const sigma = Math.sqrt(Math.log1p(variation));
    // With next to no load, the sojourn time is one service.
    const { sojourn } = solve(
      singleQueue({ type: "lognormal", mean: 1, secondMoment: 1 + variation }, 1e-15),
    );
    for (const [re, im] of [
      [0.001, 0],
      [2, 0],
      [0.5, 3],
      [1, -25],
    ]) {
      const nodes = range(200_001).map((k) => k * 1e-4 - 10);
      const integral = (part) =>
        total(
          nodes.map((y) => {
            const x = Math.exp(sigma * y - sigma ** 2 / 2);
            return (
              (1e-4 * Math.exp((-y * y) / 2 - re * x) * part(-im * x)) / Math.sqrt(2 * Math.PI)
            );
          }),
        );
      const value = sojourn.transform({ re, im });
      expect(Math.hypot(value.re - integral(Math.cos), value.im - integral(Math.sin))).toBeLessThan(
        1e-11,
      );
    }
  }
});

describe.each(DISCIPLINES)("queue lengths under %s service", (discipline) => {
  const result = solve(withDiscipline(paperModel("a", 0.5), discipline));
  const pgf = (z, epoch, queue) => result.queueLengthPgf(z, epoch && { epoch, queue }).re;
  const z = [0.3, 0.9, 0.6];

  it("have probabilities that sum to 1 and to the mean", () => {
    for (const { length } of result.queues) {
      const probabilities = length.probabilities(120).map(({ value }) => value);
      expectClose(total(probabilities), 1, 1e-6);
      expectClose(total(probabilities.map((p, k) => k * p)), length.mean, 1e-4);
      expect(length.probability(2)).toBeCloseTo(probabilities[2], 8);
    }
  });

  it("obey the laws of motion (3) to (5) and Eisenberg's (7)", () => {
    const psi = result.arrivalRate * (1 - 0.25 * z[0] * z[1] - 0.75 * z[0] ** 3 * z[2]);
    for (const i of range(3)) {
      expectClose(
        pgf(z, "switchover-completion", i),
        pgf(z, "switchover-beginning", i) / (1 + 0.1 * psi),
        1e-11,
      );
      const served = result.queues[i].arrivalRate * result.cycle.mean;
      expectClose(
        pgf(z, "visit-beginning", i) + served * pgf(z, "service-completion", i),
        served * pgf(z, "service-beginning", i) + pgf(z, "visit-completion", i),
        1e-11,
      );
    }
  });

  it("have a PGF that is 1 at z = 1, and smooth where (9) is 0/0", () => {
    expect(pgf([1, 1, 1])).toBeCloseTo(1, 12);
    let root = 0;
    for (let k = 0; k < 200; k++) {
      root = 1 / (1 + result.arrivalRate * (1 - 0.25 * root * z[1] - 0.75 * root ** 3 * z[2]));
    }
    const [before, at, after] = [-1e-4, 0, 1e-4].map((shift) => pgf([root + shift, z[1], z[2]]));
    expectClose(at, (before + after) / 2, 1e-7);
  });
});

it("reports progress, and stops when its signal is aborted", () => {
  const controller = new AbortController();
  const seen = [];
  const onProgress = (progress) => seen.push(progress) === 5 && controller.abort();
  const { sojourn } = solve(paperModel("a"));
  expect(() => sojourn.cdf(20, { onProgress, signal: controller.signal })).toThrow(/aborted/);
  expect(seen.map(({ done }) => done)).toEqual([1, 2, 3, 4, 5]);
  expect(sojourn.cdf(20)).toBe(solve(paperModel("a")).sojourn.cdf(20));
});

it("sees the comb of steps that many kinds of large batch leave", SLOW, () => {
  const comb = (load, service, size) => ({
    load,
    queues: [{ service, switchover: exponential(0.1) }],
    batches: range(25).map((k) => ({ probability: 0.04, counts: [size * (k + 1)] })),
  });
  // With next to no load T is one batch's work, and between two steps it is all but never.
  expect(solve(comb(1e-9, exponential(1), 10_000)).sojourn.cdf(152_500)).toBeCloseTo(0.6, 5);
  const busy = comb(0.2, { type: "erlang", mean: 1, shape: 40 }, 12);
  expectInside(
    solve(busy).sojourn.cdf(183),
    simulate(busy, { batches: 300_000 }).sojourn.cdfInterval(183),
    2,
  );
});
