// See docs/methods.md#what-a-fit-cannot-see.
import { isConstant } from "../model/durations/duration";
import type { System } from "../model/system";
import { sum } from "../numerics/arrays";
import { ownWorkOf, type Subject } from "../model/subject";
import type { Component } from "./exponential-sum";
import { commonGrid } from "./lattice-ripples";
import type { RawPoint } from "./point";
import { type Heights, MOST_TERMS, RenewalRipples, type WorkGaps } from "./renewal-ripples";
import { type Roughness, unseenErrors } from "./roughness";

/** The renewal processes only resemble the real work, so their ripples are multiplied by this. */
const SAFETY = 6;

/** A narrow distribution's density is steeper than `unseenErrors` assumes, by up to about this factor. */
const NARROWER = 2;

/** What the frequencies above a fit's samples add to its tail and density, and the errors left. */
export type Unsampled = (time: number, density: number, components: Component[]) => RawPoint;

interface Source {
  typical: number;
  roughness(): Roughness;
  transform: { workGaps: WorkGaps };
  /** The tightest tolerance that will be asked for. */
  tolerance: number;
}

/** The step of which all services are multiples, if the switch-overs are constant; else 0. */
export function latticeOf({ service, rho, stops }: System): number {
  const used = service.filter((_, i) => rho[i] > 0);
  const applies =
    used.every(({ discrete }) => discrete) &&
    stops.every(({ switchover }) => isConstant(switchover));
  return applies ? commonGrid(used.flatMap(({ corners }) => corners)) : 0;
}

/**
 * On a lattice, each component's density moves in steps where the fit's has a slope. By the
 * Euler–Maclaurin formula, the difference is a series in Bernoulli polynomials. Two terms are taken.
 */
function latticeCorrection(components: readonly Component[], step: number): RawPoint {
  const { tail, density } = uncorrected({ tail: 0, density: 0 });
  for (const { age, slope, curvature } of components) {
    const x = (age / step) % 1;
    const first = slope * step ** 2;
    const second = curvature * step ** 3;
    tail.value += (first * (x * x - x + 1 / 6)) / 2 - (second * x * (x - 1 / 2) * (x - 1)) / 3;
    // A hundredth of the first term's height, and half of the second's. But the series fails if its
    // terms do not fall, or in a component's first steps: then both heights count, twice over.
    const failing = Math.max(
      Math.min(1, Math.abs(second / first) || 0) ** 2,
      Math.exp(-age / step),
    );
    tail.error += (Math.abs(first) * (0.01 + 2 * failing)) / 12;
    tail.error += (Math.abs(second) * (0.5 + 2 * failing)) / 60;
    density.value -= slope * step * (x - 1 / 2);
    // Next to a step, the density is uncertain by the step's whole height.
    density.error += Math.abs(slope) * step;
  }
  return { tail, density };
}

const uncorrected = ({ tail, density }: Heights): RawPoint => ({
  tail: { value: 0, error: tail },
  density: { value: 0, error: density },
});

/** The estimate that takes every ripple at its greatest height. It holds only well past the kinks. */
export const byWorstCase =
  ({ roughness, typical }: Source): Unsampled =>
  (time, density) =>
    uncorrected(unseenErrors(roughness().ripples, time, typical, NARROWER * density));

/** The estimate from the ripples of a sum of services, for a fit whose samples reach the frequency `top`. */
export function byRenewals(
  system: System,
  subject: Subject,
  source: Source,
  top: number,
): Unsampled {
  const { typical, roughness, transform, tolerance } = source;
  const { cycle, stops } = system;
  const step = latticeOf(system);
  // Higher frequencies add about a tenth of the tolerance at most.
  const enough = 20 / (Math.min(typical, cycle) * Math.sqrt(tolerance));
  const onLattice = step * enough > 2 * Math.PI;
  const highest = onLattice ? (2 * Math.PI) / step : enough;
  const ripples = new RenewalRipples(
    system,
    transform.workGaps,
    highest,
    roughness().ofRandomSwitchovers,
  );
  // With random switch-overs, parts of opposite signs share a component. Their slopes cancel but
  // their ripples do not, so only with constant ones does a component's slope measure its ripples.
  const separated = stops.every(({ switchover }) => isConstant(switchover));
  const ownWork = ownWorkOf(system, subject);

  function heightsAt(age: number): Heights {
    const length = Math.max(age - ownWork, (4 * Math.PI) / highest);
    const summed = Math.min(highest, (Math.PI * MOST_TERMS) / (2 * length));
    const { tail, density } = ripples.at(length);
    // The worst case above the summed frequencies is a lattice just too fine for them.
    const tooFine = onLattice && summed === highest ? 0 : (4 * Math.PI) / summed;
    // The kink with which the component starts is resolved only after a few radians.
    const radians = top * Math.max(0, age - ownWork);
    const start = (4 * Math.exp(-radians)) / top;
    return {
      tail: SAFETY * tail + tooFine ** 2 / 12 + start * Math.min(age, 1 / top),
      density: SAFETY * density + tooFine / 2 + start,
    };
  }

  return (time, density, components) => {
    // The density of kinks, in all and for each component.
    const usual = (density * (1 + typical / cycle)) / Math.min(time, typical);
    const shares = components.map((one) => Math.abs(one.density) / (one.age + 1 / top));
    const total = sum(shares) || 1;
    const slopes = components.map(({ slope }, d) =>
      separated ? Math.abs(slope) + (usual * shares[d]) / total / 4 : (usual * shares[d]) / total,
    );
    const heights = components.map(({ age }) => heightsAt(age));
    const point = onLattice
      ? latticeCorrection(components, step)
      : uncorrected({ tail: 0, density: 0 });
    for (const of of ["tail", "density"] as const) {
      point[of].error += sum(heights.map((one, d) => slopes[d] * one[of]));
    }
    return point;
  };
}
