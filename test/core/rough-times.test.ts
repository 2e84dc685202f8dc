// Constant, uniform and observed times, and huge orders: right, and from few values of the transform.
import { capacity, compare, crossovers, optimize, simulate, solve } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { Band, compile, createDuration, finish, Transform } from "../../dist/core/internal.js";
import { range } from "../support/numbers";
import { roughCase } from "../support/rough-models.mjs";
import { SLOW } from "../support/slow";
import {
  listedWarehouse,
  PICK_TIMES,
  spreadWarehouse,
  withHugeOrder,
} from "../support/warehouses.mjs";

/** An estimate, and the number of arguments at which the transform was computed for it. */
function counted(time, of, at, options = {}) {
  const work = time.estimateWork(of, [at], options);
  let values = 0;
  for (let step = work.next([]); ; step = work.next(step.value.inputs.map(step.value.run))) {
    if (step.done) return { ...step.value[0], values };
    for (const { term, omegas } of step.value.inputs) values += term === 0 ? omegas.length : 0;
  }
}

/** The tail up to `reach`, by a Fourier sum long enough to resolve single services, and that sum's own error. */
function longSum(model, kind, reach, terms) {
  const band = new Band(reach, 0);
  const omegas = band.missing(terms).map(({ omega }) => omega);
  finish(new Transform(compile(model), { kind }).values(omegas, 1e-12)).forEach((value, k) =>
    band.add(k, value),
  );
  return (time) => {
    const [long, short] = [terms, Math.round(terms / 1.5)].map(
      (count) => band.sums(time, count).tail,
    );
    return {
      value: long[0],
      error: Math.hypot(long[0] - short[0], long[1] - short[1]) + 1.2e-7 * long[0],
    };
  };
}

describe("a percentile of 30 aisles", () => {
  it.each(Object.keys(PICK_TIMES))("takes few transform values with %s picks", SLOW, (family) => {
    const { sojourn } = solve(spreadWarehouse(30, { service: PICK_TIMES[family] }));
    for (const p of [0.5, 0.05, 0.99]) {
      const [rough, fine] = [1e-4, 1e-6].map((tolerance) =>
        counted(sojourn, "quantile", p, { tolerance }),
      );
      expect([rough.converged, fine.converged], `at ${p}`).toEqual([true, true]);
      expect(rough.values, `at ${p}`).toBeLessThanOrEqual(24);
      expect(fine.values, `at ${p}`).toBeLessThanOrEqual(48);
      expect(Math.abs(rough.value - fine.value)).toBeLessThan(rough.error + fine.error);
    }
  });

  it("comes at once, and flagged, where no affordable sum could do better", () => {
    const model = spreadWarehouse(30, { service: 10, switchover: PICK_TIMES.exponential });
    const { values, converged, error } = counted(solve(model).sojourn, "tail", 2000);
    expect([values <= 48, converged, error < 1e-4]).toEqual([true, false, true]);
  });
});

describe("a fit's error estimate holds", () => {
  it("between the points of a lattice, whose kinks it puts back", SLOW, () => {
    const model = listedWarehouse(10, 100, { service: 10 });
    const reference = longSum(model, "sojourn", 800, 2000);
    const { sojourn } = solve(model);
    for (const time of [700, 701, 702.5, 705, 708]) {
      const { value, error, converged, values } = counted(sojourn, "tail", time);
      expect([converged, values <= 32], `at ${time}`).toEqual([true, true]);
      expect(Math.abs(value - reference(time).value)).toBeLessThan(error + reference(time).error);
    }
  });

  it("just after a constant switch-over, where a lattice's kinks cannot be put back", () => {
    // The server is idle, so a lone customer is delivered a uniform time after its first chance.
    const walks = range(16).map((i) => [0.5, 0.2, 1.3][i % 3]);
    const round = walks.reduce((total, walk) => total + walk);
    const { delivery } = solve({
      load: 1e-12,
      discipline: "locally-gated",
      queues: walks.map((switchover) => ({ service: 0.1, switchover })),
      batches: [{ probability: 1, size: 1 }],
    });
    const rests = walks.map((_, i) => 0.1 + walks.slice(i).reduce((total, walk) => total + walk));
    const exact = (time) =>
      rests.reduce(
        (total, rest) => total + Math.min(1, Math.max(0, 1 - (time - rest) / round)),
        0,
      ) / 16;
    const times = range(60).map((k) => 2 + 0.2 * k);
    delivery.estimate("tail", times, { tolerance: 1e-3 }).forEach(({ value, error }, k) => {
      expect(Math.abs(value - exact(times[k])), `at ${times[k]}`).toBeLessThan(error + 1e-10);
    });
  });

  function expectHeld(seed) {
    const { model, of, multiples } = roughCase(seed);
    const time = solve(model)[of];
    const reach = 1.6 * time.mean;
    const reference = longSum(model, of, reach, Math.ceil(Math.max(300, 1.5 * reach)));
    const times = multiples.map((multiple) => multiple * time.mean);
    for (const tolerance of [1e-4, 1e-6]) {
      time.estimate("tail", times, { tolerance, maxTerms: 40 }).forEach(({ value, error }, k) => {
        const known = reference(times[k]);
        expect(Math.abs(value - known.value), `seed ${seed} at ${times[k]}`).toBeLessThan(
          error + known.error,
        );
      });
    }
  }

  it("for a few seeded models", () => [1, 2].forEach(expectHeld));
  it("for 40 seeded models", SLOW, () => range(40).forEach(expectHeld));
});

describe("one order in a million of 10,000 lines", () => {
  it.each(["exponential", "constant"])(
    "adds few transform values with %s picks",
    SLOW,
    (family) => {
      const model = withHugeOrder(listedWarehouse(10, 300, { service: PICK_TIMES[family] }), 1e4);
      const { sojourn } = solve(model);
      const found = [0.5, 0.95].map((p) => counted(sojourn, "quantile", p));
      expect(found.map(({ converged }) => converged)).toEqual([true, true]);
      expect(found[0].values + found[1].values).toBeLessThanOrEqual(56);
      const reference = longSum(model, "sojourn", 1.2 * found[0].value, 1500)(found[0].value);
      expect(Math.abs(reference.value - 0.5)).toBeLessThan(1e-6 + reference.error);
    },
  );

  it("leaves the median where a simulation finds it", SLOW, () => {
    const model = withHugeOrder(listedWarehouse(10, 300), 1e4);
    const simulated = simulate(model, { batches: 1e7 }).sojourn.quantile(0.5);
    expect(solve(model).sojourn.quantile(0.5) / simulated).toBeCloseTo(1, 1);
  });

  it("promises no time once the inversion needs more stages than one", () => {
    const reports = [];
    const { sojourn } = solve(withHugeOrder(listedWarehouse(10, 300), 1e4));
    sojourn.quantile(0.99, { tolerance: 1e-4, onProgress: (progress) => reports.push(progress) });
    const second = reports.findIndex(({ done, total }) => done === total) + 1;
    expect(reports.length).toBeGreaterThan(second);
    expect(reports.slice(second).filter(({ secondsLeft }) => secondsLeft !== undefined)).toEqual(
      [],
    );
  });
});

it("sums the transform of many observed values as the definition does", () => {
  const { values } = PICK_TIMES["observed, milliseconds"];
  const out = new Float64Array(4);
  const { complement } = createDuration({ type: "empirical", values });
  const average = (term) => values.reduce((total, value) => total + term(value), 0) / values.length;
  for (const [re, im] of [
    [1e-30, 0],
    [1e-9, 2e-9],
    [0.01, -0.013],
    [0, 0.7],
    [0.3, 41],
    [50, 3],
    [1e9, 1e12],
  ]) {
    complement(re, im, out);
    const expected = [
      average((v) => 2 * Math.exp(-re * v) * Math.sin((im * v) / 2) ** 2 - Math.expm1(-re * v)),
      average((v) => Math.exp(-re * v) * Math.sin(im * v)),
      average((v) => v * Math.exp(-re * v) * Math.cos(im * v)),
      average((v) => -v * Math.exp(-re * v) * Math.sin(im * v)),
    ];
    expected.forEach((value, k) => {
      const scale = k < 2 ? Math.hypot(expected[0], expected[1]) : 10;
      expect(Math.abs(out[k] - value), `part ${k} at ${re}, ${im}`).toBeLessThan(1e-13 * scale);
    });
  }
});

describe("a study that ranks or brackets by rough percentiles", () => {
  const model = listedWarehouse(3, 30, { switchover: PICK_TIMES.exponential });
  const measure = { quantile: 0.9 };
  const percentileOf = (other) => solve(other).sojourn.quantile(0.9);

  it("still reports every digit of a capacity", () => {
    const { load, value } = capacity(model, { measure, target: 400 });
    expect(value).toBe(percentileOf({ ...model, load }));
    expect(value).toBeCloseTo(400, 3);
  });

  it("still finds the best discipline, and where it changes", () => {
    const best = optimize(model, { measure, over: ["discipline"] });
    expect(best.after).toBe(percentileOf(best.model));
    expect(best.after).toBeLessThanOrEqual(
      Math.min(...compare(model, { measure }).results.map(({ value }) => value)),
    );
    const { first, changes } = crossovers(model, { measure });
    const last = changes.at(-1)?.to ?? first;
    expect([0.01, 0.99].map((load) => compare({ ...model, load }, { measure }).best)).toEqual([
      first,
      last,
    ]);
  });
});
