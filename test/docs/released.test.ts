import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import * as core from "sojourn/core";
import { formatModel, parseModel, simulate, solve } from "sojourn/core";
import { expect, it } from "vitest";
import answers from "../fixtures/released/answers.json";
import seeded from "../fixtures/released/seeded.json";
import { run, scratchFolder, sojourn } from "../support/command";
import { expectClose, expectInside } from "../support/numbers";
import { seededResults } from "../support/seeded.mjs";
import { SLOW } from "../support/slow";

// The fixtures are the first release's types, examples and notebooks' code, and its answers.
const RELEASED = "test/fixtures/released";
const folder = scratchFolder();

it.each(["typescript", "@tslab/typescript-for-tslab"])(
  "compiles a released program, and one with routes, under strict %s",
  SLOW,
  async (compiler) => {
    const project = join(folder, "tsconfig.json");
    const compilerOptions = {
      strict: true,
      noEmit: true,
      target: "es2022",
      module: "commonjs",
      moduleResolution: "node",
      types: [],
      paths: { "sojourn/*": [resolve("dist/*/index.d.ts")] },
    };
    const files = [`${RELEASED}/program.ts`, "test/fixtures/routed-program.ts"].map((path) =>
      resolve(path),
    );
    writeFileSync(project, JSON.stringify({ compilerOptions, files }));
    const tsc = join("node_modules", compiler, "lib", "tsc.js");
    expect(await run(process.execPath, [tsc, "-p", project])).toMatchObject({
      stdout: "",
      code: 0,
    });
  },
);

it.each(Object.entries(answers))(
  "opens the released %s whole, with its answers",
  (name, answer) => {
    const text = readFileSync(join(RELEASED, "examples", name), "utf8");
    const model = parseModel(text);
    expect(JSON.parse(formatModel(model))).toEqual(JSON.parse(text));
    if (!answer.phases) return expectInside(answer.mean, simulate(model).sojourn.meanInterval, 2);
    const { sojourn, phases } = solve(model);
    expectClose(sojourn.mean, answer.mean, 1e-11);
    expectClose(sojourn.variance, answer.variance, 1e-9);
    expect(phases).toEqual(
      answer.phases.map(([label, probability, waiting]) => ({
        name: label,
        probability: expect.closeTo(probability, 12),
        meanWaiting: waiting.map((mean) => expect.closeTo(mean, 9)),
      })),
    );
  },
);

it.each(readdirSync(join(RELEASED, "notebooks")))("runs the released %s", SLOW, async (name) => {
  cpSync(join(RELEASED, "notebooks", name), join(folder, name));
  cpSync("notebooks/data", join(folder, "data"), { recursive: true });
  const { code, stderr } = await sojourn([
    "run",
    join(folder, name),
    "--out",
    folder,
    "--no-pictures",
    "--no-html",
  ]);
  expect(code, stderr).toBe(0);
  expect(readFileSync(join(folder, name), "utf8")).not.toContain('"stderr"');
});

it("gives the released results for a seed", () => {
  const results = seededResults(core);
  expect(Object.keys(results)).toEqual(Object.keys(seeded));
  for (const [name, values] of Object.entries(seeded)) {
    values.forEach((value, k) => expectClose(results[name][k], value, 1e-12, name));
  }
});

it("starts the kernel from the path that a released `sojourn install` wrote", async () => {
  const { stderr } = await run(process.execPath, ["dist/widgets/kernel.js", "missing.json"]);
  expect(stderr).toMatch(/^The Sojourn kernel cannot go on: .*missing.json/);
});
