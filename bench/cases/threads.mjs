import assert from "node:assert/strict";
import { simulate, solve, sweep } from "sojourn/core";
import { createPool } from "sojourn/parallel";
import { useThreads } from "../../dist/parallel/internal.js";
import { listedWarehouse } from "../../test/support/warehouses.mjs";
import { duration, race, report } from "../measure.mjs";
import { warehouseModel } from "../models.mjs";

const [model, thirty] = [warehouseModel(), listedWarehouse(30, 5000)];
const pool = createPool({ threads: 2 });
const [loads, runs] = [
  { load: { from: 0.05, to: 0.95, points: 24 }, measure: "variance" },
  { batches: 16e6, replications: 8 },
];
const fortyFive = listedWarehouse(45, 5000);
/** As the command and the kernel do it. */
function unasked(threads) {
  useThreads(threads);
  const answer = solve(fortyFive).sojourn.quantile(0.95);
  useThreads(1);
  return answer;
}
const works = {
  "A percentile with no pool": [() => unasked(1), () => unasked(2)],
  "A sweep of variances": [() => sweep(thirty, loads), () => pool.sweep(thirty, loads)],
  "An inverted curve": [
    () => solve(thirty).sojourn.curve(),
    () => pool.curve(solve(thirty).sojourn),
  ],
  "Eight replications": [() => simulate(model, runs), () => pool.simulate(model, runs)],
};
for (const [work, [alone, spread]] of Object.entries(works)) {
  assert.equal(JSON.stringify(await spread()), JSON.stringify(alone()));
  const [one, two] = await race([alone, spread], { rounds: 7, warmups: 0 });
  report(`${work}, two threads against one`, one / two, {
    atLeast: 1.7,
    detail: `${duration(two)} against ${duration(one)}, identical`,
  });
}
await pool.close();
