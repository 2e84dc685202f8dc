import { compare, paperModel, readOrderLog, replay, simulate, solve, sweep } from "sojourn/core";
import { plotDistribution, plotReplay, plotSweep } from "sojourn/widgets";
import { expect, it } from "vitest";
import { daysOfOrders, fileOf, READING, TWO_AISLES } from "../support/timed-orders";

const model = paperModel("b", 0.5);
const named = (figure, name) => figure.data.find((trace) => trace.name === name);

it("draws a tail's intervals on their own sides, and leaves out those with a warning", () => {
  const run = simulate(model, { batches: 20_000 });
  const figure = plotDistribution(solve(model), { show: "tail", simulations: [run] });
  const { x, y, error_y: bars } = named(figure, "Simulated");
  expect(x.length).toBeGreaterThan(4);
  expect(x.length).toBeLessThan(12);
  x.forEach((time, k) => {
    const { low, high, warning } = run.sojourn.cdfInterval(time);
    expect([y[k] + bars.array[k], y[k] - bars.arrayminus[k], warning]).toEqual([
      expect.closeTo(1 - low, 12),
      expect.closeTo(1 - high, 12),
      undefined,
    ]);
  });
  const short = simulate(model, { batches: 200 });
  expect(named(plotDistribution(solve(model), { simulations: [short] }), "Simulated").x).toEqual(
    [],
  );
});

it("draws simulated disciplines beside exact ones, or alone", () => {
  const limited = { ...model, discipline: "k-limited", limit: 2 };
  expect(named(plotDistribution(compare(limited)), "k-limited").x.length).toBeGreaterThan(4);
  expect(plotDistribution(compare({ ...model, cart: 20 })).data).toHaveLength(3);
  expect(() => plotDistribution(simulate(limited), { show: "density" })).toThrow(
    /only an exact solution/,
  );
  const result = sweep(limited, { load: [0.3, 0.99], batches: 20_000 });
  const { y, error_y: bars } = named(plotSweep(result), "k-limited");
  expect([y[1], bars.array[1]]).toEqual([null, "none"]);
  expect(y[0] + bars.array[0]).toBeCloseTo(result.series[3].intervals[0].high, 12);
});

it("draws a replay by hour, by day and over time", async () => {
  const orders = daysOfOrders([0, 1, 2], (hour, day) => (day === 1 ? 1300 : 200));
  const result = replay(TWO_AISLES, await readOrderLog(fileOf(orders), READING), {
    of: "delivery",
  });
  const [hour, day, backlog] = ["hour", "day", "backlog"].map((show) =>
    plotReplay(result, { show }),
  );
  expect(named(hour, "Replayed").y).toEqual(result.hours.map(({ delivery }) => delivery.mean));
  expect(named(hour, "Steady state").y[0]).toBe(result.steadyState.delivery.mean);
  expect(named(day, "Never catches up").x).toEqual(["2026-03-03"]);
  expect(named(backlog, "Backlog").y).toEqual(result.backlog.orders);
  const listed = replay(TWO_AISLES, [{ time: 0, counts: [1, 1] }]);
  expect(plotReplay(listed).data[0].name).toBe("Backlog");
  expect(() => plotReplay(listed, { show: "day" })).toThrow(/no calendar/);
});
