import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { optimize, paperModel, simulate, solve } from "sojourn/core";
import { describe, expect, it } from "vitest";
import reference from "../fixtures/reference.json";
import { scratchFolder, sojourn } from "../support/command";
import { expectClose, expectInside } from "../support/numbers";

const folder = scratchFolder();
const A = "examples/table-1-a.json";
const ORDERS = "notebooks/data/generated-orders.csv";
const FIT = `fit ${ORDERS} --order Order --queue Aisle --service exponential:10 --switchover 20`;

async function json(line, more = [], options = {}) {
  const { code, stdout, stderr } = await sojourn([...line.split(" "), ...more, "--json"], options);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe("solve", () => {
  it("prints tables for people", async () => {
    const { stdout } = await sojourn(["solve", A, "--load", "0.6", "--quantiles", "0.95"]);
    expect(stdout).toMatch(
      /Mean batch sojourn time +10\.1665\n[^]*Q3 +Exhaustive[^]*95th percentile +30\.\d+\n\nNote: .*gamma/,
    );
  });

  it("prints the reference values as JSON", async () => {
    const { expected } = reference.find(
      ({ name }) => name === "table 1 a, load 0.6, locally-gated",
    );
    const result = await json(
      `solve ${A} --load 0.6 --discipline locally-gated --method dense --variance --cdf 4.06,8.13 --quantiles 0.5 --threads 2`,
    );
    expectClose(result.sojourn.mean, expected.mean, 1e-9);
    expectClose(result.sojourn.variance, expected.variance, 1e-7);
    expectClose(result.queues[2].wait.mean, expected.meanWait[2], 1e-9);
    expect(result).toMatchObject({
      load: 0.6,
      arrivalRate: expect.closeTo(0.6 / 3.5, 12),
      sojourn: { quantiles: [{ probability: 0.5, time: expect.any(Number) }] },
    });
    expect(result.sojourn.cdf[1]).toMatchObject({
      time: 8.13,
      probability: expect.closeTo(expected.cdf[1].probability, 6),
      error: expect.closeTo(0, 6),
    });
  });

  it("reads standard input, times a given batch, and has no wait for an unused queue", async () => {
    const { model, expected } = reference.find(({ name }) => name === "unused queue, exhaustive");
    const result = await json("solve - --batch 2,0,1", [], { input: JSON.stringify(model) });
    expectClose(result.sojourn.mean, expected.meanByBatch[0], 1e-9);
    expect(result.queues[1]).toMatchObject({ name: "Q2", wait: null });
  });

  it("keeps warnings off stdout, and control characters off the terminal", async () => {
    const model = paperModel("b");
    model.batches.forEach((batch) => (batch.probability = 0.333));
    model.queues[0].name = "\u001b[2J";
    const { stdout, stderr } = await sojourn(["solve", "-"], { input: JSON.stringify(model) });
    expect(stderr).toMatch(/^Warning: .*sum to 0.999/);
    expect(stdout).toContain("\\x1b[2J");
    expect(stdout).not.toContain("Warning");
  });

  it.each(["csv", "json"])(
    "keeps control codes in %s for a file, but not for a terminal",
    async (format) => {
      const model = paperModel("b");
      model.queues[0].name = "a\u001b[2J\u009b2Jz";
      const parts = ["solve", "-", "--format", format];
      const input = JSON.stringify(model);
      const env = { NODE_OPTIONS: "--import=data:text/javascript,process.stdout.isTTY=true" };
      expect((await sojourn(parts, { input })).stdout).toContain("[2J\u009b2Jz");
      const { stdout } = await sojourn(parts, { input, env });
      expect(stdout).toMatch(/2J.*2Jz/);
      expect(stdout).not.toMatch(/[^\P{Cc}\n]/u);
    },
  );
});

it.skipIf(process.platform === "win32")(
  "names Node in the kernel's spec by a link that outlives an upgrade",
  async () => {
    const [bin, data] = ["bin", "data"].map((name) => join(folder, name));
    mkdirSync(bin);
    symlinkSync(process.execPath, join(bin, basename(process.execPath)));
    writeFileSync(join(bin, "jupyter"), `#!/bin/sh\necho '${JSON.stringify({ data: [data] })}'`, {
      mode: 0o755,
    });
    const { code, stderr } = await sojourn(["install"], { env: { PATH: bin } });
    expect(code, stderr).toBe(0);
    const { argv } = JSON.parse(
      readFileSync(join(data, "kernels", "sojourn", "kernel.json"), "utf8"),
    );
    expect(argv[0]).toBe(join(bin, basename(process.execPath)));
  },
);

it("simulates as the library does, on any number of threads", async () => {
  const { sojourn: expected } = simulate(paperModel("a"), {
    batches: 200_000,
    seed: 9,
    replications: 2,
  });
  const { sojourn: printed } = await json(
    `simulate ${A} --batches 2e5 --seed 9 --replications 2 --threads 2 --quantiles 0.9`,
  );
  expect(printed).toMatchObject({
    mean: expected.mean,
    meanInterval: expected.meanInterval,
    quantiles: [{ time: expected.quantile(0.9) }],
  });
  expect((await json("simulate examples/k-limited.json")).discipline).toBe("k-limited");
});

it("fits a model that solve reads, and reallocates its products", async () => {
  const [model, moves] = ["model.json", "moves.csv"].map((name) => join(folder, name));
  const { stdout, stderr } = await sojourn([
    ...`${FIT} --load 0.8 --quantity quantity --out`.split(" "),
    model,
  ]);
  expect(readFileSync(model, "utf8")).toBe(stdout);
  expect(stderr).toMatch(/Orders +2386[^]*6 lines with a negative quantity/);
  const result = await json(
    `optimize --over allocation --orders ${ORDERS} --order Order --queue Aisle --product Product --quantity Quantity --evaluations 300 --moves`,
    [moves, model],
  );
  expectClose(result.before, solve(JSON.parse(stdout)).sojourn.mean, 1e-12);
  expect(readFileSync(moves, "utf8").trim().split("\n")).toHaveLength(
    result.allocation.moves.length + 1,
  );
});

it("optimises, compares, and finds crossovers, capacity and sensitivities", async () => {
  const C = "examples/table-1-c.json";
  const { before, after } = optimize(paperModel("c"));
  expect(await json(`optimize ${C} --over discipline,order`)).toMatchObject({
    before,
    after,
    method: "enumeration",
    model: { load: 0.8 },
  });
  expect((await json(`compare ${C} --load 0.6 --measure p99`)).best).toBe("globally-gated");
  expect((await json(`crossovers ${C}`)).changes).toHaveLength(2);
  expectClose((await json("capacity examples/table-1-b.json --target 6")).load, 0.6, 1e-9);
  expect((await json(`sensitivity ${C}`)).responses).toHaveLength(7);
});

it.each([
  ["solve nowhere.json", /"nowhere.json" does not exist/],
  ["solve examples", /is a folder/],
  ["solve LICENSE", /LICENSE: Line 1, column 1/],
  [`solve ${A} --load 1.5`, /load is 1.5/],
  [`solve ${A} --load 0,5`, /--load has "0,5", which is not a number/],
  [`solve ${A} --discipline exhaustiv`, /Did you mean "exhaustive"/],
  [`solve ${A} --quantiles 95`, /--quantiles is 95/],
  [`solve ${A} --batch 1,2`, /2 counts for 3 queues/],
  [`solve ${A} --varience`, /Did you mean --variance/],
  ["solve examples/k-limited.json", /sojourn simulate/],
  [`optimize ${A} --over allocation`, /--orders is missing/],
  [
    `${FIT} --load 0.8 --quantity Qty`,
    /--quantity is "Qty".*"Order", "Placed", "Product", "Aisle", "Quantity" or "Done"/,
  ],
  [`${FIT} --time Placed --service exponential:1000`, /--time-unit/],
  [`${FIT} --load 0.8 --service gamma:1`, /Write it as gamma:mean,shape/],
  ["run LICENSE --out unused", /is not a Jupyter notebook/],
  [
    "lab --python no-such-python --home unused",
    /--python is "no-such-python", which is not a working Python/,
  ],
  ["slove", /Did you mean solve/],
])("ends `%s` with exit code 2, a message and no stack trace", async (line, message) => {
  const { code, stdout, stderr } = await sojourn(line.split(" "));
  expect({ code, stdout, stderr }).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(existsSync("unused")).toBe(false);
});

describe("--of delivery", () => {
  const ELEVATOR = "examples/elevator.json";
  const exact = solve(JSON.parse(readFileSync(ELEVATOR, "utf8")));

  it("moves what is asked under delivery, whose mean is always there", async () => {
    const plain = await json(`solve ${ELEVATOR} --variance`);
    expect(plain.delivery).toEqual({ mean: exact.delivery.mean });
    const { sojourn, delivery } = await json(
      `solve ${ELEVATOR} --of delivery --variance --cdf 500 --quantiles 0.95`,
    );
    expect(sojourn).toEqual({ mean: exact.sojourn.mean });
    expect(delivery).toMatchObject({
      variance: exact.delivery.variance,
      cdf: [{ probability: exact.delivery.cdf(500) }],
      quantiles: [{ time: expect.closeTo(exact.delivery.quantile(0.95), 3) }],
    });
    const given = await json(`solve ${ELEVATOR} --batch 1,0,0,2`);
    expect(given.delivery.mean).toBe(exact.deliveryOf([1, 0, 0, 2]).mean);
  });

  it("does the same for a simulation", async () => {
    const { sojourn, delivery } = await json(`simulate ${ELEVATOR} --of delivery --quantiles 0.9`);
    expect(sojourn.quantiles).toBeUndefined();
    expectInside(exact.delivery.mean, delivery.meanInterval, 2);
    expectInside(exact.delivery.quantile(0.9), delivery.quantiles[0].interval, 2);
  });

  it("reaches every study", async () => {
    expect((await json(`compare ${A} --of delivery`)).best).toBe("globally-gated");
    expect((await json(`sensitivity ${ELEVATOR} --of delivery`)).mean).toBe(exact.delivery.mean);
    const target = String(exact.delivery.mean);
    expect((await json(`capacity ${ELEVATOR} --of delivery --target`, [target])).load).toBeCloseTo(
      0.7,
      8,
    );
    expect((await json(`crossovers ${A} --of delivery`)).of).toBe("delivery");
    const gates = "optimize examples/table-1-c.json --load 0.8 --over gates";
    expect((await json(gates)).after).toBeLessThanOrEqual(17.575);
    expect((await json(`${gates} --of delivery`)).after).toBeLessThanOrEqual(32.784);
  });

  it("refuses another time", async () => {
    expect(await sojourn(["solve", A, "--of", "wait"])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/--of is "wait"\. Use "sojourn" or "delivery"/),
    });
  });
});
