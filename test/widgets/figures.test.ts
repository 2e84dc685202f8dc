import {
  compare,
  paperModel,
  sensitivity,
  simulate,
  solve,
  sweep,
  sweepGrid,
  trace,
  withLoad,
} from "sojourn/core";
import {
  Figure,
  plotDistribution,
  plotGrid,
  plotQueues,
  plotRing,
  plotSensitivity,
  plotSeries,
  plotSweep,
  plotTrace,
} from "sojourn/widgets";
import { expect, it } from "vitest";
import { singleQueue } from "../support/models";

const model = paperModel("c", 0.6);

it("gives a discipline one colour in every figure, and labels both axes", () => {
  const figures = [
    plotSweep(sweep(model)),
    plotDistribution(compare(model)),
    plotQueues(solve(model)),
    plotGrid(sweepGrid((x) => withLoad(model, x), { x: [0.2, 0.8], y: [1, 2] })),
  ];
  const colours = figures
    .map(({ data }) => data.find(({ name }) => name?.startsWith("Exhaustive")))
    .map(({ line, marker }) => (line ?? marker).color);
  expect(new Set(colours)).toEqual(new Set(["#0072b2"]));
  for (const { layout } of figures) {
    expect([layout.xaxis.title.text, layout.yaxis.title.text]).toEqual([
      expect.stringMatching(/./),
      expect.stringMatching(/./),
    ]);
  }
});

it("draws each discipline relative to the best", () => {
  const { data } = plotSweep(sweep(model, { load: [0.6] }), { relative: true });
  expect(data.map(({ y }) => y[0])).toEqual(
    compare(model).results.map(({ excess }) => expect.closeTo(100 * excess, 9)),
  );
});

it("says on the figure what it assumes, and where it is less exact", () => {
  expect(plotDistribution(solve(model)).layout.title.text).toMatch(/Assumes gamma/);
  expect(plotDistribution(solve(singleQueue(1, 0.5))).layout.title.text).toMatch(
    /is known only to/,
  );
});

it("keeps users' text from being read as markup", () => {
  const name = '<a href="x">$a$ %{y}';
  const named = { ...model, queues: model.queues.with(0, { ...model.queues[0], name }) };
  const options = { title: name };
  const figures = [
    plotQueues(solve(named), options),
    plotRing(named),
    plotTrace(trace(named)),
    plotSensitivity(sensitivity(named)),
    plotDistribution(solve(named).queues[0].wait),
    plotSeries([{ name, x: [1], y: [1] }], { xLabel: name }),
  ];
  for (const figure of figures) {
    expect(JSON.stringify(figure)).toContain("&#60;a href");
    expect(JSON.stringify(figure)).not.toMatch(/<a href|\$a\$| %\{y\}/);
  }
});

it("copies on change, and takes typed arrays", () => {
  const first = new Figure({
    data: [{ x: Float64Array.of(1, 2) }],
    layout: { xaxis: { type: "log" } },
  });
  const second = first
    .withLayout({ xaxis: { range: [0, 1] } })
    .withSeries({ name: "Double", x: [1, 2], y: (x) => 2 * x });
  expect(second).toMatchObject({
    data: [{ x: [1, 2] }, { y: [2, 4] }],
    layout: { xaxis: { type: "log", range: [0, 1] } },
  });
  expect([first.data.length, first.layout.xaxis]).toEqual([1, { type: "log" }]);
});

it("draws a route's stops, its switch-overs and its deliveries", () => {
  const routed = { ...model, route: ["Q1", "Q3", "Q1", { queue: "Q2", lead: 1, dropOff: true }] };
  const ring = plotRing(routed);
  expect(ring.layout.annotations.slice(0, 4).map(({ text }) => text)).toEqual([
    "Q1",
    "Q3",
    "Q1",
    "Q2",
  ]);
  expect(ring.data.flatMap(({ name }) => name ?? [])).toEqual([
    "Exhaustive",
    "Gated with a lead",
    "Drop-off",
  ]);
  const named = (name) => plotTrace(trace(routed)).data.find((one) => one.name === name);
  expect(named("Switch-over").y.join()).toContain("0,2,,2,0,,0,1,,1,0,");
  expect(named("Its delivery").y).toEqual([0]);
});

it("names the time or the measure that it draws", () => {
  const of = "delivery";
  const titles = [
    plotSweep(sweep(model, { of })).layout.yaxis,
    plotSweep(sweep(model, { measure: ({ cycle }) => cycle.mean, label: "<b>C</b>" })).layout.yaxis,
    plotDistribution(compare(model, { of })).layout.xaxis,
    plotSensitivity(sensitivity(model, { of })).layout.xaxis,
  ].map(({ title }) => title.text);
  expect(titles).toEqual([
    "Mean delivery time",
    "&#60;b&#62;C&#60;/b&#62;",
    "Delivery time t",
    expect.stringContaining("E[D]"),
  ]);
});

it("lays simulated deliveries over exact ones", () => {
  const { delivery } = solve(model);
  const { data } = plotDistribution(delivery, { simulations: [simulate(model)] });
  const { x, y } = data.find(({ name }) => name === "Simulated");
  expect(Math.abs(y[1] - delivery.cdf(x[1]))).toBeLessThan(0.01);
});
