// Finds the times whose replay matches the observed ones. See docs/methods.md#calibration.
import type { AnyModel } from "../model/model";
import { indexOfLeast, sum, tabulate } from "../numerics/arrays";
import { meanOver, totalsOf } from "../replay/order-stream";
import type { Trying } from "../work/work";
import { type Estimate, type Factors, leastSquares, scaled } from "./estimate";
import { byHour, bySize, type Group, observedIn, resamples, Sample } from "./groups";
import { type Crew, type History, systemOf } from "./history";

/** The later percentiles are left out of the fit: they show the rushes, and what the log does not record. */
const FITTED = [0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75];
/** Crews differ most in those, and in how the hours differ. */
const FOR_CREWS = [0.1, 0.25, 0.5, 0.75, 0.9];
const FEWEST_IN_GROUP = 40;
/** The first tries for the time to walk a round, over an order's picking time. */
const RATIOS = [1 / 81, 1 / 9, 1 / 3, 1, 3, 9, 81];
const NARROWINGS = 7;
/** The replications of one trial have about this many orders together. */
const TRIAL_ORDERS = 15_000;
/** About how many trials fitting one crew takes. */
export const TRIALS = 50;

type Weights = (order: number) => number;

/** The differences between the logarithms of predicted and observed percentiles, in groups of orders. */
class Misfit {
  readonly weights: number[];
  private readonly observed: Sample[];
  /** Added to every time, so that one near 0 cannot dominate; and the most that any counts for. */
  private readonly floor: number;
  private readonly ceiling: number;

  constructor(
    history: History,
    private readonly groups: readonly Group[],
    private readonly probabilities: readonly number[],
  ) {
    this.observed = groups.map(({ orders }) => new Sample([history.observed], orders));
    const total = sum(groups.map(({ orders }) => orders.length)) * probabilities.length;
    this.weights = groups.flatMap(({ orders }) => probabilities.map(() => orders.length / total));
    const [usual] = new Sample([history.observed], observedIn(history)).percentiles([0.75]);
    this.floor = 0.02 * usual;
    this.ceiling = 1e4 * usual;
  }

  /** Gives a function from a resample, or from none, to the differences. */
  of(runs: readonly Float64Array[]): (weightOf?: Weights) => number[] {
    const { groups, probabilities, observed, floor, ceiling } = this;
    const predicted = groups.map(({ orders }) => new Sample(runs, orders));
    return (weightOf) =>
      groups.flatMap((_, g) => {
        const seen = observed[g].percentiles(probabilities, weightOf);
        return predicted[g]
          .percentiles(probabilities, weightOf)
          .map((time, k) => Math.log((Math.min(time, ceiling) + floor) / (seen[k] + floor)));
      });
  }

  mean(differences: readonly number[], power: 1 | 2): number {
    return sum(differences.map((difference, k) => this.weights[k] * difference ** power));
  }
}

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
    this.misfit = new Misfit(history, bySize(history, FEWEST_IN_GROUP), FITTED);
    this.replications = Math.max(1, Math.min(20, Math.round(TRIAL_ORDERS / history.length)));
    this.work = meanOver(stream, totalsOf(stream, b));
    this.round = sum(s);
  }

  /** The estimate for the history's own crew. */
  *estimate(): Trying<Estimate> {
    const { misfit, history, round } = this;
    const factors = yield* this.fit(history.crew);
    const differencesAt = misfit.of(yield* this.runs(factors, history.crew));
    const here = differencesAt();
    // Near the fit the differences are linear in the factors, so a resample needs no replay.
    const [pick, walk] = factors;
    const steps = [
      0.08 * pick,
      round > 0 ? Math.max(0.1 * walk, (0.05 * pick * this.work) / round) : 0,
    ];
    const slopes: number[][] = [];
    for (const [k, step] of steps.entries()) {
      const ends = [Math.max(0, factors[k] - step), factors[k] + step];
      const differences: number[][] = [];
      for (const end of step > 0 ? ends : []) {
        const runs = yield* this.runs(k === 0 ? [end, walk] : [pick, end], history.crew);
        differences.push(misfit.of(runs)());
      }
      const [low, high] = differences;
      slopes.push(here.map((_, i) => (step > 0 ? (high[i] - low[i]) / (ends[1] - ends[0]) : 0)));
    }
    const draws = resamples(history, this.seed).map((weightOf): Factors => {
      const rows = differencesAt(weightOf).map((difference, i) => ({
        x: [slopes[0][i], slopes[1][i]] as Factors,
        y: here[i] - difference,
        weight: misfit.weights[i],
      }));
      const [more, longer] = leastSquares(rows, ({ weight }) => weight);
      return [pick + more, walk + longer];
    });
    return { base: this.base, factors, draws, warnings: [] };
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

  private *runs(factors: Factors, crew: Crew): Trying<Float64Array[]> {
    const model = scaled(this.base, factors);
    this.trials++;
    yield;
    return tabulate(this.replications, (run) =>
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
