// Pareto and phase-type times, batches with counts and a size, milliseconds and batch names.
import {
  capacity,
  closedForm,
  compare,
  exponential,
  formatModel,
  heavyTraffic,
  optimize,
  parseModel,
  replay,
  sensitivity,
  simulate,
  solve,
  sweep,
} from "sojourn/core";
import { describe, expect, test } from "vitest";
import {
  batchWords,
  createDuration,
  modelReport,
  reportOf,
  reportText,
} from "../../dist/core/internal.js";
import pareto from "../fixtures/pareto.json";
import { forAll, singleQueue } from "../support/models";
import { expectClose, expectInside } from "../support/numbers";
import { BOUNDED_SIZES, enumerated, priorityModels } from "../support/routes";

const withService = (service, more) => ({
  load: 0.6,
  queues: [
    { service, switchover: 0.5 },
    { service: exponential(0.5), switchover: exponential(0.3) },
  ],
  batches: [
    { probability: 0.5, counts: [1, 2] },
    { probability: 0.5, counts: [1, 0] },
  ],
  ...more,
});
const paretoOf = (shape) => ({ type: "pareto", mean: 1, shape });
const textOf = (result) => reportText(reportOf(result));

describe("a Pareto time", () => {
  test("has the transform of the exponential integral", () => {
    const out = new Float64Array(4);
    for (const [shape, re, im, ...expected] of pareto.rows) {
      createDuration(paretoOf(shape)).complement(re, im, out);
      for (const k of [0, 2]) {
        const error = Math.hypot(out[k] - expected[k], out[k + 1] - expected[k + 1]);
        expect(
          error / Math.hypot(expected[k], expected[k + 1]),
          `${shape} at ${re}, ${im}`,
        ).toBeLessThan(2e-13);
      }
    }
  });

  test.each([
    [1.5, [false, false, false]],
    [2, [false, false, false]],
    [2.5, [true, false, false]],
    [3, [true, false, false]],
    [3.5, [true, true, false]],
  ])("of shape %d leaves a wait with one finite moment fewer than it has", (shape, finite) => {
    const { sojourn, cycle, queues } = solve(withService(paretoOf(shape)));
    for (const time of [sojourn, queues[1].wait]) {
      expect([time.mean, time.variance, time.moment(3)].map((moment) => moment < Infinity)).toEqual(
        finite,
      );
    }
    const { mean, variance } = queues[1].length;
    expect([mean, variance].map((moment) => moment < Infinity)).toEqual(finite.slice(0, 2));
    expect([cycle.mean < Infinity, cycle.variance < Infinity]).toEqual([true, shape > 2]);
  });

  test("gives the M/G/1 queue's moments, and its power tail", () => {
    const moment = (k) => ((5 / 7) ** k * 3.5) / (3.5 - k);
    const { wait } = solve(singleQueue(paretoOf(3.5), 0.5)).queues[0];
    expectClose(wait.mean, moment(2) / 2, 1e-12);
    expectClose(wait.moment(2), 2 * wait.mean ** 2 + moment(3) / 3, 1e-10);
    expectClose(
      closedForm(singleQueue(paretoOf(3.5), 0.5), { queue: 0 }).at(0.5),
      wait.mean,
      1e-12,
    );
    // Pakes (1975): ρ/(1 − ρ) times the tail of the residual service time.
    const heavy = solve(singleQueue(paretoOf(1.5), 0.5)).queues[0].wait;
    expectClose(heavy.tail(1e6), (1e6 * 3) ** -0.5 / 1.5, 1e-3);
    expectClose(heavy.inverseTail(heavy.tail(1e6)), 1e6, 1e-5);
  });

  test.each([1.7, 2.5])("of shape %d has the distribution that the simulator finds", (shape) => {
    const model = withService(paretoOf(shape), { load: 0.3 });
    const [exact, run] = [solve(model), simulate(model, { batches: 400_000 })];
    for (const p of [0.2, 0.5, 0.8]) {
      expect(Math.abs(run.sojourn.cdf(exact.sojourn.quantile(p)) - p)).toBeLessThan(0.01);
    }
    expect([run.sojourn.mean < Infinity, run.sojourn.variance]).toEqual([shape > 2, Infinity]);
    expect(run.warnings.join()).toMatch(/however long the run/);
  });

  test("has percentiles however slowly its tail falls", () => {
    const { wait } = solve(singleQueue(paretoOf(1.05), 0.5)).queues[0];
    // In the limit, ρ/(1 − ρ) times the residual's tail; at 1%, within about that share.
    expectClose((21 * wait.estimate("quantile", 0.99).value) ** -0.05 / 1.05, 0.01, 0.02);
  });

  test("with no variance makes a replay's intervals doubtful", () => {
    const orders = [0, 1, 2].map((time) => ({ time: 9 * time, counts: [1, 1] }));
    expect(replay(withService(paretoOf(1.5)), orders).sojourn.meanInterval.warning).toMatch(
      /too narrow/,
    );
  });

  test("with an infinite mean is said to be so, and is never judged by it", () => {
    const model = withService(paretoOf(1.5));
    const solution = solve(model);
    expect(textOf(solution)).toMatch(
      /Mean delivery time +infinite[^]*"Q1" is Pareto with shape 1.5/,
    );
    expect(solution.phases.flatMap(({ meanWaiting }) => meanWaiting)).toContain(Infinity);
    for (const study of [
      compare,
      sweep,
      optimize,
      sensitivity,
      (one) => capacity(one, { target: 9 }),
      closedForm,
      heavyTraffic,
    ]) {
      expect(() => study(model)).toThrow(/infinite/);
    }
    expect(compare(model, { measure: { quantile: 0.9 } }).warnings).toEqual([]);
  });
});

describe("a phase-type time", () => {
  const phases = (initial, ...rates) => ({ type: "phase-type", initial, rates });
  const looping = phases([0.3, 0.7], [-3, 2], [1.5, -2.5]);

  test.each([
    [phases([1, 0, 0], [-3, 3, 0], [0, -3, 3], [0, 0, -3]), { type: "erlang", mean: 1, shape: 3 }],
    [
      phases([0.8, 0.2, 0], [-2, 0, 0], [0, -0.25, 0], [0, 0, -0.01]),
      { type: "hyperexponential", probabilities: [0.8, 0.2], means: [0.5, 4] },
    ],
    // Each phase ends at the same rate.
    [looping, exponential(1)],
  ])("is the family that it spells out: %#", (spelled, family) => {
    const [ours, theirs] = [spelled, family].map((service) => solve(withService(service)).sojourn);
    for (const key of ["mean", "variance", "decayRate"]) {
      expectClose(ours[key], theirs[key], 1e-9, key);
    }
    for (const time of [3, 20, 400]) expectClose(ours.tail(time), theirs.tail(time), 1e-5);
    expect(closedForm(withService(spelled)).toSympy()).toBe(
      closedForm(withService(family)).toSympy(),
    );
  });

  test("is not simulated if it jumps a million times", () => {
    const stiff = withService(phases([1, 0], [-1e6, 1e6], [1e6 - 2, -1e6]));
    expect(() => simulate(stiff)).toThrow("limits.phaseJumps");
  });

  test("is simulated as it is solved", () => {
    const model = withService(phases([0.6, 0.4], [-4, 1], [0.5, -0.8]));
    expectInside(
      solve(model).sojourn.mean,
      simulate(model, { batches: 200_000 }).sojourn.meanInterval,
      1.5,
    );
  });

  test.each([
    [phases([1, 0], [-1, 1]), /service.rates is .* Give 2 rows of 2 rates/],
    [phases([1, 0], [1, 1], [0, -1]), /rates\[0\]\[0\] is 1. Use minus/],
    [phases([1, 0], [-1, 2], [0, -1]), /rates\[0\] is \[-1,2\], which sums to more than 0. Use -2/],
    [phases([1, 0], [-1, 1], [1, -1]), /never ends/],
    [phases([0.5, 0], [-1, 1], [0, -1]), /initial/],
  ])("is refused with a remedy: %#", (service, message) => {
    expect(() => solve(withService(service))).toThrow(message);
  });
});

describe("a batch with counts and a size", () => {
  test("is the listed batches that it stands for, on random models", () =>
    forAll(
      priorityModels({
        sizes: BOUNDED_SIZES.slice(0, 2).concat(BOUNDED_SIZES[3]),
        most: 2,
        leadCycles: 1,
      }),
      15,
      (model) => {
        const counts = model.queues.map((_, i) => (i === 0 ? 2 : model.batches.length % 2));
        const { probability, class: name, size = 2, spread } = model.batches[0];
        const first = { probability, class: name, counts, size, ...(spread && { spread }) };
        const listed = enumerated(first, counts.length).map((batch) => ({
          class: name,
          probability: batch.probability,
          counts: batch.counts.map((count, i) => count + counts[i]),
        }));
        const [both, spelled] = [[first], listed].map((own) =>
          solve({ ...model, batches: [...own, ...model.batches.slice(1)] }),
        );
        for (const timeIn of [
          (all) => all.sojourn,
          (all) => all.delivery,
          (all) => all.queues[0].wait,
        ]) {
          const [ours, theirs] = [both, spelled].map(timeIn);
          for (const key of ["mean", "variance", "decayRate"]) {
            expectClose(ours[key], theirs[key], 1e-8, key);
          }
          expectClose(ours.transform(0.3 / ours.mean), theirs.transform(0.3 / ours.mean), 1e-9);
        }
      },
    ));

  test("has the cumulants, the formula, the limit and the simulation of its means", () => {
    const queues = Array(8).fill({ service: exponential(1), switchover: 0.5 });
    const batch = {
      probability: 1,
      counts: { Q1: 2, Q3: 1 },
      size: { type: "geometric", mean: 3 },
    };
    const model = { load: 0.5, queues, batches: [batch] };
    const { sojourn } = solve(model);
    const { variance } = sojourn;
    sojourn.moment(3);
    expectClose(variance, sojourn.moment(2) - sojourn.mean ** 2, 1e-9);
    expectInside(sojourn.mean, simulate(model).sojourn.meanInterval, 1.5);
    expectClose(
      heavyTraffic(model).sojourn.mean,
      1e-7 * solve({ ...model, load: 1 - 1e-7 }).sojourn.mean,
      1e-5,
    );
    const small = { ...model, queues: queues.slice(0, 3) };
    expectClose(closedForm(small).at(0.5), solve(small).sojourn.mean, 1e-12);
  });
});

describe("a web server's words", () => {
  const model = withService(exponential(4), { timeUnit: "millisecond", batchName: "page request" });

  test("are milliseconds and page requests", () => {
    const text =
      textOf(solve(model)) +
      textOf(capacity(model, { target: 200 })) +
      textOf(sensitivity(model)) +
      reportText(modelReport(model));
    expect(text).toMatch(/Mean completion time +[\d.]+ ms[^]*133 page requests a second/);
    expect(text).not.toMatch(/order|pick|walk/i);
    expect(parseModel(formatModel(model))).toMatchObject(model);
  });

  test.each([
    ["query", "queries"],
    ["batch", "batches"],
    ["day", "days"],
    [["quiz", "quizzes"], "quizzes"],
  ])("%s has its plural", (batchName, plural) => {
    expect(batchWords({ batchName })[1]).toBe(plural);
  });
});
