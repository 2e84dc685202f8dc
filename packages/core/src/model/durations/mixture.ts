import { sum } from "../../numerics/arrays";
import type { Field } from "../../numerics/field";
import { chooser } from "../choice";
import { constant } from "./deterministic";
import type { Duration, Moments } from "./duration";
import { seriesNearZero } from "./near-zero";

/** One of `parts`, picked in proportion to `weights`. */
export function mixture(weights: readonly number[], parts: readonly Duration[]): Duration {
  const total = sum(weights);
  const average = (of: (part: Duration) => number): number =>
    sum(parts.map((part, i) => weights[i] * of(part))) / total;
  const mean = average((part) => part.mean);
  if (mean === 0) return constant(0);
  const moment = (order: number): number => average((part) => part.moment(order));
  const term = new Float64Array(4);
  return {
    mean,
    moment,
    decayRate: parts.reduce(
      (least, part, i) => (weights[i] > 0 ? Math.min(least, part.decayRate) : least),
      Infinity,
    ),
    complement: seriesNearZero(moment, (re, im, out) => {
      out.fill(0);
      for (let i = 0; i < parts.length; i++) {
        if (weights[i] === 0) continue;
        parts[i].complement(re, im, term);
        for (let k = 0; k < 4; k++) out[k] += (weights[i] / total) * term[k];
      }
    }),
    sampler(source) {
      const choose = chooser(weights, source);
      const samplers = parts.map((part) => part.sampler(source));
      return () => samplers[choose()]();
    },
    corners: parts.flatMap((part) => part.corners),
    discrete: parts.every((part) => part.discrete),
    chanceOfZero: average((part) => part.chanceOfZero),
  };
}

/** The moments of a mixture of times with these `means`, each with E[D²] = `ratio` × its mean squared. */
export function mixtureMoments(
  weights: readonly number[],
  means: readonly number[],
  ratio: number,
  field: Field,
): Moments {
  const shares = weights.map((weight) => field.of(weight));
  const values = means.map((mean) => field.of(mean));
  const average = (order: number): number =>
    field.over(
      sum(values.map((value, i) => field.times(shares[i], field.power(value, order)))),
      sum(shares),
    );
  return [average(1), field.times(ratio, average(2))];
}
