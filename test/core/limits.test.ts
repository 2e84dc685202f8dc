import {
  closedForm,
  compare,
  equalAisles,
  exponential,
  heavyTraffic,
  lightTraffic,
  longSwitchovers,
  pairsModel,
  paperModel,
  solve,
  sweep,
  withDiscipline,
  withLoad,
} from "sojourn/core";
import { describe, expect, test } from "vitest";
import cases from "../fixtures/limits.json";
import { forAll, singleQueue } from "../support/models";
import { expectClose, range } from "../support/numbers";
import { priorityModels, routedModels, withExpress } from "../support/routes";

const models = { routes: routedModels(), priorities: priorityModels() };

/** For a solution or a limit, functions that give each of its times. */
const timesOf = (model) => [
  (all) => all.sojourn,
  (all) => all.delivery,
  ...model.queues.map((_, i) => (all) => all.queues[i].wait),
  (all) => all.classes?.at(-1).sojourn,
];

/** Undefined where Sojourn says that there is no limit. */
function unlessRefused(find) {
  try {
    return find();
  } catch (error) {
    expect(error.message).toMatch(/separate streams|empties the whole system/);
  }
}

describe("heavy traffic", () => {
  test.each(cases)("has the reference values: $name", ({ model, expected }) => {
    for (const of of ["sojourn", "delivery"]) {
      const time = heavyTraffic(model)[of];
      const { mean, variance, cdf } = expected[of].heavyTraffic;
      expectClose(time.mean, mean, 1e-9);
      expectClose(time.variance, variance, 1e-7);
      for (const point of cdf) {
        expect(Math.abs(time.cdf(point.time) - point.probability)).toBeLessThan(1e-6);
      }
    }
  });

  test.each(Object.keys(models))(
    "is what solve gives near a load of 1, on random %s",
    async (kind) => {
      let compared = 0;
      await forAll(models[kind], 60, (model) => {
        const near = solve(withLoad(model, 1 - 1e-7));
        for (const timeIn of timesOf(model)) {
          const limit = unlessRefused(() => timeIn(heavyTraffic(model)));
          if (!limit) continue;
          expect(Math.abs(1e-7 * timeIn(near).mean - limit.mean)).toBeLessThan(
            1e-4 * (1 + limit.mean),
          );
          compared++;
        }
      });
      expect(compared).toBeGreaterThan(100);
    },
  );

  test("has the variance and the distribution of a model with priorities and spread batches", () => {
    const aisles = equalAisles({
      aisles: 3,
      size: { type: "geometric", mean: 3 },
      service: exponential(1),
      switchover: 1,
      load: 0.9999,
    });
    const model = withExpress(aisles, 0.3, ["express", "standard"]);
    const [limit, near] = [heavyTraffic(model), solve(model)];
    for (const k of [0, 1]) {
      const [scaled, exact] = [limit, near].map(({ classes }) => classes[k].sojourn);
      expectClose(1e-8 * exact.variance, scaled.variance, 2e-3);
      for (const p of [0.5, 0.99]) expectClose(1e-4 * exact.quantile(p), scaled.quantile(p), 2e-3);
      expectClose(1e4 * exact.decayRate, scaled.decayRate, 2e-3);
    }
  });

  test("is exponential for one exhaustive queue, far into its tail", () => {
    const limit = heavyTraffic(singleQueue(exponential(2), 0.5));
    const { sojourn } = limit;
    expectClose(sojourn.tail(120), Math.exp(-60), 1e-8);
    expectClose(sojourn.density(3), Math.exp(-1.5) / 2, 1e-7);
    expectClose(sojourn.density(0), 1 / 2, 1e-6);
    expectClose(sojourn.inverseTail(1e-30), 60 * Math.LN10, 1e-8);
    expectClose(sojourn.transform(1), 1 / 3, 1e-13);
    expect(() => limit.delivery).toThrow("delivery has no heavy-traffic limit");
    expect(JSON.parse(JSON.stringify(limit))).toMatchObject({
      sojourn: { mean: 2 },
      delivery: null,
    });
  });

  test.each([heavyTraffic, longSwitchovers])(
    "%o has a density, a transform and quantiles that fit its tail",
    (limitOf) => {
      const time = limitOf(paperModel("c")).sojourn;
      const [t, h] = [time.mean, 1e-4 * time.mean];
      expectClose(time.density(t), (time.cdf(t + h) - time.cdf(t - h)) / (2 * h), 1e-5);
      expectClose(time.cdf(time.quantile(0.9)), 0.9, 1e-8);
      const omega = 1e-3 / t;
      const { re, im } = time.transform({ re: 0, im: omega });
      expectClose(-im / omega, t, 1e-5);
      expectClose((2 * (1 - re)) / omega ** 2, time.moment(2), 1e-5);
      expect(time.curve().converged).toBe(true);
    },
  );

  test("refuses separate streams by name", () => {
    const model = { ...singleQueue(exponential(1), 0.5), route: [{ queue: "Q1", lead: 1 }] };
    expect(() => heavyTraffic(model)).toThrow("route splits the cycles into separate streams");
  });

  test("takes 1,000 queues, whose fluid time is uniform for single customers", () => {
    const model = equalAisles({ aisles: 1000, size: 1, service: 1, switchover: 0, load: 0.5 });
    const { sojourn } = heavyTraffic(model);
    expectClose(sojourn.mean, 0.5, 1e-9);
    // For an exponential times a uniform, P(X > t) is the exponential integral E₂.
    expectClose(sojourn.tail(1), 0.14849550677592205, 1e-7);
  });
});

describe("light traffic", () => {
  test.each(cases)("is the closed form at 0, and its derivative: $name", ({ model }) => {
    const { mean, slope } = lightTraffic(model).sojourn;
    const { service, switchover } = closedForm(model);
    const slopeOf = ({ numerator: [a, b = 0], denominator: [c, d = 0] }) =>
      (b * c - a * d) / c ** 2;
    expectClose(mean, service.at(0) + switchover.at(0), 1e-13);
    expectClose(slope, slopeOf(service) + slopeOf(switchover), 1e-9);
  });

  test.each(Object.keys(models))("is what solve gives near a load of 0, on random %s", (kind) =>
    forAll(models[kind], 30, (model) => {
      const [limit, near] = [lightTraffic(model), solve(withLoad(model, 1e-5))];
      for (const timeIn of timesOf(model).filter((timeIn) => timeIn(near))) {
        const { mean, slope } = timeIn(limit);
        expectClose(mean + 1e-5 * slope, timeIn(near).mean, 2e-8);
      }
    }),
  );
});

describe("long switch-overs", () => {
  const constants = { families: ["constant"] };
  const stretched = (model, s) => {
    const longer = (holder) =>
      holder.switchover ? { ...holder, switchover: s * holder.switchover } : holder;
    const travel = model.travel?.map((row) => row.map((time) => s * time));
    return { ...model, queues: model.queues.map(longer), route: model.route.map(longer), travel };
  };

  test("give the means and variances of solve, on random models", () =>
    forAll(priorityModels({ ...constants, loads: [0.1, 0.8] }), 25, (model) => {
      const [limit, near] = [longSwitchovers(model), solve(stretched(model, 1e9))];
      for (const timeIn of timesOf(model).filter((timeIn) => timeIn(near))) {
        expectClose(timeIn(near).mean / 1e9, timeIn(limit).mean, 1e-4, "mean");
        expectClose(timeIn(near).variance / 1e18, timeIn(limit).variance, 1e-4, "variance");
      }
    }));

  test("say that random ones are taken as constant", () => {
    expect(longSwitchovers(paperModel("a")).sojourn.assumptions).toEqual([
      "Every switch-over is taken as constant, at its mean.",
    ]);
    expect(() => longSwitchovers(singleQueue(1, 0.5))).toThrow("none can grow");
  });
});

describe("studies in a limit", () => {
  const model = paperModel("c");

  test.each([
    ["heavy-traffic", 0.9999],
    ["light-traffic", 1e-4],
  ])("compare names the winner near %s", (limit, load) => {
    for (const name of ["a", "b", "c"]) {
      for (const of of ["sojourn", "delivery"]) {
        expect(compare(paperModel(name), { limit, of }).best).toBe(
          compare(withLoad(paperModel(name), load), { of }).best,
        );
      }
    }
  });

  test.each(["mean", "variance", { quantile: 0.99 }])(
    "compare breaks a tie in light traffic: %j",
    (measure) => {
      for (const switchover of [0.1, 3]) {
        const pairs = pairsModel({ load: 0.002, service: 1, switchover });
        const { best, results } = compare(pairs, { limit: "light-traffic", measure });
        expect(best).toBe(compare(pairs, { measure }).best);
        expect(results.filter(({ steeper }) => steeper)).toHaveLength(1);
      }
    },
  );

  test("compare judges by a percentile of the limit", () => {
    const { results } = compare(model, { limit: "long-switchovers", measure: { quantile: 0.9 } });
    expectClose(
      results[1].value,
      longSwitchovers(withDiscipline(model, "locally-gated")).sojourn.quantile(0.9),
      1e-12,
    );
  });

  test("compare refuses what has no limit", () => {
    const limit = "heavy-traffic";
    expect(() => compare(model, { limit, rivals: { one: {}, two: { servers: 2 } } })).toThrow(
      "cannot be compared at one load",
    );
    expect(() => compare({ ...model, cart: 500 }, { limit })).toThrow("no exact answer");
  });

  test.each(["mean", "variance"])(
    "a sweep's curves close in on their asymptotes: %s",
    (measure) => {
      const { series } = sweep(model, { load: [1e-6, 1 - 1e-5], measure, asymptotes: true });
      for (const { values, asymptotes } of series) {
        expectClose(asymptotes.light[0], values[0], 1e-4);
        expectClose(asymptotes.heavy[1], values[1], 1e-3);
      }
    },
  );

  test("a rival has its asymptotes at its own load, along the arrival rate", () => {
    const arrivalRate = range(2).map((k) => [1e-6, 0.9999][k] / 0.96);
    const rivals = { one: {}, two: { servers: 2 } };
    const [one, two] = sweep(model, { arrivalRate, rivals, asymptotes: true }).series;
    expectClose(one.asymptotes.heavy[1], one.values[1], 1e-3);
    expectClose(two.asymptotes.heavy[1], heavyTraffic(model).sojourn.mean / (1 - 0.9999 / 2), 1e-9);
  });
});
