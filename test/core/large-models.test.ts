// The quick routes that large models take, each against a slow one that shares little with it.
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import fc from "fast-check";
import { exponential, simulate, solve } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { compile, finish, FourierSums, roughnessOf, Transform } from "../../dist/core/internal.js";
import { run, scratchFolder } from "../support/command";
import { FAMILIES, forAll } from "../support/models";
import { expectClose, expectInside, range } from "../support/numbers";
import { priorityModels, routedModels } from "../support/routes";
import { listedWarehouse, spreadWarehouse } from "../support/warehouses.mjs";
import { SLOW } from "../support/slow";

const folder = scratchFolder();

/** Tails and densities by Fourier sums alone, of about `terms` terms or more. */
function longSums(model, kind, times, terms) {
  const [compiled, { mean }] = [compile(model), solve(model)[kind]];
  const { ripples } = roughnessOf(compiled.system, { kind });
  const fine = times.map((time) => ({ spacing: (4.5 * time) / terms, until: time, steps: false }));
  const sums = new FourierSums({
    mean,
    typical: mean,
    chanceOfZero: 0,
    noise: 1e-12,
    roughness: { horizon: Infinity, ripples: [...ripples, ...fine] },
    transform: new Transform(compiled, { kind }),
  });
  return finish(sums.points(times, { tolerance: 1.2e-7, maxTerms: 4 * terms, density: false }));
}

/** Gives how many of the values were both converged and checked closely. */
function expectBoundedBySums(model, kind, shares, terms, options) {
  const time = solve(model)[kind];
  const times = shares.map((share) => share * time.mean);
  const [curve, sums] = [time.curve({ times, ...options }), longSums(model, kind, times, terms)];
  sums.forEach(({ tail, density }, k) => {
    const at = `at ${shares[k]} means`;
    expect(Math.abs(curve.tail[k] - tail.value), `tail ${at}`).toBeLessThanOrEqual(
      curve.error[k] + tail.error,
    );
    expect(Math.abs(curve.density[k] - density.value), `density ${at}`).toBeLessThanOrEqual(
      curve.densityError[k] + density.error,
    );
  });
  return sums.filter(({ tail }, k) => curve.error[k] <= 1e-6 && tail.error <= 1e-6).length;
}

describe("a stated error bounds the true one", SLOW, () => {
  const small = listedWarehouse(7, 300);
  const withTimes = (times) => listedWarehouse(7, 300, times);
  const unequal = small.queues.map((_, i) => ({
    service: exponential(3 + 2 * i),
    switchover: 7 + 3.3 * i,
  }));
  it.each([
    ["at light load", { ...small, load: 0.1 }],
    ["at heavy load", { ...small, load: 0.95 }],
    ["with unequal times", { ...small, queues: unequal }],
    ["under global gating", { ...spreadWarehouse(25), discipline: "globally-gated" }],
    ["with no switch-over", withTimes({ switchover: 0 })],
    ["with switch-overs far too short to matter", withTimes({ switchover: 1e-9 })],
    ["with constant picks", { ...withTimes({ service: 10, switchover: 60 }), load: 0.9 }],
    ["with uniform picks", withTimes({ service: { type: "uniform", min: 5, max: 15 } })],
    ["with picks of high variance", withTimes({ service: { mean: 10, secondMoment: 600 } })],
    ["with large batches", withTimes({ lines: (random) => 20 + Math.floor(20 * random()) })],
    ["with a rare huge batch", withTimes({ lines: (random) => (random() < 0.005 ? 500 : 2) })],
  ])("%s", (_, model) => {
    for (const kind of ["sojourn", "delivery"]) {
      expect(
        expectBoundedBySums(model, kind, [0.3, 0.6, 1.2, 1.6, 2.5, 3.3], 100),
        kind,
      ).toBeGreaterThan(1);
    }
  });

  it("on random routes with constant switch-overs, among their kinks", async () => {
    let checked = 0;
    await forAll(
      fc.tuple(routedModels({ most: 3 }), fc.constantFrom("sojourn", "delivery")),
      15,
      ([model, kind]) => {
        const route = model.route.map((stop, v) => ({ ...stop, switchover: 0.4 + 0.7 * v }));
        checked += expectBoundedBySums(
          { ...model, route },
          kind,
          [0.07, 0.13, 0.31, 0.4, 0.8],
          300,
        );
      },
    );
    expect(checked).toBeGreaterThan(35);
  });

  it("where a size law and a constant service make a comb of steps", () => {
    const model = {
      load: 0.02,
      discipline: "globally-gated",
      queues: [{ service: 0.793, switchover: 1.789 }],
      batches: [{ probability: 1, size: { type: "shifted-poisson", mean: 30 } }],
    };
    for (const maxTerms of [40, 100]) {
      expectBoundedBySums(model, "sojourn", [0.9, 1.12], 1500, { maxTerms });
    }
  });

  it("where a batch's parts ripple more than the whole, and the sum is short", () => {
    const model = {
      load: 0.8,
      discipline: "locally-gated",
      queues: [
        { service: 1.031, switchover: 2.5 },
        { service: 0.7024, switchover: 1.9 },
      ],
      batches: [{ probability: 1, counts: [400, 600] }],
    };
    for (const maxTerms of [100, 300]) {
      expectBoundedBySums(model, "sojourn", [4.01, 6.48], 1500, { maxTerms });
    }
  });
});

it.each([0.2, 0.8])(
  "converges at every point of a 12-aisle warehouse's curves, at load %d",
  (load) => {
    const { sojourn, delivery } = solve({ ...listedWarehouse(12, 2000), load });
    for (const time of [sojourn, delivery]) expect(time.curve().warnings).toEqual([]);
  },
);

it("puts a kink where a constant switch-over ends", () => {
  // One nearly empty queue with vacations of 1: the wait is uniform, and the service follows it.
  const model = {
    load: 1e-10,
    queues: [{ service: exponential(0.5), switchover: 1 }],
    batches: [{ probability: 1, counts: [1] }],
  };
  const integral = (t) => (t > 0 ? t - (1 - Math.exp(-2 * t)) / 2 : 0);
  for (const t of [0.01, 0.999, 1, 1.001, 1.4]) {
    const { value, error } = solve(model).sojourn.estimate("cdf", t);
    expect(Math.abs(value - (integral(t) - integral(t - 1))), `at ${t}`).toBeLessThanOrEqual(error);
    expect(error).toBeLessThan(1e-7);
  }
});

it("gives a time the same value whatever was asked before", () => {
  const model = listedWarehouse(10, 500);
  const used = solve(model).delivery;
  used.estimate("density", [3, 41, 900], { tolerance: 2e-7 });
  used.quantile(0.99999);
  expect(used.estimate("cdf", [700, 2000])).toEqual(
    solve(model).delivery.estimate("cdf", [700, 2000]),
  );
});

it.each([
  ["listed", listedWarehouse(20, 2000)],
  ["spread", spreadWarehouse(40)],
  ["listed, with constant picks", listedWarehouse(24, 300, { service: 10 })],
])(
  "finds the 95th percentiles of a warehouse within the simulator's intervals: %s",
  SLOW,
  (_, model) => {
    const [exact, simulated] = [solve(model), simulate(model, { batches: 1.5e6 })];
    for (const kind of ["sojourn", "delivery"]) {
      const { value, converged } = exact[kind].estimate("quantile", 0.95);
      expect(converged, kind).toBe(true);
      expectInside(value, simulated[kind].quantileInterval(0.95), 1.7, kind);
    }
  },
);

describe("second moments from the cumulants equal those from the whole product", () => {
  // A third moment has no way but the product, and leaves the second behind.
  function expectBothWays(model, tolerance) {
    const timesOf = ({ sojourn, delivery, cycle, queues }) =>
      [sojourn, delivery, cycle, queues[0].wait, queues[0].visit].filter(Boolean);
    const [quick, slow] = [timesOf(solve(model)), timesOf(solve(model))];
    quick.forEach((time, k) => {
      slow[k].moment(3);
      expectClose(time.moment(2), slow[k].moment(2), tolerance, time.name);
    });
  }
  it("on random routes", () =>
    forAll(routedModels({ families: Object.keys(FAMILIES) }), 60, (model) =>
      expectBothWays(model, 1e-10),
    ));
  it.each([0.01, 0.8, 0.9999])("in a warehouse at load %d", (load) =>
    expectBothWays({ ...listedWarehouse(9, 400), load }, 1e-8),
  );
});

it("gives the variance of a large warehouse within the simulator's interval", SLOW, () => {
  const model = listedWarehouse(50, 3000);
  const { varianceInterval } = simulate(model, { batches: 2e6 }).sojourn;
  expectInside(solve(model).sojourn.variance, varianceInterval, 2);
});

it("gives the same transforms where there is no WebAssembly", async () => {
  const models = [
    ...fc.sample(routedModels({ families: Object.keys(FAMILIES) }), { seed: 3, numRuns: 25 }),
    ...fc.sample(priorityModels({ families: Object.keys(FAMILIES) }), { seed: 3, numRuns: 25 }),
    listedWarehouse(9, 300),
    { ...spreadWarehouse(3), batches: range(2).map((k) => ({ probability: 0.5, size: 40 ** k })) },
  ];
  const valuesOf = (solve, models) =>
    models
      .map(solve)
      .flatMap(({ sojourn, delivery }) =>
        [sojourn, delivery].flatMap((time) =>
          [0.01, 3, 200].flatMap((im) =>
            Object.values(time.transform({ re: 0.1 / time.mean, im: im / time.mean })),
          ),
        ),
      );
  const script = join(folder, "plain.js");
  writeFileSync(
    script,
    `delete globalThis.WebAssembly;
     const { solve } = require(${JSON.stringify(resolve("dist/core"))});
     console.log(JSON.stringify((${valuesOf})((model) => solve(model), ${JSON.stringify(models)})));`,
  );
  const plain = JSON.parse((await run(process.execPath, [script])).stdout);
  const vector = valuesOf((model) => solve(model), models);
  const gaps = vector.map((value, k) => Math.abs(value - plain[k]));
  expect(Math.max(...gaps)).toBeLessThan(1e-12);
  // Rounding differs, which shows that two different codes ran.
  expect(Math.max(...gaps)).toBeGreaterThan(0);
});
