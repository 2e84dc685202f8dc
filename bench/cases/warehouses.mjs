// Exact answers at the size of a real warehouse, on one thread.
import { simulate, solve } from "sojourn/core";
import { listedWarehouse, spreadWarehouse } from "../../test/support/warehouses.mjs";
import { agree, duration, race, report } from "../measure.mjs";

const thirty = listedWarehouse(30, 5000);
const percentileOf =
  (model, of = "sojourn") =>
  () => [solve(model)[of].estimate("quantile", 0.95, { onProgress() {} })];

for (const [name, model, of] of [
  ["T, 30 aisles", thirty, "sojourn"],
  ["delivery, 100 aisles", listedWarehouse(100, 20_000), "delivery"],
]) {
  let exact, run;
  const sides = [
    () => ([exact] = percentileOf(model, of)()),
    () => (run = simulate(model, { precision: 0.005, measure: { quantile: 0.95 }, of })),
  ];
  const [ours, simulated] = await race(sides, { rounds: 3, warmups: 0 });
  agree(exact.value, run[of].quantile(0.95), 0.01);
  report(`95th percentile of ${name}, against simulating it to ±0.5%`, simulated / ours, {
    atLeast: 1,
    detail: `${duration(ours)} against ${duration(simulated)}`,
  });
}

const sides = [spreadWarehouse(30), thirty].map((model) => percentileOf(model));
agree(sides[0]()[0].value, sides[1]()[0].value, 0.03);
const [spread, listed] = await race(sides, { rounds: 5, warmups: 0 });
report("95th percentile of T, 30 aisles, spread against listed", listed / spread, {
  atLeast: 5,
  detail: `${duration(spread)} against ${duration(listed)}`,
});
