import {
  exponential,
  formatModel,
  independentStreams,
  optimize,
  paperModel,
  parseModel,
  sensitivity,
  simulate,
  solve,
  sweepGrid,
  trace,
} from "sojourn/core";
import { describe, expect, it } from "vitest";
import { DISCIPLINES, singleQueue } from "../support/models";
import { expectClose, expectInside, range, total } from "../support/numbers";

// As elsewhere, an interval is doubled, to about four standard errors.
const WIDENED = 2;
const LONG = { batches: 300_000 };
const markov = (load) => singleQueue(exponential(1), load);

describe("arrivals", () => {
  it.each([
    ["constant", 1, (s) => Math.exp(-s)],
    ["Erlang", { type: "erlang", mean: 1, shape: 3 }, (s) => (1 + s / 3) ** -3],
    ["uniform", { type: "uniform", min: 0, max: 2 }, (s) => (1 - Math.exp(-2 * s)) / (2 * s)],
    [
      "hyperexponential",
      { type: "hyperexponential", probabilities: [0.8, 0.2], means: [0.5, 3] },
      (s) => 0.8 / (1 + 0.5 * s) + 0.2 / (1 + 3 * s),
    ],
  ])("with %s gaps give GI/M/1", (_, gap, transform) => {
    const load = 0.7;
    const root = range(500).reduce((sigma) => transform((1 - sigma) / load), 0.5);
    const { sojourn } = simulate({ ...markov(load), arrivals: { type: "renewal", gap } }, LONG);
    expectInside(1 / (1 - root), sojourn.meanInterval, WIDENED);
    expectInside(Math.log(20) / (1 - root), sojourn.quantileInterval(0.95), WIDENED);
  });

  it("with a flat profile are Poisson, and exact", () => {
    const model = paperModel("b", 0.6);
    const flat = { ...model, arrivals: { type: "profile", weights: [2, 2, 2], step: 0.7 } };
    expectInside(solve(model).sojourn.mean, simulate(flat, LONG).sojourn.meanInterval, WIDENED);
    expect(solve(flat).sojourn.mean).toBe(solve(model).sojourn.mean);
  });

  it("with a slow profile are one steady state after another", () => {
    const arrivals = { type: "profile", weights: [1, 0, 2, 3], step: 20_000 };
    const { sojourn, queues, warnings } = simulate({ ...markov(0.3), arrivals });
    const mean = total([1, 2, 3].map((weight) => weight / 6 / (1 - 0.2 * weight)));
    expectInside(mean, sojourn.meanInterval, WIDENED);
    expectInside(0.3 * mean, queues[0].length.meanInterval, WIDENED);
    expect(warnings).toEqual([]);
  });

  it("warn if a gap's own mean is overridden", () => {
    const model = { ...markov(0.5), arrivals: { type: "renewal", gap: 7 } };
    expect(simulate(model).warnings).toEqual([
      expect.stringMatching(/gap has the mean 7, .* makes it 2\./),
    ]);
  });
});

describe("several servers", () => {
  it.each([2, 5])("%d with least-work dispatch give M/M/c", (servers) => {
    const load = 0.8;
    const blocked = range(servers).reduce(
      (b, k) => (servers * load * b) / (k + 1 + servers * load * b),
      1,
    );
    const wait = blocked / (1 - load * (1 - blocked)) / (servers * (1 - load));
    const run = simulate({ ...markov(load), servers, dispatch: "least-work" }, LONG);
    expectInside(wait, run.queues[0].wait.meanInterval, WIDENED);
    expectInside(load * (wait + 1), run.queues[0].length.meanInterval, WIDENED);
    expectClose(run.arrivalRate, servers * load, 1e-12);
  });

  it("in turn each meet Erlang arrivals", () => {
    const root = range(500).reduce((sigma) => (1 + (1 - sigma) / (3 * 0.7)) ** -3, 0.5);
    const { sojourn } = simulate({ ...markov(0.7), servers: 3, dispatch: "in-turn" }, LONG);
    expectInside(1 / (1 - root), sojourn.meanInterval, WIDENED);
  });

  it("at random are each one server with a share of the rate, exactly", () => {
    const one = paperModel("c", 0.6);
    const { arrivalRate, delivery } = solve(one);
    const three = { ...one, load: undefined, arrivalRate: 3 * arrivalRate, servers: 3 };
    expect(solve(three)).toMatchObject({
      load: expect.closeTo(0.6, 12),
      arrivalRate: expect.closeTo(3 * arrivalRate, 12),
    });
    expectClose(solve(three).delivery.quantile(0.9), delivery.quantile(0.9), 1e-6);
    expectInside(delivery.mean, simulate(three, LONG).delivery.meanInterval, WIDENED);
    const [alone, shared] = [one, three].map((model) =>
      sensitivity(model).responses.find(({ of }) => of === "arrivalRate"),
    );
    expectClose(3 * shared.derivative, alone.derivative, 1e-6);
    expectClose(optimize(three).after, optimize(one).after, 1e-10);
  });

  it("are traced at the first", () => {
    const { batches, segments } = trace({
      ...paperModel("c", 0.5),
      servers: 3,
      dispatch: "least-work",
    });
    expect(batches).toHaveLength(8);
    segments.slice(1).forEach(({ start }, k) => expect(start).toBeCloseTo(segments[k].end, 6));
  });
});

describe("a cart", () => {
  const pairs = (switchover, load) => ({
    load,
    queues: [1, 0.5].map((mean) => ({ service: exponential(mean), switchover })),
    batches: [{ probability: 1, counts: [1, 2] }],
  });

  it("of one is M/G/1 in the batch's work", () => {
    const [rate, first, second] = [0.35, 2, 1.5 + 4];
    const { sojourn } = simulate({ ...pairs(0, 0.7), cart: 1 }, LONG);
    expectInside(first + (rate * second) / (2 * (1 - 0.7)), sojourn.meanInterval, WIDENED);
  });

  it("of one with global gating is M/G/1 in whole rounds, with empty rounds as vacations", () => {
    const [rate, first, second] = [0.25, 3, 1.5 + 9];
    const { delivery } = simulate(
      { ...pairs(0.5, 0.5), cart: 1, discipline: "globally-gated" },
      LONG,
    );
    expectInside(
      first + (rate * second) / (2 * (1 - rate * first)) + 0.5,
      delivery.meanInterval,
      WIDENED,
    );
  });

  it.each(DISCIPLINES)("that is huge is none, under %s service", (discipline) => {
    const model = { ...paperModel("c", 0.6), discipline };
    expect(simulate({ ...model, cart: 1e6 }).delivery.mean).toBe(simulate(model).delivery.mean);
  });
});

it("has Takagi's mean wait for decrementing service in a symmetric ring", () => {
  const [queues, rate, switchover] = [3, 0.2, 0.25];
  const load = queues * rate;
  const model = independentStreams({
    rates: range(queues).map(() => rate),
    service: exponential(1),
    switchover,
  });
  const wait =
    (2 * load * (1 - rate * switchover) + switchover * (queues - load)) /
    (2 * (1 - load - rate * switchover * (queues - load)));
  const run = simulate({ ...model, discipline: "decrementing" }, { batches: 1e6 });
  expect(run.discipline).toBe("decrementing");
  expectInside(wait + 1, run.sojourn.meanInterval, WIDENED);
});

const NOT_EXACT = {
  "arrivals is a profile": { arrivals: { type: "profile", weights: [1, 2], step: 5 } },
  "arrivals is a renewal stream": { arrivals: { type: "renewal", gap: 1 } },
  "cart is 9": { cart: 9 },
  'dispatch is "in-turn"': { servers: 2, dispatch: "in-turn" },
  'dispatch is "least-work"': { servers: 2, dispatch: "least-work" },
  'discipline is "decrementing" at "Q1"': { discipline: "decrementing" },
};

it.each(Object.entries(NOT_EXACT))("says that %s, which has no exact answer", (words, keys) => {
  const model = { ...paperModel("a", 0.3), ...keys };
  const grid = (given) => sweepGrid(() => given, { x: [1], y: [1] });
  for (const exactly of [solve, ...(keys.discipline ? [] : [grid])]) {
    expect(() => exactly(model)).toThrow(`${words}, which has no exact answer. Use simulate`);
  }
  expect(parseModel(formatModel(model))).toEqual(model);
  expect(simulate(model, { batches: 2000 }).sojourn.mean).toBeGreaterThan(0);
});

describe("an unstable system", () => {
  const ring = (load, keys) => ({
    load,
    queues: range(2).map(() => ({ service: 1, switchover: 1 })),
    batches: [{ probability: 1, counts: [1, 1] }],
    ...keys,
  });

  it.each([
    [ring(0.7, { cart: 2 }), /^cart is 2, .* Use a cart of 3 or more, or a load below 0.6667\./],
    [
      ring(0.6, { discipline: "decrementing" }),
      /^discipline is "decrementing", .* grows without end/,
    ],
    [
      ring(undefined, { arrivalRate: 1.2, servers: 2 }),
      /^arrivalRate is 1.2, .* 1.2 at each of 2 servers, .* or 3 servers/,
    ],
  ])("is refused where a formula shows it (%#)", (model, message) => {
    expect(() => simulate(model)).toThrow(message);
  });

  it("is stopped however slight the overload, and a steady rhythm is not taken for one", () => {
    // Each batch takes a round of 4, with a drop-off after either stop.
    const route = ["Q1", "Q2"].map((queue) => ({ queue, dropOff: true }));
    for (const seed of range(20)) {
      expect(() => simulate(ring(0.5005, { cart: 1, route }), { seed })).toThrow(/does not settle/);
    }
    const queues = [{ service: 1, switchover: 2 }];
    const rhythm = {
      ...singleQueue(1, 0.35),
      queues,
      discipline: "decrementing",
      arrivals: { type: "renewal", gap: 1 },
    };
    expect(simulate(rhythm).delivery.mean).toBeLessThan(6);
  });

  // With a lead of a cycle a cart of 2 needs two rounds, and keeps up to a load of 0.5. With a limit
  // of 1 at A, two lines there take two rounds. Constant gaps make decrementing visits short.
  it.each([
    [(load) => ring(load, { cart: 2, route: [{ queue: "Q1", lead: 2 }, "Q2"] }), 0.4, 0.52],
    [
      (load) =>
        ring(load, {
          cart: 1,
          discipline: "k-limited",
          limit: 2,
          batches: [{ probability: 1, counts: [3, 0] }],
        }),
      0.35,
      0.45,
    ],
    [
      (load) => ({
        ...ring(load, { discipline: "decrementing", arrivals: { type: "renewal", gap: 1 } }),
      }),
      0.4,
      0.7,
    ],
  ])("is stopped where only a run shows it (%#)", (at, stable, unstable) => {
    expect(simulate(at(stable)).warnings).toEqual([]);
    for (const options of [{}, { batches: 100 }, { replications: 4 }, { precision: 0.1 }]) {
      expect(() => simulate(at(unstable), options)).toThrow(/the backlog does not settle/);
    }
  });
});

it.each([
  [{ cart: 0 }, /^cart is 0\. Use 1 or more/],
  [{ servers: 1.5 }, /^servers is 1.5\. Use a whole number/],
  [{ dispatch: "least work" }, /Did you mean "least-work"/],
  [{ arrivals: "poisson" }, /^arrivals is "poisson"\. Give \{/],
  [
    { arrivals: { type: "profile", weights: [0, 0], step: 1 } },
    /^arrivals.weights is \[0,0\], so nothing arrives/,
  ],
  [{ arrivals: { type: "profile", weights: [1, -1], step: 1 } }, /^arrivals.weights\[1\] is -1/],
  [{ arrivals: { type: "profile", weights: [1] } }, /^arrivals.step is missing/],
  [{ arrivals: { type: "renewal", gap: 0 } }, /^arrivals.gap is 0, which takes no time/],
  [
    { arrivals: { type: "renewal", gap: { type: "gama", mean: 1 } } },
    /^arrivals.gap.type is "gama"/,
  ],
])("refuses %j", (keys, message) => {
  expect(() => simulate({ ...markov(0.5), ...keys })).toThrow(message);
});
