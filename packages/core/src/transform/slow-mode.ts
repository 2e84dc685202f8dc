// See docs/methods.md#complex-arguments.
import type { Value } from "../numerics/arithmetic";
import { joinInto, oneMinusExp } from "../numerics/complex";
import { Polynomial } from "../numerics/polynomial";
import { SeriesArithmetic } from "../numerics/series-arithmetic";
import { heartbeat } from "../work/work";
import { PlainWalk } from "./plain-walk";
import type { WalkSetup } from "./walk";

/** Above this load, skipping rounds saves more time than its set-up takes. */
export const HEAVY_LOAD = 0.85;

const ORDER = 14;
const SETTLING = 40; // The most rounds that the set-up waits for the fast modes to decay.
const EARLIEST = 5; // The fewest ordinary rounds before a leap.
/** Relative tolerances for the leaps' series. A looser one is valid for larger |v|. */
const TOLERANCES = [1e-15, 1e-13, 1e-11, 1e-9];
/** The factor allowed for the growth of that error in the whole product. */
const GROWTH = 100;

/** The effect of 2^k rounds, as functions of v: the next v, and −log of their factors. */
interface Leap {
  next: Polynomial;
  gathered: Polynomial;
}

/** The coefficients of `series` as a power series in `v`. */
function inTermsOf(arithmetic: SeriesArithmetic, series: Value, v: Value): Value {
  const left = arithmetic.scaled(series);
  const power = arithmetic.of(1);
  return left.map((_, k) => {
    const coefficient = left[k] / power[k];
    arithmetic.accumulate(left, power, -coefficient);
    arithmetic.multiply(power, power, v);
    return coefficient;
  });
}

/**
 * Under heavy load the product needs about 1/(1 − ρ) rounds, but after a few of them z moves along
 * one curve, parametrised by the remaining exponent v. One round on power series gives the map of
 * v, and composing it with itself gives leaps of 2, 4, 8, … rounds. They are used only once an
 * ordinary round has agreed with the map.
 */
export class SlowMode {
  /** For each tolerance. */
  private readonly leaps = TOLERANCES.map((): Leap[] => []);
  /** v is held in this unit, which keeps the coefficients in range. */
  private readonly unit: number;
  private readonly out = new Float64Array(4);
  private readonly gain = new Float64Array(4);

  constructor(setup: WalkSetup) {
    const { system, schedule, round } = setup;
    const arithmetic = new SeriesArithmetic(ORDER);
    const walk = new PlainWalk(setup, arithmetic);
    walk.start(0, () => arithmetic.variable());
    const stepRound = (): { factor: Value; remains: Value } => {
      heartbeat();
      const factor = arithmetic.scaled(walk.stepBack(2 * schedule.stops * round));
      return { factor, remains: arithmetic.scaled(walk.firstOrder()) };
    };
    // The fast modes are gone once v's first-order decay ratio is unchanged for three rounds.
    let { remains: before } = stepRound();
    let { factor, remains: after } = stepRound();
    for (let rounds = 0, steady = 0; rounds < SETTLING && steady < 3; rounds++) {
      const shrinking = after[1] / before[1];
      [before, { factor, remains: after }] = [after, stepRound()];
      steady = Math.abs(after[1] / before[1] - shrinking) < 1e-15 ? steady + 1 : 0;
    }
    this.unit = system.cycle / system.work;
    const v = arithmetic.scaled(before, 1 / this.unit);
    let [next, gathered] = [after, arithmetic.exponentOf(factor)].map((series) =>
      inTermsOf(arithmetic, arithmetic.scaled(series, 1 / this.unit), v),
    );
    for (let level = 0; level < 40; level++) {
      TOLERANCES.forEach((tolerance, k) =>
        this.leaps[k].push({
          next: new Polynomial(next, tolerance),
          gathered: new Polynomial(gathered, tolerance),
        }),
      );
      if (!(next[1] > 1e-4)) break;
      gathered = arithmetic.plus(gathered, arithmetic.compose(arithmetic.of(0), gathered, next));
      next = arithmetic.compose(arithmetic.of(0), next, next);
    }
  }

  /** Folds all later rounds into `factor` and clears `remains`, if it can. It keeps v in `previous`. */
  leap(factor: Value, remains: Value, previous: Value, roundsDone: number, atol: number): void {
    const { out, gain, unit } = this;
    let k = TOLERANCES.length - 1;
    while (k > 0 && GROWTH * TOLERANCES[k] > atol) k--;
    const leaps = this.leaps[k];
    let re = remains[0] / unit;
    let im = remains[1] / unit;
    const start = re * re + im * im;
    const onCurve =
      roundsDone >= EARLIEST &&
      leaps[0].next.evaluate(previous[0], previous[1], out) &&
      (out[0] - re) ** 2 + (out[1] - im) ** 2 <= Math.max(1e-13, 10 * TOLERANCES[k]) ** 2 * start;
    previous[0] = re;
    previous[1] = im;
    if (!onCurve) return;

    let sumRe = 0;
    let sumIm = 0;
    for (let level = 0; re * re + im * im > 1e-20 * start;) {
      const { next, gathered } = leaps[level];
      if (!gathered.evaluate(re, im, gain) || !next.evaluate(re, im, out)) {
        if (level-- === 0) return;
        continue;
      }
      sumRe += gain[0];
      sumIm += gain[1];
      re = out[0];
      im = out[1];
      if (level + 1 < leaps.length) level++;
    }
    oneMinusExp((sumRe + re) * unit, (sumIm + im) * unit, out);
    joinInto(factor, out);
    remains.fill(0);
  }
}
