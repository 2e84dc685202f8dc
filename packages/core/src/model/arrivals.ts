import * as z from "zod";
import { limits } from "../input/limits";
import { largest, sum } from "../numerics/arrays";
import { counted, quote, rounded } from "../text/wording";
import { checkDuration, createDuration, type AnyDurationSpec } from "./durations";
import { type Duration, type RandomSource, varianceOf } from "./durations/duration";
import type { Findings } from "./findings";

/** Poisson arrivals whose rate repeats a pattern. The model's load or arrival rate is their average. */
export interface ProfileSpec {
  type: "profile";
  /** The relative arrival rate in each step. */
  weights: readonly number[];
  /** The duration of one step. */
  step: number;
}

/** Independent gaps between arrivals. */
export interface RenewalSpec {
  type: "renewal";
  /** The distribution of a gap, rescaled to match the model's load or arrival rate. */
  gap: AnyDurationSpec;
}

export type ArrivalsSpec = ProfileSpec | RenewalSpec;

/** An arrival process, whose average rate is given separately. */
export interface ArrivalLaw {
  poisson: boolean;
  /** The time after which the rate repeats; 0 if it is steady. */
  period: number;
  /** The squared coefficient of variation of a gap. */
  variation: number;
  /** The shape of the gaps of a renewal stream. */
  gap?: Duration;
  /** Gives a function that draws the time to the next arrival. */
  gaps(rate: number, random: RandomSource): () => number;
}

export const profileSchema = z.strictObject({
  type: z.literal("profile"),
  weights: z
    .array(z.number().min(0).max(limits.time))
    .min(1)
    .max(limits.profileSteps)
    .describe("The rate in each step, in proportion."),
  step: z.number().gt(0).max(limits.time).describe("How long each lasts."),
});

export const POISSON: ArrivalLaw = {
  poisson: true,
  period: 0,
  variation: 1,
  gaps: (rate, random) => () => -Math.log(random()) / rate,
};

function profileLaw({ weights, step }: ProfileSpec): ArrivalLaw {
  const poisson = weights.every((weight) => weight === weights[0]);
  const total = sum(weights);
  const period = weights.length * step;
  return {
    poisson,
    period: poisson ? 0 : period,
    variation: 1,
    gaps(rate, random) {
      const rates = weights.map((weight) => (rate * weights.length * weight) / total);
      let [slot, left] = [0, step];
      // Inversion: the next arrival comes when the integrated rate reaches an Exp(1) variate.
      return () => {
        let amount = -Math.log(random());
        const whole = Math.floor(amount / (rate * period));
        let gap = whole * period;
        amount = Math.min(rate * period, Math.max(0, amount - whole * rate * period));
        while (amount >= rates[slot] * left) {
          amount -= rates[slot] * left;
          gap += left;
          slot = (slot + 1) % rates.length;
          left = step;
        }
        left -= amount / rates[slot];
        return gap + amount / rates[slot];
      };
    },
  };
}

function renewalLaw({ gap: spec }: RenewalSpec): ArrivalLaw {
  const gap = createDuration(spec);
  const variation = varianceOf(gap) / gap.mean ** 2;
  const type = typeof spec === "number" ? "deterministic" : (spec.type ?? "gamma");
  return {
    poisson: ["exponential", "erlang", "gamma"].includes(type) && Math.abs(variation - 1) < 1e-12,
    period: 0,
    variation,
    gap,
    gaps(rate, random) {
      const draw = gap.sampler(random);
      const scale = 1 / (rate * gap.mean);
      return () => scale * draw();
    },
  };
}

export function arrivalLawOf(spec?: ArrivalsSpec): ArrivalLaw {
  if (!spec) return POISSON;
  return spec.type === "profile" ? profileLaw(spec) : renewalLaw(spec);
}

export function checkArrivals(spec: ArrivalsSpec, findings: Findings): void {
  const { reject } = findings.under("arrivals.");
  if (spec.type === "profile") {
    if (largest(spec.weights) > 1 / limits.time) return;
    return reject("weights", `is ${quote(spec.weights)}, so nothing arrives. Make one above 0.`);
  }
  const before = findings.problems.length;
  checkDuration(spec.gap, findings.under("arrivals.gap."));
  if (findings.problems.length === before && createDuration(spec.gap).mean < 1 / limits.time) {
    reject("gap", `is ${quote(spec.gap)}, which takes no time. Give it a mean of 1.`);
  }
}

/** Warns if the gap's mean is neither 1 nor 1/`rate`: the user may not expect it rescaled. */
export function rescaledGap(spec: ArrivalsSpec | undefined, rate: number): string[] {
  const mean = spec?.type === "renewal" ? createDuration(spec.gap).mean : 1;
  if ([mean, mean * rate].some((ratio) => Math.abs(ratio - 1) < 0.01)) return [];
  return [
    `arrivals.gap has the mean ${rounded(mean)}, but gives only the shape: the model's traffic makes it ${rounded(1 / rate)}. ` +
      `Set arrivalRate to ${rounded(1 / mean)} if that mean is meant, or else give the gap a mean of 1.`,
  ];
}

export function arrivalsLabel(spec: ArrivalsSpec): string {
  return spec.type === "profile"
    ? `a profile of ${counted(spec.weights.length, "step")} of ${rounded(spec.step)}`
    : `a renewal stream whose gaps have a squared variation of ${rounded(renewalLaw(spec).variation, 4)}`;
}
