// After any run of actions, an explorer shows what a new one shows for its stored document.
import { setTimeout as sleep } from "node:timers/promises";
import { randomLcg } from "d3-random";
import { paperModel } from "sojourn/core";
import "sojourn/widgets";
import { expect, it } from "vitest";
import { computeWorker, Engine, optionsFrom } from "../../dist/widgets/internal.js";
import { range } from "../support/numbers";
import { SLOW } from "../support/slow";
import { stamp } from "../support/timed-orders";

const rows = range(90).map((k) => {
  const order = Math.floor(k / 1.5);
  const placed = 86_400 * (order % 2) + 9 * 3600 + 170 * order;
  return [order, stamp(placed), "ABC"[((k * k) % 7) % 3], `P${(k * k) % 7}`].join();
});
const BYTES = new TextEncoder().encode(["Order,Placed,Aisle,Product", ...rows].join("\n"));
const upload = (role) => ({ type: "upload", role, name: "o.csv", offset: 0, size: BYTES.length });
const fit = (hours) => ({
  type: "fit",
  request: {
    options: {
      ...{ order: "Order", queue: "Aisle", product: "Product", time: "Placed", hours },
      ...{ service: { type: "exponential", mean: 1 }, switchover: 0.3, timeUnit: "minute" },
    },
  },
});
const copy = (value) => JSON.parse(JSON.stringify(value));

class Driver {
  number = 0;
  engine = new Engine(
    { draft: paperModel("a"), scenario: null, options: optionsFrom() },
    {
      defer: setImmediate,
      startThread(receive) {
        const handle = computeWorker((reply) => setImmediate(receive, structuredClone(reply)));
        return { post: (request) => setImmediate(handle, structuredClone(request)), end() {} };
      },
      publish() {},
      download() {},
    },
  );

  /** As after a reload, with the file from the browser's storage. */
  static restoring(document) {
    const driver = new Driver();
    driver.act({ type: "restore", settings: copy(document) });
    driver.act(upload("stored"), BYTES);
    return driver;
  }

  get document() {
    return copy(this.engine.editor.document);
  }

  act(action, bytes) {
    this.engine.receive({ view: "v", number: ++this.number, action: copy(action) }, bytes);
  }

  async applied() {
    while (this.engine.state.status.heard.v !== this.number) await sleep(1);
  }

  async shown() {
    await this.applied();
    while (this.engine.state.status.progress) await sleep(2);
    const { summary, panel, tabs, status } = this.engine.state;
    const { problems, overload, failure, outdated } = status;
    // Results stay from the last valid document, but are then marked.
    return problems.length > 0
      ? { problems }
      : { summary, panel, tabs, overload, failure, outdated };
  }
}

function randomAction(random, { draft }, tabs) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const edit = (name, ...args) => ({ type: "edit", name, args });
  const i = pick(range(draft.queues.length));
  const shift = { days: "Mon-Fri", start: "09:00", end: pick(["11:00", "13:00", "15:00", "soon"]) };
  return pick([
    edit("withQueue", i, { name: pick([..."ABCDEF"]) }),
    edit("withQueue", i, { name: pick(["Dry", "Cold", "Bulk", "Far", ""]) }),
    edit("withQueue", i, { service: { type: "exponential", mean: pick([0.5, 1, 2, 40, -1]) } }),
    edit("withStopMoved", 0, 1),
    pick([edit("withUsualRoute", true), edit("withNewQueue"), edit("withoutQueue", i)]),
    edit("withEveryDiscipline", pick(["exhaustive", "locally-gated", "globally-gated"])),
    { type: "load", value: pick([0.2, 0.5]) },
    { type: "roster", rows: pick([[], [{ ...shift, pickers: pick([1, 2]) }]]) },
    { type: "set", changes: { tab: pick(tabs) } },
    {
      type: "set",
      changes: pick([
        { within: pick([5, 9]) },
        { of: "delivery" },
        { promiseBy: pick(["within", "cutoff"]) },
      ]),
    },
    pick([fit("09:00-12:00"), fit("08:00-16:00"), { type: "preset", name: "b" }]),
    { type: pick(["keep", "return", "leave"]) },
    { type: "undo" },
    { type: pick(["undo", "redo"]) },
  ]);
}

async function expectFresh(seed, tabs, steps) {
  const random = randomLcg(seed + 0.5);
  let driver = new Driver();
  driver.act(upload("orders"), BYTES);
  driver.act(fit("09:00-12:00"));
  driver.act({ type: "set", changes: { within: 7, tab: tabs[seed % tabs.length] } });
  const actions = [];
  for (let step = 1; step <= steps; step++) {
    await driver.applied();
    const action = randomAction(random, driver.document, tabs);
    actions.push(action);
    driver.act(action);
    if (step % 4 > 0) continue;
    const shown = await driver.shown();
    const fresh = Driver.restoring(driver.document);
    expect(await fresh.shown(), JSON.stringify(actions)).toEqual(shown);
    expect(fresh.document).toEqual(driver.document);
    const isReloaded = random() < 0.25;
    (isReloaded ? driver : fresh).engine.close();
    if (isReloaded) driver = fresh;
    else if (shown.problems) driver.act({ type: "undo" });
  }
  driver.engine.close();
}

it.for(range(5))("shows what its document gives afresh, with the seed %i", (seed) =>
  expectFresh(seed, ["replay", "roster", "queues", "scenario", "compare"], 32),
);

it.for(range(8))("does so for Decide too, with the seed %i", SLOW, (seed) =>
  expectFresh(100 + seed, ["decide", "replay", "roster"], 20),
);

it("undoes every change of the work, and redoes it", async () => {
  const random = randomLcg(7);
  const driver = new Driver();
  const work = () => ({ ...driver.document, options: { ...driver.document.options, tab: "" } });
  const after = async (action) => (driver.act(action), await driver.applied(), work());
  driver.act(upload("orders"), BYTES);
  await after(fit("09:00-12:00"));
  for (let step = 0; step < 120; step++) {
    const before = await after({ type: "leave" });
    const action = randomAction(random, before, ["queues"]);
    const next = await after(action);
    if (/undo|redo/.test(action.type) || JSON.stringify(next) === JSON.stringify(before)) continue;
    expect(await after({ type: "undo" }), JSON.stringify(action)).toEqual(before);
    expect(await after({ type: "redo" }), JSON.stringify(action)).toEqual(next);
  }
  driver.engine.close();
});

it("gives the same replay when the file's queues swap names", async () => {
  const driver = new Driver();
  driver.act(upload("orders"), BYTES);
  driver.act(fit("09:00-12:00"));
  driver.act({ type: "edit", name: "withQueue", args: [0, { service: 2 }] });
  driver.act({ type: "set", changes: { tab: "replay" } });
  const { panel } = await driver.shown();
  for (const [i, name] of [..."BCA"].entries()) {
    driver.act({ type: "edit", name: "withQueue", args: [i, { name }] });
  }
  expect((await driver.shown()).panel).toEqual(panel);
  expect(driver.document.draft.queues.map(({ name }) => name)).toEqual([..."BCA"]);
  driver.engine.close();
});

it("opens the work that a released explorer stored", async () => {
  const options = { tab: "decide", measure: "p95", of: "delivery", percent: 90, within: 30 };
  const stored = { identity: "old", draft: paperModel("c"), scenario: paperModel("b"), options };
  const driver = Driver.restoring(stored);
  await driver.applied();
  expect(driver.document).toMatchObject({
    draft: stored.draft,
    scenario: stored.scenario,
    options,
  });
  driver.act({ type: "return" });
  await driver.applied();
  expect(driver.document.draft).toEqual(stored.scenario);
  driver.engine.close();
});
