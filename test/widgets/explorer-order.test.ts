// Sends random actions at random moments, to an engine whose worker has random delays. The outcome
// must equal that of the same actions one at a time, and no stale result may be shown as current.
import { setTimeout as sleep } from "node:timers/promises";
import { randomLcg } from "d3-random";
import { compare, fitOrders, paperModel, solve, withArrivalRate, withLoad } from "sojourn/core";
import { expect, it, onTestFinished, vi } from "vitest";
import "sojourn/widgets";
import { Engine, optionsFrom, platform } from "../../dist/widgets/internal.js";
import { range } from "../support/numbers";

const TEXT = "Order,Aisle\n1,A\n1,B\n2,C\n3,A\n3,C\n4,B\n";
const BYTES = new TextEncoder().encode(TEXT);
const UPLOAD = { type: "upload", role: "orders", name: "o.csv", offset: 0, size: BYTES.length };
const OPTIONS = {
  order: "Order",
  queue: "Aisle",
  service: 0.5,
  switchover: 0.2,
  timeUnit: "minute",
};
const { model: FITTED } = await fitOrders(TEXT, { ...OPTIONS, load: 0.5 });
const MEASURES = { mean: "mean", variance: "variance" };

/** An action, and what it should make of the expected state. */
function randomStep(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  // A run of edits to one field is undone as one.
  const replace = (make, field) => (now) => ({
    ...now,
    field,
    model: make(now),
    earlier:
      field && field === now.field
        ? now.earlier
        : [{ model: now.model, of: now.of }, ...now.earlier],
  });
  const i = pick([0, 1, 2]);
  const service = pick([0.3, 0.4, 0.5]);
  const load = pick([0.2, 0.3, 0.4]);
  const demand = pick([6, 12, 18]);
  const name = pick(["a", "b", "c"]);
  const changes = pick([
    { measure: pick(["mean", "variance"]) },
    { tab: pick(["compare", "queues", "timeline"]) },
    { of: pick(["sojourn", "delivery"]) },
  ]);
  const atLoad = (model) =>
    model.load
      ? withLoad(model, load)
      : withArrivalRate(model, solve(withLoad(model, load)).arrivalRate);
  return pick([
    [
      { type: "edit", name: "withQueue", args: [i, { service }] },
      replace(
        (now) => ({
          ...now.model,
          queues: now.model.queues.map((queue, k) => (k === i ? { ...queue, service } : queue)),
        }),
        `service ${i}`,
      ),
    ],
    [{ type: "load", value: load }, replace((now) => atLoad(now.model), "load")],
    [
      { type: "set", changes }, // The time that is judged is part of the promise, and so can be undone.
      (now) => ({
        ...(changes.of && changes.of !== now.of ? replace(({ model }) => model, "of")(now) : now),
        ...changes,
      }),
    ],
    [{ type: "preset", name }, replace(() => paperModel(name))],
    [
      { type: "fit", request: { options: OPTIONS, demand } },
      replace(() => ({ name: "o.csv", ...withArrivalRate(FITTED, demand / 60) })),
    ],
    [
      { type: "undo" },
      (now) => ({
        ...now,
        field: undefined,
        ...now.earlier[0],
        earlier: now.earlier.slice(1),
      }),
    ],
  ]);
}

/** A real compute worker whose replies are delayed, but never reordered. Sometimes it hangs. */
const slowThreads = (random) => (receive, fail) => {
  let replies = Promise.resolve();
  let hung = false;
  const thread = platform.startThread((reply) => {
    const delay = random() < 0.3 ? 40 * random() : 0;
    replies = replies.then(() => sleep(delay)).then(() => receive(reply));
  }, fail);
  return {
    end: thread.end,
    post: (request) => (hung ||= request.id % 9 === 0 && random() < 0.15) || thread.post(request),
  };
};

const engineWith = (startThread, publish = () => {}) =>
  new Engine(
    { draft: paperModel("a"), scenario: null, options: optionsFrom() },
    { defer: setTimeout, startThread, publish, download() {} },
  );

const rounded = (value) =>
  JSON.parse(
    JSON.stringify(value, (_, one) =>
      typeof one === "number" ? Number(one.toPrecision(10)) : one,
    ),
  );

it.concurrent.for(range(12))(
  "applies actions in the order made, with the seed %i",
  async (seed, { expect }) => {
    const [random, workerRandom] = [randomLcg(seed + 0.5), randomLcg(seed + 0.25)];
    const expected = [
      { model: paperModel("a"), earlier: [], measure: "mean", of: "sojourn", tab: "compare" },
    ];
    const seen = [];
    const engine = engineWith(slowThreads(workerRandom), () => seen.push(engine.state));
    const send = (action, next, bytes) => {
      expected.push(next(expected.at(-1)));
      engine.receive({ view: "v", number: expected.length - 1, action }, bytes);
    };
    send(UPLOAD, (now) => now, BYTES);
    for (let k = 0; k < 60; k++) {
      send(...randomStep(random));
      if (random() < 0.6) await sleep(random() < 0.2 ? 250 : 15 * random());
    }
    await expect
      .poll(() => engine.state.status, { timeout: 90_000 })
      .toMatchObject({ heard: { v: 61 }, progress: null, error: null });
    engine.close();

    expect(seen.at(-1).status.outdated).toEqual({});
    for (const { outline, batches, summary, panel, status } of seen) {
      const { model, measure, of, tab } = expected[status.heard.v ?? 0];
      expect(rounded({ ...outline, batches })).toEqual(rounded(model));
      if (!status.outdated.panel) expect(panel.tab).toBe(tab);
      if (status.outdated.summary) continue;
      const { results } = compare(model, { measure: MEASURES[measure], of });
      expect(summary.caption).toMatch(
        new RegExp(`^${measure}.*${of === "delivery" ? of : "(sojourn|completion)"}`, "i"),
      );
      const worse = results.findIndex(({ excess }) => excess > 0);
      expect(parseFloat(summary.cards[worse].verdict)).toBe(
        Number((100 * results[worse].excess).toPrecision(3)),
      );
    }
  },
);

it("goes on with the actions after a reading that is cancelled", async () => {
  const engine = engineWith(() => ({ post() {}, end() {} }));
  [UPLOAD, { type: "load", value: 0.3 }].forEach((action, k) =>
    engine.receive({ view: "v", number: k + 1, action }, BYTES),
  );
  await expect.poll(() => engine.state.status.progress?.stage).toBe("Reading the file");
  expect(engine.model.load).toBe(0.8);
  engine.receive({ view: "v", number: 3, action: { type: "cancel" } });
  await expect.poll(() => engine.state.outline.load).toBe(0.3);
  expect(engine.state.files.error).toBe("The reading was stopped.");
});

it("replaces a thread that never starts, and gives the next one longer", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const threads = [];
  const engine = engineWith((receive) => {
    threads.push({ receive, post: vi.fn(), end: vi.fn() });
    return threads.at(-1);
  });
  engine.receive({ view: "v", number: 1, action: UPLOAD }, BYTES);
  await vi.advanceTimersByTimeAsync(29_000);
  expect(threads.map(({ end }) => end.mock.calls.length)).toEqual([1, 0]);

  const [{ id }] = threads[1].post.mock.lastCall;
  threads[1].receive({ id, ack: true });
  threads[1].receive({ id, value: ["Order", "Aisle"], done: true });
  await vi.advanceTimersByTimeAsync(100);
  expect(engine.state.files.orders.columns).toEqual(["Order", "Aisle"]);
  engine.close();
});
