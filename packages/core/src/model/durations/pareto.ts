// See docs/methods.md#infinite-moments.
import { randomPareto } from "d3-random";
import * as z from "zod";
import { once } from "../../numerics/arrays";
import { oneMinusExp, times } from "../../numerics/complex";
import { exponentialIntegral } from "../../numerics/exponential-integral";
import { constant } from "./deterministic";
import { type Duration, type Family, momentsByRatio, SMOOTH, time } from "./duration";

/**
 * P(D > t) = (least/t)^shape, from the least value, mean × (shape − 1)/shape, on. Its moments of
 * order `shape` and higher are infinite.
 */
export interface ParetoSpec {
  type: "pareto";
  mean: number;
  shape: number;
}

/** An infinite moment's stand-in is that of the time with this share of its longest values cut short. */
const CUT = 1e-3;

function create({ mean, shape }: ParetoSpec): Duration {
  if (mean === 0) return constant(0);
  const least = (mean * (shape - 1)) / shape;
  const integral = once(() => exponentialIntegral(shape));
  const cutShort = (order: number): number => {
    const logRange = -Math.log(CUT) / shape;
    const excess = order - shape;
    return 1 + order * (excess === 0 ? logRange : Math.expm1(excess * logRange) / excess);
  };
  return {
    ...SMOOTH,
    corners: [least],
    mean,
    moment: (order) =>
      order < shape
        ? (least ** order * shape) / (shape - order)
        : Math.max(least ** order * cutShort(order), 2 * mean ** order),
    tailIndex: shape,
    decayRate: 0,
    // With z = least·x: 1 − D̃ = 1 − e^−z + z·E_shape(z).
    complement(re, im, out) {
      const argument = { re: Math.max(0, least * re), im: least * im };
      const value = integral()(argument);
      const product = times(argument, value);
      oneMinusExp(argument.re, argument.im, out);
      out[0] += product.re;
      out[1] += product.im;
      out[2] = least * shape * value.re;
      out[3] = least * shape * value.im;
    },
    sampler(source) {
      const draw = randomPareto.source(source)(shape);
      return () => least * draw();
    },
  };
}

export const pareto: Family<ParetoSpec> = {
  schema: z.strictObject({
    type: z.literal("pareto"),
    mean: time,
    shape: z.number().gt(1).max(1000),
  }),
  create,
  moments(spec, field) {
    const shape = field.of(spec.shape);
    const ratio = field.over(field.power(shape - 1, 2), field.times(shape, shape - 2) || 1);
    return momentsByRatio(spec.mean, ratio, field);
  },
};
