// The simulated policies against known laws.
import {
  exponential,
  independentStreams,
  paperModel,
  replay,
  simulate,
  solve,
  trace,
  withDiscipline,
} from "sojourn/core";
import { describe, expect, it } from "vitest";
import { expectClose, expectInside, range, total } from "../support/numbers";
import { withExpress } from "../support/routes";
import { SLOW } from "../support/slow";

const RATES = [0.3, 0.15, 0.05];
const streams = (rates = RATES, switchover = 0.3) =>
  independentStreams({ rates, service: exponential(1), switchover });
const waitsOf = (model, options) =>
  simulate(model, { batches: 600_000, ...options }).queues.map(({ wait }) => wait.mean);

describe("the pseudo-conservation law holds", () => {
  const load = total(RATES);
  const cycle = 0.9 / (1 - load);
  const common =
    (load * load * 2) / (2 * (1 - load)) +
    (load * 0.9) / 2 +
    (cycle * (load ** 2 - total(RATES.map((r) => r * r)))) / 2;
  it.each([
    ["bernoulli", 0.4, (rho, wait) => 0.6 * (rho * cycle * rho * wait + rho ** 2 * cycle)],
    ["bernoulli", 0, (rho, wait) => rho * cycle * rho * wait + rho ** 2 * cycle],
    ["binomial-gated", 0.4, (rho) => rho * cycle * (rho + 0.6 / 0.4)],
  ])("for %s visits with chance %d", (discipline, chance, left) => {
    const waits = waitsOf({ ...streams(), discipline, chance });
    const weighted = total(RATES.map((rho, i) => rho * waits[i] - left(rho, waits[i])));
    expectClose(weighted, common, 0.025);
  });
});

it("makes a time-limited visit of constant services a k-limited one", () => {
  const model = independentStreams({ rates: RATES, service: 0.7, switchover: exponential(0.3) });
  const [timed, counted] = [
    { discipline: "time-limited", limit: 2.1 },
    { discipline: "k-limited", limit: 4 },
  ].map((rule) => simulate({ ...model, ...rule }));
  expect(timed.sojourn).toEqual(counted.sojourn);
});

it("has the known wait under random routing", () => {
  const routing = range(3).map(() => [1 / 3, 1 / 3, 1 / 3]);
  const waits = waitsOf({ ...streams([0.2, 0.2, 0.2], 0.5), routing });
  expectClose(total(waits) / 3, (0.6 * 2) / (2 * 0.4) + 0.25 + (2 * 0.5) / 0.4, 0.015);
});

describe("the order of service", () => {
  const model = withDiscipline(streams(), "locally-gated");
  const exact = solve(model).queues[0].wait;
  const waitBy = (serviceOrder) =>
    simulate({ ...model, serviceOrder }, { batches: 300_000 }).queues[0].wait;

  it("leaves the mean wait as it is, and widens its law, unless it knows the service times", () => {
    const [random, last] = ["random", "last-come"].map(waitBy);
    for (const wait of [random, last]) expectInside(exact.mean, wait.meanInterval, 1.6);
    expect(exact.variance).toBeLessThan(random.varianceInterval.low);
    expect(random.variance).toBeLessThan(last.varianceInterval.low);
  });

  it("gives Phipps's formula for the shortest first", () => {
    const service = { type: "empirical", values: [1, 3] };
    const one = independentStreams({ rates: [0.35], service, switchover: 0 });
    const residual = (0.35 * 5) / 2;
    const known = (residual / (1 - 0.175) + residual / ((1 - 0.175) * 0.3)) / 2;
    expectClose(waitsOf({ ...one, serviceOrder: "shortest-first" })[0], known, 0.02);
  });
});

describe("a server that waits when all is empty", () => {
  it.each(["exhaustive", "locally-gated"])(
    "makes one %s queue the M/M/1 queue, in its laws too",
    (discipline) => {
      const run = simulate(
        { ...streams([0.6], 0), discipline, whenEmpty: "wait" },
        { batches: 400_000 },
      );
      const [{ wait, length }] = run.queues;
      expectInside(1.5, wait.meanInterval, 1.5);
      for (const time of [0, 2]) {
        expectInside(1 - 0.6 * Math.exp(-0.4 * time), wait.cdfInterval(time), 1.5);
      }
      length
        .probabilities(4)
        .forEach(({ interval }, n) => expectInside(0.4 * 0.6 ** n, interval, 1.6, `length ${n}`));
    },
  );

  it("serves an arrival at once where it stands, whatever the gate, and walks to any other", () => {
    const queues = [1, 1].map(() => ({ service: 1, switchover: 2 }));
    const model = {
      ...streams([0.1, 0.1]),
      queues,
      discipline: "locally-gated",
      route: [{ queue: "Q1", lead: 1 }, "Q2"],
      whenEmpty: "wait",
    };
    const orders = [
      [1, 0],
      [1, 0],
      [0, 1],
    ].map((counts, k) => ({ time: 100 * k, counts }));
    const times = replay(model, orders).orderTimes();
    expect(times.slice(1).map(({ sojourn, delivery }) => [sojourn, delivery])).toEqual([
      [1, 5],
      [3, 5],
    ]);
    const { segments } = trace(model, { batches: 20 });
    expect(segments.some(({ waiting, start, end }) => waiting && end > start)).toBe(true);
  });
});

describe("a server that chooses its way", () => {
  // While the first order is served at Q1, three more arrive.
  const orders = [
    [1, 0, 0, 0],
    [0, 0, 0, 1],
    [0, 0, 3, 0],
    [0, 1, 0, 0],
  ].map((counts, k) => ({ time: k, counts }));
  const line = range(4).map((i) => range(4).map((j) => Math.abs(i - j)));
  const model = {
    load: 0.5,
    queues: range(4).map(() => ({ service: 10 })),
    travel: line,
    batches: [{ probability: 1, size: 1 }],
  };
  const endsOf = (changes, some = orders) =>
    replay({ ...model, ...changes }, some)
      .orderTimes()
      .map(({ arrival, sojourn }) => arrival + sojourn);

  it.each([
    ["fixed", [10, 63, 52, 21]],
    ["longest-queue", [10, 53, 42, 65]],
    ["oldest-batch", [10, 23, 54, 65]],
  ])("goes by %s routing, in the travel times", (routing, ends) =>
    expect(endsOf({ routing })).toEqual(ends),
  );

  it("skips empty queues in the switch-over of the one that it leaves", () => {
    const queues = range(4).map((i) => ({ service: 10, switchover: i + 1 }));
    expect(
      endsOf({ routing: "skip-empty", queues, travel: undefined }, orders.slice(0, 2)),
    ).toEqual([10, 21]);
  });

  it("does not skip a depot that it has something for", () => {
    const busy = {
      ...model,
      load: 0.9,
      routing: "skip-empty",
      batches: [{ probability: 1, size: 4, spread: [1, 1, 1, 0] }],
    };
    const { sojourn, delivery } = simulate(busy, { batches: 20_000 });
    expect(delivery.mean).toBeLessThan(2.5 * sojourn.mean);
  });
});

const POLICIES = [
  { discipline: "bernoulli", chance: 0.8 },
  { discipline: "binomial-gated", chance: 0.7 },
  { discipline: "time-limited", limit: 6 },
  { serviceOrder: "last-come" },
  { serviceOrder: "random", discipline: "globally-gated" },
  { serviceOrder: "shortest-first" },
  { routing: "skip-empty", discipline: "globally-gated" },
  { routing: "longest-queue" },
  { routing: "oldest-batch", discipline: "locally-gated" },
  {
    routing: [
      [0, 0.5, 0.5],
      [1, 0, 0],
      [0.9, 0.1, 0],
    ],
  },
  { whenEmpty: "wait" },
];

describe.each(POLICIES)("%j", (keys) => {
  const model = { ...withExpress(paperModel("a", 0.5), 0.3, ["express", "standard"]), ...keys };

  it("is refused by solve, by name", () => {
    const [[key, value]] = Object.entries(keys);
    expect(() => solve(model)).toThrow(
      `${key} is ${Array.isArray(value) ? "a matrix" : `"${value}"`}`,
    );
  });

  it("keeps Little's law with a cart, several servers and priorities", () => {
    const run = simulate(
      { ...model, cart: 6, servers: 2, dispatch: "least-work" },
      { batches: 20_000 },
    );
    const { length, wait } = run.queues[0];
    expectClose(
      total(length.probabilities(200).map(({ value }, n) => n * value)),
      length.mean,
      0.01,
    );
    expectClose(length.mean, (run.arrivalRate / 2) * 2.5 * (wait.mean + 1), 0.04);
    expect(run.classes[0].waits[0].mean).toBeLessThan(run.classes[1].waits[0].mean);
  });

  it("delivers every order of a replay, with no switch-overs too", SLOW, () => {
    const orders = range(200).map((k) => ({
      time: 3 * k - (k % 7),
      counts: [k % 3, 1, k % 2],
      class: k % 4 ? "standard" : "express",
    }));
    for (const queues of [
      model.queues,
      model.queues.map((queue) => ({ ...queue, switchover: 0 })),
    ]) {
      const result = replay({ ...model, queues, cart: 4, servers: 2 }, orders, { replications: 3 });
      expect(
        result
          .orderTimes()
          .every(({ sojourn, delivery }) => sojourn > 0 && delivery > sojourn - 1e-9),
      ).toBe(true);
      expect(result.classes.map((one) => one.orders)).toEqual([50, 150]);
    }
  });
});

it.each([
  [
    { discipline: "bernoulli", chance: 0.2 },
    /discipline is "bernoulli", which serves 1.25 a cycle.*Use a higher chance, or a load below/,
  ],
  [{ discipline: "time-limited", limit: 0.5 }, /"time-limited", which serves at most 2.5 a cycle/],
  [{ discipline: "time-limited", limit: 4.2 }, /"time-limited".*does not settle/],
  [
    { discipline: "k-limited", limit: 1, routing: "longest-queue" },
    /does not keep up|does not settle/,
  ],
  [
    { discipline: "k-limited", limit: 1, routing: "skip-empty", serviceOrder: "last-come" },
    /does not keep up|does not settle/,
  ],
  [
    {
      routing: [
        [0, 1, 0],
        [1, 0, 0],
        [1, 0, 0],
      ],
    },
    'routing never leads from "Q1" to "Q3" or a drop-off.',
  ],
  [
    {
      routing: [
        [0, 0.5, 0.5],
        [0, 1, 0],
        [1, 0, 0],
      ],
    },
    'routing never leads from "Q2" to "Q1"',
  ],
  [
    {
      routing: [
        [0, 1, 1],
        [0, 0, 1],
        [1, 0, 0],
      ],
    },
    "routing[0] values sum to 2, not 1.",
  ],
  [{ routing: [[1]] }, "routing is [[1]], but there are 3 queues."],
  [{ routing: "longest" }, 'routing is "longest". Did you mean "longest-queue"?'],
  [{ discipline: "bernoulli" }, "queues[0].chance is missing. Say how likely"],
  [{ discipline: "binomial-gated", chance: 0 }, "chance is 0. Use more than 0"],
  [{ chance: 0.5 }, "chance is 0.5, but no queue is bernoulli or binomial-gated."],
  [{ discipline: "k-limited", limit: 2.5 }, "limit is 2.5. Use a whole number."],
])("refuses %j", (keys, message) => {
  expect(() => simulate({ ...paperModel("b", 0.85), ...keys })).toThrow(message);
});
