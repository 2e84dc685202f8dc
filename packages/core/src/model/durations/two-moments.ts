import * as z from "zod";
import type { Field } from "../../numerics/field";
import { quote, rounded } from "../../text/wording";
import { type Family, type Moments, momentsByRatio, type Objections, time } from "./duration";
import { gammaDuration, LEAST_SHAPE } from "./gamma";

/** E[D] and E[D²], which fix every mean. Other results assume a gamma, and say so. */
export interface TwoMomentsSpec {
  type?: undefined;
  mean: number;
  secondMoment: number;
}

type Given = Omit<TwoMomentsSpec, "type">;

/** 0.1² is not 0.01 in binary, so a squared variation below this counts as zero. */
const ROUNDING = 1e-12;

/** Variance / mean². */
export function squaredVariation({ mean, secondMoment }: Given): number {
  const variation = mean === 0 ? 0 : secondMoment / mean / mean - 1;
  return Math.abs(variation) < ROUNDING ? 0 : variation;
}

export function checkMoments(spec: Given, { reject }: Objections): void {
  const { mean, secondMoment } = spec;
  const variation = squaredVariation(spec);
  const refuse = (why: string): void => reject("secondMoment", `is ${quote(secondMoment)}, ${why}`);
  if (variation < 0) {
    const remedy = "Give E[X²], which is the variance plus the mean squared.";
    refuse(`below the mean squared (${rounded(mean ** 2, 12)}). ${remedy}`);
  } else if (mean === 0 && secondMoment > 0) {
    refuse("but a time with mean 0 is always 0. Use 0, or raise the mean.");
  } else if (variation > 1 / LEAST_SHAPE) {
    refuse("over 10⁹ times the mean squared. Check the units of both.");
  }
}

export function givenMoments(spec: Given, field: Field): Moments {
  return squaredVariation(spec) === 0
    ? momentsByRatio(spec.mean, 1, field)
    : [field.of(spec.mean), field.of(spec.secondMoment)];
}

export const momentFields = { mean: time, secondMoment: z.number().min(0) };

export const twoMoments: Family<TwoMomentsSpec> = {
  schema: z.strictObject(momentFields),
  check: checkMoments,
  create: (spec) => gammaDuration(spec.mean, 1 / squaredVariation(spec)),
  moments: givenMoments,
};
