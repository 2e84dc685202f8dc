// Finds the times whose replay matches the observed ones. See docs/methods.md#calibration.
import type { AnyModel } from "../model/model";
import { indexOfLeast, sum, tabulate } from "../numerics/arrays";
import { meanOver, totalsOf } from "../replay/order-stream";
import type { Trying } from "../work/work";
import { type Estimate, type Factors, leastSquares, scaled } from "./estimate";
import { byHour, bySize, bySizeAndQueues, observedIn, resamples, Sample } from "./groups";
import { type Crew, type History, systemOf } from "./history";
import { Misfit } from "./misfit";

/** The later percentiles are left out of the fit: they show the rushes, and what the log does not record. */
const FITTED = [0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75];
/** Crews differ most in those, and in how the hours differ. */
const FOR_CREWS = [0.1, 0.25, 0.5, 0.75, 0.9];
const FEWEST_IN_GROUP = 40;
/** The first tries for the time to walk a round, over an order's picking time. */
const RATIOS = [1 / 81, 1 / 9, 1 / 3, 1, 3, 9, 81];
const NARROWINGS = 5;
/** The replications of one trial have about this many orders together. */
const TRIAL_ORDERS = 10_000;
/** About how many trials fitting one crew takes. */
export const TRIALS = 50;

/** How another crew, with times fitted anew, explains the same orders. */
export interface Rival {
  factors: Factors;
  fit: "worse" | "as-good" | "better";
}

export class CompletionFit {
  /** The trials so far. */
  trials = 0;
  private readonly misfit: Misfit;
  private readonly replications: number;
  /** The base model's mean picking time of an order, and its time to walk a round. */
  private readonly work: number;
  private readonly round: number;

  constructor(
    private readonly history: History,
    private readonly base: AnyModel,
    private readonly seed: number,
  ) {
    const { b, s } = systemOf(history.draft, base);
    const { stream } = history.days;
    this.misfit = new Misfit(history, bySizeAndQueues(history, FEWEST_IN_GROUP), FITTED);
    this.replications = Math.max(1, Math.min(20, Math.round(TRIAL_ORDERS / history.length)));
    this.work = meanOver(stream, totalsOf(stream, b));
    this.round = sum(s);
  }

  /** The estimate for the history's own crew. A search stops at a chance dip, so Gauss-Newton steps on wide differences finish it. */
  *estimate(): Trying<Estimate> {
    const { misfit, history } = this;
    let factors = yield* this.fit(history.crew);
    const slopes = yield* this.slopesAt(factors);
    // Near the fit the differences are linear in the factors, so a resample needs no replay either.
    const stepFor = (differences: readonly number[]): Factors =>
      leastSquares(
        differences.map((difference, i) => ({ x: slopes[i], y: -difference, i })),
        ({ i }) => misfit.weights[i],
      );
    const differencesAt = misfit.of(yield* this.runs(factors, history.crew, 3));
    const here = differencesAt();
    const [more, longer] = stepFor(here);
    const [pick, walk] = factors;
    // A step that leaves the range of those differences is not to be trusted, and is cut short.
    const reach = this.stepsAt(factors);
    const share = Math.min(
      1,
      (2 * reach[0]) / Math.abs(more),
      (2 * reach[1]) / Math.abs(longer) || 1,
    );
    const taken = longer < 0 ? Math.min(share, walk / -longer) : share;
    factors = [pick + taken * more, Math.max(0, walk + taken * longer)];
    const draws = resamples(history, this.seed).map((weightOf): Factors => {
      const step = stepFor(differencesAt(weightOf).map((difference, i) => difference - here[i]));
      return [factors[0] + step[0], factors[1] + step[1]];
    });
    return { base: this.base, factors, draws, warnings: [] };
  }

  private stepsAt([pick, walk]: Factors): Factors {
    const { work, round } = this;
    return [0.12 * pick, round > 0 ? Math.max(0.2 * walk, (0.1 * pick * work) / round) : 0];
  }

  /** Of each difference, in each of the two factors. */
  private *slopesAt(factors: Factors): Trying<Factors[]> {
    const slopes = this.misfit.weights.map((): Factors => [0, 0]);
    for (const [k, step] of this.stepsAt(factors).entries()) {
      const ends = step > 0 ? [Math.max(0, factors[k] - step), factors[k] + step] : [];
      for (const [side, end] of ends.entries()) {
        const at: Factors = k === 0 ? [end, factors[1]] : [factors[0], end];
        const differences = this.misfit.of(yield* this.runs(at, this.history.crew, 2))();
        const weight = (side === 0 ? -1 : 1) / (ends[1] - ends[0]);
        differences.forEach((difference, i) => (slopes[i][k] += weight * difference));
      }
    }
    return slopes;
  }

  /** Fits `crew`, and sets it against the history's own, whose fit is `own`. */
  *rival(crew: Crew, own: Factors): Trying<Rival> {
    const { history } = this;
    const factors = yield* this.fit(crew);
    const groups = [...bySize(history, FEWEST_IN_GROUP), ...byHour(history, FEWEST_IN_GROUP)];
    const misfit = new Misfit(history, groups, FOR_CREWS);
    const theirs = misfit.of(yield* this.runs(factors, crew));
    const ours = misfit.of(yield* this.runs(own, history.crew));
    const excess = resamples(history, this.seed)
      .map((weightOf) => misfit.mean(theirs(weightOf), 2) - misfit.mean(ours(weightOf), 2))
      .sort((a, b) => a - b);
    const tail = Math.floor(0.025 * excess.length);
    const fit = excess[tail] > 0 ? "worse" : excess.at(-1 - tail)! < 0 ? "better" : "as-good";
    return { factors, fit };
  }

  /** With `times` the usual replications. */
  private *runs(factors: Factors, crew: Crew, times = 1): Trying<Float64Array[]> {
    const model = scaled(this.base, factors);
    this.trials += times;
    yield;
    return tabulate(times * this.replications, (run) =>
      this.history.predicted(model, this.seed, run, crew),
    );
  }

  /** For each ratio of walking to picking, one scale makes the times right on average. The ratio is then chosen by golden section. */
  private *fit(crew: Crew): Trying<Factors> {
    const { history, work, round } = this;
    const [usual] = new Sample([history.observed], observedIn(history)).percentiles([0.75]);
    const tried: { at: number; total: number; factors: Factors; misfit: number }[] = [];
    const attempt = (at: number, tolerance: number): Trying<(typeof tried)[number]> => {
      const ratio = round > 0 ? Math.exp(at) : 0;
      const near = tried[indexOfLeast(tried.map((one) => Math.abs(one.at - at)))];
      const factorsOf = (total: number): Factors => [
        total / (1 + ratio) / work,
        (total * ratio) / (1 + ratio) / (round || 1),
      ];
      return this.rightOnAverage(
        factorsOf,
        near?.total ?? 0.3 * usual,
        crew,
        tolerance,
        (found) => tried[tried.push({ at, ...found }) - 1],
      );
    };
    if (round === 0) return (yield* attempt(0, 0.001)).factors;
    for (const ratio of RATIOS) yield* attempt(Math.log(ratio), 0.02);
    const first = indexOfLeast(tried.map(({ misfit }) => misfit));
    let best = yield* attempt(tried[first].at, 0.003);
    let low = Math.log(RATIOS[Math.max(0, first - 1)]);
    let high = Math.log(RATIOS[Math.min(RATIOS.length - 1, first + 1)]);
    for (let k = 0; k < NARROWINGS; k++) {
      const isAbove = high - best.at > best.at - low;
      const next = yield* attempt(best.at + 0.382 * ((isAbove ? high : low) - best.at), 0.003);
      const isBetter = next.misfit < best.misfit;
      const worse = isBetter ? best : next;
      if (isBetter) best = next;
      if (worse.at < best.at) low = worse.at;
      else high = worse.at;
    }
    return best.factors;
  }

  /** By the secant method in logarithms, kept within what is known. */
  private *rightOnAverage<Result>(
    factorsOf: (total: number) => Factors,
    guess: number,
    crew: Crew,
    tolerance: number,
    keep: (found: { total: number; factors: Factors; misfit: number }) => Result,
  ): Trying<Result> {
    let x = Math.log(guess);
    let last: { x: number; bias: number } | undefined;
    let low = -Infinity;
    let high = Infinity;
    for (let k = 0; ; k++) {
      const factors = factorsOf(Math.exp(x));
      const differences = this.misfit.of(yield* this.runs(factors, crew))();
      const bias = this.misfit.mean(differences, 1);
      if (Math.abs(bias) < tolerance || high - low < tolerance / 3 || k === 15) {
        return keep({ total: Math.exp(x), factors, misfit: this.misfit.mean(differences, 2) });
      }
      if (bias < 0) low = x;
      else high = x;
      const slope = Math.max(1, last ? (bias - last.bias) / (x - last.x) : 1.5);
      last = { x, bias };
      x -= Math.max(-1.5, Math.min(1.5, bias / slope));
      if (!(x > low && x < high)) x = (low + high) / 2;
    }
  }
}
