// See docs/methods.md#by-a-fourier-sum.
import type { WorkClass } from "../model/batches/kind";
import type { System } from "../model/system";
import { sum } from "../numerics/arrays";
import { workClasses } from "./time-scales";

/** Below this squared coefficient of variation, a time leaves ripples much as a constant does. */
const NEARLY_CONSTANT = 0.1;
/** Ripples that have decayed by a factor of exp(−FADED) are ignored. */
export const FADED = 18;
/** In each octave of work, only this many of the most probable batch classes are examined. */
const CLASSES_PER_OCTAVE = 3;
const HARMONICS = 6;
const PARTS = 3;

/** Kinks or steps in a distribution function that may repeat every `spacing`, up to the time `until`. */
export interface Ripple {
  spacing: number;
  until: number;
  /** If set, they start at this time. */
  from?: number;
  /** Whether they are steps in the distribution function, or only kinks. */
  steps: boolean;
  /** If set, they decay exponentially from this time to `until`. */
  fades?: number;
  /** Their size, as a fraction of full steps or kinks. 1 if not set. */
  amplitude?: number;
}

/** A ripple's amplitude at `time`, as a fraction of its full amplitude. */
export function strengthOf(
  { from = 0, until, fades = until, amplitude = 1 }: Ripple,
  time: number,
): number {
  if (time < from || time > until) return 0;
  return amplitude * (time <= fades ? 1 : Math.exp((-FADED * (time - fades)) / (until - fades)));
}

/** The time up to which sums of a duration with these moments cluster at multiples of its mean. */
export function rippleLifetime(mean: number, variance: number): number {
  return variance < NEARLY_CONSTANT * mean ** 2 ? (1.5 * mean ** 3) / variance : 0;
}

/** Merges classes, given in ascending order of work, that lie within `width` of a group's first. */
function merged(works: readonly WorkClass[], width: number): WorkClass[] {
  const all: WorkClass[] = [];
  let from = -Infinity;
  for (const { share, work, variance } of works) {
    if (work - from > width) all.push({ share: 0, work: (from = work), variance });
    const last = all.at(-1)!;
    last.work += ((work - last.work) * share) / (last.share += share) || 0;
    last.variance = Math.min(last.variance, variance);
  }
  return all;
}

/**
 * The time in which ripples of this `spacing` decay. Work enters a transform through exp(−λt(1 −
 * E[exp(−ω·work)])), so they decay at any rate γ that keeps the real part of that mean below 1 at ω
 * = 2πi/spacing − γ. Batches of different sizes make the decay faster.
 */
function decayTime(works: readonly WorkClass[], spacing: number): number {
  const turn = (2 * Math.PI) / spacing;
  const classes = merged(works, spacing / 64);
  const gain = (rate: number): number =>
    classes.reduce((total, { share, work, variance }) => {
      const size = share * Math.exp(rate * work + ((rate ** 2 - turn ** 2) * variance) / 2);
      return total + size * Math.cos(turn * (work + rate * variance));
    }, 0);
  let rate = turn / 2 ** 12;
  if (!(gain(rate) < 1)) return Infinity;
  while (rate < turn / 2 && gain(2 * rate) < 1) rate *= 2;
  return FADED / rate;
}

/** The duration beyond which a run of batches, each of work about `least` or more, is negligibly rare. */
function longestRun(works: readonly WorkClass[], least: number): number {
  const workFrom = (from: number): number =>
    sum(works.map(({ share, work }) => (work >= from ? share * work : 0)));
  return least * (1 + FADED / Math.log(workFrom(0) / workFrom(least / 2)));
}

/** Groups items by ⌊log₂ size⌋. */
function byOctave<Item>(items: readonly Item[], sizeOf: (item: Item) => number): Item[][] {
  const groups = new Map<number, Item[]>();
  for (const item of items) {
    const key = Math.floor(Math.log2(sizeOf(item)));
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/**
 * Ripples from large batches, whose work is nearly constant. Each class of batch puts a step in the
 * distribution, and runs of consecutive batches repeat it at later times until it decays.
 */
export function batchRipples(system: System, switching: number): Ripple[] {
  const { ordinary, huge } = workClasses(system);
  const { b } = system;
  if (huge.length === 0) return ripplesOf(ordinary, b, switching);
  // A huge batch's ripples start once it can have finished a visit. By then, ripples finer than an
  // ordinary batch's work are blurred.
  const from = huge[0].work / b.length / 2;
  const late = ripplesOf([...ordinary, ...huge], b, switching).filter(
    ({ spacing }) => spacing > ordinary.at(-1)!.work,
  );
  return [...ripplesOf(ordinary, b, switching), ...late.map((ripple) => ({ ...ripple, from }))];
}

function ripplesOf(works: readonly WorkClass[], b: readonly number[], switching: number): Ripple[] {
  const sharp = merged(
    works.filter(({ share, work, variance }) => share > 1e-7 && rippleLifetime(work, variance) > 0),
    0,
  );
  const until = 2 * (sharp.at(-1)?.work ?? 0) + switching;
  const stepSpacings = sharp.flatMap(({ work, variance }, k) => {
    const gap = work - (sharp[k - 1]?.work ?? 0);
    // Steps that are wider than their gap merge into a slope.
    return gap ** 2 > variance + 1e-12 * work ** 2 ? [gap] : [];
  });
  const runs = byOctave(sharp, ({ work }) => work).flatMap((alike) =>
    alike
      .sort((x, y) => y.share - x.share)
      .slice(0, CLASSES_PER_OCTAVE)
      .flatMap(({ work, variance }) => {
        const own = switching + Math.min(rippleLifetime(work, variance), longestRun(works, work));
        const ripples: Ripple[] = [];
        // Works of 2 and 3 share no period of 2 or 3, but do share the harmonic of period 1.
        for (
          let harmonic = 1, longest = 0;
          harmonic <= HARMONICS && longest < Infinity;
          harmonic++
        ) {
          const lasting = decayTime(works, work / harmonic);
          if (lasting <= 2 * longest) continue;
          longest = lasting;
          // Allow twice the decay time, since a nearby frequency may decay more slowly.
          const [fades, gone] = [1, 2].map((times) => Math.min(own, until + times * lasting));
          ripples.push({ spacing: work / harmonic, fades, until: gone, steps: false });
        }
        return ripples;
      }),
  );
  // The finest spacing in each octave stands for the others.
  const steps = byOctave(stepSpacings, (gap) => gap).map((gaps) => ({
    spacing: gaps.reduce((x, y) => Math.min(x, y)),
    until,
    steps: true,
  }));
  // A batch is served in parts, queue by queue, and its parts' ripples may be stronger than its own.
  const finest = b.length > 1 ? Math.min(...b.filter((mean) => mean > 0)) : Infinity;
  const parts = runs
    .map((ripple) => ({ ...ripple, spacing: ripple.spacing / PARTS }))
    .filter(({ spacing }) => spacing >= finest);
  return [...steps, ...runs, ...parts];
}
