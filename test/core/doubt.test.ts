// A verdict is no surer than the numbers that it rests on.
import { readFileSync } from "node:fs";
import {
  capacity,
  compare,
  exponential,
  fewestServers,
  fitOrders,
  simulate,
  solve,
  sweep,
} from "sojourn/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import { latticeCase } from "../support/lattices.mjs";
import { singleQueue } from "../support/models";
import { range } from "../support/numbers";
import { SLOW } from "../support/slow";

afterEach(() => vi.restoreAllMocks());

function warningsOf(action) {
  const heard = vi.spyOn(console, "warn").mockImplementation(() => {});
  heard.mockClear();
  action();
  return heard.mock.calls.flat();
}

const pair = (switchover, keys) => ({
  queues: [
    { service: exponential(1), switchover },
    { service: 2, switchover: 1 },
  ],
  batches: [{ probability: 1, counts: [1, 1] }],
  ...keys,
});

describe("the fewest servers", () => {
  it("are the fewest in a replay, where more can do worse", async () => {
    const reading = { order: "Order", queue: "Aisle", time: "Placed", timeUnit: "minute" };
    const text = readFileSync("notebooks/data/generated-orders.csv");
    const fit = await fitOrders(text, { ...reading, service: 1.5, switchover: 0.5 });
    const promise = { target: 9.8, measure: { quantile: 0.95 }, of: "delivery" };
    const { servers, trials } = fewestServers(
      { ...fit.model, dispatch: "in-turn" },
      { orders: fit, ...promise },
    );
    expect([servers, trials.slice(0, 9).map((trial) => trial.servers)]).toEqual([
      9,
      range(9).map((k) => k + 1),
    ]);
  });

  it("do not rest on a run that is too short", () => {
    const model = pair(exponential(1), { arrivalRate: 0.3333, cart: 1e6 });
    const { servers, tooClose, trials } = fewestServers(model, { target: 1e4, batches: 1e5 });
    expect([servers, tooClose, trials[0].verdict]).toEqual([2, true, "too close to call"]);
  });

  it("are found where one server is too nearly saturated for a percentile", () => {
    const model = pair(exponential(1), { arrivalRate: 0.99996 / 3 });
    expect(fewestServers(model, { target: 50, measure: { quantile: 0.9 } }).servers).toBe(2);
  });

  it("name the traffic, and not the target, where no number is stable", () => {
    expect(() => fewestServers(pair(1, { arrivalRate: 400 }), { target: 50 })).toThrow(
      /^arrivalRate is 400, which overloads even 1,000 servers/,
    );
  });
});

it("advises more servers for a small cart only if they would share the traffic", () => {
  expect(() => simulate(pair(9, { load: 0.5, cart: 1 }))).toThrow(/or more, or a load below/);
  expect(() => simulate(pair(9, { arrivalRate: 0.2, cart: 1 }))).toThrow(/more servers/);
});

describe("a rare long time", () => {
  const rare = { type: "hyperexponential", probabilities: [0.99999, 0.00001], means: [1, 1000] };

  it.each([
    ["switch-over", pair(rare, { load: 0.5 })],
    ["gap", pair(1, { load: 0.5, arrivals: { type: "renewal", gap: rare } })],
  ])("flags the intervals as a %s", (_, model) => {
    for (const seed of range(8)) {
      expect(simulate(model, { seed }).sojourn.meanInterval.warning).toMatch(/run is short/);
    }
  });

  it("leaves a winner and a capacity too close to call", () => {
    const model = pair(rare, { load: 0.5, cart: 1e6 });
    expect(compare(model, { batches: 20_000 }).tooClose).toBe(true);
    expect(capacity(model, { target: 30, batches: 20_000 }).tooClose).toBe(true);
  });
});

describe("a value smaller than its error", () => {
  // With a lognormal time there is no tilt, so a far tail has only absolute precision.
  const model = pair({ type: "lognormal", mean: 0.1, secondMoment: 0.011 }, { load: 0.5 });
  const measure = ({ sojourn }) => sojourn.tail(900);

  it("is warned of", () => {
    const { sojourn, queues } = solve(model);
    expect(warningsOf(() => [sojourn.tail(20), queues[0].length.probability(2)])).toEqual([]);
    expect(warningsOf(() => [sojourn.tail(900), queues[0].length.probability(900)])).toEqual(
      range(2).map(() => expect.stringMatching(/\(900\) .* known only to be below/)),
    );
  });

  it("names no winner", () => {
    expect(compare(model, { measure }).tooClose).toBe(true);
    expect(sweep(model, { measure, load: [0.5] }).tooClose).toEqual([true]);
  });

  it("is not passed off as an exact zero", () => {
    const { sojourn } = solve({
      ...pair(1, { load: 0.5 }),
      batches: [{ probability: 1, counts: [0, 1] }],
    });
    const { value, error, converged } = sojourn.estimate("quantile", 1e-20);
    expect([converged, value + error >= 2]).toEqual([false, true]);
    expect(() => solve(model).sojourn.quantile(1 - 1e-15)).toThrow("quantile(0.999999999999999)");
    expect(warningsOf(() => solve(pair(1, { load: 1e-15 })).cycle.variance)[0]).toMatch(
      /lost in rounding/,
    );
  });
});

describe("an error estimate holds on a lattice", () => {
  it.each([
    [200, 322.036, 0.47183],
    [40, 59.756, 0.99997886],
  ])("for a binomial sum of %d services", (count, time, tail) => {
    const model = singleQueue({ type: "empirical", values: [1.43, 1.79] }, 1e-12);
    const { value, error } = solve({
      ...model,
      batches: [{ probability: 1, counts: [count] }],
    }).sojourn.estimate("tail", time);
    expect(Math.abs(value - tail)).toBeLessThan(error + 10 ** (2 - String(tail).length) / 2);
  });

  function expectHeld(seed) {
    const { model, tail, times } = latticeCase(seed);
    solve(model)
      .sojourn.estimate("tail", times)
      .forEach(({ value, error }, k) => {
        // The load of 1e-12 moves the true tail by less than 1e-10.
        expect(Math.abs(value - tail(times[k])), `seed ${seed} at ${times[k]}`).toBeLessThanOrEqual(
          error + 1e-10,
        );
      });
  }

  it("for a few seeded models", () => [12, 143, 283, 290, 298, 1, 2, 3].forEach(expectHeld));
  it("for 300 seeded models", SLOW, () => range(300).forEach(expectHeld));
});
