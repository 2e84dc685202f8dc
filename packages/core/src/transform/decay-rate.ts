// See docs/methods.md#far-tails.
import { withoutUnusedTimes } from "../model/heavy-tails";
import type { Subject } from "../model/subject";
import type { System } from "../model/system";
import { indices } from "../numerics/arrays";
import { stage, type Work } from "../work/work";
import { DIVERGES, GuardedArithmetic, GuardedPgf } from "./divergence";
import { PlainWalk } from "./plain-walk";
import { Recursion } from "./recursion";
import { type Term, termsOf } from "./terms";
import { walkSetupOf } from "./walk";

/** The search starts at 1/mean, and a transform that converges at this multiple of that always does. */
const FARTHEST = 2 ** 80;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** A term, and the highest rate at which it is known to converge. */
interface Tried {
  term: Term;
  converges: number;
}

/**
 * The θ at which a transform first diverges, at ω = −θ: the least of its terms' own. A term is
 * searched only if it diverges at the least rate so far, which in a scattered order few do.
 */
export class DecayRate {
  private readonly arithmetic = new GuardedArithmetic();
  private readonly terms: Tried[];
  /** The lowest rate at which some term is known to diverge. */
  private diverges = Infinity;

  constructor(
    system: System,
    subject: Subject,
    private readonly mean: number,
  ) {
    const { arithmetic } = this;
    const [own, others] = [subject, { kind: "cycle" } as const].map((one) =>
      walkSetupOf(withoutUnusedTimes(system, one)),
    );
    const jointPgf = new GuardedPgf(others, new PlainWalk(others, arithmetic), arithmetic.of(0));
    const recursion = new Recursion(own, arithmetic, new PlainWalk(own, arithmetic), jointPgf);
    const terms = termsOf(recursion, subject);
    this.terms = indices(terms.length)
      .sort((a, b) => ((a * GOLDEN) % 1) - ((b * GOLDEN) % 1))
      .map((k) => ({ term: terms[k], converges: 0 }));
  }

  /** A rate below θ by no more than the share `precision`. It does not depend on earlier calls. */
  *below(precision: number): Work<number> {
    const unit = 1 / this.mean;
    // Rates are tried on a geometric grid.
    const rateAt = (step: number): number => unit * Math.exp(precision * step);
    const octave = Math.ceil(Math.LN2 / precision);
    let best = Infinity;
    const search = (one: Tried): void => {
      const convergesAt = (step: number): boolean => {
        const rate = rateAt(step);
        return rate <= one.converges || (rate < this.diverges && this.attempt(one, rate));
      };
      if (best < Infinity && convergesAt(best)) return;
      let high = best;
      let low = best < Infinity ? best - Math.ceil(octave / 16) : 0;
      for (let stride = octave; !convergesAt(low); stride *= 2) [low, high] = [low - stride, low];
      while (high === Infinity) {
        if (rateAt(low) > FARTHEST * unit) return;
        if (convergesAt(low + octave)) low += octave;
        else high = low + octave;
      }
      while (high - low > 1) {
        const middle = Math.floor((low + high) / 2);
        if (convergesAt(middle)) low = middle;
        else high = middle;
      }
      best = low;
    };
    yield* stage({ name: "Decay rate", inputs: this.terms, run: search });
    return rateAt(best);
  }

  private attempt(one: Tried, rate: number): boolean {
    try {
      one.term.at(this.arithmetic.of(-rate));
      one.converges = rate;
      return true;
    } catch (error) {
      if (error !== DIVERGES) throw error;
      this.diverges = rate;
      return false;
    }
  }
}
