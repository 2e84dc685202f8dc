import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import * as core from "sojourn/core";
import { plotSweep, table, toCSV, toLatex } from "sojourn/widgets";
import { expect, it, vi } from "vitest";
import { run, scratchFolder, sojourn } from "../support/command";

const folder = scratchFolder();
const records = (text) => Papa.parse(text.trim(), { header: true, dynamicTyping: true }).data;
const model = core.paperModel("c", 0.6);
const NAMES = ["[a]_b & 5% #1 $x$ {y} \\input{z} ~^", "=1+1", '*ρ ≤ é--"<|>\n'];
const named = {
  ...model,
  queues: model.queues.map((queue, i) => ({ ...queue, name: NAMES[i].trim() })),
};
const curves = core.sweep(model, { load: { from: 0.1, to: 0.9, points: 81 } });
const grid = core.sweepGrid(
  (load, switchover) => core.pairsModel({ load, service: 1, switchover }),
  {
    x: [0.2, 0.5, 0.8],
    y: [0.1, 2],
  },
);
const simulation = core.simulate(named, { batches: 20_000 });
const orders = [0, 5, 9].map((time) => ({ time, counts: [1, 0, 1] }));
const results = [
  named,
  core.solve(named),
  core.solve(model).sojourn,
  core.solve(model).sojourn.curve({ points: 5 }),
  core.compare(named),
  core.crossovers(model),
  core.capacity(model, { target: 20 }),
  core.fewestServers(model, { target: 8 }),
  core.sensitivity(named),
  core.optimize(named),
  core.replay(model, orders),
  core.trace(model),
  simulation,
  curves,
  grid,
  plotSweep(curves),
  table(
    NAMES.map((name) => ({ [NAMES[0]]: name, small: -1.5e-9 })),
    { title: NAMES[2] },
  ),
];

it("writes every point of a sweep, a map and a figure, to the last digit", () => {
  expect(records(toCSV(curves)).map((row) => row.Exhaustive)).toEqual(curves.series[0].values);
  expect(records(toCSV(grid)).map((row) => row["Locally gated"])).toEqual(
    grid.series[1].values.flat(),
  );
  expect(records(toCSV(plotSweep(curves))).map((row) => row["Mean batch sojourn time"])).toEqual(
    curves.series.flatMap(({ values }) => values),
  );
  expect(toLatex(curves).match(/^ {2}0\.\d+ &/gm)).toHaveLength(81);
});

it("keeps all the digits of what a table shows rounded, and TeX where it is asked for", () => {
  const responses = core.sensitivity(model);
  expect(records(toCSV(responses))[0]["Per unit"]).toBe(responses.responses[0].derivative);
  const best = core.optimize(model);
  expect(records(toCSV(best, { table: 1 }))[0].Gain).toBeCloseTo(1 - best.after / best.before, 14);
  expect(toLatex([{ "$x_1$ & y": "$a$" }], { caption: "$E[T]$", tex: true })).toMatch(
    /\{\$E\[T\]\$\}[^]*\$x_1\$ \\& y[^]*\\\$a\\\$/,
  );
});

it("gives intervals columns of their own, and keeps a formula as text", () => {
  const [mean] = records(toCSV(simulation, { table: 1 }));
  const { low, high } = simulation.sojourn.meanInterval;
  expect(mean).toMatchObject({
    Value: simulation.sojourn.mean,
    "Value low": low,
    "Value high": high,
  });
  expect(records(toCSV(simulation, { table: 3 }))[1].Queue).toBe("'=1+1");
});

it("never lets a warning go missing", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const short = core.simulate(core.paperModel("c", 0.97), { batches: 2000 });
  expect(toCSV(short)).toContain("doubtful");
  expect(warn).toHaveBeenCalledWith(`Warning: ${short.warnings[0]}`);
  expect(toLatex(short)).toContain("{\\footnotesize Warning: ");
  warn.mockRestore();
});

it("refuses what is no result, no table of it, or no label", () => {
  expect(() => toCSV({ a: [1] })).toThrow(/result is .*Give a result/);
  expect(() => toCSV(simulation, { table: 9 })).toThrow(/table is 9.*1 \("Simulated/);
  expect(() => toLatex(curves, { label: "a}\\b" })).toThrow(/label is/);
});

it("serves every kind of result", () => {
  for (const result of results) {
    expect(toCSV(result)).toMatch(/^(?![^]*(undefined|NaN|\[object))[^]*,[^]*\r\n[^]*\d/);
    expect(toLatex(result)).toMatch(/\\toprule[^]*\d[^]*\\bottomrule/);
  }
});

it.skipIf(spawnSync("pdflatex", ["--version"]).error)("writes LaTeX that compiles", async () => {
  const formulas = [core.closedForm(model), core.boundary(model), core.heavyTraffic(model)];
  const body = [...results, ...formulas]
    .map((result, k) => toLatex(result, { label: `tab:${k}` }))
    .join("\\clearpage\n");
  writeFileSync(
    join(folder, "all.tex"),
    `\\documentclass{article}\\usepackage{amsmath,booktabs,longtable}\\begin{document}\n${body}\\end{document}`,
  );
  const { code, stdout } = await run("pdflatex", ["-halt-on-error", "all.tex"], { cwd: folder });
  expect(code, stdout).toBe(0);
});

it("is what the command's --format prints", async () => {
  const compare = (...flags) =>
    sojourn(["compare", "examples/table-1-c.json", "--load", "0.6", ...flags]);
  expect((await compare("--format", "csv")).stdout).toBe(toCSV(core.compare(model)));
  expect((await compare("--format", "latex")).stdout).toBe(toLatex(core.compare(model)));
  expect((await compare("--format", "json")).stdout).toBe((await compare("--json")).stdout);
  expect(await compare("--format", "csv", "--json")).toMatchObject({ code: 2, stdout: "" });
});
