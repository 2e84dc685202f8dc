import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as core from "sojourn/core";
import * as widgets from "sojourn/widgets";
import { expect, it } from "vitest";
import { scratchFolder, sojourn } from "../support/command";

const folder = scratchFolder();
const shown = (result) => widgets.toLatex(result);
/** One queue with no switch-over, so nearly empty that an order takes its own time. */
const lone = (service, timeUnit) => ({
  timeUnit,
  load: 1e-12,
  queues: [{ service, switchover: 0 }],
  batches: [{ probability: 1, counts: [1] }],
});
const model = { ...core.paperModel("b", 0.6), timeUnit: "minute" };

it.each([
  [607.54, "second", "10 min 8 s"],
  [59.96, "second", "1 min"],
  [119.7, "second", "2 min"],
  [3599.7, "second", "1 h"],
  [45.23, "second", "45.2 s"],
  [0.0123, "second", "12.3 ms"],
  [125.4, "minute", "2 h 5 min"],
  [1200.25, "hour", "1,200 h 15 min"],
  [0.25, "day", "6 h"],
  [3.254, "day", "3.25 d"],
])("reads %d %ss as %s", (time, unit, words) => {
  expect(shown(core.solve(lone(time, unit)))).toContain(`Mean completion time & ${words} \\\\`);
});

it("changes no number, and keeps the paper's symbols where there is no unit", () => {
  const [named, bare] = [model, core.paperModel("b", 0.6)].map((one) =>
    core.compare(one, { measure: { quantile: 0.95 } }),
  );
  expect(named.results.map(({ value }) => value)).toEqual(bare.results.map(({ value }) => value));
  expect(shown(bare)).toContain("95th percentile of T");
  expect(shown(named)).toContain("95th percentile of completion time");
  expect(widgets.toCSV(core.compare(model))).toMatch(/time \(min\),.*\r\nExhaustive,[56]\.?\d*,/);
  expect(() => core.solve({ ...model, timeUnit: "minutes" })).toThrow(/timeUnit.*"minute"/);
});

it("puts every result's times and rates into words", () => {
  const orders = [0, 5, 9].map((time) => ({ time, counts: [1, 0, 1] }));
  for (const result of [
    model,
    core.solve(model).queues,
    core.solve(model).sojourn,
    core.simulate(model),
    core.sweep(model),
    core.sweep((load) => core.withLoad(model, load), { over: [0.5] }),
    core.fewestServers(model, { target: 5 }),
    core.optimize(model),
    core.trace(model),
    core.replay(model, orders),
  ]) {
    expect(shown(result)).toMatch(/\d min/);
  }
  expect(shown(core.capacity(model, { target: 6 }))).toMatch(/at most 6 min[^]*36 orders an hour/);
  expect(shown(core.sweep(model, { measure: ({ load }) => load }))).not.toMatch(/\d (min|s)\b/);
});

it("labels a figure's times in words, and keeps its numbers in the model's unit", () => {
  const curves = core.sweep(model, { arrivalRate: [0.3, 0.6] });
  const { data, layout } = widgets.plotSweep(curves);
  expect(data[0]).toMatchObject({
    y: curves.series[0].values,
    customdata: [expect.any(String), "6 min"],
  });
  expect(layout.yaxis.ticktext[layout.yaxis.tickvals.indexOf(6)]).toBe("6 min");
  expect(layout.xaxis.ticktext[layout.xaxis.tickvals.indexOf(0.5)]).toBe("30");
  expect(widgets.plotDistribution(core.solve(model)).layout.xaxis.ticktext).toContain("10 min");
});

it("gives the command's tables words, and its JSON plain numbers", async () => {
  const path = join(folder, "minutes.json");
  writeFileSync(path, core.formatModel(model));
  const solve = async (...flags) =>
    (await sojourn(["solve", path, "--cdf", "20", ...flags])).stdout;
  expect(await solve()).toMatch(/6 min\n[^]*36 orders an hour[^]*Share done within 20 min/);
  expect(JSON.parse(await solve("--json"))).toMatchObject({
    timeUnit: "minute",
    sojourn: { mean: expect.closeTo(6, 9) },
  });
});

it("names the unit of a fit whose rate is estimated, and replays in the model's own", async () => {
  const text = "Order,Aisle,At\n1,A,2026-03-02 08:00\n2,A,2026-03-02 08:01\n3,A,2026-03-02 09:00\n";
  const options = { order: "Order", queue: "Aisle", service: 90, switchover: 0 };
  const fit = await core.fitOrders(text, { ...options, time: "At" });
  expect(fit.model.timeUnit).toBe("second");
  expect((await core.fitOrders(text, { ...options, load: 0.5 })).model).not.toHaveProperty(
    "timeUnit",
  );
  const inMinutes = {
    ...lone(1.5, "minute"),
    queues: [{ name: "A", service: 1.5, switchover: 0 }],
  };
  expect(
    core
      .replay(inMinutes, fit)
      .orderTimes()
      .map((order) => order.sojourn),
  ).toEqual([1.5, 2, 1.5]);
});
