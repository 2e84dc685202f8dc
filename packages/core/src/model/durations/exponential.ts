import * as z from "zod";
import { constant } from "./deterministic";
import { type Duration, type Family, momentsByRatio, SMOOTH, time } from "./duration";

export interface ExponentialSpec {
  type: "exponential";
  mean: number;
}

export function exponentialDuration(mean: number): Duration {
  if (mean === 0) return constant(0);
  const moment = (order: number): number => (order === 0 ? 1 : order * mean * moment(order - 1));
  return {
    mean,
    moment,
    decayRate: 1 / mean,
    complement(re, im, out) {
      const x = re * mean;
      const y = im * mean;
      const inverse = 1 / ((1 + x) * (1 + x) + y * y);
      const valueRe = (1 + x) * inverse;
      const valueIm = -y * inverse;
      out[0] = (x * (1 + x) + y * y) * inverse;
      out[1] = -valueIm;
      out[2] = mean * (valueRe * valueRe - valueIm * valueIm);
      out[3] = 2 * mean * valueRe * valueIm;
    },
    sampler: (source) => () => -mean * Math.log(1 - source()),
    ...SMOOTH,
  };
}

export const exponential: Family<ExponentialSpec> = {
  schema: z.strictObject({ type: z.literal("exponential"), mean: time }),
  create: ({ mean }) => exponentialDuration(mean),
  moments: ({ mean }, field) => momentsByRatio(mean, 2, field),
};
