// A name stays whole, and stays text, wherever it is written.
import { paperModel, sensitivity, solve } from "sojourn/core";
import { plotQueues, plotSensitivity, plotSeries, table, toCSV, toLatex } from "sojourn/widgets";
import { expect, it } from "vitest";

const NAMES = ["The long aisle by the north door", "The long aisle by the south door", "x;=4+4;y"];
const base = paperModel("a");
const model = { ...base, queues: base.queues.map((queue, i) => ({ ...queue, name: NAMES[i] })) };

it("keeps long names apart in a figure's CSV, and quotes a semicolon", () => {
  for (const figure of [plotQueues(solve(model)), plotSensitivity(sensitivity(model))]) {
    for (const name of NAMES) expect(toCSV(figure)).toContain(name);
  }
  expect(toCSV(solve(model).queues)).toContain('"x;=4+4;y"');
});

it("takes no prices for mathematics in LaTeX", () => {
  const text = toLatex(table([{ "Cost $5 to $10": 1, "Load $\\rho$": 2 }]), { tex: true });
  expect(text).toContain("Cost \\$5 to \\$10 & Load $\\rho$");
});

it("says when a formula has lost its backslash", () => {
  const figure = plotSeries([{ name: "$\rho$", x: [0], y: [0] }]);
  expect(() => figure.withTex()).toThrow(/Write two, as in "\$\\\\rho\$"/);
});
