import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { equalAisles, exponential, geometric, paperModel, solve } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { ofType, useKernel } from "../support/kernel";
import { range } from "../support/numbers";

const kernel = useKernel(`
  import { paperModel, simulate, solve, sweep } from "sojourn/core";
  import { plotSweep } from "sojourn/widgets";
  const result = solve(paperModel("a"));
`);
const execute = (code) => kernel.client.execute(code);

describe("in a folder with no node_modules", () => {
  it("runs the library, and keeps its types from cell to cell", async () => {
    expect(await kernel.value("result.sojourn.mean")).toBe(solve(paperModel("a")).sojourn.mean);
    const { reply } = await execute("const a = 1;\nresult.sojourn.maen");
    expect(reply).toMatchObject({ status: "error", ename: "TypeScriptError" });
    expect(reply.evalue).toMatch(
      /^Line 2: Property 'maen' does not exist on type 'Distribution'.*\n +result.sojourn.maen\n +~~~~$/,
    );
  });

  it("completes and inspects, counting in code points", async () => {
    const code = '"😀"; result.sojourn.qu';
    const { reply } = await kernel.client.request("complete_request", {
      code,
      cursor_pos: [...code].length,
    });
    expect(reply).toMatchObject({ matches: ["quantile"], cursor_start: [...code].length - 2 });
    const inspected = await kernel.client.request("inspect_request", {
      code: "solve",
      cursor_pos: 2,
      detail_level: 0,
    });
    expect(inspected.reply.data["text/plain"]).toMatch(/Solves a model exactly/);
  });

  it.each([
    ['solve({ ...paperModel("a"), discipline: "loc|" })', ["locally-gated"], "loc"],
    ['solve({ ...paperModel("a"), discipline: "globally-g|', ["globally-gated"], "globally-g"],
    ['import { table } from "sojourn/w|"', ["sojourn/widgets"], "sojourn/w"],
    ['await import("node:pat|h")', ["node:path", "node:path/posix"], "node:path"],
    ['import data from "./beside-t|"', ["./beside-this.json"], "./beside-t"],
    ['console.log("so|")', [], "so"],
  ])("completes the quoted text in %s", async (marked, matches, replaced) => {
    writeFileSync(join(kernel.folder, "beside-this.json"), "{}");
    const code = marked.replace("|", "");
    const asked = { code, cursor_pos: marked.indexOf("|") };
    const { reply } = await kernel.client.request("complete_request", asked);
    expect(reply.matches.slice(0, 2)).toEqual(matches);
    expect(code.slice(reply.cursor_start, reply.cursor_end)).toBe(replaced);
  });

  it("knows Node's types, modules beside the notebook, and earlier cells' names in shorthand", async () => {
    writeFileSync(
      join(kernel.folder, "mine.ts"),
      'import { paperModel } from "sojourn/core";\nexport const mine = paperModel("b");',
    );
    await kernel.bundle('import { mine } from "./mine"; import { sep } from "node:path";');
    expect(await kernel.value("{ sep, name: ({ mine }).mine.name }")).toEqual({
      sep: expect.any(String),
      name: "Model b",
    });
    expect((await execute("sep.nothing")).reply.ename).toBe("TypeScriptError");
  });
});

it.each([
  "result",
  "result.queues",
  "result.phases",
  "result.sojourn",
  'paperModel("a")',
  'sweep(paperModel("a"))',
  "simulate(result.model)",
  "[{ a: 1 }]",
])("shows %s as a table", async (code) => {
  const bundle = await kernel.bundle(code);
  expect(bundle["text/html"]).toContain("<table>");
  expect(bundle["text/plain"]).not.toMatch(/[{}]/);
});

it("shows a figure in Plotly's standard type and in words", async () => {
  const bundle = await kernel.bundle('plotSweep(sweep(paperModel("a")))');
  expect(bundle["application/vnd.plotly.v1+json"].data.map(({ name }) => name)).toEqual([
    "Exhaustive",
    "Locally gated",
    "Globally gated",
  ]);
  expect(bundle["text/plain"]).toMatch(/Locally gated is best/);
});

it("sends an error as a Jupyter error, with only the cell's line, and cancels the cells behind it", async () => {
  const [failed, next] = await Promise.all([execute('solve(paperModel("a", 1.2))'), execute("1")]);
  expect(ofType(failed.published, "error")).toEqual([
    {
      ename: "InputError",
      evalue: expect.stringMatching(/^load is 1.2/),
      traceback: [expect.any(String), expect.stringMatching(/line 1.*\n +solve\(paperModel/)],
    },
  ]);
  expect(next.reply.status).toBe("aborted");
  expect(await kernel.value("1")).toBe(1);
});

it("delivers 30,000 printed lines, in order", async () => {
  const { published } = await execute("for (let k = 0; k < 30000; k++) console.log(k)");
  expect(
    ofType(published, "stream")
      .map(({ text }) => text)
      .join(""),
  ).toBe(`${range(30_000).join("\n")}\n`);
});

it("sends late output to the cell that started it", async () => {
  await execute('setTimeout(() => console.log("late"), 1500); undefined');
  const { published } = await execute(
    'await new Promise((done) => setTimeout(done, 2000)); console.log("own")',
  );
  expect(ofType(published, "stream")).toEqual([{ name: "stdout", text: "own\n" }]);
});

it.each(
  Object.entries({
    "a long solve": 'console.log("go"); simulate(result.model, { batches: 1e9 })',
    "a loop after an await":
      'await new Promise((done) => setTimeout(done, 1)); console.log("go"); while (true);',
    "a loop in an async function":
      'async function spin() { await null; console.log("go"); while (true); }\nawait spin()',
    "a wait that never ends": 'console.log("go"); await new Promise(() => {})',
  }),
)("interrupts %s, and keeps the variables", async (_, code) => {
  kernel.interruptOn("go");
  expect((await execute(code)).reply).toMatchObject({ status: "error", ename: "Interrupted" });
  expect(await kernel.value("result.load")).toBe(0.8);
});

it("shows a progress bar during long work, and takes it away", async () => {
  kernel.interruptOn("<progress");
  const { published } = await execute("simulate(result.model, { batches: 1e9 })");
  expect(ofType(published, "display_data")[0].data["text/plain"]).toMatch(
    /^Simulating, \d+%, about \d+ \w+ left$/,
  );
  expect(published.at(-2).header.msg_type).toBe("clear_output");
});

it("stops a pool's tasks on an interrupt, and can use the pool again", async () => {
  await execute(
    'import { createPool } from "sojourn/parallel"; const pool = createPool({ threads: 2 });',
  );
  kernel.interruptOn("<progress");
  // Each replication would take many minutes.
  const { reply, published } = await execute(
    'console.log("go"); await pool.simulate(result.model, { batches: 2e9, replications: 2 })',
  );
  expect([reply.ename, ofType(published, "stream").length]).toEqual(["Interrupted", 1]);
  await execute(
    "const short = await pool.simulate(result.model, { batches: 1000, replications: 2 });",
  );
  expect(await kernel.value("short.batches")).toBe(1000);
});

it("interrupts work that helper threads share, and shares the next", async () => {
  await execute(`import { equalAisles, geometric } from "sojourn/core";
    const aisles = (count: number) => solve(equalAisles({ aisles: count, size: geometric(3), service: { type: "exponential", mean: 10 }, switchover: 20, load: 0.8 }));`);
  kernel.interruptOn("1%");
  expect((await execute("aisles(150).sojourn.quantile(0.95)")).reply.ename).toBe("Interrupted");
  const here = solve(
    equalAisles({
      aisles: 40,
      size: geometric(3),
      service: exponential(10),
      switchover: 20,
      load: 0.8,
    }),
  );
  expect(await kernel.value("aisles(40).sojourn.quantile(0.95)")).toBe(here.sojourn.quantile(0.95));
});

it("drops wrongly signed and malformed messages, and lives on", async () => {
  const { wire, shell } = kernel.client;
  const frames = wire.encode(
    wire.compose("execute_request", { code: "(globalThis as any).intruded = true" }),
  );
  const unsigned = [
    frames.with(1, Buffer.alloc(64, "0")),
    frames.with(1, Buffer.alloc(0)),
    frames.slice(0, 3),
    ["junk"],
    frames.with(5, Buffer.from("{")),
  ];
  const signed = [{ header: null }, { header: {} }, { content: null }, { content: [] }].map(
    (part) => wire.encode({ ...wire.compose("execute_request", {}), ...part }),
  );
  for (const message of [...unsigned, ...signed]) await shell.send(message);
  await kernel.client.request("comm_msg", { comm_id: 7, data: "?" });
  await kernel.client.request("no_such_message", {});
  expect(await kernel.value('"intruded" in globalThis')).toBe(false);
});

it("lets a function from an earlier cell see a variable's latest value", async () => {
  await kernel.bundle(
    "let load = 1, calls = 0, later; const { unit } = { unit: 2 }; const read = () => [load, unit, ++calls]; read();",
  );
  await kernel.bundle("load = 3; calls *= 10; later = 1; const unit = 4;");
  expect(await kernel.value("[read(), calls]")).toEqual([[3, 4, 11], 11]);
  await execute('const unit = JSON.parse("{") as number;');
  await kernel.bundle("let later; await null; const load = 5;");
  expect(await kernel.value("[read(), unit, later]")).toEqual([[5, 4, 12], 4, null]);
});

it("runs a top-level for await, and shows what a promise gives", async () => {
  await kernel.bundle(
    "const got = []; for await (const item of [1, Promise.resolve(2)]) got.push(item);",
  );
  expect((await kernel.bundle("(async () => got.join())()"))["text/plain"]).toBe("1,2");
});

it("shows a list of figures and results one by one", async () => {
  const { published } = await execute("[plotSweep(sweep(result.model)), result]");
  expect(ofType(published, "display_data")[0].data).toHaveProperty([
    "application/vnd.plotly.v1+json",
  ]);
  expect(ofType(published, "execute_result")[0].data).toHaveProperty(["text/html"]);
});

it("names the user's functions in a runtime error", async () => {
  await kernel.bundle("const fragile = (row) => row.b.c;");
  expect((await execute("[{}].map(fragile)")).reply.traceback.slice(1)).toEqual([
    expect.stringMatching(/line 1.*, in fragile\n +const fragile/),
    expect.stringContaining("[{}].map(fragile)"),
  ]);
});

it("survives interrupts that fall between the steps of a busy async loop", async () => {
  for (let round = 0; round < 20; round++) {
    const signals = setInterval(() => kernel.client.process.kill("SIGINT"), 50);
    const { reply } = await execute("while (true) await new Promise(setImmediate)").finally(() =>
      clearInterval(signals),
    );
    expect(reply.ename).toBe("Interrupted");
  }
  // The last signal may still be on its way.
  await expect.poll(() => kernel.value("result.load")).toBe(0.8);
});
