import { randomPoisson } from "d3-random";
import * as z from "zod";
import { limits } from "../../input/limits";
import {
  type Arithmetic,
  type Complement,
  powerSlope,
  type Value,
} from "../../numerics/arithmetic";
import { sum, tabulate } from "../../numerics/arrays";
import { ComplexArithmetic } from "../../numerics/complex-arithmetic";
import { type Field, REALS } from "../../numerics/field";
import { SeriesArithmetic } from "../../numerics/series-arithmetic";
import { formatNumber } from "../../text/report";
import { chooser } from "../choice";
import type { RandomSource } from "../durations/duration";
import { uniform } from "../durations/uniform";
import { batchKeys } from "./by-queue";

/**
 * The number of customers in a spread batch, at least 1: a whole number; a geometric, or 1 plus a
 * Poisson, by its mean; or the probabilities of 1, 2, 3, ….
 */
export type SizeSpec =
  | number
  | { type: "geometric"; mean: number }
  | { type: "shifted-poisson"; mean: number }
  | { type: "listed"; probabilities: readonly number[] };

/** A random size, by its generating function G. The moments, `at` and `slopeAt` are in a given field. */
export interface Size {
  mean: number;
  /** G″(1). */
  factorialMoment: number;
  /** What one value of G costs, in products. */
  terms: number;
  /** A partition of the sizes into classes, each with its probability, mean and variance. */
  classes(): { share: number; mean: number; variance: number }[];
  /** G(x) and G′(x), for x from 0 to 1. */
  at(x: number): number;
  slopeAt(x: number): number;
  on(arithmetic: Arithmetic): SizeTransform;
  sampler(source: RandomSource): () => number;
}

/** G, evaluated in a given `Arithmetic`. `out` must not alias an input. */
export interface SizeTransform {
  /** out := 1 − G(1 − u). */
  complement(out: Value, u: Value): void;
  /** out := (G(1 − u) − G(1 − u − step))/step, with Re step ≥ 0. At step = 0 it is G′(1 − u). */
  chord(out: Value, u: Value, step: Value): void;
}

/** Geometric sizes above this limit are merged into one class. */
const MOST_CLASSES = 20_000;

const scratch = (arithmetic: Arithmetic, count: number): Value[] =>
  tabulate(count, () => arithmetic.of(0));

function fixedSize(size: number, field: Field): Size {
  return {
    mean: size,
    factorialMoment: size * (size - 1),
    terms: 1,
    classes: () => [{ share: 1, mean: size, variance: 0 }],
    at: (x) => field.power(x, size),
    slopeAt: (x) => field.times(size, field.power(x, size - 1)),
    on(arithmetic) {
      const [x, y] = scratch(arithmetic, 2);
      const slopeOf = powerSlope(arithmetic);
      return {
        complement: (out, u) => arithmetic.power(out, u, size),
        chord(out, u, step) {
          arithmetic.assign(x, u, -1, 1);
          arithmetic.assign(y, x, 1);
          arithmetic.accumulate(y, step, -1);
          slopeOf(out, x, y, size);
        },
      };
    },
    sampler: () => () => size,
  };
}

/** G(1 − u) = (1 − u)/(1 + (mean − 1)u). */
function geometricSize(typed: number, field: Field): Size {
  const mean = field.of(typed);
  const extra = mean - 1;
  const divisor = (x: number): number => 1 + field.times(extra, 1 - x);
  const logOfMore = Math.log1p(-1 / mean);
  return {
    mean,
    factorialMoment: field.times(2 * mean, extra),
    terms: 1,
    classes() {
      const count = Math.min(MOST_CLASSES, Math.ceil(-21 / logOfMore));
      const rest = {
        share: Math.exp(count * logOfMore),
        mean: count + mean,
        variance: mean * extra,
      };
      return [
        ...tabulate(count, (k) => ({
          share: Math.exp(k * logOfMore) / mean,
          mean: k + 1,
          variance: 0,
        })),
        rest,
      ];
    },
    at: (x) => field.over(x, divisor(x)),
    slopeAt: (x) => field.over(field.over(mean, divisor(x)), divisor(x)),
    on(arithmetic) {
      const [near, far] = scratch(arithmetic, 2);
      return {
        complement(out, u) {
          arithmetic.assign(near, u, extra / mean, 1 / mean);
          arithmetic.requirePositive?.(near);
          arithmetic.divide(out, u, near);
        },
        chord(out, u, step) {
          arithmetic.assign(near, u, extra, 1);
          arithmetic.assign(far, near, 1);
          arithmetic.accumulate(far, step, extra);
          arithmetic.requirePositive?.(far);
          arithmetic.multiply(far, far, near);
          arithmetic.fill(out, mean);
          arithmetic.divide(out, out, far);
        },
      };
    },
    sampler: (source) => () => 1 + Math.floor(Math.log(1 - source()) / logOfMore),
  };
}

/** G(1 − u) = (1 − u)·exp(−(mean − 1)u). */
function shiftedPoissonSize(mean: number): Size {
  const extra = mean - 1;
  // This uniform's transform is (1 − exp(−extra·x))/(extra·x), accurate near x = 0.
  const flat = uniform.create({ type: "uniform", min: 0, max: extra });
  return {
    mean,
    factorialMoment: extra * (extra + 2),
    terms: 1,
    classes() {
      const reach = Math.ceil(7 * Math.sqrt(extra)) + 10;
      const first = Math.max(0, Math.floor(extra) - reach);
      const weights = [1];
      for (let k = first + 1; k <= extra + reach; k++) weights.push((weights.at(-1)! * extra) / k);
      const total = sum(weights);
      return weights.map((weight, k) => ({
        share: weight / total,
        mean: first + k + 1,
        variance: 0,
      }));
    },
    at: (x) => x * Math.exp(extra * (x - 1)),
    slopeAt: (x) => (1 + extra * x) * Math.exp(extra * (x - 1)),
    on(arithmetic) {
      const [term, decay] = scratch(arithmetic, 2);
      return {
        complement(out, u) {
          arithmetic.assign(term, u, extra);
          arithmetic.oneMinusExp(out, term);
          arithmetic.either(out, out, u);
        },
        chord(out, u, step) {
          arithmetic.assign(term, u, extra);
          arithmetic.oneMinusExp(decay, term);
          arithmetic.assign(decay, decay, -1, 1);
          arithmetic.assign(term, u, 1);
          arithmetic.accumulate(term, step, 1);
          arithmetic.transform(out, flat, step);
          arithmetic.either(out, out, term);
          arithmetic.assign(out, out, -extra, mean);
          arithmetic.multiply(out, out, decay);
        },
      };
    },
    sampler(source) {
      const more = randomPoisson.source(source)(extra);
      return () => 1 + more();
    },
  };
}

function listedSize(typed: readonly number[], field: Field): Size {
  const weights = typed.map((weight) => field.of(weight));
  const total = sum(weights);
  // chance[k] is the probability of size k + 1.
  const chance = weights.map((weight) => field.over(weight, total));
  // The number of terms that matter at x; later ones are below the rounding error.
  const needed = (x: number): number =>
    field.isExact ? chance.length : Math.min(chance.length, Math.ceil(50 / (1 - x || 1e-9)));
  const horner = (x: number, coefficient: (k: number) => number): number => {
    let value = 0;
    for (let k = needed(x) - 1; k >= 0; k--) value = field.times(value, x) + coefficient(k);
    return value;
  };
  return {
    mean: sum(chance.map((share, k) => field.times(share, k + 1))),
    factorialMoment: sum(chance.map((share, k) => field.times(share, (k + 1) * k))),
    terms: chance.length,
    classes: () => chance.map((share, k) => ({ share, mean: k + 1, variance: 0 })),
    at: (x) =>
      field.times(
        x,
        horner(x, (k) => chance[k]),
      ),
    slopeAt: (x) => horner(x, (k) => (k + 1) * chance[k]),
    on(arithmetic) {
      const [x, y, atX, zero] = scratch(arithmetic, 4);
      const chord: SizeTransform["chord"] = (out, u, step) => {
        arithmetic.assign(x, u, -1, 1);
        arithmetic.assign(y, x, 1);
        arithmetic.accumulate(y, step, -1);
        arithmetic.fill(atX, 0);
        arithmetic.fill(out, 0);
        for (let k = chance.length - 1; k >= 0; k--) {
          arithmetic.multiply(atX, atX, x);
          arithmetic.assign(atX, atX, 1, chance[k]);
          arithmetic.multiply(out, out, y);
          arithmetic.accumulate(out, atX, 1);
        }
      };
      return {
        complement(out, u) {
          chord(out, zero, u);
          arithmetic.multiply(out, out, u);
        },
        chord,
      };
    },
    sampler(source) {
      const choose = chooser(chance, source);
      return () => 1 + choose();
    },
  };
}

const mean = z.number().min(1).max(limits.size);

export const sizeSchema = z.union([
  z.int().min(1).max(limits.size),
  z.strictObject({ type: z.literal("geometric"), mean }),
  z.strictObject({ type: z.literal("shifted-poisson"), mean }),
  z.strictObject({
    type: z.literal("listed"),
    probabilities: z.array(batchKeys.probability).min(1).max(limits.listedSizes),
  }),
]);

/** Whether G is a ratio of polynomials, as an exact field needs. */
export const isRational = (spec: SizeSpec): boolean =>
  typeof spec === "number" || spec.type !== "shifted-poisson" || spec.mean === 1;

export function createSize(spec: SizeSpec, field = REALS): Size {
  if (typeof spec === "number") return fixedSize(spec, field);
  if (spec.type === "listed") return listedSize(spec.probabilities, field);
  if (spec.mean === 1) return fixedSize(1, field);
  return spec.type === "geometric"
    ? geometricSize(spec.mean, field)
    : shiftedPoissonSize(spec.mean);
}

/** The coefficients of u⁰, …, u^order in 1 − G(1 − u). */
export function seriesOf(size: Size, order: number): Value {
  const series = new SeriesArithmetic(order);
  const out = series.of(0);
  size.on(series).complement(out, series.variable());
  return out;
}

/** 1 − G(1 − u) and its derivative, at one complex u. */
export function complementOf(size: Size): Complement {
  const arithmetic = new ComplexArithmetic(1);
  const { complement, chord } = size.on(arithmetic);
  const [u, value, slope, zero] = scratch(arithmetic, 4);
  return (re, im, out) => {
    u[0] = re;
    u[1] = im;
    complement(value, u);
    chord(slope, u, zero);
    out.set(value);
    out.set(slope, 2);
  };
}

export function sizeLabel(spec: SizeSpec): string {
  if (typeof spec === "number") return String(spec);
  return `${formatNumber(createSize(spec).mean)} on average (${spec.type})`;
}
