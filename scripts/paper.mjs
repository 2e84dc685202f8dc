// Writes the paper's Figures 4 and 5 and Table 1 as files for a manuscript, with their data.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pairsModel, paperModel, sweep, sweepGrid } from "sojourn/core";
import { plotGrid, plotSweep, table, toCSV, toLatex } from "sojourn/widgets";

const folder = process.argv[2] ?? join("out", "paper");
const LETTERS = ["a", "b", "c"];
mkdirSync(folder, { recursive: true });
const write = (name, text) => writeFileSync(join(folder, name), text);

const moments = LETTERS.flatMap((letter) =>
  paperModel(letter).queues.map(({ service, switchover }, i) => ({
    Model: letter,
    Queue: i + 1,
    "E[B]": service.mean,
    "E[B²]": service.secondMoment,
    "E[S]": switchover.mean,
    "E[S²]": switchover.secondMoment,
  })),
);
const batches = LETTERS.flatMap((letter) =>
  paperModel(letter).batches.map(({ counts, probability }) => ({
    Model: letter,
    "Batch k": `(${Object.values(counts).join(", ")})`,
    "π(k)": probability,
  })),
);
for (const [name, rows, title] of [
  ["table-1-times", moments, "Service and switch-over times"],
  ["table-1-batches", batches, "Batches"],
]) {
  write(`${name}.tex`, toLatex(table(rows, { title }), { label: `tab:${name}` }));
  write(`${name}.csv`, toCSV(rows));
}

const labelled = (figure, x, y) =>
  figure.withLayout({ xaxis: { title: { text: x } }, yaxis: { title: { text: y } } });

function figure4(measure) {
  const grid = sweepGrid((load, ratio) => pairsModel({ load, service: 1, switchover: ratio }), {
    x: { from: 0.01, to: 0.99, points: 50, label: "Load" },
    y: { from: 0.03, to: 1.5, points: 50, label: "s/b" },
    disciplines: ["exhaustive", "locally-gated"],
    measure,
  });
  return [grid, labelled(plotGrid(grid), "Load $\\rho$", "Switch-over to service, $s/b$")];
}

function figure5(letter, relative) {
  const curves = sweep(paperModel(letter), { load: { from: 0.01, to: 0.99, points: 99 } });
  const y = relative ? "Excess of $E[T]$ over the best (%)" : "Mean sojourn time $E[T]$";
  return [
    relative ? undefined : curves,
    labelled(plotSweep(curves, { relative }), "Load $\\rho$", y),
  ];
}

const figures = [
  ["figure-4a", ...figure4("mean")],
  ["figure-4b", ...figure4("variance")],
  ...LETTERS.flatMap((letter) => [
    [`figure-5${letter}`, ...figure5(letter, false)],
    [`figure-5${letter}-relative`, ...figure5(letter, true)],
  ]),
];
for (const [name, result, figure] of figures) write(`${name}.csv`, toCSV(result ?? figure));

try {
  for (const [name, , figure] of figures) {
    for (const format of ["pdf", "svg", "png"]) {
      await figure
        .withTex()
        .forPrint()
        .save(join(folder, `${name}.${format}`));
    }
  }
  console.error(`Wrote Figures 4 and 5 and Table 1, with their data, in ${folder}`);
} catch (error) {
  if (error.name !== "NoBrowser") throw error;
  console.error(`Wrote Table 1 and the data of Figures 4 and 5 in ${folder}`);
  console.error(`Warning: The pictures were skipped. ${error.message}`);
}
