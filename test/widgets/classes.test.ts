// Classes and named rivals in tables and figures. Their names stay text.
import { compare, paperModel, simulate, solve, sweep, trace } from "sojourn/core";
import { plotDistribution, plotQueues, plotSweep, plotTrace, toCSV } from "sojourn/widgets";
import { expect, it } from "vitest";
import { withExpress } from "../support/routes";

const NAME = "<b>rush</b>";
const ESCAPED = "&#60;b&#62;rush&#60;/b&#62;";
const base = withExpress(paperModel("a", 0.6), 0.25);
const model = {
  ...base,
  priorities: [NAME, "standard"],
  batches: base.batches.map((batch) =>
    batch.class === "express" ? { ...batch, class: NAME } : batch,
  ),
};
const namesIn = ({ data }) =>
  data.filter(({ showlegend }) => showlegend !== false).map(({ name }) => name);

it("tabulates each class of a solution and of a simulation", () => {
  for (const result of [solve(model), simulate(model, { batches: 20_000 })]) {
    expect(toCSV(result)).toContain(
      `${NAME},${result.classes[0].share},${result.classes[0].sojourn.mean}`,
    );
  }
});

it("draws each class, in the same colour in every figure", () => {
  const figures = [
    plotDistribution(solve(model)),
    plotQueues(solve(model)),
    plotDistribution(simulate(model)),
    plotTrace(trace(model, { batches: 30 })),
  ];
  const colours = figures.map(({ data }) => {
    const { line, marker } = data.find(({ name }) => name === ESCAPED);
    return line?.color ?? marker.color;
  });
  expect(new Set(colours).size).toBe(1);
  expect(figures[1].data[0].y).toEqual(solve(model).classes[0].waits.map(({ mean }) => mean));
  const checked = plotDistribution(solve(model), { simulations: [simulate(model)] });
  expect(namesIn(checked)).toEqual([ESCAPED, "standard", "Simulated"]);
});

it("draws the class that was compared, and rivals by their names", () => {
  const rivals = { [NAME]: {}, mine: { policy: { next: (waiting) => waiting.at(-1) } } };
  const comparison = compare(model, { rivals, class: "standard" });
  const figure = plotDistribution(comparison, { percentiles: [0.5] });
  expect(namesIn(figure)).toEqual([ESCAPED, "mine"]);
  expect(figure.data[1].x[0]).toBeCloseTo(solve(model).classes[1].sojourn.quantile(0.5), 4);
  expect(figure.layout.xaxis.title.text).toContain("(standard)");
  expect(namesIn(plotSweep(sweep(model, { rivals, load: [0.3] })))).toEqual([ESCAPED, "mine"]);
});
