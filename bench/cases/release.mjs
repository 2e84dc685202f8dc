// The other benchmarks' work, beside the latest release doing the same.
import { join } from "node:path";
import * as present from "sojourn/core";
import { require } from "../../scripts/build-tools.mjs";
import { agree, duration, race, report } from "../measure.mjs";
import { everyMean, range, sparseModel, streams, warehouseModel } from "../models.mjs";
import { RELEASE, releasedClone } from "../release.mjs";

const released = require(join(releasedClone(), "dist", "core"));
const { exponential, independentStreams, paperModel } = present;
const [warehouse, sixty] = [warehouseModel(), streams(60).model];
const [twenty, forty, hundred, thousand] = [20, 40, 100, 1000].map((n) => sparseModel(n, 5 * n));
const single = independentStreams({ rates: [0.8], service: exponential(1), switchover: 0 });
const grid = {
  x: { from: 0.01, to: 0.99 },
  y: { from: 0.03, to: 1.5 },
  measure: "variance",
  disciplines: ["exhaustive", "locally-gated"],
};
const pairs = (load, switchover) => present.pairsModel({ load, service: 1, switchover });
const lines = `Order,Aisle\n${range(2e5)
  .map((k) => `${k >> 1},A${(k * k) % 11}`)
  .join("\n")}`;
const reading = { order: "Order", queue: "Aisle", service: 10, switchover: 20, load: 0.8 };
const simulated = (model, batches) => (core) => core.simulate(model, { batches }).sojourn.mean;

// Each work gives a number, on which the two must agree to a tolerance, and a number of rounds.
const works = [
  ["Means of 40 queues", (core) => core.solve(forty).sojourn.mean, 1e-10, 201],
  ["Mean waits of 60 queues", (core) => core.solve(sixty).queues[9].wait.mean, 1e-10, 201],
  ["Means of 100 queues", (core) => core.solve(hundred).sojourn.mean, 1e-10, 101],
  [
    "The same at load 0.999",
    (core) => core.solve({ ...hundred, load: 0.999 }).sojourn.mean,
    1e-9,
    101,
  ],
  ["Every mean of 1,000 queues", (core) => everyMean(core, thousand), 1e-10, 7],
  [
    "The dense solve of 20 queues",
    (core) => core.solve(twenty, { method: "dense" }).sojourn.mean,
    1e-10,
    15,
  ],
  ["Figure 4b's grid", (core) => core.sweepGrid(pairs, grid).series[0].values[9][9], 1e-8, 7],
  ["Variance of the warehouse", (core) => core.solve(warehouse).sojourn.variance, 1e-8, 21],
  [
    "The same at load 0.999",
    (core) => core.solve({ ...warehouse, load: 0.999 }).sojourn.variance,
    1e-7,
    11,
  ],
  [
    "A 200-point curve of Model a",
    (core) => core.solve(paperModel("a")).sojourn.curve().cdf[30],
    1e-5,
    21,
  ],
  [
    "The warehouse's 95th percentile",
    (core) => core.solve(warehouse).sojourn.quantile(0.95),
    1e-4,
    5,
  ],
  [
    "Reading 200,000 order lines",
    async (core) => (await core.fitOrders(lines, reading)).orders,
    0,
    9,
  ],
  ["Simulating M/M/1", simulated(single, 5e5), 0, 61],
  ["Simulating Model a", simulated(paperModel("a"), 2e5), 0, 61],
  ["Simulating the warehouse", simulated(warehouse, 5e5), 0, 61],
  [
    "Simulating it gated, at load 0.2",
    simulated({ ...warehouse, load: 0.2, discipline: "locally-gated" }, 3e5),
    0,
    61,
  ],
  [
    "Simulating it with three pickers and carts",
    simulated({ ...warehouse, load: 0.5, servers: 3, dispatch: "least-work", cart: 40 }, 3e5),
    0,
    61,
  ],
];
for (const [name, work, tolerance, rounds] of works) {
  if (!name.startsWith(process.env.SOJOURN_BENCH_ONLY ?? "")) continue;
  agree(await work(present), await work(released), tolerance);
  const sides = [present, released].map((core) => () => work(core));
  const [now, then] = await race(sides, { rounds, warmups: Math.ceil(rounds / 5) });
  const detail = `${duration(now)} against ${duration(then)}`;
  report(`${name}, against ${RELEASE}`, now / then, {
    atMost: name.startsWith("Simulating") ? 1.15 : 1.2,
    detail,
  });
}
