// Studies of models with no exact answer. A cart too large to fill has to be simulated, but has the
// exact answer of the model without it, which the intervals are held against.
import { randomLcg } from "d3-random";
import {
  capacity,
  compare,
  crossovers,
  exponential,
  fitOrders,
  optimize,
  paperModel,
  sensitivity,
  simulate,
  solve,
  withArrivalRate,
} from "sojourn/core";
import { plotMoves, plotSensitivity, toCSV } from "sojourn/widgets";
import { describe, expect, it } from "vitest";
import { singleQueue } from "../support/models";
import { expectClose, expectInside, range } from "../support/numbers";
import { SLOW } from "../support/slow";

const roomy = (model) => ({ ...model, cart: 1e6 });
const SHORT = { batches: 30_000 };
const RUSH = { type: "profile", step: 100, weights: [1, 3, 1, 1] };
const model = paperModel("c", 0.5);
const orders = range(400).map((k) => ({
  time: 12 * k + 30 * Math.sin(k * k) + 300 * Math.sin(k / 40),
  counts: [1 + (k % 2), k % 3, 0],
}));

describe("an answer", () => {
  const contenders = () =>
    [{}, SHORT, { orders, replications: 3 }].map(
      (options) => compare(options.batches ? roomy(model) : model, options).results[0],
    );

  it("reads alike whether it is exact, simulated or replayed, and no getter throws", () => {
    for (const { answer, solution, value, basis } of contenders()) {
      expect([answer.sojourn.mean, "meanInterval" in answer.sojourn]).toEqual([
        value,
        basis !== undefined,
      ]);
      expectClose(answer.delivery.cdf(answer.delivery.quantile(0.8)), 0.8, 0.005);
      for (const part of [solution, solution.sojourn, solution.delivery]) {
        for (const key of [...Object.getOwnPropertyNames(part), "cycle", "phases", "queues"]) {
          expect(() => part[key], key).not.toThrow();
        }
      }
    }
  });

  it("can be judged by a function in a replay, with the interval of the built-in measure", () => {
    const [own, builtIn] = [({ delivery }) => delivery.mean, undefined].map(
      (measure) =>
        compare(model, { orders, replications: 8, measure, ...(!measure && { of: "delivery" }) })
          .results[1],
    );
    expect(own.value).toBe(builtIn.value);
    expectClose(own.interval.high, builtIn.interval.high, 1e-10);
  });

  it("says what a function cannot read of an estimate", () => {
    expect(() => compare(roomy(model), { ...SHORT, measure: ({ cycle }) => cycle.mean })).toThrow(
      /^measure failed .*known only for an exact solution/,
    );
  });
});

describe("rivals", () => {
  it("may be any number, exact or not, at the model's arrival rate", () => {
    const carts = Object.fromEntries(range(10).map((k) => [`cart of ${k + 3}`, { cart: k + 3 }]));
    const rivals = {
      "as now": {},
      two: { servers: 2 },
      gated: { discipline: "globally-gated" },
      ...carts,
    };
    const light = paperModel("b", 0.3);
    const { results, best, tooClose } = compare(light, { rivals, ...SHORT });
    expect([results.map(({ name }) => name), best, tooClose]).toEqual([
      Object.keys(rivals),
      "two",
      false,
    ]);
    expectClose(results[1].value, solve(paperModel("b", 0.15)).sojourn.mean, 1e-10);
    for (const { excess, excessInterval } of results.slice(3)) {
      expect([excessInterval.low < excess, excess < excessInterval.high]).toEqual([true, true]);
    }
  });

  it("widen the intervals as Tukey's range does", () => {
    const widthAmong = (count) => {
      const copies = range(count - 1).map((k) => [k, { discipline: "globally-gated" }]);
      const rivals = Object.fromEntries([...copies, ["best", {}]]);
      const { low, high } = compare(roomy(model), { rivals, batches: 3000 }).results[0]
        .excessInterval;
      return high - low;
    };
    // The 95% points of the studentised range with 30 degrees of freedom.
    for (const [count, point] of [
      [3, 3.49],
      [5, 4.1],
      [10, 4.82],
      [20, 5.47],
    ]) {
      expectClose(widthAmong(count) / widthAmong(2), point / 2.89, 0.01);
    }
  });

  it("are left out by name if unstable, and refused by name if invalid", () => {
    const heavy = withArrivalRate(model, 3 * solve(model).arrivalRate);
    const { best, warnings } = compare(heavy, { rivals: { one: {}, two: { servers: 2 } } });
    expect([best, warnings]).toEqual([
      "two",
      [expect.stringMatching(/^"one" is left out: arrivalRate/)],
    ]);
    expect(() => compare(model, { rivals: { odd: { cart: -1 } } })).toThrow(
      /^In rivals\["odd"\]: cart/,
    );
    expect(() => compare(model, { orders, rivals: { busy: { load: 0.9 } } })).toThrow(
      /load plays no part in a replay/,
    );
    expect(() => compare(model, { rivals: [model] })).toThrow(/^rivals is .*Give each a name/);
  });
});

describe("sensitivity", () => {
  const keyOf = ({ of, queue }) => `${of} ${queue}`;
  const exactly = (given) => new Map(sensitivity(given).responses.map((one) => [keyOf(one), one]));

  it("has intervals around the exact responses", () => {
    const given = { ...paperModel("b", 0.5), servers: 2 };
    const exact = exactly(given);
    const found = sensitivity(roomy(given), SHORT);
    const { responses, meanInterval } = found;
    const [{ elasticity, elasticityInterval }] = responses;
    expect(toCSV(plotSensitivity(found))).toContain(
      `${elasticity},${String(elasticityInterval.low).slice(0, 10)}`,
    );
    expectInside(solve(given).sojourn.mean, meanInterval, 2);
    for (const one of responses) {
      expectInside(exact.get(keyOf(one)).elasticity, one.elasticityInterval, 2, keyOf(one));
      expectInside(exact.get(keyOf(one)).derivative, one.derivativeInterval, 2, keyOf(one));
    }
    expect(responses[0].elasticityInterval.low).toBeGreaterThan(0.7 * responses[0].elasticity);
  });

  it("has intervals that hold nine times in ten", SLOW, () => {
    const given = paperModel("b", 0.6);
    const exact = exactly(given);
    const held = range(30).flatMap((seed) =>
      sensitivity(roomy(given), { ...SHORT, seed }).responses.map((one) => {
        const { elasticity } = exact.get(keyOf(one));
        return (
          one.elasticityInterval.low <= elasticity && elasticity <= one.elasticityInterval.high
        );
      }),
    );
    expect(held.filter(Boolean).length / held.length).toBeGreaterThanOrEqual(0.9);
  });

  it("takes a profile, and a tight cart without overloading it", () => {
    for (const keys of [{ arrivals: RUSH }, { cart: 3 }]) {
      const [first] = sensitivity({ ...paperModel("b", 0.4), ...keys }, SHORT).responses;
      expect([first.of, first.elasticityInterval.low > 0]).toEqual(["arrivalRate", true]);
    }
  });
});

describe("crossovers", () => {
  it("brackets the exact change, and reports none that chance made", SLOW, () => {
    const queues = range(3).map(() => ({ service: 1, switchover: 0.3 }));
    const given = { load: 0.5, queues, batches: [{ probability: 1, counts: [2, 2, 2] }] };
    const options = { disciplines: ["exhaustive", "globally-gated"] };
    const exact = crossovers(given, options);
    const found = crossovers(roomy(given), { ...options, ...SHORT });
    expect([found.first, found.changes.map(({ to }) => to)]).toEqual([
      exact.first,
      exact.changes.map(({ to }) => to),
    ]);
    expectInside(exact.changes[0].load, found.changes[0].interval, 2);
    expect(toCSV(found)).toContain("too close to call");
  });

  it("names no winner among disciplines that cannot differ, and stays below a cart's own limit", () => {
    const queues = [{ service: exponential(1), switchover: 1 }];
    const single = { load: 0.1, cart: 1, queues, batches: [{ probability: 1, counts: [1] }] };
    const { changes, undecided, range: ends, warnings } = crossovers(single, { batches: 5000 });
    expect([changes, undecided, ends[1]]).toEqual([[], [ends], expect.closeTo(0.475, 10)]);
    expect(warnings.at(-1)).toMatch(/^At every load it is too close to call/);
  });
});

describe("optimize", () => {
  it("finds what the exact search finds, with an interval for the gain", () => {
    const given = { ...paperModel("c", 0.4), discipline: "globally-gated" };
    const exact = optimize(given, { over: "discipline" });
    const found = optimize(roomy(given), { over: "discipline", ...SHORT });
    const { cart, ...plain } = found.model;
    expect([cart, found.tooClose, found.method]).toEqual([1e6, false, "enumeration"]);
    expectClose(solve(plain).sojourn.mean, exact.after, 0.005);
    expectInside(1 - solve(plain).sojourn.mean / exact.before, found.gainInterval, 2);
  });

  it("keeps the model where every order of visits is as good", () => {
    const given = { ...paperModel("b", 0.4), arrivals: RUSH };
    const { model: found, before, after } = optimize(given, { over: "order", ...SHORT });
    expect([found, after]).toEqual([given, before]);
  });

  it("keeps k-limited service in a search over the order alone", () => {
    const travel = [
      [0, 3, 0.1],
      [0.1, 0, 3],
      [3, 0.1, 0],
    ];
    const given = { ...paperModel("b", 0.2), discipline: "k-limited", limit: 3, travel };
    const found = optimize(given, { over: "order", ...SHORT });
    expect(found.model).toEqual({ ...given, route: ["Q1", "Q3", "Q2"] });
    expectInside(simulate(found.model).sojourn.mean, found.afterInterval, 2);
  });

  it("moves products under a cart", async () => {
    const lines = range(400).flatMap((k) =>
      ["A", "B"].map((aisle) => `${k},${aisle}${k % 2},${aisle}`),
    );
    const reading = { order: "o", product: "p", queue: "q", service: 1, switchover: 3, load: 0.3 };
    const { model: fitted, products } = await fitOrders(["o,p,q", ...lines].join("\n"), reading);
    const options = { over: "allocation", products };
    const [exact, found] = [
      optimize(fitted, options),
      optimize(roomy(fitted), { ...options, ...SHORT }),
    ];
    expect(plotMoves(found).data[1].error_y.array[0]).toBeGreaterThan(0);
    expect([found.allocation.moves, found.warnings]).toEqual([exact.allocation.moves, []]);
    expectInside(exact.allocation.gains.at(-1).heldOut, found.allocation.heldOut.gainInterval, 2);
  });
});

describe("capacity for real orders", () => {
  it("is the exact capacity, for orders that are a Poisson stream", SLOW, () => {
    const random = randomLcg(0.3);
    let time = 0;
    const stream = range(20_000).map(() => ({
      time: (time -= 4 * Math.log(random())),
      counts: [1],
    }));
    const single = singleQueue(exponential(1), 0.5);
    for (const target of [1.2, 2.5]) {
      const found = capacity(single, { orders: stream, target, replications: 4 });
      expectClose(found.arrivalRate, 1 - 1 / target, 0.05);
      expectInside(found.arrivalRate, found.arrivalRateInterval, 1);
    }
  });

  it("makes a wave larger, and not only the waves closer", () => {
    // Ten waves of 40 orders that take 1 each. The mean is (n + 1)/2 for waves of n.
    const waves = range(400).map((k) => ({ time: 1000 * Math.floor(k / 40), counts: [1] }));
    const headroomAt = (target) =>
      capacity(singleQueue(1, 0.5), { orders: waves, target }).headroom;
    expect([headroomAt(10.8), headroomAt(40.5)]).toEqual([
      expect.closeTo(-0.5, 1),
      expect.closeTo(1, 1),
    ]);
    expect(headroomAt(20.5)).toBeGreaterThanOrEqual(0);
  });

  it("is no less than the present rate if that meets the target, even in overload", () => {
    const rushed = orders.map((order) => ({ ...order, time: order.time / 100 }));
    const { headroom, warnings } = capacity(model, {
      orders: rushed,
      target: 1e4,
      replications: 3,
    });
    expect([headroom, warnings]).toEqual([0, [expect.stringMatching(/the highest tried/)]]);
  });

  it("refuses orders with no rate, and a target that no rate meets", () => {
    expect(() => capacity(model, { orders: orders.slice(0, 1), target: 9 })).toThrow(
      /^orders all came at one moment/,
    );
    expect(() => capacity(model, { orders, target: 0.1, replications: 3 })).toThrow(
      /^target is 0.1, but even/,
    );
  });
});
