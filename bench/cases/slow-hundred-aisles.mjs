// The largest case, in a process of its own for the sake of its memory. It runs only when it is named.
import assert from "node:assert/strict";
import { simulate, solve } from "sojourn/core";
import { listedWarehouse } from "../../test/support/warehouses.mjs";
import { agree, duration, peakMegabytes, report, timed } from "../measure.mjs";

const model = listedWarehouse(100, 20_000);
const { result, ms } = await timed(() =>
  solve(model).sojourn.estimate("quantile", 0.95, { onProgress() {} }),
);
assert.ok(result.converged);
agree(result.value, simulate(model, { batches: 1e7 }).sojourn.quantile(0.95), 0.01);
report("Peak memory for the 95th percentile of T, 100 aisles", peakMegabytes(), {
  unit: " MB",
  atMost: 1000,
  detail: `in ${duration(ms)}`,
});
