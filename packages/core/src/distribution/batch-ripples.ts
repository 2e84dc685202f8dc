import type { WorkClass } from "../model/batches/kind";
import { varianceOf } from "../model/durations/duration";
import type { System } from "../model/system";
import { sum } from "../numerics/arrays";

/** Below this squared coefficient of variation, a time leaves ripples much as a constant does. */
const NEARLY_CONSTANT = 0.1;
/** Ripples that have shrunk by this many factors of e are gone. */
const FADED = 18;
/** Of each doubling of the work, so many of the commonest batches are asked how long they ripple. */
const ASKED = 3;
const [HARMONICS, PARTS] = [6, 3];

/** Features that may repeat at some distance, up to some time. */
export interface Ripple {
  spacing: number;
  until: number;
  /** Whether they are steps in the distribution function, or only kinks. */
  steps: boolean;
  /** Set if they fade from this time on, rather than stop. */
  fades?: number;
}

/** The share of their full size that they can have at a time. */
export function strengthOf({ until, fades = until }: Ripple, time: number): number {
  if (time > until) return 0;
  return time <= fades ? 1 : Math.exp((-FADED * (time - fades)) / (until - fades));
}

/** How long a sum of such times keeps a trace of their length. */
export function memoryOf(mean: number, variance: number): number {
  return variance < NEARLY_CONSTANT * mean ** 2 ? (1.5 * mean ** 3) / variance : 0;
}

/** Classes by rising work, as one where their works lie within `width` of the first's. */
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
 * How long ripples of this spacing can outlast the batch that makes them. Work enters a transform
 * through exp(−λt(1 − E[exp(−ω·work)])), so they fade at any rate γ that keeps the real part of that
 * mean below 1 at ω = 2πi/spacing − γ. Batches of unlike size blur each other.
 */
function coherence(works: readonly WorkClass[], spacing: number): number {
  const [turn, classes] = [(2 * Math.PI) / spacing, merged(works, spacing / 64)];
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

/** How long a row of batches of about this work, or more, can be before it is too rare to matter. */
function longestTrain(works: readonly WorkClass[], least: number): number {
  const workFrom = (from: number): number =>
    sum(works.map(({ share, work }) => (work >= from ? share * work : 0)));
  return least * (1 + FADED / Math.log(workFrom(0) / workFrom(least / 2)));
}

/** Items by the doubling in which their size lies. */
function byDoubling<Item>(items: readonly Item[], sizeOf: (item: Item) => number): Item[][] {
  const groups = new Map<number, Item[]>();
  for (const item of items) {
    const key = Math.floor(Math.log2(sizeOf(item)));
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/**
 * Large batches bring nearly constant work. Each kind leaves a step, and several leave a comb.
 * Later, several batches in a row leave ripples, as long as they keep in step.
 */
export function batchRipples({ batches, service, b }: System, switching: number): Ripple[] {
  const works = batches.law.works(b, service.map(varianceOf)).sort((x, y) => x.work - y.work);
  const sharp = merged(
    works.filter(({ share, work, variance }) => share > 1e-7 && memoryOf(work, variance) > 0),
    0,
  );
  const until = 2 * (sharp.at(-1)?.work ?? 0) + switching;
  const combs = sharp.flatMap(({ work, variance }, k) => {
    const gap = work - (sharp[k - 1]?.work ?? 0);
    // Steps that are wider than their gap merge into a slope.
    return gap ** 2 > variance + 1e-12 * work ** 2 ? [gap] : [];
  });
  const trains = byDoubling(sharp, ({ work }) => work).flatMap((alike) =>
    alike
      .sort((x, y) => y.share - x.share)
      .slice(0, ASKED)
      .flatMap(({ work, variance }) => {
        const own = switching + Math.min(memoryOf(work, variance), longestTrain(works, work));
        const ripples: Ripple[] = [];
        // Works of 2 and 3 do not keep in step at either length, but at 1 they do.
        for (
          let harmonic = 1, longest = 0;
          harmonic <= HARMONICS && longest < Infinity;
          harmonic++
        ) {
          const lasting = coherence(works, work / harmonic);
          if (lasting <= 2 * longest) continue;
          longest = lasting;
          // A frequency nearby may keep in step for longer than this one.
          const [fades, gone] = [1, 2].map((times) => Math.min(own, until + times * lasting));
          ripples.push({ spacing: work / harmonic, fades, until: gone, steps: false });
        }
        return ripples;
      }),
  );
  // One comb for each doubling of the spacing says as much as all of them.
  const steps = byDoubling(combs, (gap) => gap).map((gaps) => ({
    spacing: gaps.reduce((x, y) => Math.min(x, y)),
    until,
    steps: true,
  }));
  // A batch is served in parts, queue by queue, and its parts' ripples may be stronger than its own.
  const finest = b.length > 1 ? Math.min(...b.filter((mean) => mean > 0)) : Infinity;
  const parts = trains
    .map((ripple) => ({ ...ripple, spacing: ripple.spacing / PARTS }))
    .filter(({ spacing }) => spacing >= finest);
  return [...steps, ...trains, ...parts];
}
