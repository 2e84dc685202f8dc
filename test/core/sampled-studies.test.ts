import {
  capacity,
  compare,
  exponential,
  fewestServers,
  paperModel,
  readOrderLog,
  replay,
  simulate,
  solve,
  sweep,
} from "sojourn/core";
import { createPool } from "sojourn/parallel";
import { describe, expect, it } from "vitest";
import { singleQueue } from "../support/models";
import { expectClose, expectInside, range } from "../support/numbers";
import { daysOfOrders, fileOf, READING, TWO_AISLES } from "../support/timed-orders";
import { SLOW } from "../support/slow";

const model = paperModel("b", 0.4);
const limited = (limit) => ({ ...model, discipline: "k-limited", limit });
const SHORT = { batches: 30_000 };

describe("compare", () => {
  it("sets k-limited service beside the exact three", () => {
    const { results, tooClose } = compare(limited(2));
    expect(results.slice(0, 3).map(({ value }) => value)).toEqual(
      compare(model).results.map(({ value }) => value),
    );
    const { discipline, basis, interval, solution, simulation, value } = results[3];
    expect([discipline, basis, tooClose]).toEqual(["k-limited", "simulated", false]);
    expectInside(simulate(limited(2), { batches: 1e6 }).sojourn.mean, interval, 2);
    expect([solution.sojourn.mean, solution.sojourn.cdf([9]), solution.model]).toEqual([
      value,
      [simulation.sojourn.cdf(9)],
      limited(2),
    ]);
    expect(() => solution.sojourn.moment(3)).toThrow(/known only for an exact solution/);
  });

  it("says when it is too close to call", () => {
    const { tooClose, results, warnings } = compare(limited(1000));
    expect(tooClose).toBe(true);
    expect(results.filter((one) => one.tooClose)).toHaveLength(1);
    expect(warnings).toEqual([
      expect.stringMatching(/^Between exhaustive and k-limited service it is too close to call/),
    ]);
  });

  it("gives every discipline the same batches and the same work", () => {
    // With one queue and no switch-over, all three are the same system.
    const { results, tooClose } = compare({ ...singleQueue(exponential(1), 0.6), cart: 5 }, SHORT);
    for (const { value } of results) expectClose(value, results[0].value, 1e-9);
    expect(tooClose).toBe(true);
  });

  it.each([["variance"], [{ quantile: 0.9 }], [({ queues }) => queues[2].wait.mean]])(
    "judges simulations by %o",
    (measure) => {
      const exact = compare(model, { measure }).results;
      compare({ ...model, cart: 1e6 }, { measure }).results.forEach(({ interval }, k) => {
        expectInside(exact[k].value, interval, 2);
        expect(interval.high / interval.low).toBeLessThan(2);
      });
    },
  );
});

describe("sweep", () => {
  it("has intervals for what it simulates, and marks where that is unstable", () => {
    const { series, warnings, best } = sweep(limited(1), { load: [0.2, 0.4, 0.95], ...SHORT });
    expect(series.map(({ intervals }) => intervals?.length)).toEqual([
      undefined,
      undefined,
      undefined,
      3,
    ]);
    expect([series[3].values[2], series[3].intervals[2], best[2]]).toEqual([
      Infinity,
      null,
      "exhaustive",
    ]);
    expect(warnings).toEqual([expect.stringMatching(/^k-limited service is unstable at 0.95/)]);
  });

  it("leaves out the carts that are too small, and is the same on threads", async () => {
    const build = (cart) => ({ ...TWO_AISLES, load: 0.7, cart });
    const options = { over: [1, 3, 10], of: "delivery", ...SHORT };
    const result = sweep(build, options);
    expect(result.axis.values).toEqual([3, 10]);
    expect(result.warnings[0]).toMatch(/^Every discipline is unstable at 1, .* cart is 1/);
    expect(result.tooClose).toHaveLength(2);
    const pool = createPool({ threads: 2 });
    expect(await pool.sweep(build, options)).toEqual(result);
    await pool.close();
    expect(() => sweep(build, { over: [1] })).toThrow(/^cart is 1/);
  });
});

describe("capacity", () => {
  it.each(["mean", { quantile: 0.9 }])("brackets the exact rate for the %j", (measure) => {
    const options = { target: 25, measure, of: "delivery" };
    const [exact, found] = [{}, { cart: 1e6 }].map((keys) =>
      capacity({ ...model, servers: 2, ...keys }, options),
    );
    expectInside(exact.arrivalRate, found.arrivalRateInterval, 1.5);
    expect(found.arrivalRateInterval.high / found.arrivalRateInterval.low).toBeLessThan(1.08);
    expectClose(exact.arrivalRate, 2 * capacity(model, options).arrivalRate, 1e-12);
  });

  it(
    "stays below a visit limit's own capacity, and knows when the present rate is too close to call",
    SLOW,
    () => {
      const present = simulate(limited(1), { batches: 1e6 }).sojourn.mean;
      expect(capacity(limited(1), { target: present }).tooClose).toBe(true);
      const { load, tooClose } = capacity(limited(1), { target: 5 * present, ...SHORT });
      expect([load > 0.4, tooClose]).toEqual([true, false]);
      expect(simulate({ ...limited(1), load }).load).toBe(load);
      expect(() => capacity(limited(1), { target: 0.1, ...SHORT })).toThrow(
        /even a nearly empty system/,
      );
    },
  );
});

describe("fewestServers", () => {
  const busy = { ...singleQueue(exponential(1), undefined), arrivalRate: 7.5 };

  it("is exact for random dispatch, from a model that is overloaded", () => {
    // M/M/1 gives 1/(1 − 7.5/c), which is at most 1.9 from c = 16.
    const found = fewestServers(busy, { target: 1.9 });
    expect(found).toMatchObject({ servers: 16, basis: "exact", tooClose: false });
    expect(found.trials.find(({ servers }) => servers === 15)).toMatchObject({
      value: expect.closeTo(2, 9),
      verdict: "missed",
    });
    expect(solve(found.model).sojourn.mean).toBe(found.value);
    expect(fewestServers(busy, { target: 100 }).trials).toMatchObject([
      { servers: 7, verdict: "unstable" },
      { servers: 8 },
    ]);
    expect(() => fewestServers(busy, { target: 0.9 })).toThrow(/^target is 0.9, but even with/);
  });

  it("finds Erlang's answer for least-work dispatch, and says when one fewer might do", () => {
    // M/M/9 and M/M/10 give 1.3394 and 1.1226.
    const pooled = { ...busy, dispatch: "least-work" };
    expect(fewestServers(pooled, { target: 1.2 })).toMatchObject({
      servers: 10,
      basis: "simulated",
      tooClose: false,
    });
    expect(fewestServers(pooled, { target: 1.3394 })).toMatchObject({
      servers: 10,
      tooClose: true,
    });
  });
});

describe("on a replay", async () => {
  const peak = daysOfOrders(range(3), (hour) => (hour === 12 ? 500 : 60));
  const orders = await readOrderLog(fileOf(peak), READING);
  const withService = (service) => ({
    ...TWO_AISLES,
    dispatch: "least-work",
    queues: TWO_AISLES.queues.map(({ name }) => ({ name, service, switchover: 5 })),
  });

  it("compares constant times for certain, and random ones with intervals", () => {
    const constant = compare(withService(10), { orders, of: "delivery" });
    for (const { discipline, value, interval } of constant.results) {
      expect([value, interval]).toEqual([
        replay({ ...withService(10), discipline }, orders).delivery.mean,
        undefined,
      ]);
    }
    const { results } = compare(withService(exponential(10)), {
      orders,
      replications: 10,
      seed: 4,
    });
    const alone = replay(withService(exponential(10)), orders, { replications: 10, seed: 4 });
    expect(results[0]).toMatchObject({ basis: "replayed", interval: alone.sojourn.meanInterval });
  });

  it("needs more servers for a peak than for its average", () => {
    const promise = { target: 120, measure: { quantile: 0.95 }, of: "delivery" };
    const found = fewestServers(withService(10), { ...promise, orders });
    const [fewer, enough] = [found.servers - 1, found.servers].map((servers) =>
      replay({ ...found.model, servers }, orders),
    );
    expect([fewer, enough].map(({ delivery }) => delivery.quantile(0.95) <= 120)).toEqual([
      false,
      true,
    ]);
    expect(fewestServers(enough.steadyState.model, promise).servers).toBeLessThan(found.servers);
  });

  it("refuses options that mean nothing there", () => {
    expect(() => compare(TWO_AISLES, { orders, batches: 1000 })).toThrow(
      /^batches is 1000, but a replay/,
    );
    expect(() => compare(TWO_AISLES, { replications: 5 })).toThrow(/no orders to replay/);
  });
});
