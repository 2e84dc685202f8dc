import fc from "fast-check";
import {
  ComputationError,
  exponential,
  independentStreams,
  InputError,
  limits,
  pairsModel,
  paperModel,
  simulate,
  solve,
  withDiscipline,
} from "sojourn/core";
import { describe, expect, it } from "vitest";
import { DISCIPLINES, FAMILIES, forAll, modelOf, plans, singleQueue } from "../support/models";
import { expectClose, range } from "../support/numbers";

it.each([1e-4, 0.5, 0.999, 0.999999])("matches the paper's (42) and (43) at load %d", (r) => {
  const [b, s] = [2, 0.3];
  const mean = (discipline) =>
    solve(withDiscipline(pairsModel({ load: r, service: b, switchover: s }), discipline)).sojourn
      .mean;
  expectClose(mean("exhaustive"), (0.25 * r * r * (b - s) - r * s + 2 * b + 2 * s) / (1 - r), 1e-9);
  const top =
    0.125 * r ** 3 * (s - b) + r * r * (0.25 * b - 0.5 * s) + r * (0.5 * b + s) + 2 * b + 2 * s;
  expectClose(mean("locally-gated"), top / ((1 + r / 2) * (1 - r)), 1e-9);
});

describe.each(DISCIPLINES)("%s service", (discipline) => {
  it.each([1e-4, 0.5, 0.999])("gives the moments of M/M/1 at load %d", (load) => {
    const { sojourn } = solve({ ...singleQueue(exponential(1), load), discipline });
    let factorial = 1;
    for (const order of [1, 2, 3, 4, 5, 6]) {
      expectClose(
        sojourn.moment(order),
        (factorial *= order) / (1 - load) ** order,
        1e-8,
        `order ${order}`,
      );
    }
  });

  it("takes no switch-over as the limit of vanishing ones", () => {
    const model = withDiscipline(paperModel("a", 0.7), discipline);
    const [none, tiny, tiniest] = [0, 1e-11, 1e-300].map((switchover) =>
      solve({ ...model, queues: model.queues.map((queue) => ({ ...queue, switchover })) }),
    );
    for (const other of [tiny, tiniest]) {
      expectClose(other.sojourn.mean, none.sojourn.mean, 1e-9);
      expectClose(other.sojourn.variance, none.sojourn.variance, 1e-9);
      expectClose(other.sojourn.cdf(10), none.sojourn.cdf(10), 1e-7);
    }
    expect([
      none.cycle.mean,
      none.cycle.variance,
      none.cycle.cdf(0),
      none.cycle.quantile(0.9),
    ]).toEqual([0, 0, 1, 0]);
  });

  it("times a batch at a queue that no other batch uses", () => {
    const model = independentStreams({
      rates: [0.5, 0],
      service: exponential(1),
      switchover: 1,
      discipline,
    });
    const rare = independentStreams({
      rates: [0.5, 1e-12],
      service: exponential(1),
      switchover: 1,
      discipline,
    });
    expect(solve(model).queues[1].wait).toBeNull();
    expectClose(solve(model).sojournOf([0, 2]).mean, solve(rare).sojournOf([0, 2]).mean, 1e-9);
    expectClose(
      solve(model).sojournOf([0, 2]).variance,
      solve(rare).sojournOf([0, 2]).variance,
      1e-9,
    );
  });
});

it.each(Object.keys(FAMILIES))("gives Pollaczek and Khinchine's wait for %s service", (family) => {
  const [service, secondMoment] = FAMILIES[family](2);
  expectClose(
    solve(singleQueue(service, 0.6)).queues[0].wait.mean,
    (0.3 * secondMoment) / (2 * 0.4),
    1e-12,
  );
});

it("solves a symmetric ring of 300 queues to its closed form", () => {
  const [size, load] = [300, 0.999];
  const { queues } = solve(
    independentStreams({
      rates: range(size).map(() => load / size),
      service: exponential(1),
      switchover: 0.1,
    }),
  );
  for (const i of [0, 157, 299]) {
    expectClose(queues[i].wait.mean, (2 * load + 0.1 * (size - load)) / (2 * (1 - load)), 1e-9);
  }
});

it("is not changed by later edits to the model or to the result's copy", () => {
  const model = paperModel("a");
  const result = solve(model);
  model.queues[0].service.mean = 0.5;
  result.model.queues[0].service.mean = 0.5;
  expect(result.sojourn.variance).toBe(solve(paperModel("a")).sojourn.variance);
  expect(result.model).toEqual(paperModel("a"));
});

it("refuses work past a limit by its name", () => {
  const ring = (size) =>
    independentStreams({ rates: range(size).map(() => 0.5 / size), service: 1, switchover: 1 });
  expect(() => solve(ring(500), { method: "dense" })).toThrow(
    /queues.length is 500.*limits.denseQueues.*iterative/,
  );
  expect(() => solve(ring(500)).sojourn.variance).toThrow(/limits.momentWork.*simulate/);
  expect(() => solve(ring(1000)).sojourn.cdf(1)).toThrow(/limits.distributionWork/);
  expect(() => solve(paperModel("a", 0.99999)).sojourn.cdf(1)).toThrow(/limits.distributionLoad/);
  expect(() => ring(limits.queues + 1)).toThrow(/limits.queues/);
  expect(() => simulate(paperModel("a"), { batches: 1e12 })).toThrow(/limits.simulatedCustomers/);
});

/** A plan with its times stretched by `factors`, and its first batch `size` times as large. */
function extremeModel(plan, factors, load, size) {
  const stretched = (time, k) => ({ ...time, mean: time.mean * factors[k] });
  const queues = plan.queues.map((queue, i) => ({
    ...queue,
    service: stretched(queue.service, i),
    switchover: stretched(queue.switchover, factors.length / 2 + i),
  }));
  const batches = plan.batches.map((batch, k) => ({
    ...batch,
    counts: batch.counts.map((count) => count * (k === 0 ? size : 1)),
  }));
  return modelOf({ ...plan, load, queues, batches });
}

it("answers extreme valid models with numbers that agree, or with a clear error", () => {
  const scales = fc.array(fc.constantFrom(0, 1e-12, 1e-6, 1, 1, 1e6), {
    minLength: 8,
    maxLength: 8,
  });
  const extremes = fc.tuple(
    plans({ most: 4 }),
    scales,
    fc.constantFrom(1e-12, 1e-4, 0.5, 0.999, 0.9999),
    fc.constantFrom(1, 1, 1000, 300_000),
  );
  let answered = 0;
  return forAll(extremes, 200, ([plan, factors, load, size]) => {
    try {
      const { sojourn, queues: answers } = solve(extremeModel(plan, factors, load, size));
      expectClose(Math.sqrt(sojourn.moment(2) - sojourn.variance), sojourn.mean, 1e-6);
      for (const { wait, length } of answers) {
        expect((wait?.mean ?? 0) + length.mean).toBeGreaterThanOrEqual(0);
      }
      // Jensen's inequality bounds the transform from below.
      const value = sojourn.transform(1 / sojourn.mean);
      expect(value).toBeGreaterThanOrEqual(Math.exp(-1) - 1e-7);
      expect(value).toBeLessThan(1);
      answered++;
    } catch (error) {
      if (!(error instanceof InputError || error instanceof ComputationError)) throw error;
      expect(error.message).toMatch(/\. [A-Z]/);
    }
  }).then(() => expect(answered).toBeGreaterThan(170));
});

it("inverts extreme valid models to values that obey Cantelli's inequality on both sides", () => {
  const scales = fc.array(fc.constantFrom(0, 1e-9, 1, 1, 1e5), { minLength: 4, maxLength: 4 });
  const families = Object.keys(FAMILIES).filter((family) => family !== "lognormal");
  const extremes = fc.tuple(
    plans({ most: 2, families }),
    scales,
    fc.constantFrom(1e-9, 1e-4, 0.5, 0.999),
    fc.constantFrom(1, 1, 5000),
  );
  return forAll(extremes, 60, ([plan, factors, load, size]) => {
    const model = extremeModel(plan, factors, load, size);
    let result;
    try {
      result = solve(model);
    } catch (error) {
      return expect(error).toBeInstanceOf(InputError);
    }
    const [{ wait, cycle, visit }] = result.queues;
    for (const time of [result.sojourn, wait, cycle, visit].filter((one) => one?.mean > 0)) {
      const { mean, standardDeviation: spread } = time;
      const [early, late] = time.estimate("tail", [mean / 2, mean + 3 * spread + 1e-3 * mean], {
        maxTerms: 60,
      });
      expect(late.value - late.error, time.name).toBeLessThanOrEqual(0.1);
      expect(early.value + early.error, time.name).toBeGreaterThanOrEqual(
        1 / (1 + 4 * (spread / mean) ** 2),
      );
    }
  });
});
