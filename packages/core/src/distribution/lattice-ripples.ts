// See docs/methods.md#by-a-fourier-sum.
import { type Duration, keyOf, varianceOf } from "../model/durations/duration";
import type { System } from "../model/system";
import { largest, sum } from "../numerics/arrays";
import { FADED, type Ripple } from "./batch-ripples";

/** The most frequencies scanned, and the most of those times the services' values. */
const [MOST_FREQUENCIES, MOST_TERMS] = [30_000, 3e6];

/** The greatest common divisor, up to rounding; 0 if it is below a millionth of the longest length. */
export function commonGrid(lengths: readonly number[]): number {
  const noise = 1e-9 * largest(lengths);
  const grid = lengths.reduce((a, b) => {
    while (b > noise) [a, b] = [b, Math.abs(a - b * Math.round(a / b))];
    return a;
  }, 0);
  return grid > 1000 * noise ? grid : 0;
}

/** Equal durations, and their total share. */
export interface Weighted {
  time: Duration;
  share: number;
}

export function grouped(times: readonly Duration[], shares: readonly number[]): Weighted[] {
  const groups = new Map<string, Weighted>();
  times.forEach((time, k) => {
    const key = keyOf(time);
    if (shares[k] > 0) groups.set(key, { time, share: shares[k] + (groups.get(key)?.share ?? 0) });
  });
  return [...groups.values()];
}

/** The different service times, each with its share of the customers. */
export function distinctServices({ service, lambda }: System): Weighted[] {
  const total = sum(lambda);
  return grouped(
    service,
    lambda.map((rate) => rate / total),
  );
}

const out = new Float64Array(4);

/** The characteristic function at `frequency`, as re and im. */
function waveOf(time: Duration, frequency: number): [number, number] {
  time.complement(0, frequency, out);
  return [1 - out[0], -out[1]];
}

/** The local maxima of `modulus` at the multiples of `step`, each refined by parabolas. */
function peaksOf(modulus: (at: number) => number, step: number, count: number): number[] {
  const peaks: number[] = [];
  let [before, here] = [modulus(0), modulus(step)];
  for (let k = 1; k < count; k++) {
    const after = modulus((k + 1) * step);
    if (here > before + 1e-9 && here >= after) {
      let at = k * step;
      for (const h of [step, step / 8]) {
        const [left, middle, right] = [modulus(at - h), modulus(at), modulus(at + h)];
        at +=
          h * Math.max(-1, Math.min(1, (left - right) / (2 * (left - 2 * middle + right)) || 0));
      }
      peaks.push(at);
    }
    [before, here] = [here, after];
  }
  return peaks;
}

/**
 * Ripples from services that take several discrete values. A sum of n of them clusters on a lattice
 * wherever their characteristic function has a peak, with the strength of that peak to the power n.
 * The lattice may be far coarser than the values' common grid.
 *
 * @param startsAfresh - Whether no residual time comes first, which would smooth the steps.
 */
export function latticeRipples(system: System, switching: number, startsAfresh: boolean): Ripple[] {
  const { service, rho, stops, switchShare, load } = system;
  const services = distinctServices(system);
  const atoms = services.flatMap(({ time }) => (time.discrete ? time.corners : []));
  const values = [...new Set(atoms)];
  const hasZero = services.some(({ time }) => time.discrete && time.chanceOfZero > 0);
  if (values.length + Number(hasZero) < 2) return [];

  const average = (term: (time: Duration) => number, groups = services): number =>
    sum(groups.map(({ time, share }) => share * term(time)));
  const mean = average((time) => time.mean);
  const step = 0.4 / Math.sqrt(average((time) => varianceOf(time) + (time.mean - mean) ** 2));
  const periods = (2 * Math.PI) / commonGrid(values) / step + 2;
  const count = Math.min(periods, MOST_FREQUENCIES, MOST_TERMS / atoms.length);
  // Where the queues' counts vary, their waves add up. Where they are fixed, only each one's modulus matters.
  const moduli = [
    (at: number) => Math.hypot(...[0, 1].map((part) => average((time) => waveOf(time, at)[part]))),
    (at: number) => average((time) => Math.hypot(...waveOf(time, at))),
  ].slice(0, services.length);

  const underWay = grouped(
    [...service, ...stops.map(({ switchover }) => switchover)],
    [...rho, ...switchShare.map((share) => share * (1 - load))],
  );
  const residual = (at: number): number =>
    average((time) => {
      const [re, im] = waveOf(time, at);
      return time.mean > 0 ? Math.min(1, Math.hypot(1 - re, im) / (at * time.mean)) : 1;
    }, underWay);

  // In each half octave of spacing, the peak that lasts longest stands for the others.
  const strongest = new Map<number, { at: number; peak: number }>();
  for (const modulus of moduli) {
    for (const at of peaksOf(modulus, step, count)) {
      const key = Math.floor(2 * Math.log2(at));
      const peak = Math.min(1, modulus(at));
      if (peak > (strongest.get(key)?.peak ?? 0)) strongest.set(key, { at, peak });
    }
  }
  const fades = (1 - load) * switching;
  return [...strongest.values()].map(({ at, peak }) => ({
    spacing: (2 * Math.PI) / at,
    steps: true,
    // A residual that is a whole number of spacings long cancels the steps, but still leaves kinks.
    amplitude:
      peak * (startsAfresh ? 1 : Math.min(1, residual(at) + Math.PI / (at * system.cycle))),
    // A time t is taken to hold at least half the services that would fit in it.
    fades: fades + 2 * mean,
    until: fades + 2 * mean * (1 + FADED / Math.abs(Math.log(peak))),
  }));
}
