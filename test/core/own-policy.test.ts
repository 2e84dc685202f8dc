// A user's own policy, against the built-in ones and when it goes wrong.
import { inspect } from "node:util";
import {
  compare,
  exponential,
  independentStreams,
  InputError,
  paperModel,
  replay,
  simulate,
  solve,
  sweep,
  trace,
  withDiscipline,
} from "sojourn/core";
import { expect, it } from "vitest";
import { expectClose, expectInside, range, total } from "../support/numbers";
import { withExpress } from "../support/routes";

const model = paperModel("a", 0.6);
const valueOf = (rival) => compare(model, { rivals: { rival }, batches: 30_000 }).results[0].value;

it.each([
  [{ serviceOrder: "last-come" }, { next: (waiting) => waiting.at(-1) }],
  [{ discipline: "k-limited", limit: 3 }, { leave: ({ served }) => served >= 3 }],
  [{ discipline: "decrementing" }, { leave: ({ remaining, found }) => remaining < found }],
  [
    { routing: "skip-empty", whenEmpty: "wait" },
    {
      route: ({ ahead, toDeliver }) =>
        ahead.find(({ length }) => length > 0)?.name ?? (toDeliver > 0 ? undefined : null),
    },
  ],
])("repeats the built-in %j on common random numbers", (keys, policy) => {
  expectClose(valueOf({ policy }), valueOf(keys), 1e-9);
});

it("can be priorities, and agrees with their exact answer", () => {
  const policy = {
    next: (waiting) => waiting.find(({ batch }) => batch.class === "express") ?? waiting[0],
  };
  const run = simulate(withExpress(model, 0.25), { policy, batches: 200_000 });
  const exact = solve(withExpress(model, 0.25, ["express", "standard"]));
  for (const k of [0, 1]) {
    expectInside(exact.classes[k].sojourn.mean, run.classes[k].sojourn.meanInterval, 1.6);
  }
  expect(run.policy).toBe("custom");
});

it("sees a view that agrees with itself, and cannot be changed", () => {
  let calls = 0;
  const next = (waiting, view) => {
    const { queues, batches, here, now, remaining } = view;
    expect(total(queues.map(({ length }) => length))).toBe(total(batches.map(({ left }) => left)));
    expect([remaining, here.waiting.length]).toEqual([waiting.length, waiting.length]);
    for (const batch of batches) {
      expect(batch.arrival).toBeLessThanOrEqual(now);
      expect(batch.work).toBeCloseTo(total(batch.waiting.map(({ serviceTime }) => serviceTime)), 9);
    }
    expect(view.timeTo(queues[0])).toBe(0.1);
    expect(() => (here.length = 0)).toThrow(TypeError);
    expect(() => (waiting[0].batch.left = 0)).toThrow(TypeError);
    const [first] = waiting;
    for (const list of [waiting, queues, batches, view.ahead, here.waiting]) list.length = 0;
    calls++;
    return first;
  };
  expect(trace(model, { policy: { next }, warmup: 50 })).toEqual(
    trace(model, { policy: { next: ([first]) => first }, warmup: 50 }),
  );
  expect(calls).toBeGreaterThan(150);
});

let kept;
const FAULTY = [
  [{ next: (waiting) => waiting[0].nothing.left }, /its next threw TypeError/],
  [{ next: () => undefined }, /its next gave undefined. Return one of the customers/],
  [
    { next: (waiting) => (kept = kept?.queue === waiting[0].queue ? kept : waiting[0]) },
    /who is already served/,
  ],
  [
    { next: (waiting, { batches }) => batches[0].waiting.at(-1) },
    /its next gave a customer of "Q\d"/,
  ],
  [{ leave: async () => true }, /its leave gave a promise/],
  [{ route: () => "Q4" }, /its route gave "Q4".*Did you mean/],
  [{ route: () => 7 }, /its route gave 7/],
  [{ leave: ({ here }) => here.index === 1 }, /starves "Q2"/],
  [{ leave: () => true }, /starves "Q\d"/],
  [{ route: ({ here }) => (here.index === 0 ? 2 : 0) }, /starves "Q2"/],
  [{ route: ({ here }) => here }, /starves/],
  [{ next: (waiting) => waiting.at(-1), leave: ({ here }) => here.length < 2 }, /starves "Q\d"/],
];
const orders = range(30).map((time) => ({ time, counts: [2, 1, 1] }));
const instant = { ...model, queues: model.queues.map((queue) => ({ ...queue, switchover: 0 })) };

it.each(FAULTY)("is named with the time when it fails, case %#", (faulty, message) => {
  const policy = { name: "Mine", ...faulty };
  for (const run of [
    () => simulate(model, { policy }),
    () => simulate(instant, { policy }),
    () => replay(model, orders, { policy }),
  ]) {
    expect(run).toThrow(InputError);
    expect(run).toThrow(new RegExp(`^policy "Mine" (?=.*at time \\d).*${message.source}`));
  }
});

it("is told when it never goes to the drop-off, or cannot keep up", () => {
  const pairs = { ...model, batches: [{ probability: 1, counts: [1, 1, 0] }] };
  expect(() => simulate(pairs, { policy: { route: ({ here }) => 1 - here.index } })).toThrow(
    'starves the drop-off after "Q3"',
  );
  expect(() =>
    simulate(paperModel("b"), { policy: { leave: ({ served }) => served > 0 } }),
  ).toThrow(/"custom".*(does not keep up|does not settle)/);
});

it.each([
  [{}, "policy has no next, leave or route."],
  [{ nxt: () => 0 }, 'policy.nxt is not a known function. Did you mean "next"?'],
  [{ leave: true }, "policy.leave is true. Give a function."],
  [() => 0, "policy is a function. Give an object"],
])("is checked before the run, case %#", (policy, message) =>
  expect(() => simulate(model, { policy })).toThrow(message),
);

it("is swept beside exact rivals, and is unstable where it cannot keep up", () => {
  const one = { policy: { leave: ({ served }) => served > 0 } };
  const rivals = {
    gated: { discipline: "locally-gated" },
    one,
    limited: { discipline: "k-limited", limit: 1 },
  };
  const { series, best, warnings } = sweep(paperModel("b"), { load: [0.2, 0.8], rivals });
  expect(series.map(({ name }) => name)).toEqual(["gated", "one", "limited"]);
  expect(series[0].values[1]).toBe(
    solve(withDiscipline(paperModel("b"), "locally-gated")).sojourn.mean,
  );
  expect(series[0].intervals).toBeUndefined();
  expectClose(series[1].values[0], series[2].values[0], 1e-9);
  expect([series[1].values[1], series[2].values[1], best[1]]).toEqual([
    Infinity,
    Infinity,
    "gated",
  ]);
  expect(warnings[0]).toMatch(/^"one" is unstable at 0.8/);
  expect(() => compare(model, { rivals: { mine: { policy: { next: () => 1 } } } })).toThrow(
    'policy "mine" failed at time',
  );
  expect(() => compare(model, { rivals: { mine: one.policy } })).toThrow("Put it in a policy");
});

it("refuses a law that it would have to measure from a different run", () => {
  let most = 1;
  const run = simulate(paperModel("a", 0.3), {
    batches: 5000,
    policy: { leave: ({ served }) => served >= most },
  });
  expect(run.queues[0].length.probability(0)).toBeGreaterThan(0.5);
  most = 50;
  expect(() => run.queues[0].wait.quantile(0.95)).toThrow(
    "did not do the same when the run was repeated",
  );
});

it("may change with time, and is not called unstable for it", () => {
  const light = paperModel("a", 0.3);
  const { mean } = simulate(light, {
    policy: { leave: ({ now, served }) => now < 6e5 && served > 0 },
  }).queues[0].wait;
  expect(mean).toBeGreaterThan(solve(light).queues[0].wait.mean);
  expect(mean).toBeLessThan(
    simulate({ ...light, discipline: "k-limited", limit: 1 }).queues[0].wait.mean,
  );
});

it("may wait for a threshold, with no switch-overs too, and in a replay until the orders end", () => {
  const leave = ({ found, arrivalsEnded }) => found < 3 && !arrivalsEnded;
  // The N-policy adds (N − 1)/2λ to the wait of M/M/1.
  const one = independentStreams({ rates: [0.5], service: exponential(1), switchover: 0 });
  expectInside(
    3,
    simulate(one, { policy: { leave }, batches: 30_000 }).queues[0].wait.meanInterval,
    1.3,
  );
  const orders = range(20).map((k) => ({ time: 6 * k, counts: [1, k % 2, 0] }));
  expect(replay(model, orders, { policy: { leave } }).orders).toBe(20);
  expect(() => replay(model, orders, { policy: { leave: ({ found }) => found < 3 } })).toThrow(
    "can tell by arrivalsEnded",
  );
});

it("can print what it sees", () => {
  const seen = [];
  const next = (waiting, view) => (
    seen.push(inspect([waiting[0], view], { depth: 4 })),
    waiting[0]
  );
  trace(model, { policy: { next }, warmup: 0, batches: 1 });
  expect(seen[0]).toMatch(/name: 'Q\d'[^]*left: \d[^]*serviceTime: [^]*now: /);
});
