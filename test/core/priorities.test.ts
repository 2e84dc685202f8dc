import { exponential, geometric, paperModel, simulate, solve, withDiscipline } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { compile, seriesTerms, splitByClass } from "../../dist/core/internal.js";
import reference from "../fixtures/priorities.json";
import { FAMILIES, forAll } from "../support/models";
import { expectClose, expectInside, range, total } from "../support/numbers";
import { priorityModels, withExpress } from "../support/routes";
import { SLOW } from "../support/slow";

const TIMES = ["sojourn", "delivery"];

/** The whole result and each class, beside what is expected of it. */
const partsOf = (result, expected) => [
  [
    { ...expected, name: "all" },
    {
      sojourn: result.sojourn,
      delivery: result.delivery,
      waits: result.queues.map(({ wait }) => wait),
    },
  ],
  ...(expected.classes ?? []).map((one, k) => [one, result.classes[k]]),
];

describe.each(reference)("$name", ({ model, expected }) => {
  it.each(["iterative", "dense"])("has the reference means by the %s solve", (method) => {
    const result = solve(model, { method });
    expect(result.classes?.map(({ name }) => name)).toEqual(
      expected.classes?.map(({ name }) => name),
    );
    for (const [known, found] of partsOf(result, expected)) {
      for (const of of TIMES) {
        expectClose(found[of].mean, known[of].mean, 1e-9, `${known.name} ${of}`);
      }
      known.waits?.forEach((wait, i) =>
        expectClose(found.waits[i].mean, wait, 1e-9, `${known.name} wait ${i}`),
      );
    }
  });

  it.each(TIMES)("has the reference variances and probabilities of the %s time", (of) => {
    for (const [known, found] of partsOf(solve(model), expected)) {
      expectClose(found[of].variance, known[of].variance, 1e-7, known.name);
      for (const { time, probability } of known[of].cdf) {
        const { value, converged } = found[of].estimate("cdf", time);
        expect(Math.abs(value - probability), known.name).toBeLessThan(1e-6);
        expect(converged).toBe(true);
      }
    }
  });

  it("is what the simulator finds", SLOW, () => {
    for (const [known, found] of partsOf(simulate(model, { batches: 1_000_000 }), expected)) {
      for (const of of TIMES) {
        const [{ time, probability }] = known[of].cdf;
        expectInside(known[of].mean, found[of].meanInterval, 1.8, `${known.name} ${of}`);
        expectInside(probability, found[of].cdfInterval(time), 1.8, `${known.name} cdf`);
      }
      known.waits?.forEach((wait, i) =>
        expectInside(wait, found.waits[i].meanInterval, 1.8, `${known.name} wait ${i}`),
      );
    }
  });
});

const timesOf = ({ sojourn, delivery, queues, classes }) =>
  [
    sojourn,
    delivery,
    ...queues.flatMap(({ wait, cycle, visit }) => [wait, cycle, visit]),
    ...classes.flatMap((one) => [one.sojourn, one.delivery, ...one.waits]),
  ].filter((time) => time?.mean);

const withoutSwitchovers = (model) => ({
  ...model,
  route: model.route.map((stop) => ({ ...stop, switchover: 0 })),
});

describe("with random priorities", () => {
  it.each([
    ["at usual loads", priorityModels({ families: Object.keys(FAMILIES) }), 80],
    ["near saturation", priorityModels({ loads: [0.99, 0.999] }), 20],
    ["at almost no load", priorityModels({ loads: [1e-9, 1e-6] }), 20],
    ["with no switch-overs", priorityModels().map(withoutSwitchovers), 20],
  ])("the power series have the means of mean value analysis, %s", (_, models, runs) =>
    forAll(models, runs, (model) => {
      for (const time of timesOf(solve(model))) {
        expectClose(Math.sqrt(time.moment(2) - time.variance), time.mean, 1e-8, time.name);
      }
    }),
  );

  it("the cumulants give the second moments that the infinite product does", () =>
    forAll(priorityModels(), 60, (model) => {
      const { system } = splitByClass(compile(model));
      for (const subject of [
        { kind: "sojourn" },
        { kind: "delivery", class: 0 },
        { kind: "cycle" },
      ]) {
        const [fast, direct] = [true, false].map((byCumulants) =>
          total(
            seriesTerms(system, subject, 2, { byCumulants, mostPhases: Infinity }).map(
              (term) => term()[2],
            ),
          ),
        );
        expectClose(fast, direct, 1e-8, subject.kind);
      }
    }));

  it("the transform at complex arguments has the power series' moments", () =>
    forAll(priorityModels({ loads: [0.1, 0.8] }), 30, (model) => {
      for (const time of timesOf(solve(model))) {
        const step = 1e-3 / time.moment(4) ** 0.25;
        const { re, im } = time.transform({ re: 0, im: step });
        expectClose(-im / step, time.mean - (step ** 2 * time.moment(3)) / 6, 1e-8, time.name);
        expectClose((2 * (1 - re)) / step ** 2, time.moment(2), 1e-3, time.name);
      }
    }));

  it("the classes add up to the whole", () =>
    forAll(priorityModels(), 30, (model) => {
      const { sojourn, classes } = solve(model);
      const omega = { re: 0.5 / sojourn.mean, im: 3 / sojourn.mean };
      expectClose(total(classes.map((one) => one.share * one.sojourn.mean)), sojourn.mean, 1e-10);
      const mixed = total(classes.map((one) => one.share * one.sojourn.transform(omega).im));
      expect(Math.abs(mixed - sojourn.transform(omega).im)).toBeLessThan(1e-10);
    }));

  it("the queue lengths' generating function has their means", () =>
    forAll(priorityModels({ loads: [0.1, 0.8] }), 40, (model) => {
      const result = solve(model);
      result.queues.forEach(({ length }, i) => {
        if (length.mean === 0) return;
        const step = 1e-4 / (1 + length.mean);
        const at = (k) =>
          1 - result.queueLengthPgf(result.queues.map((_, n) => (n === i ? 1 - k * step : 1))).re;
        expectClose((4 * at(1) - at(2)) / (2 * step), length.mean, 1e-4, `queue ${i}`);
      });
    }));

  it("the simulator finds the same laws of waits and lengths", SLOW, () =>
    forAll(priorityModels({ loads: [0.3, 0.7] }), 10, (model) => {
      const [exact, run] = [solve(model), simulate(model)];
      exact.queues.forEach(({ wait, length }, i) => {
        if (!wait) return;
        expectInside(
          wait.cdf(wait.mean, { tolerance: 1e-4 }),
          run.queues[i].wait.cdfInterval(wait.mean),
          2.2,
          "wait",
        );
        for (const count of range(3)) {
          expectInside(
            length.probability(count),
            run.queues[i].length.probabilityInterval(count),
            2.2,
            `length ${count}`,
          );
        }
      });
    }),
  );
});

const express = (priorities, discipline = "exhaustive") =>
  withExpress(withDiscipline(paperModel("a"), discipline), 0.25, priorities);

it("labels alone change no result, and no seeded run", () => {
  const plain = {
    load: 0.7,
    queues: paperModel("c").queues,
    batches: [
      { probability: 0.4, counts: [1, 0, 2] },
      { probability: 0.6, size: geometric(2) },
    ],
  };
  const labelled = {
    ...plain,
    batches: plain.batches.map((batch, k) => ({ ...batch, class: "xy"[k] })),
  };
  expect(solve(labelled).sojourn.quantile(0.9)).toBe(solve(plain).sojourn.quantile(0.9));
  expect(simulate(labelled, { batches: 5000 }).sojourn).toEqual(
    simulate(plain, { batches: 5000 }).sojourn,
  );
  expectClose(
    solve(labelled).classes[0].sojourn.mean,
    solve(plain).sojournOf([1, 0, 2]).mean,
    1e-12,
  );
  expect(solve(plain).classes).toBeUndefined();
});

it("gives one kind of batch by its class, as the simulator does", () => {
  const model = express(["express", "standard"]);
  const [exact, run] = [solve(model), simulate(model, { batches: 200_000 })];
  for (const k of [0, 1]) {
    expectInside(
      exact.classes[k].sojournOf([1, 1, 0]).mean,
      run.classes[k].sojournOf({ Q1: 1, Q2: 1 }).meanInterval,
      1.8,
    );
    expectInside(
      exact.classes[k].deliveryOf([3, 0, 1]).quantile(0.9),
      run.classes[k].deliveryOf([3, 0, 1]).quantileInterval(0.9),
      1.8,
    );
  }
  expect(() => exact.sojournOf([1, 1, 0])).toThrow("Use classes[0].sojournOf(counts)");
  expect(() => run.sojournOf([9, 0, 0])).toThrow("no such batch came in this run");
});

it("keeps its digits where many urgent customers overtake a long constant service", () => {
  const model = {
    load: 0.6,
    queues: [
      { name: "H", service: exponential(0.01), switchover: exponential(1) },
      { name: "L", service: 5 },
    ],
    route: [{ queues: ["H", "L"] }],
    batches: [
      { probability: 0.998, counts: [1, 0], class: "small" },
      { probability: 0.002, counts: [0, 1], class: "large" },
    ],
  };
  // A single customer's time is its wait and then its service.
  const { sojourn, waits } = solve(model).classes[1];
  for (const re of [0.05, 1, 3, 1e3]) {
    const [whole, wait] = [sojourn, waits[1]].map((time) => time.transform(re));
    expect(Math.abs(whole - wait * Math.exp(-5 * re)), `at ${re}`).toBeLessThan(1e-11);
  }
  expect(Math.abs(sojourn.cdf(12) - waits[1].cdf(7))).toBeLessThan(2e-6);
});

it.each([
  [
    express(["express"]),
    'batches[2].class is "standard", which priorities does not list. Use "express". Or add it there.',
  ],
  [express(["express", "standard", "express"]), 'priorities[2] is "express" again.'],
  [
    { ...paperModel("a"), priorities: ["express"] },
    "batches[0].class is missing, and priorities needs one for every batch.",
  ],
  [
    express([{ class: "express", discipline: "exaustive" }, "standard"]),
    'priorities[0].discipline is "exaustive". Did you mean "exhaustive"?',
  ],
  [express([{ name: "express" }, "standard"]), "priorities[0].name is not a known key."],
  [
    express([{ class: "express", discipline: "k-limited" }, "standard"]),
    "queues[0].limit is missing.",
  ],
  [express([1, "standard"]), "priorities[0] is 1. Give a class's name in quotes"],
  [
    { ...paperModel("a"), route: [{ queues: ["Q1", "Q4"] }] },
    'route[0].queues[1] is "Q4", which is no queue.',
  ],
  [
    { ...paperModel("a"), route: [{ queues: ["Q1", "Q2", "Q1"] }, "Q3"] },
    'route[0].queues has "Q1" twice.',
  ],
  [{ ...paperModel("a"), route: [{ queues: [] }] }, "route[0].queues is empty."],
  [
    { ...paperModel("a"), route: [{ queue: "Q3", queues: ["Q1", "Q2"] }] },
    'route[0].queue is "Q3", but queues begins with "Q1".',
  ],
  [{ ...paperModel("a"), route: [{ queues: ["Q1", "Q2"] }] }, 'route has no stop at "Q3"'],
])("refuses bad priorities, case %#", (model, message) => {
  expect(() => solve(model)).toThrow(message);
});
