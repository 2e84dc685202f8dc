import { readFileSync } from "node:fs";
import { baseStocks, closedForm, parseModel, solve } from "sojourn/core";
import { expect, it } from "vitest";
import { sojourn } from "../support/command";
import { expectClose } from "../support/numbers";

const [PAIRS, C, WEB] = ["pairs", "table-1-c", "web-server"].map((name) => `examples/${name}.json`);
const modelIn = (path) => parseModel(readFileSync(path));

async function printed(line) {
  const { code, stdout, stderr } = await sojourn(line.split(" "));
  expect(code, stderr).toBe(0);
  return line.endsWith("--json") ? JSON.parse(stdout) : stdout;
}

it("prints a formula as coefficients, or for another program", async () => {
  const delivery = closedForm(modelIn(C), { of: "delivery" });
  expect(await printed(`formula ${C} --of delivery --json`)).toEqual(
    JSON.parse(JSON.stringify(delivery)),
  );
  const wait = closedForm(modelIn(C), { queue: "Q2" });
  expect(await printed(`formula ${C} --queue Q2 --as sympy`)).toBe(`${wait.toSympy()}\n`);
});

it("prints a boundary, and the winner in a limit", async () => {
  const { ranges } = await printed(`formula ${C} --between locally-gated,globally-gated --json`);
  expectClose(ranges[0].to, 0.951046, 1e-6);
  expect((await printed(`compare ${C} --in heavy-traffic --json`)).best).toBe(ranges[1].best);
});

it("prints a limit, and a far tail with its decay rate", async () => {
  const { mean } = solve({ ...modelIn(C), load: 1 - 1e-7 }).sojourn;
  expectClose((await printed(`limit ${C} --json`)).sojourn.mean, 1e-7 * mean, 1e-5);
  const { tail, decayRate } = (await printed(`solve ${C} --tail 1000 --json`)).sojourn;
  expectClose(tail[0].probability, 8.636657e-17, 1e-4);
  expectClose(decayRate, 0.03375207, 1e-6);
});

it("says that a variance is infinite, and why", async () => {
  const { stdout, stderr } = await sojourn(["solve", WEB, "--variance"]);
  expect(stdout).toMatch(/page requests a second[^]*Variance +infinite/);
  expect(stderr).toContain('"Video" is Pareto with shape 2.5');
});

it("prints the least stock", async () => {
  const { stock } = baseStocks(modelIn(PAIRS), { target: 0.9 });
  expect(await printed(`stock ${PAIRS} --target 0.9 --json`)).toMatchObject({
    stock,
    proved: true,
  });
});

it.each([
  [`formula ${PAIRS} --between exhaustive`, "Give two different disciplines"],
  [`formula examples/pickers.json`, "has no exact answer"],
  [`stock ${PAIRS}`, "--target is missing"],
])("refuses %s", async (line, message) => {
  expect(await sojourn(line.split(" "))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});
