import {
  boundary,
  closedForm,
  compare,
  crossovers,
  limits,
  pairsModel,
  paperModel,
  solve,
  withDiscipline,
  withLoad,
} from "sojourn/core";
import { describe, expect, test } from "vitest";
import { piecesBetweenRoots } from "../../dist/core/internal.js";
import cases from "../fixtures/limits.json";
import { FAMILIES, forAll, singleQueue } from "../support/models";
import { expectClose, range } from "../support/numbers";
import { BOUNDED_SIZES, priorityModels, routedModels } from "../support/routes";

const figure4 = pairsModel({ load: 0.5, service: 1, switchover: 1 });
const rational = {
  sizes: [...BOUNDED_SIZES, { type: "geometric", mean: 2.5 }],
  families: Object.keys(FAMILIES),
  leadCycles: 1,
  most: 3,
};
const evaluate = (text, rho, b, s) => new Function("rho", "b", "s", `return ${text}`)(rho, b, s);

describe("closed forms", () => {
  test.each(cases)("have the reference coefficients: $name", ({ model, expected }) => {
    for (const of of ["sojourn", "delivery"]) {
      expect(JSON.parse(JSON.stringify(closedForm(model, { of })))).toMatchObject(
        expected[of].closedForm,
      );
    }
  });

  test("agree with solve on random routes, at random loads", () =>
    forAll(routedModels(rational), 25, (model) => {
      const solution = solve(model);
      for (const of of ["sojourn", "delivery"]) {
        expectClose(closedForm(model, { of }).at(model.load), solution[of].mean, 1e-10, of);
      }
    }));

  test("agree with solve for a class, a wait and a given batch", () =>
    forAll(
      priorityModels({ ...rational, most: 2, leadCycles: 0 }).filter(
        ({ route }) => route.length <= 3,
      ),
      12,
      (model) => {
        const { classes, queues } = solve(model);
        const [{ name, waits, sojourn, deliveryOf }] = classes;
        const queue = waits.findIndex(Boolean);
        const counts = queues.map((_, i) => 2 * Number(i === queue));
        const at = (options) => closedForm(model, options).at(model.load);
        expectClose(at({ class: name }), sojourn.mean, 1e-10);
        expectClose(at({ class: name, queue }), waits[queue].mean, 1e-10);
        expectClose(at({ queue }), queues[queue].wait.mean, 1e-10);
        expectClose(at({ class: name, of: "delivery", counts }), deliveryOf(counts).mean, 1e-10);
      },
    ));

  test("scale services by b and switch-overs by s", () => {
    const { mean } = solve(pairsModel({ load: 0.3, service: 2.5, switchover: 0.2 })).sojourn;
    expectClose(closedForm(figure4).at(0.3, { b: 2.5, s: 0.2 }), mean, 1e-13);
  });

  test("read a third as 1/3, and give Pollaczek and Khinchine's formula", () => {
    const formula = closedForm(singleQueue(1 / 3, 0.5), { queue: 0 });
    expect(formula.toSympy()).toBe("b*rho/(6*(1 - rho)) + s*0");
    expect(formula.toLatex()).toBe(String.raw`\mathrm{E}[W] = \dfrac{\rho}{6\,(1 - \rho)}\,b`);
  });

  test("are written with simple factors taken out", () => {
    const { service } = closedForm(withDiscipline(figure4, "globally-gated"));
    expect(String(service)).toBe("(2 + ρ)(4 + ρ)/(4(1 − ρ)(1 + ρ))");
    expect(service.toMathematica()).toBe("(2 + rho)*(4 + rho)/(4*(1 - rho)*(1 + rho))");
  });

  test.each(cases.slice(1, 4))(
    "stay exact as text, and are rounded only for show: $name",
    ({ model }) => {
      const formula = closedForm(model);
      const value = formula.at(0.4, { b: 2, s: 3 });
      expectClose(evaluate(formula.toSympy(), 0.4, 2, 3), value, 1e-12);
      expect(formula.toMathematica().replaceAll("^", "**")).toBe(formula.toSympy());
      expect(formula.toLatex()).not.toMatch(/\d{10}/);
      expect(formula.toLatex({ exact: true })).not.toMatch(/approx|\./);
    },
  );

  test("refuse what has none, by name", () => {
    const withBatch = (batch) => ({ ...figure4, batches: [{ probability: 1, ...batch }] });
    const large = { ...withBatch({ size: 2 }), queues: range(11).map(() => figure4.queues[0]) };
    expect(() => closedForm(large)).toThrow(`above the limit of ${limits.formulaUnknowns}`);
    expect(() => closedForm(withBatch({ size: 5000 }))).toThrow("limits.formulaDigits");
    expect(() => closedForm(withBatch({ size: { type: "shifted-poisson", mean: 3 } }))).toThrow(
      /batches\[0\].size .* no exact fractions/,
    );
    expect(() => closedForm({ ...figure4, cart: 9 })).toThrow(
      "cart is 9, which has no exact answer",
    );
    expect(() => closedForm(figure4, { of: "wait" })).toThrow("queue is missing");
    expect(() => closedForm(figure4).at(1)).toThrow("load is 1");
    expect(closedForm(figure4).at(1 - 2e-16)).toBeGreaterThan(1e16);
  });

  test("can be stopped", () => {
    const control = new AbortController();
    const options = {
      signal: control.signal,
      onProgress: () => control.abort(new Error("Stopped")),
    };
    expect(() => closedForm(paperModel("c"), options)).toThrow("Stopped");
  });
});

describe("boundaries", () => {
  test("in Figure 4a, locally gated wins exactly below (ρ² + 2)/(ρ² + ρ + 4)", () => {
    const found = boundary(figure4);
    expect({ ...found.tie }).toEqual({ numerator: ["2", "0", "1"], denominator: ["4", "1", "1"] });
    expect(found.regions).toEqual([
      { from: 0, to: 1, below: "locally-gated", above: "exhaustive" },
    ]);
  });

  test("find a range far too narrow for a scan", () => {
    // The tie is least at ρ = √6 − 2.
    const least = Math.sqrt(6) - 2;
    const found = boundary(figure4);
    const ranges = found.rangesAt(found.tie.at(least) + 1e-12);
    expect(ranges.map(({ best }) => best)).toEqual([
      "locally-gated",
      "exhaustive",
      "locally-gated",
    ]);
    expectClose(ranges[1].from, least, 1e-4);
    expect(found.rangesAt(found.tie.at(least) - 1e-12)).toHaveLength(1);
  });

  test("have the crossovers of Model c", () => {
    const { changes } = crossovers(paperModel("c"));
    for (const { load, from, to } of changes) {
      const { ranges } = boundary(paperModel("c"), { between: [from, to] });
      expect(ranges.map(({ best }) => best)).toEqual([from, to]);
      expectClose(ranges[0].to, load, 1e-8);
    }
  });

  test("name the winner that solve does, on random routes", () =>
    forAll(routedModels({ ...rational, most: 2 }), 10, (model) => {
      const rivals = { given: {}, gated: { discipline: "locally-gated" } };
      for (const { from, to, best } of boundary(model, { rivals }).ranges) {
        const at = withLoad(model, (from + to) / 2);
        const apart =
          solve(at).sojourn.mean - solve(withDiscipline(at, "locally-gated")).sojourn.mean;
        expect(Math.abs(apart) < 1e-11 ? null : apart < 0 ? "given" : "gated").toBe(best);
      }
    }));

  test("refuse rivals whose loads differ", () => {
    expect(() => boundary(figure4, { rivals: { one: {}, two: { servers: 2 } } })).toThrow(
      "rivals have the loads 0.5 and 0.25",
    );
  });

  test("roots are found at the ends, at halves and next to them", () => {
    // x(1 − x)(2x − 1)(4x − 1)(2001x − 1000)
    const factors = [
      [0n, 1n],
      [1n, -1n],
      [-1n, 2n],
      [-1n, 4n],
      [-1000n, 2001n],
    ];
    const product = factors.reduce(
      (p, [a, b]) => [...p, 0n].map((c, k) => a * c + b * (p[k - 1] ?? 0n)),
      [1n],
    );
    expect(piecesBetweenRoots(product).map(({ to }) => to)).toEqual([0.25, 1000 / 2001, 0.5, 1]);
  });

  test("crossovers keeps its digits in a wide range, and whole numbers whole", () => {
    const wide = crossovers((s) => pairsModel({ load: 0.7, service: 1, switchover: s }), {
      over: { from: 0, to: 1e12 },
    });
    expectClose(wide.changes.at(-1).at, boundary(figure4).tie.at(0.7), 1e-8);
    const sized = (size) => ({ ...figure4, batches: [{ probability: 1, size }] });
    const { at, from, to } = crossovers(sized, { over: { from: 1, to: 1000 } }).changes[0];
    expect([at - 1, at].map((size) => compare(sized(size)).best)).toEqual([from, to]);
  });

  test("crossovers finds the same tie along any parameter", () => {
    const { changes, parameter } = crossovers(
      (s) => pairsModel({ load: 0.6, service: 1, switchover: s }),
      {
        over: { from: 0.01, to: 10, scale: "log", label: "s" },
        rivals: { gated: { discipline: "locally-gated" }, exhaustive: {} },
      },
    );
    expect([parameter, changes]).toMatchObject(["s", [{ from: "gated", to: "exhaustive" }]]);
    expectClose(changes[0].at, boundary(figure4).tie.at(0.6), 1e-8);
    expectClose(changes[0].load, 0.6, 1e-12);
  });
});
