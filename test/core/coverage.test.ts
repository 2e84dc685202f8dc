import { compare, paperModel, simulate, solve, withDiscipline } from "sojourn/core";
import { afterEach, expect, it, vi } from "vitest";
import { range } from "../support/numbers";
import { SLOW } from "../support/slow";

afterEach(() => vi.restoreAllMocks());
const hearWarnings = () => vi.spyOn(console, "warn").mockImplementation(() => {});

it.each([
  [
    "Model c, locally gated at load 0.75",
    withDiscipline(paperModel("c", 0.75), "locally-gated"),
    25_000,
    400,
  ],
  ["Model b at load 0.5", paperModel("b", 0.5), 20_000, 200],
])("has intervals that hold or warn 90%% of the time on %s", SLOW, (_, model, batches, seeds) => {
  hearWarnings();
  const exact = solve(model);
  const checks = ["sojourn", "delivery"].flatMap((of) => {
    const time = exact[of];
    return [
      [`mean of ${of}`, time.mean, (run) => run[of].meanInterval],
      [`variance of ${of}`, time.variance, (run) => run[of].varianceInterval],
      ...[0.5, 0.9, 0.95, 0.99, 0.999].flatMap((p) => {
        const at = time.quantile(p);
        return [
          [`probability ${p} of ${of}`, p, (run) => run[of].cdfInterval(at)],
          [`quantile ${p} of ${of}`, at, (run) => run[of].quantileInterval(p)],
        ];
      }),
    ].map(([name, truth, intervalOf]) => ({ name, truth, intervalOf, missed: 0, warned: 0 }));
  });
  for (const seed of range(seeds)) {
    const run = simulate(model, { batches, seed });
    for (const check of checks) {
      const { low, high, warning } = check.intervalOf(run);
      if (warning) check.warned++;
      else if (check.truth < low || check.truth > high) check.missed++;
    }
  }
  for (const { name, missed, warned } of checks) {
    expect(missed / seeds, name).toBeLessThanOrEqual(0.1);
    // Warnings must not do the intervals' work.
    if (!/0\.99/.test(name)) expect(warned / seeds, name).toBeLessThan(0.25);
  }
});

it("says aloud which interval it cannot vouch for", () => {
  const heard = hearWarnings();
  const { sojourn, warnings } = simulate(paperModel("b", 0.5), { batches: 20_000 });
  expect([warnings, sojourn.cdfInterval(sojourn.mean).warning, heard.mock.calls]).toEqual([
    [],
    undefined,
    [],
  ]);
  const { warning } = sojourn.cdfInterval(20 * sojourn.mean);
  expect(warning).toMatch(/^Too few batches took longer than/);
  expect(heard.mock.calls).toEqual([[`Warning: ${warning}`]]);
  const service = { type: "lognormal", mean: 1, secondMoment: 4 };
  const heavy = {
    load: 0.3,
    queues: [{ service, switchover: 1 }],
    batches: [{ probability: 1, counts: [1] }],
  };
  expect(simulate(heavy).warnings).toEqual([
    expect.stringMatching(/^The variances rest on too few long times/),
  ]);
});

it(
  "has intervals for the differences between disciplines that hold, and are narrower than either's",
  SLOW,
  () => {
    const model = paperModel("c", 0.5);
    const exact = compare(model).results.map(({ value }) => value);
    let [held, all] = [0, 0];
    for (const seed of range(60)) {
      const { results, best } = compare({ ...model, cart: 1e6 }, { batches: 10_000, seed });
      const winner = results.findIndex(({ discipline }) => discipline === best);
      results.forEach(({ excessInterval }, k) => {
        if (k === winner) return;
        const excess = exact[k] / exact[winner] - 1;
        held += Number(excessInterval.low <= excess && excess <= excessInterval.high);
        all++;
      });
      const { interval, value, excessInterval } = results[winner === 0 ? 1 : 0];
      expect(excessInterval.high - excessInterval.low).toBeLessThan(
        (interval.high - interval.low) / value,
      );
    }
    expect(held / all).toBeGreaterThanOrEqual(0.9);
  },
);
