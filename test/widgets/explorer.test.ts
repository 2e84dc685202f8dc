import { readFileSync } from "node:fs";
import { compare, formatModel, paperModel, parseModel, solve } from "sojourn/core";
import { beforeEach, expect, it } from "vitest";
import { ofType, useKernel } from "../support/kernel";
import { range } from "../support/numbers";

const kernel = useKernel(`
  import { paperModel } from "sojourn/core";
  import { explore } from "sojourn/widgets";
  const explorer = explore(paperModel("a"));
`);
const state = () => kernel.last("ExplorerModel");
const configure = (changes) =>
  kernel.update(state(), { settings: { ...state().settings, ...changes } });
const settled = () => expect.poll(() => state().status.progress).toBeNull();
const marked = () => state().panel.figures[0].data.find(({ name }) => name === "Present point").y;
const meansAt = (load) => compare(paperModel("a", load)).results.map(({ value }) => value);
const cells = () => state().panel.tables.flatMap((table) => table.cells);

async function saved(format) {
  const { published } = await kernel.command(state(), { type: "save", format });
  return ofType(published, "comm_msg").find(({ data }) => data.method === "custom").data.content
    .download.text;
}

beforeEach(async () => {
  await configure({ draft: paperModel("a"), tab: "compare", measure: "mean" });
  await settled();
});

it("hands its model to cells, and follows one that is set", async () => {
  await configure({ draft: paperModel("a", 0.3) });
  expect(await kernel.value("explorer.model")).toEqual(paperModel("a", 0.3));
  await kernel.bundle('explorer.model = paperModel("b", 0.6)');
  expect(state().settings.draft).toEqual(paperModel("b", 0.6));
  expect(state().summary.cards.map(({ value, verdict }) => [value, verdict])).toEqual([
    ["6", "Best by 25%"],
    ["7.5", "+25%"],
    ["10", "+66.7%"],
  ]);
  await expect(kernel.bundle('explorer.model = paperModel("b", 2)')).rejects.toThrow(/load is 2/);
  expect(state().settings.draft.load).toBe(0.6);
});

it("keeps the last good view through an invalid edit", async () => {
  await configure({ draft: paperModel("a", 1.1) });
  expect(state().status.problems).toMatchObject([{ field: "load" }]);
  expect(marked()).toEqual(meansAt(0.8));
  expect(await kernel.value("explorer.model.load")).toBe(0.8);
});

it.each(["queues", "distribution", "timeline", "map", "decide"])(
  "draws the %s tab, for models with no exact answer too",
  async (tab) => {
    for (const draft of [
      { ...paperModel("a", 0.5), discipline: "k-limited", limit: 4 },
      { ...paperModel("a", 0.5), cart: 5, servers: 2, dispatch: "in-turn" },
      paperModel("a"),
    ]) {
      await configure({ tab, draft });
      await settled();
      expect(state()).toMatchObject({ status: { error: null }, panel: { tab } });
    }
    expect(state().panel.figures[0].data.length).toBeGreaterThan(0);
  },
);

it("lays a simulation over the exact curve, until the model changes", async () => {
  const names = () => state().panel.figures[0].data.map(({ name }) => name);
  await configure({ tab: "distribution" });
  await kernel.command(state(), { type: "simulate" });
  await settled();
  expect(names()).toContain("Simulated");
  expect(Number(cells()[0][4])).toBeCloseTo(solve(paperModel("a")).sojourn.quantile(0.95), 3);
  await configure({ draft: paperModel("a", 0.5) });
  await settled();
  expect(names()).not.toContain("Simulated");
});

it("reads an order file, reallocates its products, and applies the result", async () => {
  const bytes = readFileSync("notebooks/data/generated-orders.csv");
  for (const offset of [0, 100_000]) {
    await kernel.command(
      state(),
      { type: "upload", role: "orders", name: "o.csv", offset, size: bytes.length },
      [bytes.subarray(offset, offset + 100_000)],
    );
  }
  await expect
    .poll(() => state().files.orders?.columns)
    .toEqual(["Order", "Placed", "Product", "Aisle", "Quantity"]);
  await kernel.command(state(), {
    type: "fit",
    options: {
      order: "Order",
      queue: "Aisle",
      product: "Product",
      service: 1,
      switchover: 1,
      load: 0.7,
    },
  });
  await expect.poll(() => state().settings.draft.queues.length).toBe(6);
  const before = solve(state().settings.draft).sojourn.mean;
  await configure({ tab: "decide" });
  await kernel.command(state(), { type: "optimize", allocation: true });
  await expect.poll(() => state().panel.proposal, { timeout: 120_000 }).toBe(true);
  await kernel.command(state(), { type: "apply" });
  expect(solve(await kernel.value("explorer.model")).sojourn.mean).toBeLessThan(before);
});

it("stops long work on an interrupt, and goes on working", async () => {
  kernel.interruptOn("Sweeping");
  const lognormal = { service: { type: "lognormal", mean: 1, secondMoment: 3 }, switchover: 1 };
  await configure({
    measure: "p99",
    draft: { ...paperModel("a", 0.1), queues: range(3).map(() => lognormal) },
  });
  await expect.poll(() => state().status.error).toMatch(/^Stopped/);
  await configure({ measure: "mean", draft: paperModel("a", 0.4) });
  await settled();
  expect(marked()).toEqual(meansAt(0.4));
});

it("saves the model as JSON, and numbers as CSV in which a name cannot be a formula", async () => {
  const draft = paperModel("a");
  draft.queues[0].name = "=1+1";
  await configure({ draft, tab: "queues" });
  expect(formatModel(parseModel(await saved("json")))).toBe(
    formatModel(parseModel(formatModel(draft))),
  );
  expect(await saved("csv")).toContain(`\r\n"'=1+1",Exhaustive,${solve(draft).queues[0].load},`);
});

it("ends 10,000 slider moves on the last one, with its memory flat", async () => {
  await kernel.bundle(
    'require("node:v8").setFlagsFromString("--expose-gc"); const collect = require("node:vm").runInNewContext("gc");',
  );
  const heapAfter = async (moves) => {
    for (let k = 0; k < moves; k++) {
      await configure({ draft: paperModel("a", 0.1 + (k % 800) / 1000) });
    }
    return kernel.value("(collect(), process.memoryUsage().heapUsed)");
  };
  const warm = await heapAfter(500);
  expect((await heapAfter(10_000)) - warm).toBeLessThan(3e6);
  await Promise.all(range(300).map((k) => configure({ draft: paperModel("a", (k + 1) / 1000) })));
  expect(marked()).toEqual(meansAt(0.3));
});
