import type { Field } from "../../numerics/field";
import { constant, deterministic, type DeterministicSpec } from "./deterministic";
import {
  type Duration,
  type Family,
  type Moments,
  momentsByRatio,
  type Objections,
} from "./duration";
import { empirical, type EmpiricalSpec } from "./empirical";
import { erlang, type ErlangSpec } from "./erlang";
import { exponential, type ExponentialSpec } from "./exponential";
import { gamma, type GammaSpec } from "./gamma";
import { hyperexponential, type HyperexponentialSpec } from "./hyperexponential";
import { lognormal, type LognormalSpec } from "./lognormal";
import { pareto, type ParetoSpec } from "./pareto";
import { phaseType, type PhaseTypeSpec } from "./phase-type";
import { squaredVariation, twoMoments, type TwoMomentsSpec } from "./two-moments";
import { uniform, type UniformSpec } from "./uniform";

/** A service or switch-over time: a constant, two moments, or a member of a named family. */
export type DurationSpec =
  | number
  | TwoMomentsSpec
  | DeterministicSpec
  | ExponentialSpec
  | ErlangSpec
  | GammaSpec
  | UniformSpec
  | HyperexponentialSpec
  | EmpiricalSpec
  | LognormalSpec;

/** A duration of an `AnyModel`, which may also be Pareto or phase-type. */
export type AnyDurationSpec = DurationSpec | ParetoSpec | PhaseTypeSpec;

export const families = {
  deterministic,
  exponential,
  erlang,
  gamma,
  uniform,
  hyperexponential,
  empirical,
  lognormal,
  pareto,
  "phase-type": phaseType,
};

type Described = Exclude<AnyDurationSpec, number>;

function familyOf(spec: Described): Family<Described> {
  return (spec.type ? families[spec.type] : twoMoments) as Family<Described>;
}

export function checkDuration(spec: AnyDurationSpec, objections: Objections): void {
  if (typeof spec !== "number") familyOf(spec).check?.(spec, objections);
}

export function createDuration(spec: AnyDurationSpec): Duration {
  return typeof spec === "number" ? constant(spec) : familyOf(spec).create(spec);
}

export function momentsIn(field: Field, spec: AnyDurationSpec): Moments {
  return typeof spec === "number"
    ? momentsByRatio(spec, 1, field)
    : familyOf(spec).moments(spec, field);
}

/** Whether `spec` gives only two moments, so that its gamma shape is an assumption. */
export function hasAssumedShape(spec: AnyDurationSpec): boolean {
  return typeof spec !== "number" && !spec.type && squaredVariation(spec) > 0;
}
