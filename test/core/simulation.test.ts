import {
  exponential,
  independentStreams,
  paperModel,
  simulate,
  solve,
  trace,
  withDiscipline,
} from "sojourn/core";
import { describe, expect, it } from "vitest";
import { DISCIPLINES, FAMILIES, forAll, modelOf, plans, singleQueue } from "../support/models";
import { expectClose, expectInside, range, total } from "../support/numbers";
import { SLOW } from "../support/slow";

// Hundreds of 95% intervals are checked, so each is doubled: to about four standard errors.
const WIDENED = 2;

it("agrees with the exact mean, variance, percentiles, waits and queue lengths", SLOW, () => {
  let seed = 0;
  return forAll(plans({ most: 4, loads: [0.2, 0.75] }), 24, (plan) => {
    const model = modelOf(plan);
    const [exact, { sojourn, queues }] = [
      solve(model),
      simulate(model, { batches: 200_000, seed: ++seed }),
    ];
    expectInside(exact.sojourn.mean, sojourn.meanInterval, WIDENED, "mean");
    expectInside(exact.sojourn.variance, sojourn.varianceInterval, WIDENED, "variance");
    for (const p of [0.5, 0.95]) {
      expectInside(
        exact.sojourn.estimate("quantile", p, { tolerance: 1e-3, maxTerms: 100 }).value,
        sojourn.quantileInterval(p),
        WIDENED,
        `quantile ${p}`,
      );
    }
    exact.queues.forEach(({ wait, length }, i) => {
      if (wait) expectInside(wait.mean, queues[i].wait.meanInterval, WIDENED, `wait ${i}`);
      else expect(queues[i].wait).toBeNull();
      expectInside(length.mean, queues[i].length.meanInterval, WIDENED, `length ${i}`);
    });
  });
});

it.each([
  [0.5, 10_000],
  [0.9, 100_000],
])("covers the exact mean 90 to 99%% of the time at load %d", SLOW, (load, batches) => {
  const model = independentStreams({
    rates: [0.6 * load, 0.4 * load],
    service: exponential(1),
    switchover: 0.5,
  });
  const { mean } = solve(model).sojourn;
  const covering = range(200)
    .map((seed) => simulate(model, { batches, seed }).sojourn.meanInterval)
    .filter(({ low, high }) => low <= mean && mean <= high);
  expect(covering.length).toBeGreaterThanOrEqual(180);
  expect(covering.length).toBeLessThanOrEqual(198);
});

it.each(Object.keys(FAMILIES))(
  "repeats itself for a seed, and samples %s times rightly",
  (family) => {
    const model = singleQueue(FAMILIES[family](1)[0], 0.5);
    const [first, again, other] = [7, 7, 8].map((seed) =>
      simulate(model, { batches: 50_000, seed }),
    );
    expect(JSON.stringify(again)).toBe(JSON.stringify(first));
    expect(other.sojourn.mean).not.toBe(first.sojourn.mean);
    expectInside(solve(model).sojourn.mean, first.sojourn.meanInterval, WIDENED);
  },
);

describe.each(DISCIPLINES)("under %s service", (discipline) => {
  it.each([0, 1e-300, 1e-7, exponential(1e-4), FAMILIES.hyperexponential(1e-3)[0]])(
    "does not spin on the switch-over %j",
    (switchover) => {
      const model = withDiscipline(paperModel("a", 0.3), discipline);
      model.queues.forEach((queue) => (queue.switchover = switchover));
      expectInside(solve(model).sojourn.mean, simulate(model).sojourn.meanInterval, WIDENED);
    },
  );

  it("traces waits, cycles, visits and queue lengths with the exact distributions", () => {
    const model = withDiscipline(paperModel("b", 0.5), discipline);
    const exact = solve(model).queues[1];
    const { segments, batches } = trace(model, { batches: 40_000 });
    const visits = segments.filter(({ activity, queue }) => activity === "visit" && queue === 1);
    const stays = batches.filter(({ services }) => services[0].queue === 1);
    const samples = {
      wait: stays.map(({ arrival, services }) => services[0].start - arrival),
      visit: visits.map(({ start, end }) => end - start),
      cycle: visits.slice(1).map(({ start }, k) => start - visits[k].start),
    };
    const share = (values, holds) => values.filter(holds).length / values.length;
    for (const [kind, values] of Object.entries(samples)) {
      for (const time of [0, 0.5, 1, 2].map((factor) => factor * exact[kind].mean)) {
        expect(
          Math.abs(share(values, (value) => value <= time) - exact[kind].cdf(time)),
          `${kind} at ${time}`,
        ).toBeLessThan(0.025);
      }
    }
    // Poisson arrivals see time averages.
    const found = stays.map(
      ({ arrival }, k) =>
        stays.slice(Math.max(0, k - 40), k).filter(({ departure }) => departure > arrival).length,
    );
    for (const count of [0, 1, 2]) {
      expect(
        Math.abs(share(found, (n) => n === count) - exact.length.probability(count)),
      ).toBeLessThan(0.025);
    }
  });
});

describe("k-limited service", () => {
  const limited = (limit, load = 0.6) => ({
    ...independentStreams({
      rates: range(3).map(() => load / 3),
      service: exponential(1),
      switchover: 0.25,
    }),
    discipline: "k-limited",
    limit,
  });

  it("has Takagi's mean wait for a symmetric ring at k = 1", () => {
    const [load, switching] = [0.6, 0.75];
    const wait =
      (2 * load + switching * (1 + load / 3)) / (2 * (1 - load - (load / 3) * switching));
    expectInside(
      wait + 1,
      simulate(limited(1), { batches: 500_000 }).sojourn.meanInterval,
      WIDENED,
    );
  });

  it("is exhaustive service when the limit is never reached", () => {
    expect(simulate(limited(1e6)).sojourn.mean).toBe(
      simulate(withDiscipline(limited(1), "exhaustive")).sojourn.mean,
    );
  });

  it("has a stability condition of its own, and no exact answer", () => {
    expect(() => simulate(limited(1, 0.85))).toThrow(
      /queues\[0\].limit is 1, .*limit of 2 or more, or a load below 0.8\./,
    );
    expect(() => solve(limited(2))).toThrow(/no exact answer\. Use simulate/);
  });
});

it("runs to a requested precision, or says that it has not", () => {
  const { sojourn, warnings } = simulate(paperModel("b", 0.5), {
    precision: 0.005,
    measure: { quantile: 0.95 },
  });
  const { low, high } = sojourn.quantileInterval(0.95);
  expect((high - low) / 2).toBeLessThanOrEqual(0.005 * sojourn.quantile(0.95));
  expect(warnings).toEqual([]);
  expect(simulate(paperModel("b", 0.5), { precision: 0.001, batches: 60_000 }).warnings).toEqual([
    expect.stringMatching(/short of ±0.1%/),
  ]);
});

it("warns of a run that is too short for its load", () => {
  expect(simulate(paperModel("a", 0.99)).warnings).toEqual([
    expect.stringMatching(/short for this model/),
  ]);
});

it("follows every measured batch to its end, so that short runs are not biased", SLOW, () => {
  const model = paperModel("b", 0.7);
  const runs = range(400).map((seed) => simulate(model, { batches: 101, warmup: 500, seed }));
  expect(runs.every(({ batches, customers }) => batches === 101 && customers === 101)).toBe(true);
  expectClose(
    total(runs.map(({ sojourn }) => sojourn.mean)) / 400,
    solve(model).sojourn.mean,
    0.06,
  );
});

it("traces a timeline without gaps, in which each service lies in a visit to its queue", () => {
  const { segments, batches } = trace(paperModel("c", 0.6), { batches: 50 });
  segments.slice(1).forEach(({ start }, k) => expect(start).toBeCloseTo(segments[k].end, 8));
  for (const { arrival, departure, services } of batches) {
    expect(services.at(-1).end).toBeCloseTo(departure, 8);
    for (const { queue, start, end } of services) {
      const inside = (visit) =>
        visit.activity === "visit" &&
        visit.queue === queue &&
        visit.start <= start + 1e-8 &&
        end <= visit.end + 1e-8;
      expect(start >= arrival && segments.some(inside)).toBe(true);
    }
  }
});

it.each(
  Object.entries({
    "a k-limited queue near its limit": [
      {
        load: 0.495,
        discipline: "k-limited",
        limit: 1,
        queues: [{ service: exponential(1), switchover: 1 }],
        batches: [{ probability: 1, counts: [1] }],
      },
      /short for this model/,
    ],
    "a rare, huge batch": [
      {
        ...singleQueue(exponential(1), 0.3),
        batches: [
          { probability: 1 - 1e-6, counts: [1] },
          { probability: 1e-6, counts: [10_000] },
        ],
      },
      /short for this model/,
    ],
    "a rarely used queue": [
      independentStreams({ rates: [0.5, 5e-6], service: 1, switchover: 1 }),
      /Too few batches use Q2/,
    ],
  }),
)("warns that it has not seen enough of %s", (_, [model, warning]) => {
  expect(simulate(model).warnings).toEqual([expect.stringMatching(warning)]);
});

it("keeps an atom of T inside its intervals", () => {
  const { sojourn } = simulate(singleQueue(1, 0.3));
  expectInside(0.7, sojourn.cdfInterval(1), 1.02);
  expectInside(1, sojourn.quantileInterval(0.5), 1);
  expect(sojourn.cdf(1)).toBeCloseTo(0.7, 1);
});

it.each([1e-10, 1e-17])("finds the server in mid switch-over at load %d", (load) => {
  const model = {
    load,
    queues: range(2).map(() => ({ service: 1, switchover: 1 })),
    batches: [{ probability: 1, counts: [1, 1] }],
  };
  expectInside(3.5, simulate(model, { batches: 20_000 }).sojourn.meanInterval, WIDENED);
});

it("refuses switch-overs so variable that empty cycles cannot be skipped", () => {
  const model = independentStreams({
    rates: [0.001, 0.001],
    service: 1,
    switchover: { mean: 0.001, secondMoment: 0.01 },
  });
  expect(() => simulate(model)).toThrow(/limits.simulatedSwitchovers/);
});
