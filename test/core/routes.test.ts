import fc from "fast-check";
import { exponential, paperModel, simulate, solve, trace, withDiscipline } from "sojourn/core";
import { describe, expect, it } from "vitest";
import reference from "../fixtures/routes.json";
import { FAMILIES, forAll } from "../support/models";
import { expectClose, expectInside, range, total } from "../support/numbers";
import { BOUNDED_SIZES, enumerated, routedModels } from "../support/routes";
import { SLOW } from "../support/slow";

const TIMES = ["sojourn", "delivery"];

describe.each(reference)("$name", ({ model, expected }) => {
  it.each(["iterative", "dense"])("has the reference means by the %s solve", (method) => {
    const result = solve(model, { method });
    for (const of of TIMES) expectClose(result[of].mean, expected[of].mean, 1e-9, of);
    expected.waits.forEach((wait, i) => {
      if (wait === null) expect(result.queues[i].wait).toBeNull();
      else expectClose(result.queues[i].wait.mean, wait, 1e-9, `wait ${i}`);
    });
  });

  it.each(TIMES)("has the reference variance and probabilities of the %s time", (of) => {
    const time = solve(model)[of];
    expectClose(time.variance, expected[of].variance, 1e-7);
    for (const point of expected[of].cdf) {
      const { value, converged } = time.estimate("cdf", point.time);
      expect(Math.abs(value - point.probability), `at ${point.time}`).toBeLessThan(1e-6);
      expect(converged).toBe(true);
    }
  });
});

const timesOf = ({ sojourn, delivery, queues }) =>
  [sojourn, delivery, ...queues.flatMap(({ wait, cycle, visit }) => [wait, cycle, visit])].filter(
    (time) => time?.mean,
  );

/** Asserts that two solutions have the same times and queue lengths. */
function expectSame(one, other) {
  const others = timesOf(other);
  timesOf(one).forEach((time, k) => {
    expectClose(time.mean, others[k].mean, 1e-10, time.name);
    expectClose(time.moment(2), others[k].moment(2), 1e-8, time.name);
    const omega = { re: 0.5 / time.mean, im: 2 / time.mean };
    const [a, b] = [time, others[k]].map((each) => each.transform(omega));
    expect(Math.hypot(a.re - b.re, a.im - b.im), time.name).toBeLessThan(1e-10);
  });
  const z = one.queues.map((_, i) => 0.9 - 0.1 * i);
  for (const when of [undefined, { epoch: "during-switchover", queue: 0 }]) {
    expectClose(one.queueLengthPgf(z, when).re, other.queueLengthPgf(z, when).re, 1e-7);
  }
}

const withoutSwitchovers = (model) => ({
  ...model,
  travel: model.queues.map(() => model.queues.map(() => 0)),
  route: model.route.map((stop) => ({ ...stop, switchover: 0 })),
});

describe("on random routes", () => {
  it.each([
    ["at usual loads", routedModels({ families: Object.keys(FAMILIES) }), 120],
    ["with the longest leads", routedModels({ most: 2, leadCycles: 4 }), 60],
    ["near saturation", routedModels({ loads: [0.99, 0.999] }), 40],
    ["at almost no load", routedModels({ loads: [1e-9, 1e-6] }), 40],
    ["with no switch-overs", routedModels().map(withoutSwitchovers), 40],
  ])("the transform has the means of both solves, %s", (_, models, runs) =>
    forAll(models, runs, (model) => {
      const result = solve(model);
      const dense = timesOf(solve(model, { method: "dense" }));
      timesOf(result).forEach((time, k) => {
        expectClose(dense[k].mean, time.mean, 1e-9, time.name);
        // The variance is the second moment less the square of the power series' own mean.
        expectClose(Math.sqrt(time.moment(2) - time.variance), time.mean, 1e-8, time.name);
      });
      for (const time of [result.sojourn, result.delivery]) {
        const step = 1e-3 / Math.sqrt(time.moment(2));
        const [near, far] = [step, 2 * step].map((im) => -time.transform({ re: 0, im }).im / im);
        expectClose((4 * near - far) / 3, time.mean, 1e-6, time.name);
      }
    }),
  );

  it("a route written out twice changes nothing", () =>
    forAll(routedModels(), 60, (model) => {
      const { route, discipline } = model;
      const marked = route.some(({ dropOff }) => dropOff);
      const stops = route.map((stop, v) => ({
        ...stop,
        ...(discipline === "globally-gated" && { lead: v }),
        ...(!marked && v === route.length - 1 && { dropOff: true }),
      }));
      const twice = {
        ...model,
        discipline: discipline === "globally-gated" ? "exhaustive" : discipline,
        route: [...stops, ...stops],
      };
      expectSame(solve(model), solve(twice));
    }));

  it("a spread batch of bounded size equals its enumeration", () =>
    forAll(routedModels({ sizes: BOUNDED_SIZES }), 60, (model) => {
      const batches = model.batches.flatMap((batch) =>
        batch.counts ? [batch] : enumerated(batch, model.queues.length),
      );
      expectSame(solve(model), solve({ ...model, batches }));
    }));

  it("the given batches average to an arbitrary one", () =>
    forAll(routedModels({ most: 3, sizes: [1, 2] }), 40, (model) => {
      const result = solve(model);
      const batches = model.batches
        .flatMap((batch) => (batch.counts ? [batch] : enumerated(batch, model.queues.length)))
        .filter(({ probability }) => probability > 0);
      for (const of of TIMES) {
        for (const order of [1, 2]) {
          const parts = batches.map(
            ({ probability, counts }) => probability * result[`${of}Of`](counts).moment(order),
          );
          expectClose(total(parts), result[of].moment(order), 1e-9, `${of}, order ${order}`);
        }
      }
    }));

  it("the queue lengths by position, by PGF and by Little's law agree", () =>
    forAll(routedModels({ loads: [0.05, 0.8] }), 60, (model) => {
      const result = solve(model);
      const { phases, queues } = result;
      expectClose(total(phases.map(({ probability }) => probability)), 1, 1e-12);
      queues.forEach(({ length }, i) => {
        const overall = total(phases.map((one) => one.probability * (one.meanWaiting?.[i] ?? 0)));
        expect(overall).toBeCloseTo(length.meanWaiting, 8);
        const angle = 1e-4 / (1 + length.mean);
        const z = queues.map((_, n) =>
          n === i ? { re: Math.cos(angle), im: Math.sin(angle) } : 1,
        );
        expect(result.queueLengthPgf(z).im / angle / (1 + length.mean)).toBeCloseTo(
          length.mean / (1 + length.mean),
          4,
        );
      });
    }));

  it("the simulator agrees", SLOW, () => {
    const models = routedModels({ loads: [0.1, 0.75], families: Object.keys(FAMILIES) });
    return forAll(fc.oneof(models, models, models.map(withoutSwitchovers)), 40, (model) => {
      const [exact, run] = [solve(model), simulate(model, { batches: 60_000 })];
      for (const of of TIMES) {
        expectInside(exact[of].mean, run[of].meanInterval, 2.2, of);
        expectInside(exact[of].variance, run[of].varianceInterval, 3, of);
      }
      exact.queues.forEach(({ wait, length }, i) => {
        if (wait) expectInside(wait.mean, run.queues[i].wait.meanInterval, 2.2, `wait ${i}`);
        expectInside(length.mean, run.queues[i].length.meanInterval, 2.2, `length ${i}`);
      });
    });
  });

  it("a trace follows the route, and delivers at the first drop-off", () =>
    forAll(routedModels({ loads: [0.6, 0.8] }), 30, (model) => {
      const { segments, batches } = trace(model, { warmup: 50 });
      const { route } = model;
      const marked = route.some(({ dropOff }) => dropOff);
      const legs = route.map((stop, v) => ({
        leg: `${stop.queue} ${route[(v + 1) % route.length].queue}`,
        dropOff: marked ? stop.dropOff : v === route.length - 1,
      }));
      const switchovers = segments.filter(({ activity }) => activity === "switchover");
      const legOf = ({ queue, to }) => `Q${queue + 1} Q${to + 1}`;
      for (const one of switchovers) expect(legs.map(({ leg }) => leg)).toContain(legOf(one));
      for (const { departure, delivery } of batches) {
        const after = switchovers.filter(
          ({ start, end }) => start > departure - 1e-9 && end < delivery + 1e-9,
        );
        expect(after.length).toBeLessThanOrEqual(route.length);
        expect(after.at(-1).end).toBeCloseTo(delivery, 9);
        expect(legs).toContainEqual({ leg: legOf(after.at(-1)), dropOff: true });
      }
    }));
});

describe("on particular routes", () => {
  const c = paperModel("c");

  it("reads lead 0 as locally gated, and lead v at stop v as globally gated", () => {
    const led = (lead) => ({
      ...c,
      route: range(3).map((v) => ({ queue: `Q${v + 1}`, lead: lead(v) })),
    });
    expectSame(solve(led(() => 0)), solve(withDiscipline(c, "locally-gated")));
    expectSame(solve(led((v) => v)), solve(withDiscipline(c, "globally-gated")));
    expect([solve(led(() => 0)).discipline, solve(led((v) => v)).discipline]).toEqual([
      "locally-gated",
      "mixed",
    ]);
  });

  it("takes a stop's switch-over before travel, and travel before the queue's", () => {
    const travel = range(3).map((i) => range(3).map((j) => 10 * (i + 1) + j));
    const route = ["Q1", { queue: "Q3", switchover: 100 }, "Q2"];
    expectClose(solve({ ...c, route }).cycle.mean, 102 / 0.2, 1e-12);
    expectClose(solve({ ...c, route, travel }).cycle.mean, (12 + 100 + 20) / 0.2, 1e-12);
  });

  it("measures a queue's cycle from visit to visit, and the model's once round", () => {
    const { cycle, queues } = solve({ ...c, route: ["Q1", "Q2", "Q1", "Q3"] });
    expect([cycle, ...queues.map((one) => one.cycle)].map(({ mean }) => Math.round(mean))).toEqual([
      20, 10, 20, 20,
    ]);
  });

  it("leaves out a queue that no batch uses and no stop visits", () => {
    const queues = [...c.queues, { name: "Closed", service: 1 }];
    const batches = c.batches.map((batch) => ({ ...batch, counts: [...batch.counts, 0] }));
    const result = solve({ ...c, queues, batches, route: ["Q1", "Q2", "Q3"] });
    expectClose(result.delivery.variance, solve(c).delivery.variance, 1e-12);
    expect(result.queues[3]).toMatchObject({ wait: null, visit: { mean: 0 }, length: { mean: 0 } });
    expect(result.queues[3].length.probability(0)).toBeCloseTo(1, 8);
    expect(() => result.deliveryOf({ Closed: 1 })).toThrow(/"Closed", where the route has no stop/);
  });

  it("gives an arrival to an empty system without switch-overs its atom at zero", () => {
    const service = { type: "empirical", values: [0, 2] };
    const model = {
      load: 0.4,
      queues: [0, 1].map(() => ({ service, switchover: 0 })),
      route: ["Q1", "Q2", { queue: "Q1", lead: 1 }],
      batches: [{ probability: 1, size: { type: "geometric", mean: 2 } }],
    };
    // All customers take no time with chance G(1/2) = 1/3.
    for (const of of TIMES) expectClose(solve(model)[of].cdf(0), 0.6 / 3, 1e-12, of);
  });

  it("simulates k-limited stops beside gated ones, and counts every visit towards stability", () => {
    const queues = [0, 1].map(() => ({ service: exponential(1), switchover: 1 }));
    const base = { load: 0.5, queues, batches: [{ probability: 1, size: 1, spread: [4, 1] }] };
    const limited = { queue: "Q1", discipline: "k-limited" };
    const model = (limit, ...route) => ({ ...base, limit, route });
    expect(() => simulate(model(1, limited, "Q2"))).toThrow(/queues\[0\].limit is 1/);
    expect(simulate(model(2, limited, "Q2", limited)).sojourn.mean).toBeGreaterThan(1);
    expect(() => solve(model(2, limited, "Q2", limited))).toThrow(/no exact answer/);
    const roomy = simulate(model(1e6, limited, "Q2", { queue: "Q1", lead: 1 }));
    const exact = solve({ ...base, route: ["Q1", "Q2", { queue: "Q1", lead: 1 }] });
    expectInside(exact.delivery.mean, roomy.delivery.meanInterval, 2);
  });
});
