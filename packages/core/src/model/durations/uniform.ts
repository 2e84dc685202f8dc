import { randomUniform } from "d3-random";
import * as z from "zod";
import { sum, tabulate } from "../../numerics/arrays";
import { oneMinusExp } from "../../numerics/complex";
import { constant } from "./deterministic";
import { type Duration, type Family, SMOOTH, time } from "./duration";
import { seriesNearZero } from "./near-zero";

export interface UniformSpec {
  type: "uniform";
  min: number;
  max: number;
}

/** For a uniform on [0, 1]: D̃(x) = (1 − e⁻ˣ)/x, and −D̃′(x) = (D̃(x) − e⁻ˣ)/x. */
const unitComplement = seriesNearZero(
  (order) => 1 / (order + 1),
  (re, im, out) => {
    oneMinusExp(re, im, out);
    const norm = re * re + im * im;
    const valueRe = (out[0] * re + out[1] * im) / norm;
    const valueIm = (out[1] * re - out[0] * im) / norm;
    const gapRe = valueRe - 1 + out[0];
    const gapIm = valueIm + out[1];
    out[0] = 1 - valueRe;
    out[1] = -valueIm;
    out[2] = (gapRe * re + gapIm * im) / norm;
    out[3] = (gapIm * re - gapRe * im) / norm;
  },
);

function create({ min, max }: UniformSpec): Duration {
  if (min === max) return constant(min);
  const width = max - min;
  const shift = new Float64Array(2);
  return {
    ...SMOOTH,
    corners: min > 0 ? [min, max] : [max],
    mean: (min + max) / 2,
    moment: (order) => sum(tabulate(order + 1, (k) => min ** k * max ** (order - k))) / (order + 1),
    decayRate: Infinity,
    complement(re, im, out) {
      unitComplement(re * width, im * width, out);
      oneMinusExp(re * min, im * min, shift);
      const delayRe = 1 - shift[0];
      const delayIm = -shift[1];
      const slopeRe = width * out[2] + min * (1 - out[0]);
      const slopeIm = width * out[3] - min * out[1];
      const valueRe = shift[0] + delayRe * out[0] - delayIm * out[1];
      out[1] = shift[1] + delayRe * out[1] + delayIm * out[0];
      out[0] = valueRe;
      out[2] = delayRe * slopeRe - delayIm * slopeIm;
      out[3] = delayRe * slopeIm + delayIm * slopeRe;
    },
    sampler: (source) => randomUniform.source(source)(min, max),
  };
}

export const uniform: Family<UniformSpec> = {
  schema: z.strictObject({ type: z.literal("uniform"), min: time, max: time }),
  check({ min, max }, { reject }) {
    if (max < min) reject("max", `is ${max}, below min (${min}). Swap them, or raise max.`);
  },
  create,
  moments(spec, field) {
    const min = field.of(spec.min);
    const max = field.of(spec.max);
    const squares = field.times(min, min + max) + field.times(max, max);
    return [field.over(min + max, 2), field.over(squares, 3)];
  },
};
