import { randomLogNormal } from "d3-random";
import * as z from "zod";
import type { Complement } from "../../numerics/arithmetic";
import { once, tabulate } from "../../numerics/arrays";
import { oneMinusExp } from "../../numerics/complex";
import { constant } from "./deterministic";
import { type Duration, type Family, SMOOTH } from "./duration";
import { seriesNearZero } from "./near-zero";
import { checkMoments, givenMoments, momentFields, squaredVariation } from "./two-moments";

/** A lognormal by its own first two moments, not those of its logarithm. */
export interface LognormalSpec {
  type: "lognormal";
  mean: number;
  secondMoment: number;
}

/** Standard deviations of the normal that the quadrature covers on each side. */
const REACH = 8.6;

/**
 * The transform has no closed form. It is ∫ φ(y) exp(−x·e^(μ+σy)) dy, taken by the trapezoidal
 * rule along a line moved off the real axis, so that the integrand decays and does not oscillate.
 * The integrand is analytic and bounded in a strip around that line, so the rule converges
 * geometrically, and the step is set for an error near 1e-15 all over Re x ≥ 0.
 */
function quadrature(mu: number, sigma: number): Complement {
  const strip = Math.min(Math.PI / 4 / sigma, 2);
  const step = (2 * Math.PI * strip) / (35 + 2 * strip ** 2);
  const nodes = once(() =>
    tabulate(Math.ceil((2 * REACH + sigma) / step) + 1, (k) => {
      const y = k * step - REACH;
      const size = (step * Math.exp((strip ** 2 - y ** 2) / 2)) / Math.sqrt(2 * Math.PI);
      const length = Math.exp(mu + sigma * y);
      return {
        weightRe: size * Math.cos(strip * y),
        weightIm: size * Math.sin(strip * y),
        timeRe: length * Math.cos(strip * sigma),
        timeIm: -length * Math.sin(strip * sigma),
      };
    }),
  );
  const term = new Float64Array(2);
  return (re, im, out) => {
    const height = Math.abs(im);
    out.fill(0);
    for (const { weightRe, weightIm, timeRe, timeIm } of nodes()) {
      oneMinusExp(re * timeRe - height * timeIm, re * timeIm + height * timeRe, term);
      out[0] += weightRe * term[0] - weightIm * term[1];
      out[1] += weightRe * term[1] + weightIm * term[0];
      const slopeRe = timeRe * (1 - term[0]) + timeIm * term[1];
      const slopeIm = timeIm * (1 - term[0]) - timeRe * term[1];
      out[2] += weightRe * slopeRe - weightIm * slopeIm;
      out[3] += weightRe * slopeIm + weightIm * slopeRe;
    }
    const side = Math.sign(im);
    out[1] *= side;
    out[3] *= side;
  };
}

function create(spec: LognormalSpec): Duration {
  const { mean } = spec;
  const variance = Math.log1p(squaredVariation(spec));
  if (variance === 0) return constant(mean);
  const [mu, sigma] = [Math.log(mean) - variance / 2, Math.sqrt(variance)];
  const moment = (order: number): number =>
    mean ** order * Math.exp((variance * order * (order - 1)) / 2);
  return {
    mean,
    moment,
    decayRate: 0,
    complement: seriesNearZero(moment, quadrature(mu, sigma)),
    sampler: (source) => randomLogNormal.source(source)(mu, sigma),
    ...SMOOTH,
  };
}

export const lognormal: Family<LognormalSpec> = {
  schema: z.strictObject({ type: z.literal("lognormal"), ...momentFields }),
  check: checkMoments,
  create,
  moments: givenMoments,
};
