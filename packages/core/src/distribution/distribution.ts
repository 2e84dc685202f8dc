import type { Complex } from "../numerics/complex";
import type { Control } from "../work/work";
import type { Estimate } from "./point";

export interface InversionOptions extends Control {
  /** The absolute error aimed at in probabilities. 1e-6 by default. */
  tolerance?: number;
  /** The most transform values spent on one octave of time. By default, what the model's size allows. */
  maxTerms?: number;
}

export interface CurveOptions extends InversionOptions {
  /** The times wanted. By default `points` of them, evenly from 0 to `to`. */
  times?: readonly number[];
  /** 200 by default. */
  points?: number;
  /** The 99.9th percentile by default. */
  to?: number;
}

/** A distribution at many times. Every list has one item per time. */
export interface Curve {
  times: number[];
  cdf: number[];
  tail: number[];
  /** A bound on the absolute error of `cdf` and `tail`. */
  error: number[];
  density: number[];
  densityError: number[];
  /** Whether every error is within the tolerance. If not, `warnings` says why. */
  converged: boolean;
  warnings: string[];
  assumptions: string[];
}

/** A function of a distribution that comes from inverting its transform. */
export type Inverted = "cdf" | "tail" | "density" | "quantile";

/**
 * A random time. Everything but the mean is computed on first use, and kept.
 * The methods that give bare numbers print a warning when one misses its tolerance;
 * `estimate` and `curve` return the errors instead.
 */
export interface Distribution {
  /** What the time is, such as "Batch sojourn time". */
  readonly name: string;
  readonly mean: number;
  readonly variance: number;
  readonly standardDeviation: number;
  /** What everything beyond the mean takes for granted, such as the shape of a duration. */
  readonly assumptions: readonly string[];
  /** E[X^order], exactly. */
  moment(order: number, control?: Control): number;
  /** The Laplace–Stieltjes transform E[exp(−ωX)], for Re ω ≥ 0. */
  transform(omega: number): number;
  transform(omega: Complex): Complex;
  /** P(X ≤ time). */
  cdf(time: number, options?: InversionOptions): number;
  cdf(times: readonly number[], options?: InversionOptions): number[];
  /** P(X > time). */
  tail(time: number, options?: InversionOptions): number;
  tail(times: readonly number[], options?: InversionOptions): number[];
  /** The density, apart from any atom at zero. */
  density(time: number, options?: InversionOptions): number;
  density(times: readonly number[], options?: InversionOptions): number[];
  /** The least time t with P(X ≤ t) ≥ probability. */
  quantile(probability: number, options?: InversionOptions): number;
  quantile(probabilities: readonly number[], options?: InversionOptions): number[];
  /** Any of the four above, with a bound on its error. */
  estimate(of: Inverted, at: number, options?: InversionOptions): Estimate;
  estimate(of: Inverted, at: readonly number[], options?: InversionOptions): Estimate[];
  /** Distribution function, tail and density over a range of times. */
  curve(options?: CurveOptions): Curve;
}
