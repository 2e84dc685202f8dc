// See docs/methods.md#what-a-fit-cannot-see.
import { isConstant } from "../model/durations/duration";
import type { System } from "../model/system";
import type { Value } from "../numerics/arithmetic";
import { largest, sum, tabulate } from "../numerics/arrays";
import { complex } from "../numerics/complex";
import { fourierSum } from "./band";
import { filterWeights } from "./filter";
import { distinctServices, grouped, type Weighted } from "./lattice-ripples";
import { workClasses } from "./time-scales";

/** The damping exponent over one period of a Fourier sum. Ripples need only one correct digit. */
const DAMPING = 6;
/** What a sum of this many terms shows counts as smooth. */
const SMOOTH_TERMS = 14;
const POINTS_PER_OCTAVE = 16;
export const MOST_TERMS = 8192;

/** The heights of ripples in a tail and in a density, per unit of slope in the density. */
export interface Heights {
  tail: number;
  density: number;
}

/** 1 − E[exp(−ωY)] at each argument, for Y the work of a batch. */
export type WorkGaps = (omegas: readonly Value[]) => Value[];

/** Fourier coefficients, as re, im, re, im, …. */
type Series = Record<keyof Heights, number[]>;

function randomSwitchovers({ stops }: System): Weighted[] {
  const times = stops.map(({ switchover }) => switchover).filter((time) => !isConstant(time));
  return grouped(
    times,
    times.map(() => 1 / times.length),
  );
}

/**
 * How rough a sum of service times is near a given length. Such a sum is modelled in two ways: as a
 * renewal process of whole batches, and as one of single customers. Their transforms cost thousands of
 * times less than a sojourn time's, so the frequencies that a fit leaves out can be summed.
 */
export class RenewalRipples {
  private readonly octaves = new Map<number, Heights[]>();
  /** A batch's mean work. Huge batches are left out, as the damping leaves them out of a transform. */
  private readonly work: number;

  /**
   * @param highest - Frequencies above about half of this are left out.
   * @param switching - Up to this length, a sum of random switch-overs is a third model.
   */
  constructor(
    private readonly system: System,
    private readonly batchGaps: WorkGaps,
    private readonly highest: number,
    private readonly switching: number,
  ) {
    this.work = sum(workClasses(system).ordinary.map(({ share, work }) => share * work));
  }

  at(length: number): Heights {
    const octave = Math.ceil(Math.log2(length));
    if (!this.octaves.has(octave)) this.octaves.set(octave, this.heightsUpTo(2 ** octave));
    const nearest = Math.round((2 * (length / 2 ** octave) - 1) * POINTS_PER_OCTAVE);
    const near = this.octaves.get(octave)!.slice(Math.max(0, nearest - 2), nearest + 3);
    return {
      tail: largest(near.map(({ tail }) => tail)),
      density: largest(near.map(({ density }) => density)),
    };
  }

  /** The heights at evenly spaced lengths from reach/2 to reach. */
  private heightsUpTo(reach: number): Heights[] {
    const terms = Math.min(MOST_TERMS, Math.ceil((this.highest * reach) / Math.PI));
    const omegas = tabulate(terms, (k) => complex(DAMPING / (2 * reach), (k * Math.PI) / reach));
    const series = [
      roughPart(omegas, this.batchGaps(omegas), this.work),
      roughPartOf(omegas, distinctServices(this.system)),
      ...(reach / 2 < this.switching ? [roughPartOf(omegas, randomSwitchovers(this.system))] : []),
    ];
    return tabulate(POINTS_PER_OCTAVE + 1, (point) => {
      const fraction = (1 + point / POINTS_PER_OCTAVE) / 2;
      const gain = Math.exp((DAMPING * fraction) / 2) / reach;
      const height = (of: keyof Heights): number =>
        gain * largest(series.map((one) => envelope(one[of], Math.PI * fraction)));
      return { tail: height("tail"), density: height("density") };
    });
  }
}

/** The rough part of a renewal process whose steps are drawn from `times`. */
function roughPartOf(omegas: readonly Value[], times: readonly Weighted[]): Series {
  const out = new Float64Array(4);
  const gaps = omegas.map(([re, im]) => {
    const gap = complex(0, 0);
    for (const { time, share } of times) {
      time.complement(re, im, out);
      gap[0] += share * out[0];
      gap[1] += share * out[1];
    }
    return gap;
  });
  return roughPart(omegas, gaps, sum(times.map(({ time, share }) => share * time.mean)));
}

/**
 * The filtered Fourier coefficients of a renewal measure's departure from a
 * uniform one, mean/gap − 1/ω. It is integrated once for the density, and twice for the tail.
 */
function roughPart(omegas: readonly Value[], gaps: readonly Value[], mean: number): Series {
  const smooth = filterWeights(SMOOTH_TERMS);
  const over = ([a, b]: readonly number[], [c, d]: Value): number[] => [
    (a * c + b * d) / (c * c + d * d),
    (b * c - a * d) / (c * c + d * d),
  ];
  const tail: number[] = [];
  const density: number[] = [];
  const departures = omegas.map((omega, k) => {
    const renewals = over([mean, 0], gaps[k]);
    const uniform = over([1, 0], omega);
    return [renewals[0] - uniform[0], renewals[1] - uniform[1]];
  });
  departures.forEach(([re, im], k) => {
    const omega = omegas[k];
    const weight = (1 - (smooth[k] ?? 0)) * Math.exp(-36 * (k / omegas.length) ** 8);
    // Subtracting a constant changes only the time 0, and keeps what happens there from leaking.
    const integral = over([weight * (re - departures[0][0]), weight * im], omega);
    density.push(...integral);
    tail.push(...over(integral, omega));
  });
  return { tail, density };
}

/** |Σ c_k exp(ik·angle)|, which unlike its real part has no chance zeros. */
function envelope(coefficients: readonly number[], angle: number): number {
  return Math.hypot(...fourierSum(coefficients, angle));
}
