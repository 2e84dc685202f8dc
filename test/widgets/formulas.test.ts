// Formulas, boundaries, asymptotes and far tails, as figures and as LaTeX.
import { boundary, closedForm, pairsModel, paperModel, solve, sweep } from "sojourn/core";
import { plotDistribution, plotFormula, plotSweep, toCSV } from "sojourn/widgets";
import { expect, it } from "vitest";
import { singleQueue } from "../support/models";
import { expectClose } from "../support/numbers";

const pairs = pairsModel({ load: 0.5, service: 1, switchover: 1 });
const traceNamed = ({ data }, name) => data.find((trace) => trace.name === name);

it("draws a formula at the scales given", () => {
  const { x, y } = plotFormula(closedForm(pairs), { b: 2, s: 0.3 }).data[0];
  expectClose(y[x.indexOf(0.7)], 15.3275, 1e-12);
});

it("draws a boundary with each side named, and a rival's name as text", () => {
  const rivals = { "<b>gated</b>": { discipline: "locally-gated" }, plain: {} };
  const figure = plotFormula(boundary(pairs, { rivals }));
  const { x, y } = traceNamed(figure, "They tie");
  x.forEach((load, k) => expectClose(y[k], (2 + load ** 2) / (4 + load + load ** 2), 1e-12));
  expect(figure.data.slice(0, 2).map(({ name }) => name)).toEqual([
    "&#60;b&#62;gated&#60;/b&#62; is best",
    "plain is best",
  ]);
  expect(() => plotFormula(solve(pairs))).toThrow("Give the result of closedForm or boundary");
});

it("draws a sweep's asymptotes, and says which is which", () => {
  const figure = plotSweep(sweep(pairs, { load: [0.2, 0.9], asymptotes: true }));
  // From (42), at b = s = 1.
  expectClose(traceNamed(figure, "Light-traffic asymptote").y[0], 4 + 3 * 0.2, 1e-8);
  expectClose(traceNamed(figure, "Heavy-traffic asymptote").y[1], 3 / 0.1, 1e-9);
  expect(JSON.stringify(figure.layout)).toContain("dotted for light traffic");
});

it("follows a tail as far as it is asked to", () => {
  const { data, layout } = plotDistribution(solve(paperModel("c")).sojourn, {
    show: "tail",
    to: 1000,
  });
  expectClose(data[0].y.at(-1), 8.636657e-17, 1e-4);
  expect(layout.yaxis.range[0]).toBeLessThan(-16);
});

it("draws a power tail against a logarithmic time", () => {
  const { data, layout } = plotDistribution(
    solve(singleQueue({ type: "pareto", mean: 1, shape: 1.5 }, 0.5)),
  );
  expect(layout.xaxis.type).toBe("log");
  expect(Math.max(...data[0].y.slice(1).map((y, k) => y - data[0].y[k]))).toBeLessThan(0.15);
});

it("gives a formula's coefficients as CSV", () => {
  expect(toCSV(closedForm(pairs)).split(/\r?\n/)[2]).toBe("1,0,-4,-4,-4");
});
