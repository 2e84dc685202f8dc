import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseModel, simulate, solve } from "sojourn/core";
import { expect, it } from "vitest";
import { scratchFolder, sojourn } from "../support/command";

const folder = scratchFolder();
const EXPRESS = "examples/express.json";
const model = parseModel(readFileSync(EXPRESS));

async function json(line, options) {
  const { code, stdout, stderr } = await sojourn(line.split(" "), options);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

it("prints each class, and the percentiles of one", async () => {
  const { classes } = solve(model);
  const result = await json(`solve ${EXPRESS} --class express --quantiles 0.9 --json`);
  expect(result.classes).toEqual(JSON.parse(JSON.stringify(classes)));
  expect(result.classes[0].waits[2]).toBeNull();
  expect(result.sojourn.quantiles[0].time).toBe(classes[0].sojourn.quantile(0.9));
});

it("takes policies as flags, and refuses to solve them", async () => {
  const flags =
    "--discipline bernoulli --chance 0.9 --routing skip-empty --service-order random --when-empty wait";
  const keys = {
    discipline: "bernoulli",
    chance: 0.9,
    routing: "skip-empty",
    serviceOrder: "random",
    whenEmpty: "wait",
  };
  const result = await json(`simulate ${EXPRESS} ${flags} --load 0.4 --json`);
  expect(result.classes[1].sojourn.mean).toBe(
    simulate({ ...model, ...keys, load: 0.4, priorities: ["express", "standard"] }).classes[1]
      .sojourn.mean,
  );
  const refused = await sojourn(["solve", EXPRESS, "--routing", "skip-empty"]);
  expect(refused).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('routing is "skip-empty"'),
  });
});

it("reads classes from an order file, and judges one of them in a replay", async () => {
  const lines = readFileSync("notebooks/data/generated-orders.csv", "utf8")
    .split("\n")
    .slice(2, 1500);
  const header = "Order,Placed,Product,Aisle,Quantity,Done,Service";
  const classed = lines.map(
    (line) => `${line},${/5,/.test(line.slice(0, line.indexOf(",") + 1)) ? "express" : "standard"}`,
  );
  writeFileSync(join(folder, "orders.csv"), [header, ...classed].join("\n"));
  const file = "orders.csv --order Order --queue Aisle --time Placed --class Service";
  const options = { cwd: folder };
  await json(
    `fit ${file} --service 60 --switchover 20 --discipline globally-gated --out model.json`,
    options,
  );
  const ranked = `model.json ${file} --priorities express,standard --past-gate express --json`;
  const { classes } = await json(`replay ${ranked} --out times.csv`, options);
  expect(classes.map(({ name }) => name)).toEqual(["express", "standard"]);
  expect(readFileSync(join(folder, "times.csv"), "utf8")).toMatch(/order,class,placed/);
  const { results } = await json(`compare ${ranked} --of-class express`, options);
  expect(results.find(({ discipline }) => discipline === "mixed").value).toBe(
    classes[0].sojourn.mean,
  );
});
