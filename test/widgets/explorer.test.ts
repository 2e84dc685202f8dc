import { readFileSync } from "node:fs";
import {
  capacity,
  compare,
  exponential,
  fewestServers,
  formatModel,
  paperModel,
  parseModel,
  solve,
} from "sojourn/core";
import { beforeEach, expect, it } from "vitest";
import { ofType, useKernel } from "../support/kernel";
import { range } from "../support/numbers";
import { SLOW } from "../support/slow";

const kernel = useKernel(`
  import { paperModel } from "sojourn/core";
  import { explore } from "sojourn/widgets";
  const explorer = explore(paperModel("a"));
`);
const state = () => kernel.last("ExplorerModel");
let count = 0;
const act = (action, buffers) =>
  kernel.command(state(), { view: "test", number: ++count, action }, buffers);
const settled = () =>
  expect
    .poll(() => state().status, { timeout: 120_000, interval: 10 })
    .toMatchObject({ heard: { test: count }, progress: null });
const draft = () => ({ ...state().outline, batches: state().batches });
const setLoad = (value) => act({ type: "load", value });

async function configure({ draft: model, ...changes }) {
  if (model) {
    await act({
      type: "restore",
      settings: { draft: model, scenario: null, options: { ...state().options, ...changes } },
    });
  }
  await act({ type: "set", changes });
  await settled();
}
const marked = () => state().panel.figures[0].data.find(({ name }) => name === "Present point").y;
const meansAt = (load) => compare(paperModel("a", load)).results.map(({ value }) => value);
const cells = () => state().panel.tables.flatMap((table) => table.cells);

async function saved(format) {
  const { published } = await act({ type: "save", format });
  return ofType(published, "comm_msg").find(({ data }) => data.method === "custom").data.content
    .download.text;
}

beforeEach(async () => {
  await configure({
    draft: paperModel("a"),
    tab: "compare",
    measure: "mean",
    of: "sojourn",
    within: "",
  });
});

it("hands its model to cells, and follows one that is set", async () => {
  await configure({ draft: paperModel("a", 0.3) });
  expect(await kernel.value("explorer.model")).toEqual(paperModel("a", 0.3));
  await kernel.bundle('explorer.model = paperModel("b", 0.6)');
  await settled();
  expect(draft()).toEqual(paperModel("b", 0.6));
  expect(state().summary.cards.map(({ value, verdict }) => [value, verdict])).toEqual([
    ["6", "Best by 25%"],
    ["7.5", "+25%"],
    ["10", "+66.7%"],
  ]);
  await expect(kernel.bundle('explorer.model = paperModel("b", 2)')).rejects.toThrow(/load is 2/);
  expect(draft().load).toBe(0.6);
});

it("keeps the last good view through an invalid edit", async () => {
  await setLoad(1.1);
  await settled();
  expect(state().status.problems).toMatchObject([{ field: "load" }]);
  expect(marked()).toEqual(meansAt(0.8));
  expect(await kernel.value("explorer.model.load")).toBe(0.8);
});

it.each(["queues", "distribution", "timeline", "map", "decide"])(
  "draws the %s tab, for models with no exact answer too",
  SLOW,
  async (tab) => {
    for (const draft of [
      { ...paperModel("a", 0.5), discipline: "k-limited", limit: 4 },
      { ...paperModel("a", 0.5), cart: 5, servers: 2, dispatch: "in-turn" },
      paperModel("a"),
    ]) {
      await configure({ tab, draft, within: 30, of: "delivery" });
      expect(state()).toMatchObject({ status: { error: null, failure: null }, panel: { tab } });
    }
    expect(state().panel.figures[0].data.length).toBeGreaterThan(0);
  },
);

it("lays a simulation over the exact curve, until the model changes", async () => {
  const names = () => state().panel.figures[0].data.map(({ name }) => name);
  await configure({ tab: "distribution" });
  await act({ type: "simulate" });
  await settled();
  expect(names()).toContain("Simulated");
  expect(Number(cells()[0][4])).toBeCloseTo(solve(paperModel("a")).sojourn.quantile(0.95), 3);
  await setLoad(0.5);
  await settled();
  expect(names()).not.toContain("Simulated");
});

async function fitted(request) {
  const bytes = readFileSync("notebooks/data/generated-orders.csv");
  for (let offset = 0; offset < bytes.length; offset += 100_000) {
    const piece = bytes.subarray(offset, offset + 100_000);
    await act({ type: "upload", role: "orders", name: "o.csv", offset, size: bytes.length }, [
      piece,
    ]);
  }
  const options = {
    order: "Order",
    queue: "Aisle",
    service: exponential(10),
    switchover: 20,
    ...request.options,
  };
  await act({ type: "fit", request: { ...request, options } });
  await settled();
}

it("gives least-work's number of pickers too, until a dispatch is chosen", SLOW, async () => {
  const model = { ...paperModel("a"), servers: 2 };
  const { leastWork } = fewestServers(model, { target: 20, measure: { quantile: 0.95 } });
  const detailFor = async (one) => {
    await kernel.bundle(`explorer.model = ${JSON.stringify(one)}`);
    await configure({ tab: "decide", within: 20 });
    return state().panel.verdicts[2].detail;
  };
  expect(await detailFor(model)).toMatch(new RegExp(`\\n${leastWork.servers}\\b.* least busy$`));
  expect(await detailFor({ ...model, dispatch: "random" })).not.toContain("least busy");
});

it("never takes a file's demand from the model before, and adds pickers if it needs them", async () => {
  await fitted({});
  expect([state().files.error, draft().name]).toEqual([
    expect.stringMatching(/Orders an hour” is missing/),
    "Model a",
  ]);
  await fitted({ demand: 720 });
  expect(draft()).toMatchObject({ arrivalRate: 0.2, timeUnit: "second", servers: 4 });
  expect(state().orders.warnings[0]).toMatch(/720 orders an hour are the work of 3\.\d+ pickers/);
});

it(
  "answers a promise as the library does, and ranks changes that gain what they say",
  SLOW,
  async () => {
    await fitted({ options: { product: "Product", time: "Placed" } });
    await setLoad(0.7);
    await configure({ tab: "decide", within: 10, maxMoves: 6 });
    const model = await kernel.value("explorer.model");
    const promise = { target: 600, measure: { quantile: 0.95 } };
    const p95 = (one) => solve(one).sojourn.quantile(0.95);
    const {
      verdicts,
      advice: { suggestions, moves },
    } = state().panel;
    expect(verdicts.map(({ value }) => value)).toEqual([
      "Kept",
      p95(model) > 600 ? "Missed" : "Kept",
      String(Math.floor(3600 * capacity(model, promise).arrivalRate)),
      String(fewestServers(model, promise).servers),
    ]);
    const gains = suggestions.map(({ gain }) => parseFloat(gain));
    expect(gains).toEqual([...gains].sort((a, b) => b - a));
    expect((await saved("moves")).trim().split("\r\n").slice(1)).toEqual(moves.cells.map(String));
    expect(moves.cells).toHaveLength(6);

    await act({ type: "keep" });
    await settled();
    for (const id of ["service", "server", "moves"]) {
      const { gain } = suggestions.find((one) => one.id === id);
      await act({ type: "apply", id });
      expect(100 * (1 - p95(await kernel.value("explorer.model")) / p95(model))).toBeCloseTo(
        parseFloat(gain),
        1,
      );
      if (id !== "moves") await act({ type: "undo" });
      await settled();
    }
    // The products are now where they were moved to, so the next advice is another.
    expect(state().panel.advice.moves.cells[0]).not.toEqual(moves.cells[0]);
    expect(state().panel.warnings.join()).not.toMatch(/not those/);
    await act({ type: "return" });
    await act({ type: "drop" });
    await settled();
    expect(state().panel.advice.moves).toEqual(moves);
    await setLoad(0.6);
    await act({ type: "apply", id: "server" });
    await expect.poll(() => state().status.error).toMatch(/for an earlier model/);
  },
);

it(
  "says so when the orders no longer go with the model, and takes them up again",
  SLOW,
  async () => {
    await fitted({ options: { product: "Product", time: "Placed" } });
    const after = async (action) => (
      await act(action),
      await settled(),
      state().panel.warnings.join()
    );
    await configure({ tab: "replay" });
    expect(await after({ type: "edit", name: "withoutQueue", args: [0] })).toMatch(
      /use the queue "A1", which has been removed/,
    );
    expect(await after({ type: "undo" })).not.toMatch(/removed|kinds of order/);
    expect(await after({ type: "edit", name: "withCount", args: [0, 0, 3] })).toMatch(
      /kinds of order are not the file's/,
    );
    expect(await after({ type: "set", changes: { tab: "decide" } })).toMatch(
      /No products are moved/,
    );
  },
);

it("compares rosters in a scenario, on the real days", SLOW, async () => {
  await fitted({ options: { time: "Placed", service: exponential(80) } });
  const roster = (pickers) =>
    act({ type: "roster", rows: [{ days: "Mon-Fri", start: "08:00", end: "16:00", pickers }] });
  await roster(3);
  await act({ type: "keep" });
  await roster(1);
  await configure({ tab: "scenario", within: 25 });
  const [[label, kept, present]] = cells();
  expect([label, parseFloat(kept) > parseFloat(present) + 10]).toEqual([
    "On time, on the real days",
    true,
  ]);
  expect(cells()).toContainEqual(["Roster", ...[3, 1].map((n) => `${n} on Mon-Fri 08:00-16:00`)]);
  await act({ type: "return" });
  await settled();
  expect(state().status.notice).toMatch(/went back to its roster/);
});

it("shows a model with priorities and a list of queues, and keeps both through edits", async () => {
  const express = parseModel(readFileSync("examples/express.json"));
  await configure({ draft: { ...express, route: [{ queues: ["Dry", "Cold"] }, "Bulky"] } });
  for (const tab of ["compare", "queues", "distribution", "timeline"]) {
    await configure({ tab });
    expect([state().status.failure, state().panel.figures.length > 0], tab).toEqual([null, true]);
  }
  const edit = (name, ...args) => act({ type: "edit", name, args });
  await edit("withQueue", 1, { name: "Chilled" });
  await edit("withNewBatch");
  await edit("withoutQueue", 0);
  await settled();
  expect(draft()).toMatchObject({
    priorities: express.priorities,
    route: [{ queues: ["Chilled"] }, "Bulky"],
  });
  expect(solve(draft()).classes).toHaveLength(2);
});

it("converts a time limit with the other times of a scenario in another unit", async () => {
  const timed = (timeUnit, unit) => ({
    load: 0.3,
    timeUnit,
    discipline: "time-limited",
    limit: 2 * unit,
    queues: range(2).map(() => ({ service: exponential(unit), switchover: unit })),
    batches: [{ probability: 1, counts: [3, 1] }],
  });
  const options = { ...state().options, tab: "scenario" };
  await act({
    type: "restore",
    settings: { draft: timed("second", 60), scenario: timed("minute", 1), options },
  });
  await settled();
  const [, kept, present] = cells().find(([label]) => /^Mean/.test(label));
  expect(kept).toBe(present);
});

it("undoes and redoes a drag as one step, and saves no model that is not on show", async () => {
  for (const load of [0.5, 0.6, 1.2]) await setLoad(load);
  await act({ type: "save", format: "json" });
  await settled();
  expect(state().status.error).toMatch(/not valid, so nothing is saved/);
  for (const [type, load] of [
    ["undo", 0.8],
    ["redo", 1.2],
  ]) {
    await act({ type });
    await settled();
    expect(draft().load).toBe(load);
  }
});

it("compares a kept scenario with the present model, and goes back to it", async () => {
  await configure({ draft: { ...paperModel("b", 0.6), timeUnit: "minute" } });
  await act({ type: "keep" });
  await setLoad(0.5);
  await configure({ tab: "scenario" });
  expect(state().summary.kept).toEqual({ value: "6 min", verdict: "Now: 16.7% less" });
  expect(cells()).toContainEqual(["Demand", "36 orders an hour", "30 orders an hour"]);
  await act({ type: "return" });
  await act({ type: "drop" });
  await settled();
  expect([draft().load, state().options.tab]).toEqual([0.6, "compare"]);
});

it("answers cells during long work, stops it on an interrupt, and goes on working", async () => {
  const lognormal = { service: { type: "lognormal", mean: 1, secondMoment: 3 }, switchover: 1 };
  await configure({ draft: { ...paperModel("a", 0.1), queues: range(3).map(() => lognormal) } });
  await act({ type: "set", changes: { measure: "p99" } });
  await expect.poll(() => state().status.progress?.stage).toMatch(/^Drawing the curves/);
  expect(await kernel.value("explorer.model.load")).toBe(0.1);
  kernel.client.process.kill("SIGINT");
  await expect
    .poll(() => state().status)
    .toMatchObject({ stopped: true, progress: null, outdated: { panel: {} } });
  await configure({ measure: "mean", draft: paperModel("a", 0.4) });
  expect(marked()).toEqual(meansAt(0.4));
});

it("gives a cell the numbers of the model that it has just set", async () => {
  const csv = await kernel.value('(explorer.model = paperModel("c", 0.7), explorer.toCSV())');
  expect(csv).toContain(`Exhaustive,${solve(paperModel("c", 0.7)).sojourn.mean},`);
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

it("ends 10,000 slider moves on the last one, with its memory flat", SLOW, async () => {
  await kernel.bundle(
    'require("node:v8").setFlagsFromString("--expose-gc"); const collect = require("node:vm").runInNewContext("gc");',
  );
  const heapAfter = async (moves) => {
    for (let k = 0; k < moves; k++) {
      await setLoad(0.1 + (k % 800) / 1000);
    }
    return kernel.value("(collect(), process.memoryUsage().heapUsed)");
  };
  const warm = await heapAfter(500);
  expect((await heapAfter(10_000)) - warm).toBeLessThan(3e6);
  await Promise.all(range(300).map((k) => setLoad((k + 1) / 1000)));
  await settled();
  expect(marked()).toEqual(meansAt(0.3));
});
