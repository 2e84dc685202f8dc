// The numerical parts by themselves, each against a plain method.
import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import {
  ComplexArithmetic,
  findBoundary,
  finish,
  fitFractions,
  fractionsAt,
  PolynomialTracker,
  solveFixedPoint,
  treeOf,
} from "../../dist/core/internal.js";
import { forAll } from "../support/models";
import { expectClose, range, total } from "../support/numbers";

describe("GMRES", () => {
  const mapOf = (matrix) => (x) => x.set(matrix.mmul(Matrix.columnVector([...x])).to1DArray());

  it.each([
    [1, 0.5],
    [7, 0.9],
    [40, 0.999],
    [203, 0.99],
  ])("equals an LU solve for %d unknowns at a spectral radius of %d", (size, radius) => {
    const matrix = new Matrix(
      range(size).map((i) => range(size).map((j) => Math.sin(i * i + 7 * j + 1) ** 8)),
    );
    matrix.divColumnVector(matrix.sum("row")).mul(radius);
    const c = range(size).map((i) => 1 + (i % 3));
    const right = solve(Matrix.eye(size).sub(matrix), Matrix.columnVector(c)).to1DArray();
    solveFixedPoint(mapOf(matrix), Float64Array.from(c)).forEach((x, i) =>
      expectClose(x, right[i], 1e-10),
    );
  });

  it("restarts on a cyclic shift, which one Krylov space cannot solve", () => {
    const shift = (x) => x.set([x.at(-1), ...x.subarray(0, -1)].map((value) => 0.9 * value));
    const x = solveFixedPoint(
      shift,
      Float64Array.from(range(300), (i) => Number(i === 0)),
    );
    x.forEach((value, i) => expect(value).toBeCloseTo(0.9 ** i / (1 - 0.9 ** 300), 11));
  });

  it("gives zero for zero, and refuses to return what has not converged", () => {
    expect([...solveFixedPoint(() => {}, new Float64Array(2))]).toEqual([0, 0]);
    expect(() => solveFixedPoint((x) => x.fill(NaN), Float64Array.of(1, 2))).toThrow(
      /did not converge/,
    );
  });
});

describe("the rational fit", () => {
  const points = range(40).map((k) => ({ re: 0.05, im: 0.02 * 1.2 ** k }));
  const realPoles = (count) => range(count).map((k) => ({ re: -0.3 * 2.5 ** k, im: 0 }));
  /** Σ weight × rate/(rate + ω), as rows of real and imaginary parts. */
  const transformAt = (at, terms) =>
    at.flatMap(({ re, im }) =>
      [(rate) => rate + re, () => -im].map((part) =>
        total(
          terms.map(
            ([weight, rate]) => (weight * rate * part(rate)) / ((rate + re) ** 2 + im ** 2),
          ),
        ),
      ),
    );

  it("recovers the poles that two functions share, and their residues", () => {
    const functions = [
      [
        [0.3, 0.5],
        [0.7, 4],
      ],
      [
        [0.9, 1.5],
        [0.1, 4],
      ],
    ];
    const values = new Matrix(functions.map((terms) => transformAt(points, terms))).transpose();
    const { poles, coefficients } = fitFractions(points, values, realPoles(3), 4);
    const found = poles
      .map(({ re, im }, k) => [-re, im, ...coefficients.getRow(k + 1)])
      .sort((a, b) => a[0] - b[0]);
    const right = [
      [0.5, 0, 0.15, 0],
      [1.5, 0, 0, 1.35],
      [4, 0, 2.8, 0.4],
    ];
    expect(found).toEqual(right.map((row) => row.map((value) => expect.closeTo(value, 8))));
  });

  it("finds a pair of complex poles from real ones", () => {
    // 5/((ω + 1)² + 4) has poles at −1 ± 2i.
    const values = points.flatMap(({ re, im }) => {
      const [x, y] = [(re + 1) ** 2 - im ** 2 + 4, 2 * (re + 1) * im];
      return [(5 * x) / (x * x + y * y), (-5 * y) / (x * x + y * y)];
    });
    const { poles } = fitFractions(points, Matrix.columnVector(values), realPoles(2), 4);
    expect(poles).toEqual([{ re: expect.closeTo(-1, 9), im: expect.closeTo(2, 9) }]);
  });

  it("holds between its samples for a function with more poles than it has, and stays stable", () => {
    const terms = range(50).map((k) => [0.02, 0.5 + 0.1 * k]);
    const fit = fitFractions(
      points,
      Matrix.columnVector(transformAt(points, terms)),
      realPoles(7),
      5,
    );
    const between = points.slice(0, -1).map(({ re, im }) => ({ re, im: 1.1 * im }));
    const fitted = fractionsAt(between, fit.poles).mmul(fit.coefficients).to1DArray();
    expect(fitted).toEqual(transformAt(between, terms).map((value) => expect.closeTo(value, 7)));
    expect(fit.poles.every(({ re }) => re < 0)).toBe(true);
  });
});

describe("the product tree", () => {
  const share = fc.integer({ min: 0, max: 100 }).map((percent) => percent / 100);
  const cases = fc.integer({ min: 1, max: 9 }).chain((size) => {
    const each = (item) => fc.array(item, { minLength: size, maxLength: size });
    const exponents = each(fc.constantFrom(0, 0, 1, 1, 2, 5)).filter((row) => total(row) > 0);
    return fc.record({
      terms: fc.array(fc.tuple(share, exponents), { minLength: 1, maxLength: 25 }),
      order: fc.shuffledSubarray(range(size), { minLength: size }),
      start: each(share),
      changes: fc.array(fc.tuple(fc.nat(size - 1), share), { maxLength: 20 }),
    });
  });

  function trackerOf(terms, order) {
    const arithmetic = new ComplexArithmetic(1);
    const columns = range(order.length).map((i) =>
      terms.flatMap(([, powers], k) => (powers[i] ? [k, powers[i]] : [])),
    );
    const tree = treeOf({ coefficient: terms.map(([weight]) => weight), columns }, order);
    const tracker = new PolynomialTracker(arithmetic, tree);
    return {
      begin: (u) => tracker.begin(u.map((value) => arithmetic.of(value))),
      set: (i, value) => (tracker.open(i), tracker.close(arithmetic.of(value))),
      gap() {
        const out = arithmetic.of(0);
        tracker.addGap(1, out);
        return out[0];
      },
    };
  }

  it("gives P(1) − P(1 − u) as the terms do, while the variables change in any order", () =>
    forAll(cases, 200, ({ terms, order, start, changes }) => {
      const tracker = trackerOf(terms, order);
      const u = [...start];
      const plain = () =>
        total(
          terms.map(
            ([weight, powers]) =>
              weight * (1 - powers.reduce((product, power, i) => product * (1 - u[i]) ** power, 1)),
          ),
        );
      tracker.begin(u);
      expect(tracker.gap()).toBeCloseTo(plain(), 11);
      for (const [i, value] of changes) {
        tracker.set(i, (u[i] = value));
        expect(tracker.gap()).toBeCloseTo(plain(), 11);
      }
    }));

  it("loses no digit next to z = 1", () => {
    const tracker = trackerOf(
      [
        [0.5, [1, 2, 0]],
        [0.5, [0, 3, 1]],
      ],
      [2, 0, 1],
    );
    tracker.begin([1e-30, 2e-30, 3e-30]);
    expectClose(tracker.gap(), 7e-30, 1e-14);
  });
});

describe("the studies' root search", () => {
  function search(smooth) {
    let trials = 0;
    // eslint-disable-next-line require-yield
    const attempt = function* (at) {
      trials++;
      return { at, below: at ** 5 <= 2, ...(smooth && { excess: at ** 5 - 2 }) };
    };
    const next = (low, high, guess) =>
      !high
        ? 2 * (low?.at ?? 0.1)
        : high.at - low.at > 1e-9 && low.excess !== 0
          ? guess
          : undefined;
    const [low] = finish(findBoundary(attempt, next));
    return { root: low.at, trials };
  }

  it("finds a root by bisection, and in half the trials where the function is smooth", () => {
    const [bisected, smooth] = [search(false), search(true)];
    expectClose(bisected.root, 2 ** 0.2, 1e-9);
    expectClose(smooth.root, 2 ** 0.2, 1e-9);
    expect(smooth.trials).toBeLessThan(bisected.trials / 2);
  });
});
