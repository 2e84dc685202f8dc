// See docs/methods.md#heavy-traffic.
import { once } from "../numerics/arrays";

/** Calls `add` with each part of a mixture: its probability, and the ends of the range on which it is uniform. */
export type Parts = (add: (chance: number, low: number, high: number) => void) => void;

/** A part narrower than this share of its upper end is taken as an atom. */
const NARROW = 1e-7;
/** With more parts than this, the tail is tabulated at evenly spaced knots, and not at all their ends. */
const MOST_EXACT = 50_000;
const CELLS = 2 ** 19;

/** A tail that is linear between ascending knots, from 0, and may step down at each. */
interface Table {
  knots: Float64Array;
  /** P(F > knot), and P(F ≥ knot). */
  after: Float64Array;
  before: Float64Array;
}

/** The last knot that is at most `x`. */
function knotAt(knots: Float64Array, x: number): number {
  let low = 0;
  for (let high = knots.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (knots[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** The law of a fluid's time F: a mixture of uniform distributions. */
export class UniformMixture {
  readonly mean: number = 0;
  readonly largest: number = 0;
  private count = 0;
  private readonly table = once(() => this.tabulated());

  /** @param parts - Those above 0. Whatever probability they leave is that of 0. */
  constructor(private readonly parts: Parts) {
    let mean = 0;
    let largest = 0;
    parts((chance, low, high) => {
      mean += (chance * (low + high)) / 2;
      largest = Math.max(largest, high);
      this.count++;
    });
    this.mean = mean;
    this.largest = largest;
  }

  /** E[F⁰], …, E[F^order]. */
  moments(order: number): number[] {
    const moments = new Float64Array(order + 1);
    this.parts((chance, low, high) => {
      // Σ low^j·high^(k − j), over j from 0 to k.
      for (let k = 1, power = 1, total = 1; k <= order; k++) {
        total = total * high + (power *= low);
        moments[k] += (chance * total) / (k + 1);
      }
    });
    return [1, ...moments.subarray(1)];
  }

  /** P(F > x), for x ≥ 0. */
  tail(x: number): number {
    const { knots, after, before } = this.table();
    const k = knotAt(knots, x);
    if (k + 1 === knots.length) return 0;
    const rest = (knots[k + 1] - x) / (knots[k + 1] - knots[k]);
    return before[k + 1] + rest * (after[k] - before[k + 1]);
  }

  /** The density just above x ≥ 0, apart from atoms. */
  density(x: number): number {
    const { knots, after, before } = this.table();
    const k = knotAt(knots, x);
    return k + 1 < knots.length ? (after[k] - before[k + 1]) / (knots[k + 1] - knots[k]) : 0;
  }

  /** The same law as parts that do not overlap, of which there may be far fewer. */
  readonly disjoint: Parts = (add) => {
    const { knots, after, before } = this.table();
    knots.forEach((knot, k) => {
      if (k > 0 && before[k] > after[k]) add(before[k] - after[k], knot, knot);
      if (after[k] > before[k + 1]) add(after[k] - before[k + 1], knot, knots[k + 1]);
    });
  };

  private tabulated(): Table {
    const { largest } = this;
    const isExact = this.count <= MOST_EXACT;
    const ends = new Set([0]);
    if (isExact) this.parts((_, low, high) => ends.add(low).add(high));
    const knots = isExact
      ? Float64Array.from(ends).sort()
      : new Float64Array(CELLS + 1).map((_, k) => (largest * k) / CELLS);
    const locate = (x: number): number =>
      isExact ? knotAt(knots, x) : Math.floor((x / largest) * CELLS);
    // By knot: the atom there, and the rise in the density going down past it.
    const atoms = new Float64Array(knots.length);
    const rises = new Float64Array(knots.length + 1);
    const addRise = (x: number, rise: number): void => {
      const k = locate(x);
      const upper = (x - knots[k]) / (knots[k + 1] - knots[k]) || 0;
      rises[k] += (1 - upper) * rise;
      rises[k + 1] += upper * rise;
    };
    this.parts((chance, low, high) => {
      if (high - low <= NARROW * high) atoms[locate(high)] += chance;
      else {
        addRise(high, chance / (high - low));
        addRise(low, -chance / (high - low));
      }
    });
    // Summed from the top, so that a small tail keeps its digits.
    const after = new Float64Array(knots.length);
    const before = atoms.slice();
    for (let k = knots.length - 2, density = 0; k >= 0; k--) {
      density += rises[k + 1];
      after[k] = Math.min(1, before[k + 1] + Math.max(0, density) * (knots[k + 1] - knots[k]));
      before[k] += after[k];
    }
    return { knots, after, before };
  }
}
