import * as z from "zod";
import { limits } from "../../input/limits";
import type { Transformable } from "../../numerics/arithmetic";
import type { Field } from "../../numerics/field";

/** A source of uniform numbers in [0, 1). */
export type RandomSource = () => number;

/** A service or switch-over time, as the solvers and the simulator use it. */
export interface Duration extends Transformable {
  sampler(source: RandomSource): () => number;
  /** The points above 0 where the distribution function has a jump or a kink. */
  corners: readonly number[];
  /** Whether it takes finitely many values. */
  discrete: boolean;
  /** P(D = 0). */
  chanceOfZero: number;
  /**
   * Set if its tail is like a power, t^−tailIndex. Moments of that order and higher are infinite,
   * and `moment` gives finite stand-ins for them, which only set scales: see `whyInfinite`.
   */
  tailIndex?: number;
}

export const varianceOf = (time: Duration): number => Math.max(0, time.moment(2) - time.mean ** 2);

export const isConstant = ({ discrete, corners, chanceOfZero }: Duration): boolean =>
  discrete && corners.length + Math.ceil(chanceOfZero) === 1;

/** The same for equal durations, and different for any that differ noticeably. */
export const keyOf = (time: Duration): string =>
  [time.mean, time.moment(2), time.moment(3), time.corners.length].join();

export const SMOOTH = { corners: [], discrete: false, chanceOfZero: 0 } as const;

/** Receives the errors and warnings about an input's fields. */
export interface Objections {
  reject(field: string, complaint: string): void;
  warn(field: string, remark: string): void;
}

export type Moments = readonly [mean: number, secondMoment: number];

/** The moments of a time whose second is `ratio` times its mean squared. */
export function momentsByRatio(typedMean: number, ratio: number, field: Field): Moments {
  const mean = field.of(typedMean);
  return [mean, field.times(ratio, field.times(mean, mean))];
}

/** One family of distributions: its schema, its checks and its constructor. */
export interface Family<Spec> {
  schema: z.ZodObject & z.ZodType<Spec>;
  check?(spec: Spec, objections: Objections): void;
  create(spec: Spec): Duration;
  /** E[D] and E[D²] in any field, for closed forms. */
  moments(spec: Spec, field: Field): Moments;
}

export const time = z.number().min(0).max(limits.time);

export function valuesOf(item: z.ZodNumber): z.ZodArray<z.ZodNumber> {
  return z.array(item).min(1).max(limits.durationValues);
}
