// See docs/methods.md#inversion.
import type { Complex } from "../numerics/complex";
import type { Control } from "../work/work";
import type { Estimate } from "./point";

export interface InversionOptions extends Control {
  /** The target absolute error of probabilities, from 2e-7 to 0.1. 1e-6 by default. A small tail's relative error is 100 times that. */
  tolerance?: number;
  /** The most terms of a Fourier sum, from 40 to 200,000. By default 300 to 3,300, by the model's cost. */
  maxTerms?: number;
}

export interface CurveOptions extends InversionOptions {
  /** The times wanted. By default `points` of them, evenly from 0 to `to`. */
  times?: readonly number[];
  /** The number of times, at least 2. 200 by default; ignored with `times`. */
  points?: number;
  /** The last time. About the 99.9th percentile by default; ignored with `times`. */
  to?: number;
}

/** A distribution at many times. Every list has one item per time. */
export interface Curve {
  times: number[];
  cdf: number[];
  tail: number[];
  /** An estimate of the absolute error of `cdf` and `tail`. */
  error: number[];
  density: number[];
  densityError: number[];
  /** Whether every error is within the tolerance. If not, `warnings` says why. */
  converged: boolean;
  warnings: string[];
  assumptions: string[];
}

/** A function of a distribution that comes from inverting its transform. */
export type Inverted = "cdf" | "tail" | "density" | "quantile" | "inverseTail";

/**
 * A random time X. Everything but the mean is computed on first use, and cached. `cdf`, `tail`,
 * `density` and `quantile` print a warning when a value misses its tolerance; `estimate` and
 * `curve` return the error estimates instead. Any method throws a ComputationError if the transform
 * overflows or does not converge.
 */
export interface Distribution {
  /** What the time is, such as "Batch sojourn time". */
  readonly name: string;
  /** Like any moment, it is Infinity if a Pareto time makes it so. */
  readonly mean: number;
  readonly variance: number;
  readonly standardDeviation: number;
  /**
   * The rate θ at which the tail falls in the end, like e^(−θt) times a power of t. It is 0 if a
   * lognormal or Pareto time makes the tail heavy, and Infinity if the time is bounded.
   */
  readonly decayRate: number;
  /** What results beyond the mean assume, such as the family of a duration given only by its moments. */
  readonly assumptions: readonly string[];
  /**
   * The moment E[X^order], computed exactly, without inversion.
   * @param order A whole number from 0 to `limits.momentOrder`.
   * @param control A progress callback and an abort signal; none by default.
   * @throws InputError for any other order, or a model above `limits.momentWork`.
   */
  moment(order: number, control?: Control): number;
  /**
   * The Laplace–Stieltjes transform E[exp(−ωX)].
   * @param omega A number, or `{ re, im }` for a complex result.
   * @throws InputError if Re ω < 0 or |ω| > 1e32/mean, or if the model is too large or too heavily
   * loaded.
   */
  transform(omega: number): number;
  transform(omega: Complex): Complex;
  /**
   * The distribution function P(X ≤ time).
   * @param time A time in the model's unit, or a list of times for a list of results.
   * @param options `tolerance` (1e-6 by default), `maxTerms`, `onProgress` and `signal`.
   * @throws InputError for an invalid argument, or a model too large or too heavily loaded to
   * invert.
   */
  cdf(time: number, options?: InversionOptions): number;
  cdf(times: readonly number[], options?: InversionOptions): number[];
  /**
   * The tail probability P(X > time). Below 5e-4 it is right to 1e-4 of its size, down to 1e-30,
   * unless the `decayRate` is 0.
   * @param time A time in the model's unit, or a list of times for a list of results.
   * @param options `tolerance` (1e-6 by default), `maxTerms`, `onProgress` and `signal`.
   * @throws InputError for an invalid argument, or a model too large or too heavily loaded to
   * invert.
   */
  tail(time: number, options?: InversionOptions): number;
  tail(times: readonly number[], options?: InversionOptions): number[];
  /**
   * The density, apart from any atom at zero, to `tolerance` times the larger of itself and 1/mean.
   * @param time A time in the model's unit, or a list of times for a list of results.
   * @param options `tolerance` (1e-6 by default), `maxTerms`, `onProgress` and `signal`.
   * @throws InputError for an invalid argument, or a model too large or too heavily loaded to
   * invert.
   */
  density(time: number, options?: InversionOptions): number;
  density(times: readonly number[], options?: InversionOptions): number[];
  /**
   * The least time t with P(X ≤ t) ≥ probability.
   * @param probability Strictly between 0 and 1, or a list of such numbers for a list of results.
   * @param options `tolerance` (1e-6 by default), `maxTerms`, `onProgress` and `signal`.
   * @throws InputError for an invalid argument, or a model too large or too heavily loaded to
   * invert.
   * @example solve(model).sojourn.quantile([0.5, 0.95])
   */
  quantile(probability: number, options?: InversionOptions): number;
  quantile(probabilities: readonly number[], options?: InversionOptions): number[];
  /**
   * The least time t with P(X > t) ≤ probability: `quantile(1 − probability)`, but also where that
   * would round to 1.
   * @param probability From 1e-80 to below 1, or a list of such numbers for a list of results.
   * @param options `tolerance` (1e-6 by default), `maxTerms`, `onProgress` and `signal`.
   * @throws InputError as `quantile` does.
   * @throws ComputationError if the tail is heavy, and the probability too small to be resolved.
   * @example solve(model).sojourn.inverseTail(1e-20)
   */
  inverseTail(probability: number, options?: InversionOptions): number;
  inverseTail(probabilities: readonly number[], options?: InversionOptions): number[];
  /**
   * A value with its error estimate, and whether it met the tolerance. Prints no warning.
   * @param of "cdf", "tail", "density", "quantile" or "inverseTail".
   * @param at A time, or a probability for the last two, or a list of them.
   * @param options `tolerance` (1e-6 by default), `maxTerms`, `onProgress` and `signal`.
   * @throws InputError for an invalid argument, or a model too large or too heavily loaded to
   * invert.
   * @example solve(model).sojourn.estimate("tail", 20) // { value, error, converged }
   */
  estimate(of: Inverted, at: number, options?: InversionOptions): Estimate;
  estimate(of: Inverted, at: readonly number[], options?: InversionOptions): Estimate[];
  /**
   * The distribution function, tail and density over a range of times, with error estimates.
   * @param options `times`, or `points` (200) up to `to` (the 99.9th percentile), and as for `cdf`.
   * @throws InputError for an invalid option, or a model too large or too heavily loaded to invert.
   * @example solve(model).sojourn.curve({ to: 60, points: 61 })
   */
  curve(options?: CurveOptions): Curve;
}
