import { randomGamma } from "d3-random";
import * as z from "zod";
import { oneMinusExp } from "../../numerics/complex";
import type { Field } from "../../numerics/field";
import { constant } from "./deterministic";
import { type Duration, type Family, type Moments, momentsByRatio, SMOOTH, time } from "./duration";
import { exponentialDuration } from "./exponential";
import { seriesNearZero } from "./near-zero";

/** Its variance is mean² / shape. */
export interface GammaSpec {
  type: "gamma";
  mean: number;
  shape: number;
}

export const LEAST_SHAPE = 1e-9;

export function gammaDuration(mean: number, shape: number): Duration {
  if (mean === 0 || shape > 1e14) return constant(mean);
  if (Math.abs(shape - 1) < 1e-14) return exponentialDuration(mean);
  const scale = mean / shape;
  const moment = (order: number): number =>
    order === 0 ? 1 : (mean + (order - 1) * scale) * moment(order - 1);
  return {
    mean,
    moment,
    decayRate: 1 / scale,
    complement: seriesNearZero(moment, (re, im, out) => {
      const x = re * scale;
      const y = im * scale;
      const excess = x * (2 + x) + y * y;
      oneMinusExp((shape * Math.log1p(excess)) / 2, shape * Math.atan2(y, 1 + x), out);
      const factor = mean / (1 + excess);
      out[2] = factor * ((1 - out[0]) * (1 + x) - out[1] * y);
      out[3] = -factor * (out[1] * (1 + x) + (1 - out[0]) * y);
    }),
    sampler: (source) => randomGamma.source(source)(shape, scale),
    ...SMOOTH,
  };
}

export function gammaMoments({ mean, shape }: Omit<GammaSpec, "type">, field: Field): Moments {
  return momentsByRatio(mean, 1 + field.over(1, field.of(shape)), field);
}

export const gamma: Family<GammaSpec> = {
  schema: z.strictObject({
    type: z.literal("gamma"),
    mean: time,
    shape: z.number().min(LEAST_SHAPE),
  }),
  create: ({ mean, shape }) => gammaDuration(mean, shape),
  moments: gammaMoments,
};
