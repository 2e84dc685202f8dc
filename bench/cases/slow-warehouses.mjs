// Work on which the first release spends many minutes. It runs only when it is named.
import { listedWarehouse } from "../../test/support/warehouses.mjs";
import { percentileOf, QUIET, speedUp } from "../against-release.mjs";

// With some seeds the model is just past that release's limit.
const thirty = listedWarehouse(30, 5000, { seed: 1 });
await speedUp("95th percentile of T, 30 aisles", percentileOf(thirty), 100);

const twenty = listedWarehouse(20, 2000);
const curve = ({ solve }) => {
  const { cdf, error, converged } = solve(twenty).sojourn.curve(QUIET);
  return cdf.map((value, k) => ({ value, error: error[k], converged }));
};
await speedUp("A 200-point curve, 20 aisles", curve, 300);

const large = listedWarehouse(10, 3400, { lines: (random) => 1 + Math.floor(30 * random()) });
await speedUp(
  `95th percentile, 10 queues, ${large.batches.length.toLocaleString("en-US")} kinds of up to 30 lines`,
  percentileOf(large),
  50,
);
