// The laws of queue lengths, and the fill rates that follow from them.
import { baseStocks, exponential, fillRates, paperModel, solve } from "sojourn/core";
import { describe, expect, test } from "vitest";
import { forAll, singleQueue } from "../support/models";
import { expectClose, expectInside, range, total } from "../support/numbers";
import { priorityModels } from "../support/routes";
import { SLOW } from "../support/slow";

const plant = {
  load: 0.6,
  queues: [1, 0.5, 0.8].map((mean) => ({ service: exponential(mean), switchover: 0.5 })),
  batches: [
    { probability: 0.5, counts: [1, 2, 0] },
    { probability: 0.3, counts: [0, 1, 1] },
    { probability: 0.2, counts: [2, 0, 0] },
  ],
};
/** The same, but simulated: the limit is never reached. */
const simulated = { ...plant, discipline: "k-limited", limit: 100_000 };

describe("a queue's length", () => {
  test("is geometric in the M/M/1 queue", () => {
    const { length } = solve(singleQueue(exponential(1), 0.9)).queues[0];
    expectClose(length.variance, 90, 1e-9);
    for (const count of [0, 7, 100]) {
      expect(Math.abs(length.tail(count) - 0.9 ** (count + 1))).toBeLessThan(1e-9);
    }
    expect(length.quantile([0.05, 0.1, 0.95, 0.999999])).toEqual([0, 0, 28, 131]);
    expectClose(length.cdf(1), 0.19, 1e-8);
  });

  test("has the variance of its probabilities, on random models", SLOW, () =>
    forAll(priorityModels({ most: 2, loads: [0.1, 0.5], leadCycles: 1 }), 12, (model) => {
      for (const { length } of solve(model).queues) {
        const most = 2 * length.quantile(0.9999999) + 5;
        const second = total(
          length.probabilities(most).map(({ value }, count) => value * count ** 2),
        );
        expect(Math.abs(second - length.mean ** 2 - length.variance)).toBeLessThan(
          1e-4 * (1 + length.variance),
        );
      }
    }),
  );
});

describe("a joint law", () => {
  test("splits the M/M/1 queue's length binomially, where the queues are one line", () => {
    const model = {
      load: 0.5,
      queues: range(2).map(() => ({ service: exponential(1), switchover: 0 })),
      batches: [{ probability: 1, size: 1 }],
    };
    const joint = solve(model).jointLengths(["Q2", "Q1"], [6, 7]);
    for (const count of range(7)) {
      expect(
        Math.abs(
          total(range(count + 1).map((k) => joint.probability([k, count - k]))) -
            0.5 ** (count + 1),
        ),
      ).toBeLessThan(joint.error);
    }
  });

  test("of three queues has their PGF, and its own marginals", () => {
    const solution = solve({ ...plant, load: 0.3 });
    const joint = solution.jointLengths([0, 1, 2], [9, 10, 8]);
    const z = [0.2, 0.25, 0.15];
    const terms = range(10).flatMap((a) =>
      range(11).flatMap((b) =>
        range(9).map((c) => joint.probability([a, b, c]) * z[0] ** a * z[1] ** b * z[2] ** c),
      ),
    );
    expectClose(total(terms), solution.queueLengthPgf(z).re, 1e-7);
    expect(
      Math.abs(
        solution.jointLengths([1, 2], [3, 40]).cdf([3, 40]) - solution.queues[1].length.cdf(3),
      ),
    ).toBeLessThan(1e-7);
    expect(joint.error).toBeLessThan(1e-6);
  });

  test("refuses what it cannot give", () => {
    const solution = solve(plant);
    expect(() => solution.jointLengths([0, 1, 2], 500)).toThrow("limits.jointPoints");
    expect(() => solution.jointLengths([0, "Q1"], 3)).toThrow("different queues");
    expect(() => solution.jointLengths([0], 3).cdf([4])).toThrow("counts[0] is 4");
  });
});

describe("fill rates", () => {
  test("are 1 − ρ^S in the M/M/1 queue", () => {
    const { orderFillRate, items, basis } = fillRates(singleQueue(exponential(1), 0.8), [5]);
    expect(basis).toBe("exact");
    for (const rate of [orderFillRate, items[0].fillRate]) expectClose(rate, 1 - 0.8 ** 5, 1e-8);
    expect(baseStocks(singleQueue(exponential(1), 0.8), { target: 0.95 }).stock).toEqual([14]);
    for (const of of ["order", "item"]) {
      expect(baseStocks(singleQueue(exponential(1), 0.5), { target: 0.875, of }).stock).toEqual([
        3,
      ]);
    }
  });

  test.each([[[5, 7, 3]], [[2, 1, 0]], [[4, 900, 2]]])(
    "of the stock %j are what a simulation counts",
    (stock) => {
      const [exact, run] = [plant, simulated].map((model) => fillRates(model, stock));
      expect([exact.basis, run.basis]).toEqual(["exact", "simulated"]);
      expectInside(exact.orderFillRate, run.interval, 2);
      exact.items.forEach(({ fillRate }, i) => expectInside(fillRate, run.items[i].interval, 2));
    },
  );

  test("of orders are simulated if they span many products, while those of items stay exact", () => {
    const model = {
      ...plant,
      queues: [...plant.queues, ...plant.queues],
      batches: [{ probability: 1, size: 4 }],
    };
    const { basis, items, orderFillRate } = fillRates(
      model,
      range(6).map(() => 5),
    );
    expect([basis, items[0].interval]).toEqual(["simulated", undefined]);
    expect(orderFillRate).toBeLessThan(Math.min(...items.map(({ fillRate }) => fillRate)));
  });

  test("refuse bad input by name", () => {
    expect(() => fillRates(plant, [1, 2])).toThrow("stock is [1,2]: 2 numbers for 3 queues");
    expect(() => fillRates(plant, { Q1: 1.5 })).toThrow("stock.Q1 is 1.5");
    expect(() => fillRates({ ...plant, servers: 2 }, [1, 2, 3])).toThrow("servers is 2");
    expect(() => baseStocks(plant, { target: 95 })).toThrow("target is 95");
    expect(() => baseStocks(plant, { target: 0.9, costs: { Q1: 2 } })).toThrow('none for "Q2"');
  });
});

describe("the least stock", () => {
  test("for orders is the cheapest of all, by enumeration", () => {
    const costs = [3, 1, 2];
    const found = baseStocks(plant, { target: 0.85, costs });
    const solution = solve(plant);
    const [first, second] = [
      [0, 1],
      [1, 2],
    ].map((queues) => solution.jointLengths(queues, 24));
    const rate = ([a, b, c]) =>
      0.5 * first.cdf([a - 1, b - 2]) +
      0.3 * second.cdf([b - 1, c - 1]) +
      0.2 * solution.queues[0].length.cdf(a - 2);
    const levels = range(20).map((k) => k + 2);
    const stocks = levels.flatMap((a) => levels.flatMap((b) => levels.map((c) => [a, b, c])));
    const cheapest = Math.min(
      ...stocks
        .filter((stock) => rate(stock) >= 0.85)
        .map((stock) => total(stock.map((own, i) => own * costs[i]))),
    );
    expect(found).toMatchObject({ cost: cheapest, proved: true, basis: "exact" });
    expectClose(found.orderFillRate, rate(found.stock), 1e-6);
  });

  test("for items is the first that reaches the target", SLOW, () => {
    const { stock, items } = baseStocks(paperModel("c"), { target: 0.9, of: "item" });
    const less = fillRates(
      paperModel("c"),
      stock.map((own) => own - 1),
    ).items;
    expect(items.map(({ fillRate }, i) => fillRate >= 0.9 && less[i].fillRate < 0.9)).toEqual([
      true,
      true,
      true,
    ]);
  });

  test("by simulation is near the exact one, and is not called proved", () => {
    const [exact, run] = [plant, simulated].map((model) =>
      baseStocks(model, { target: 0.9, batches: 400_000 }),
    );
    expect(run.proved).toBe(false);
    expect(run.interval.low).toBeGreaterThanOrEqual(0.9);
    expect(Math.abs(run.cost - exact.cost)).toBeLessThanOrEqual(1);
  });
});
