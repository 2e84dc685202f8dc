import type { AnyDurationSpec, PhaseTypeSpec } from "@sojourn/core";

export const FAMILIES = {
  constant: "Constant",
  exponential: "Exponential",
  moments: "Two moments",
  erlang: "Erlang",
  gamma: "Gamma",
  uniform: "Uniform",
  lognormal: "Lognormal",
  hyperexponential: "Hyperexponential",
  empirical: "Empirical",
  pareto: "Pareto",
  "phase-type": "Phase-type",
};

export type FamilyName = keyof typeof FAMILIES;

export function familyOf(spec: AnyDurationSpec): FamilyName {
  return typeof spec !== "object" || spec.type === "deterministic"
    ? "constant"
    : (spec.type ?? "moments");
}

/** α(−T)⁻¹·1, by eliminating the phases one at a time. NaN or nonsense if the draft is invalid. */
function phaseTypeMean({ initial, rates }: PhaseTypeSpec): number {
  // The last row is the start, and the last column the time spent.
  const rows = [...rates.map((row) => [...row, 1]), [...initial, 0]];
  rates.forEach((_, k) => {
    for (const row of rows.slice(k + 1)) {
      const factor = -row[k] / rows[k][k];
      rows[k].forEach((value, j) => (row[j] += factor * value));
    }
  });
  return rows.at(-1)!.at(-1)!;
}

export function meanOf(spec: AnyDurationSpec): number {
  if (typeof spec !== "object") return spec;
  if ("mean" in spec) return spec.mean;
  if (spec.type === "uniform") return (spec.min + spec.max) / 2;
  if (spec.type === "empirical") {
    return spec.values.reduce((sum, value) => sum + value / spec.values.length, 0);
  }
  if (spec.type === "phase-type") return phaseTypeMean(spec);
  return spec.means.reduce((sum, mean, k) => sum + mean * spec.probabilities[k], 0);
}

/** A duration of another family, with the same mean. */
export function inFamily(spec: AnyDurationSpec, family: FamilyName): AnyDurationSpec {
  const tidy = (value: number): number => Number(value.toPrecision(12));
  const mean = Number.isFinite(meanOf(spec)) ? tidy(meanOf(spec)) : 1;
  const secondMoment =
    typeof spec === "object" && "secondMoment" in spec ? spec.secondMoment : tidy(2 * mean ** 2);
  const [low, high] = [tidy(mean / 2), tidy(1.5 * mean)];
  const rate = tidy(2 / (mean || 1));
  const specs: Record<FamilyName, AnyDurationSpec> = {
    constant: mean,
    exponential: { type: "exponential", mean },
    moments: { mean, secondMoment },
    erlang: { type: "erlang", mean, shape: 2 },
    gamma: { type: "gamma", mean, shape: 2 },
    uniform: { type: "uniform", min: low, max: high },
    lognormal: { type: "lognormal", mean, secondMoment },
    hyperexponential: { type: "hyperexponential", probabilities: [0.5, 0.5], means: [low, high] },
    empirical: { type: "empirical", values: [low, high] },
    pareto: { type: "pareto", mean, shape: 3.5 },
    "phase-type": {
      type: "phase-type",
      initial: [1, 0],
      rates: [
        [-rate, rate],
        [0, -rate],
      ],
    },
  };
  return specs[family];
}
