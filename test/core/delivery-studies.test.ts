import {
  capacity,
  compare,
  crossovers,
  equalAisles,
  exponential,
  optimize,
  pairsModel,
  paperModel,
  sensitivity,
  simulate,
  solve,
  sweep,
  sweepGrid,
  travelOnLine,
  withArrivalRate,
  withDiscipline,
  withLoad,
} from "sojourn/core";
import { createPool } from "sojourn/parallel";
import { describe, expect, it } from "vitest";
import { DISCIPLINES, forAll } from "../support/models";
import { expectClose, range } from "../support/numbers";
import { routedModels } from "../support/routes";
import { SLOW } from "../support/slow";

const [a, c] = [paperModel("a"), paperModel("c")];
const of = "delivery";
const deliveries = (model) => DISCIPLINES.map((one) => solve(withDiscipline(model, one)).delivery);
const closeTo = (values) => values.map((value) => expect.closeTo(value, 9));

describe("by delivery", () => {
  it("compare names another winner on Model a", () => {
    const { best, results } = compare(a, { of });
    expect([compare(a).best, best]).toEqual(["locally-gated", "globally-gated"]);
    expect(results[1].excess).toBeCloseTo(0.2035, 4);
    expect(compare(a, { of, measure: "variance" }).results.map(({ value }) => value)).toEqual(
      closeTo(deliveries(a).map(({ variance }) => variance)),
    );
  });

  it("compare sets a model's own gates beside the three disciplines", () => {
    const { best, results } = compare({ ...c, route: ["Q1", "Q2", { queue: "Q3", lead: 1 }] });
    expect([best, results.length]).toEqual(["mixed", 4]);
  });

  it("sweeps give the solver's values, on one thread or two", async () => {
    const options = { of, load: [0.3, 0.6], measure: { quantile: 0.9 } };
    const swept = sweep(c, options);
    expect(swept.series.map(({ values }) => values[1])).toEqual(
      closeTo(deliveries(withLoad(c, 0.6)).map((time) => time.quantile(0.9))),
    );
    const pool = createPool({ threads: 2 });
    expect(await pool.sweep(c, options)).toEqual(swept);
    await pool.close();
    const grid = sweepGrid((load) => withLoad(c, load), { of, x: [0.6], y: [1] });
    expect(grid.series.map(({ values }) => values[0][0])).toEqual(
      closeTo(deliveries(withLoad(c, 0.6)).map(({ mean }) => mean)),
    );
  });

  it("crossovers are where two disciplines tie", () => {
    const model = pairsModel({ load: 0.5, service: 1, switchover: 2 });
    const { changes } = crossovers(model, { of });
    expect(changes.length).toBeGreaterThan(0);
    for (const { load, from, to } of changes) {
      const [one, other] = [from, to].map(
        (discipline) => solve(withLoad(withDiscipline(model, discipline), load)).delivery.mean,
      );
      expectClose(one, other, 1e-8);
    }
  });

  it("capacity meets its target", () => {
    expectClose(solve(withLoad(c, capacity(c, { of, target: 30 }).load)).delivery.mean, 30, 1e-9);
  });

  it("sensitivity gives each stop's derivative, and elasticities that add up as units require", () => {
    const routed = (extra) => ({
      ...withArrivalRate(c, 0.5),
      route: ["Q1", "Q2", { queue: "Q1", switchover: 2 + extra }, "Q3"],
    });
    const { responses } = sensitivity(routed(0), { of });
    const [low, high] = [-1e-4, 1e-4].map((extra) => solve(routed(extra)).delivery.mean);
    const third = responses.find(({ stop }) => stop === 2);
    expect(third).toMatchObject({ of: "switchover", queue: "Q1" });
    expectClose(third.derivative, (high - low) / 2e-4, 1e-6);
    const signed = responses.map((one) => (one.of === "arrivalRate" ? -1 : 1) * one.elasticity);
    expectClose(
      signed.reduce((x, y) => x + y),
      1,
      1e-6,
    );
  });

  it("a simulation runs to a precision", SLOW, () => {
    const { mean, meanInterval } = simulate(c, { of, precision: 0.01 }).delivery;
    expect((meanInterval.high - mean) / mean).toBeLessThanOrEqual(0.01);
  });
});

describe("by a function", () => {
  const measure = ({ queues }) => queues[2].wait.mean;

  it("sweeps one queue's wait, on a pool too", async () => {
    const options = { measure, load: [0.5], label: "Wait at Q3" };
    const swept = sweep(c, options);
    expect(swept.series[1].values).toEqual([
      measure(solve(withLoad(withDiscipline(c, "locally-gated"), 0.5))),
    ]);
    const pool = createPool({ threads: 1 });
    expect(await pool.sweep(c, options)).toEqual(swept);
    await pool.close();
  });

  it("ranks negative values", () => {
    const { best, margin } = compare(c, { measure: (solution) => -measure(solution) });
    expect(best).toBe("globally-gated");
    expect(margin).toBeCloseTo(1 - 19.772066913 / 27.943981481, 8);
  });

  it("finds a capacity, and an order in which the queues keep their indices", () => {
    expectClose(measure(solve(withLoad(c, capacity(c, { measure, target: 5 }).load))), 5, 1e-6);
    const { model, after } = optimize(withDiscipline(c, "globally-gated"), {
      measure,
      over: "order",
    });
    expect(model.route[0]).toBe("Q3");
    expect(measure(solve(model))).toBe(after);
  });

  it("keeps the warnings of what it computes", () => {
    const kinked = equalAisles({ aisles: 1, size: 1, service: 1, switchover: 0, load: 0.5 });
    const { warnings } = compare(kinked, {
      measure: ({ sojourn }) => sojourn.cdf(2, { maxTerms: 40 }),
    });
    expect(warnings[0]).toMatch(/is known only to/);
  });

  it.each([
    [
      { measure: ({ queues }) => queues[0].wait },
      /^measure gave \{"mean".* for exhaustive service/,
    ],
    [{ measure: () => NaN }, /^measure gave NaN/],
    [{ measure, of }, /^of is "delivery", but the measure is a function/],
    [{ of: "deliver" }, /^of is "deliver"\. Did you mean "delivery"/],
  ])("refuses what is no measure (case %#)", (options, message) => {
    expect(() => compare(c, options)).toThrow(message);
  });
});

describe("optimize", () => {
  it.each([
    ["sojourn", 17.574534331607182, ["Q1", "Q2", { queue: "Q3", lead: 1 }]],
    [of, 32.78322689395742, ["Q1", { queue: "Q2", lead: 0 }, { queue: "Q3", lead: 2 }]],
  ])("finds Model c's best gates for the %s time", (time, value, route) => {
    const result = optimize(c, { over: "gates", of: time });
    expectClose(result.after, value, 1e-9);
    expect(result).toMatchObject({ method: "enumeration", model: { route }, warnings: [] });
  });

  const line = equalAisles({
    aisles: 4,
    size: 2,
    spread: [12, 1, 2, 1],
    service: exponential(1),
    travel: travelOnLine([1, 3, 0, 2]),
    load: 0.6,
  });
  const names = ["Q1", "Q2", "Q3", "Q4"];
  const least = (routes, time) =>
    Math.min(...routes.map((route) => solve({ ...line, route })[time].mean));
  const inserted = (route, queues) =>
    range(route.length).flatMap((v) => queues.map((name) => route.toSpliced(v + 1, 0, name)));

  it.each(["sojourn", of])("judges orders with travel, by the %s time", (time) => {
    const rings = names
      .slice(1)
      .reduce((routes, name) => routes.flatMap((route) => inserted(route, [name])), [["Q1"]]);
    const orders = rings.flatMap((ring) =>
      range(4).map((k) => [...ring.slice(k), ...ring.slice(0, k)]),
    );
    const { model, after, warnings } = optimize(line, { over: "order", of: time });
    expectClose(after, least(orders, time), 1e-12);
    expectClose(solve(model).cycle.mean, 6 / 0.4, 1e-12);
    expect(warnings.join()).not.toMatch(/ignores distance/);
  });

  it("adds the best visits, up to a length", () => {
    const [once, twice] = [
      inserted(names, names),
      inserted(names, names).flatMap((route) => inserted(route, names)),
    ];
    const { model, before, after, method } = optimize(line, { over: "route", maxStops: 6 });
    expect(method).toBe("enumeration");
    expectClose(after, least([names, ...once, ...twice], "sojourn"), 1e-12);
    expect(after).toBeLessThan(0.95 * before);
    expect(model.route.length).toBeLessThanOrEqual(6);
  });

  it("says when it ignores distance, and when it has moved the depot", () => {
    for (const over of ["order", "route"]) {
      expect(optimize(c, { over }).warnings).toEqual([expect.stringMatching(/ignores distance/)]);
    }
    const own = { ...line, route: ["Q1", { queue: "Q2", switchover: 1 }, "Q3", "Q4"] };
    expect(optimize(own, { over: "order" }).warnings[0]).toMatch(/ignores distance after "Q2"/);
    expect(optimize(line, { over: "order", of }).warnings[0]).toMatch(
      /now dropped off on reaching/,
    );
  });

  it("reaches by local search the gates that enumeration finds", SLOW, () => {
    const model = equalAisles({
      aisles: 5,
      size: 3,
      spread: [1, 1, 6, 1, 3],
      service: 1,
      switchover: 0.3,
      load: 0.8,
    });
    for (const time of ["sojourn", of]) {
      const [all, some] = [1e4, 2000].map((evaluations) =>
        optimize(model, { over: "gates", of: time, evaluations }),
      );
      expect([all.method, some.method]).toEqual(["enumeration", "local-search"]);
      expectClose(some.after, all.after, 1e-12);
    }
  });

  it("gives a valid model, no worse than it was, whose value it states", () =>
    forAll(routedModels(), 40, (model) => {
      for (const over of [["discipline", "order"], ["route"], ["gates", "order", "route"]]) {
        const result = optimize(model, { over, of, evaluations: 40 });
        expect(result.after).toBeLessThanOrEqual(result.before);
        expect(solve(result.model).delivery.mean).toBe(result.after);
      }
    }));

  it.each([
    [{ over: "route", maxStops: 2 }, /^maxStops is 2\. Use a whole number from 3/],
    [{ maxStops: 5 }, /^maxStops is 5, but only "route" adds stops/],
  ])("refuses a length that cannot be kept (case %#)", (options, message) => {
    expect(() => optimize(c, options)).toThrow(message);
  });
});
