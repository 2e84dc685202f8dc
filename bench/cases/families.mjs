// Percentiles of T for each family of pick times, and with a huge order, on one thread.
import { simulate, solve } from "sojourn/core";
import { listedWarehouse, PICK_TIMES, withHugeOrder } from "../../test/support/warehouses.mjs";
import { agree, duration, race, report } from "../measure.mjs";

const PERCENTILES = [5, 25, 50, 75, 95, 99];
const quiet = { onProgress() {} };
const exactly = (model, percent, tolerance) => () =>
  solve(model).sojourn.estimate("quantile", percent / 100, { ...quiet, tolerance });

/** The trial whose first time is largest against its second. */
const worstOf = (trials) =>
  trials.reduce((a, b) => (b.times[0] / b.times[1] > a.times[0] / a.times[1] ? b : a));

function reportWorst(work, trials, atMost) {
  const { percent, times } = worstOf(trials);
  const detail = `${duration(times[0])} against ${duration(times[1])}, at the ${percent}th`;
  report(work, times[0] / times[1], { atMost, detail });
}

const exponential = listedWarehouse(30, 5000);
exactly(exponential, 50)();
for (const [family, service] of Object.entries(PICK_TIMES)) {
  const model = listedWarehouse(30, 5000, { service });
  const loose = [];
  const tight = [];
  for (const percent of PERCENTILES) {
    const measure = { quantile: percent / 100 };
    let exact, run;
    const [rough, simulated, fine, usual] = await race(
      [
        () => (exact = exactly(model, percent, 1e-4)()),
        () => (run = simulate(model, { precision: 0.005, measure, ...quiet })),
        ...(family === "exponential"
          ? []
          : [model, exponential].map((one) => exactly(one, percent))),
      ],
      { rounds: 1, warmups: 0 },
    );
    agree(exact.value, run.sojourn.quantile(measure.quantile), 0.015);
    loose.push({ percent, times: [rough, simulated] });
    if (fine) tight.push({ percent, times: [fine, usual] });
  }
  reportWorst(`At 1e-4 against simulating: ${family}`, loose, 1);
  if (tight.length > 0) reportWorst(`At 1e-6 against exponential: ${family}`, tight, 4);
}

for (const aisles of [10, 30]) {
  const model = listedWarehouse(aisles, 5000);
  for (const lines of [1e4, 1e5]) {
    for (const percent of [50, 95, 99]) {
      const sides = [withHugeOrder(model, lines), model].map((one) => exactly(one, percent));
      const times = await race(sides, { rounds: aisles > 10 ? 1 : 3, warmups: 0 });
      const work = `An order of ${lines.toLocaleString("en-US")} lines, ${aisles} aisles`;
      reportWorst(work, [{ percent, times }], 2);
    }
  }
}
