// See docs/methods.md#far-tails.
import { indexOfLeast, indices, sum, tabulate } from "../numerics/arrays";
import type { Complex } from "../numerics/complex";
import { type Harmonic, HarmonicSeries } from "../numerics/harmonic-series";
import type { Transform } from "../transform/transform";
import type { Work } from "../work/work";
import type { Band } from "./band";
import type { Ripple } from "./batch-ripples";
import { type FourierSums, TERMS_PER_RIPPLE, termsAt } from "./fourier";
import { type Estimate, farFromTarget, type Goal, type Point, relativeTolerance } from "./point";
import { type Lattice, unseenErrors } from "./roughness";
import { SideBand } from "./side-band";
import type { Tilt } from "./tilts";

type Part = Omit<Estimate, "converged">;

/** A sum stays clear of the next harmonic if it has at most this share of the terms between two. */
const CLEAR = 0.83;
/** Ripples that this many terms resolve are left to the smooth part's sum. */
const RESOLVED = 130;
/** The most ripples that are measured, and the most pairs of harmonics in each of their series. */
const MOST_MEASURED = 24;
const MOST_PAIRS = 5;
/** Two series are compared over this many harmonics. */
const COMPARED = 40;

const distance = (a: Complex, b: Complex): number => Math.hypot(a.re - b.re, a.im - b.im);

/** The whole numbers but 0 that are `residue` modulo `modulus`, by size. */
const frequenciesOf = (residue: number, modulus: number): number[] =>
  tabulate(COMPARED, (k) =>
    k % 2 ? residue - (modulus * (k + 1)) / 2 : (residue || modulus) + (modulus * k) / 2,
  );

/**
 * Far tails where times have corners. A sum that resolved their ripples would be very long, and those
 * of a lattice never fade. So the smooth part is summed alone, and each ripple from its first harmonics.
 */
export class LatticeTails {
  private readonly sides = new Map<Band, Map<string, SideBand>>();

  /** @param ripples - Those that are not harmonics of the `lattices`. */
  constructor(
    private readonly sums: FourierSums,
    private readonly lattices: readonly Lattice[],
    private readonly ripples: readonly Ripple[],
    private readonly transform: Pick<Transform, "delayed">,
  ) {}

  /** Nothing if a lattice is so coarse that its harmonics cannot be told from the smooth part. */
  *at(time: number, goal: Goal, tilt: Tilt): Work<Point | undefined> {
    const band = this.sums.bandOf(time, tilt);
    const clearOf = ({ spacing, period = 1 }: Lattice): number =>
      Math.min(goal.maxTerms, (CLEAR * 2 * band.reach) / (spacing * period));
    const maxTerms = Math.min(goal.maxTerms, ...this.lattices.map(clearOf));
    if (maxTerms < termsAt(3)) return undefined;
    const isCoarse = ({ spacing }: Ripple): boolean =>
      TERMS_PER_RIPPLE * band.reach <= Math.min(RESOLVED, maxTerms / 1.5) * spacing;
    const coarse = this.ripples.filter(isCoarse);
    const [{ tail, density }] = yield* this.sums.points(
      [time],
      { ...goal, maxTerms },
      [tilt],
      coarse,
    );

    const scale = Math.min(1 / tilt.rate, tail.value / density.value || Infinity);
    const fine = [...this.lattices, ...this.ripples.filter((ripple) => !isCoarse(ripple))]
      .map((ripple: Lattice) => {
        const widest = { ...ripple, spacing: ripple.spacing * (ripple.period ?? 1) };
        return { ripple, ...unseenErrors([widest], time, scale, density.value) };
      })
      .filter((one) => one.tail > 0)
      .sort((a, b) => b.tail - a.tail);
    const parts: Part[] = fine.map((one) => ({ value: 0, error: 2 * one.tail }));
    const point = (): Point => {
      // Two ripples may share harmonics, so only the largest is added. The others count as errors.
      const sizes = parts.map(({ value }) => Math.abs(value));
      const main = indexOfLeast(sizes.map((size) => -size));
      const others = sum(sizes.filter((_, k) => k !== main));
      const error = tail.error + sum(parts.map((one) => one.error)) + others;
      const value = Math.max(0, tail.value + (parts[main]?.value ?? 0));
      const densityError = density.error + sum(fine.map((one) => one.density));
      return {
        tail: { value, error, converged: error <= goal.tolerance },
        density: { value: density.value, error: densityError, converged: false },
      };
    };
    // The smooth part was summed only far enough to tell its side of the target, which the ripples leave open.
    if (farFromTarget(goal, { tail, density }) && !farFromTarget(goal, point())) {
      return yield* this.at(time, { ...goal, target: undefined }, tilt);
    }
    const allowed = 0.8 * relativeTolerance(goal) * tail.value;
    for (const [k, { ripple }] of fine.slice(0, MOST_MEASURED).entries()) {
      const spare = allowed - tail.error - sum(parts.slice(0, k).map((one) => one.error));
      if (point().tail.error <= allowed || farFromTarget(goal, point()) || spare <= 0) break;
      const { period = 1 } = ripple;
      const residues = Math.floor(period / 2) + 1;
      const limits = { allowed: spare / (2 * residues), maxTerms: clearOf(ripple) };
      const found: Part[] = [];
      for (const residue of indices(residues)) {
        found.push(yield* this.measure(ripple, residue, band, time, limits));
      }
      const error = sum(found.map((one) => one.error));
      if (error < parts[k].error) parts[k] = { value: sum(found.map((one) => one.value)), error };
    }
    return point();
  }

  /** The harmonics that are ±`residue` modulo the period, from ever more of them until the series settles. */
  private *measure(
    { spacing, steps, until, period = 1 }: Lattice,
    residue: number,
    band: Band,
    time: number,
    { allowed, maxTerms }: { allowed: number; maxTerms: number },
  ): Work<Part> {
    const frequencies = frequenciesOf(residue, period);
    // Otherwise the negative frequencies stand for the conjugate series.
    const share = (2 * residue) % period === 0 ? 1 / 2 : 1;
    const known: Harmonic[][] = [];
    let earlier: HarmonicSeries[] = [];
    let best = { value: 0, error: Infinity };
    let level = 1;
    // A ripple that fades has no exact frequency, so its series cannot be extrapolated.
    const most = until === Infinity ? MOST_PAIRS : 1;
    for (let pair = 0; pair < most && best.error > allowed; pair++) {
      let truncation = 0;
      let offsets: readonly number[] = [];
      for (const frequency of frequencies.slice(2 * pair, 2 * pair + 2)) {
        const side = this.sideOf(band, spacing, Math.abs(frequency) / period);
        // An amplitude's error reaches the harmonics that are extrapolated from it.
        const weight = share * (steps ? 3 : 2) * (pair + 1);
        for (; ; level++) {
          yield* side.extend(this.transform, termsAt(level));
          const [shorter, found] = [level - 1, level].map((at) =>
            side.amplitudes(time, termsAt(at)),
          );
          const error = weight * sum(found.map((c, d) => distance(c, shorter[d])));
          if (error > allowed / 4 && termsAt(level + 1) <= maxTerms) continue;
          truncation += error;
          found.forEach(({ re, im }, d) =>
            (known[d] ??= []).push({ frequency, amplitude: { re, im: Math.sign(frequency) * im } }),
          );
          break;
        }
        offsets = side.offsets;
      }
      const series = known.map(
        (own) => new HarmonicSeries([...own], steps ? 1 : 2, residue, period),
      );
      const changes = series.flatMap((one, d) =>
        frequencies.map((f) =>
          distance(one.amplitudeAt(f), earlier[d]?.amplitudeAt(f) ?? { re: 0, im: 0 }),
        ),
      );
      const error = truncation + share * sum(changes);
      if (error >= best.error && pair > 1) break;
      if (error < best.error) {
        const values = series.map((one, d) => one.at((time / spacing - offsets[d]) / period).re);
        best = { value: pair > 0 ? share * sum(values) : 0, error };
      }
      earlier = series;
    }
    return best;
  }

  private sideOf(band: Band, spacing: number, harmonic: number): SideBand {
    const sides = this.sides.get(band) ?? new Map<string, SideBand>();
    const key = `${spacing} ${harmonic}`;
    if (!sides.has(key)) sides.set(key, new SideBand(band, spacing, harmonic));
    this.sides.set(band, sides);
    return sides.get(key)!;
  }
}
