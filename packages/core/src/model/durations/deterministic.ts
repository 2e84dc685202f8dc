import * as z from "zod";
import { oneMinusExp } from "../../numerics/complex";
import { type Duration, type Family, momentsByRatio, time } from "./duration";

/** A constant time. A bare number means the same. */
export interface DeterministicSpec {
  type: "deterministic";
  mean: number;
}

export function constant(value: number): Duration {
  return {
    mean: value,
    moment: (order) => value ** order,
    decayRate: Infinity,
    complement(re, im, out) {
      oneMinusExp(re * value, im * value, out);
      out[2] = value * (1 - out[0]);
      out[3] = -value * out[1];
    },
    sampler: () => () => value,
    corners: value > 0 ? [value] : [],
    discrete: true,
    chanceOfZero: value > 0 ? 0 : 1,
  };
}

export const deterministic: Family<DeterministicSpec> = {
  schema: z.strictObject({ type: z.literal("deterministic"), mean: time }),
  create: ({ mean }) => constant(mean),
  moments: ({ mean }, field) => momentsByRatio(mean, 1, field),
};
