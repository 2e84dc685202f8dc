// See docs/methods.md#inversion.
import { whyInfinite } from "../model/heavy-tails";
import type { System } from "../model/system";
import { indices, once } from "../numerics/arrays";
import { complex } from "../numerics/complex";
import { ownWorkOf, type Subject } from "../model/subject";
import type { Transform } from "../transform/transform";
import type { Work } from "../work/work";
import { chanceOfZero } from "./chance-of-zero";
import { type Candidate, fitsFor } from "./choose-fits";
import { FourierSums } from "./fourier";
import { LatticeTails } from "./lattice-tails";
import type { Pointwise } from "./law";
import {
  better,
  type Estimate,
  farFromTarget,
  type Goal,
  isPrecise,
  type Point,
  SMALLEST_TAIL,
} from "./point";
import { roughnessOf, serviceLattices } from "./roughness";
import type { Tilt, Tilts } from "./tilts";
import { guessAt, type TimeScales, timeScalesOf } from "./time-scales";

/** Times outside this range, in units of the mean, are answered from the range's ends. */
const EARLIEST = 1e-30;
const LATEST = { finiteMean: 1e15, infiniteMean: 1e100 };

const isEnough = (point: Point, goal: Goal): boolean =>
  point.tail.converged && (isPrecise(point.tail, goal) || farFromTarget(goal, point));

/** From this many means on, a tail that has a tilt is likely to need it. */
const LIKELY_FAR = 14;
/** So is the search for a tail below this. */
const FAR_TAIL = 5e-5;
/** A tail known to be below this is not inverted. */
const NEGLIGIBLE = 1e-100;

/** Inverts a transform by a rational fit if that is faster and accurate enough, else by a Fourier sum, tilted for a far tail. */
export class Inverter implements Pointwise {
  readonly chanceOfZero: number;
  private readonly scales: TimeScales;
  private readonly noise: number;
  private readonly sums: () => FourierSums;
  private readonly lattices: () => LatticeTails | undefined;
  private readonly fitsAt: (time: number) => Candidate[];
  private readonly hasMean: boolean;
  private readonly latest: number;
  private atZero?: Omit<Estimate, "converged">;

  /**
   * @param mean - Where the mean is infinite, a finite stand-in that sets the scale.
   * @param tilts - Gives nothing for a heavy tail.
   */
  constructor(
    system: System,
    subject: Subject,
    private readonly mean: number,
    private readonly transform: Transform,
    private readonly tilts: () => Work<Tilts | undefined>,
    rough: boolean,
  ) {
    this.chanceOfZero = mean === 0 ? 1 : chanceOfZero(system, subject);
    this.hasMean = mean === 0 || !whyInfinite(system, subject, 1);
    this.latest = mean * LATEST[this.hasMean ? "finiteMean" : "infiniteMean"];
    this.noise = (rough ? 1e-10 : 1e-12) * Math.max(1, 0.02 / (1 - system.load));
    this.scales = timeScalesOf(system, mean, ownWorkOf(system, subject));
    const source = { ...this.scales, mean, chanceOfZero: this.chanceOfZero, transform };
    const roughness = once(() => roughnessOf(system, subject));
    this.sums = once(
      () => new FourierSums({ ...source, roughness: roughness(), noise: this.noise }),
    );
    this.lattices = once(() => {
      if (roughness().ripples.length === 0) return undefined;
      const lattices = serviceLattices(system, subject);
      const { ripples } = roughnessOf(system, subject, lattices);
      return new LatticeTails(this.sums(), lattices, ripples, transform);
    });
    this.fitsAt = fitsFor(system, subject, { ...source, roughness, rough });
  }

  *bracket(tail: number): Work<{ guess: number; high: number }> {
    const tilts = tail < FAR_TAIL ? yield* this.tilts() : undefined;
    const chernoff = tilts && (yield* tilts.timeFor(tail));
    if (chernoff) return { guess: 0.95 * chernoff, high: chernoff };
    // Markov's inequality.
    const high = this.hasMean ? this.mean / tail : Infinity;
    return { guess: Math.min(high, guessAt(tail, this.scales)), high };
  }

  *points(times: readonly number[], goal: Goal, densityAtZero = goal.density): Work<Point[]> {
    const { mean } = this;
    const points: Point[] = [];
    const isInside = (k: number): boolean => times[k] > 0 && times[k] < this.latest;
    const isDone = (k: number): boolean => points[k] && isEnough(points[k], goal);
    function* improve(
      chosen: readonly number[],
      method: (at: number[]) => Work<(Point | undefined)[]>,
    ): Work<void> {
      if (chosen.length === 0) return;
      const found = yield* method(chosen.map((k) => Math.max(times[k], EARLIEST * mean)));
      chosen.forEach((k, at) => found[at] && (points[k] = better(found[at], points[k])));
    }

    const inside = indices(times.length).filter(isInside);
    const likelyFar = (k: number): boolean =>
      goal.smallTail !== undefined && (times[k] > LIKELY_FAR * mean || goal.target! < FAR_TAIL);
    const isSmall = (k: number): boolean =>
      points[k].tail.value < goal.smallTail! && !likelyFar(k) && !isDone(k);
    const isBounded = (k: number): boolean =>
      points[k] && points[k].tail.value + points[k].tail.error < SMALLEST_TAIL;
    yield* improve(inside.filter(likelyFar), (at) => this.tilted(at, goal));
    const open = inside.filter((k) => !isDone(k) && !isBounded(k));
    yield* improve(open, (at) => this.untilted(at, goal));
    yield* improve(inside.filter(isSmall), (at) => this.tilted(at, goal));

    for (const [k, time] of times.entries()) {
      points[k] ??= yield* this.outside(time, goal);
      if (time === 0 && mean > 0 && densityAtZero) {
        points[k].density = yield* this.densityAtZero(goal);
      }
    }
    return points.map((point, k) => this.nearZero(times[k], point, goal));
  }

  private *untilted(times: readonly number[], goal: Goal): Work<Point[]> {
    const points: Point[] = [];
    const toSum: number[] = [];
    for (const [index, time] of times.entries()) {
      let enough = false;
      for (const { fit, unsampled } of this.fitsAt(time)) {
        const { point, ...found } = yield* fit.at(time, goal, unsampled);
        enough = found.enough || (found.settled && !this.sums().canImprove(time, point, goal));
        if (enough || point.tail.converged) points[index] = better(point, points[index]);
        if (enough) break;
      }
      if (!enough && !(yield* this.needsTilt(time, points[index], goal))) toSum.push(index);
    }
    const at = toSum.map((index) => times[index]);
    const summed = at.length > 0 ? yield* this.sums().points(at, goal) : [];
    toSum.forEach((index, k) => (points[index] = better(summed[k], points[index])));
    return points;
  }

  /** Whether a fit has shown the tail to be so small that a tilted sum will do better than a plain one. */
  private *needsTilt(time: number, fitted: Point | undefined, goal: Goal): Work<boolean> {
    if (!fitted || !(fitted.tail.value < goal.smallTail!) || goal.density) return false;
    const ladder = yield* this.tilts();
    return ladder !== undefined && (yield* ladder.at(time)).bound < 1;
  }

  /** Nothing for a time at which there is no tilt, or none that helps. */
  private *tilted(times: readonly number[], goal: Goal): Work<(Point | undefined)[]> {
    const ladder = yield* this.tilts();
    const points: (Point | undefined)[] = [];
    const helpful: { k: number; tilt: Tilt }[] = [];
    for (const [k, time] of times.entries()) {
      const tilt = ladder && (yield* ladder.at(time));
      if (!tilt) continue;
      const bounded = (error: number): Estimate => ({ value: 0, error, converged: true });
      if (tilt.bound < goal.tolerance) {
        points[k] = { tail: bounded(tilt.bound), density: bounded(tilt.bound * tilt.rate) };
      }
      if (!(tilt.bound < 1 && tilt.bound > NEGLIGIBLE)) continue;
      const lattices = goal.density ? undefined : this.lattices();
      const point = lattices && (yield* lattices.at(time, goal, tilt));
      if (point) points[k] = better(point, points[k]);
      if (!point || !isEnough(point, goal)) helpful.push({ k, tilt });
    }
    if (helpful.length === 0) return points;
    const summed = yield* this.sums().points(
      helpful.map(({ k }) => times[k]),
      goal,
      helpful.map(({ tilt }) => tilt),
    );
    helpful.forEach(({ k }, at) => (points[k] = better(summed[at], points[k])));
    return points;
  }

  /** Times that are not inverted: negative, zero, or so late that a bound on the tail will do. */
  private *outside(time: number, goal: Goal): Work<Point> {
    const { mean, chanceOfZero } = this;
    const value = time < 0 ? 1 : time === 0 ? 1 - chanceOfZero : 0;
    let error = time > 0 && mean > 0 ? mean / time : time === 0 && chanceOfZero > 0 ? 1e-12 : 0;
    if (time > 0 && error > 0 && (!this.hasMean || goal.smallTail)) {
      const [{ tail }] = yield* this.points([this.latest / 2], goal);
      error = Math.min(this.hasMean ? error : 1, tail.value + tail.error);
    }
    return {
      tail: { value, error, converged: error <= goal.tolerance },
      density: { value: 0, error: time > 0 ? error / time : 0, converged: true },
    };
  }

  /** The initial value theorem: f(0+) is the limit of ω(X̃(ω) − P(X = 0)). */
  private *densityAtZero({ tolerance }: Goal): Work<Estimate> {
    const { mean, chanceOfZero, transform, noise } = this;
    if (!this.atZero) {
      const omegas = [1e5, 1e6, 1e7].map((size) => complex(size / mean, 0));
      const values = yield* transform.values(omegas, 1e-16);
      const [a, b, c] = values.map((value, k) => omegas[k][0] * (value[0] - chanceOfZero));
      const [early, late] = [(10 * b - a) / 9, (10 * c - b) / 9];
      const rounding = (1e7 * (1e-15 + noise * chanceOfZero)) / mean;
      this.atZero = { value: Math.max(0, late), error: 10 * Math.abs(late - early) + rounding };
    }
    const { value, error } = this.atZero;
    return { value, error, converged: error <= tolerance * Math.max(1 / mean, value) };
  }

  /** Below the earliest time inverted, the tail lies between its values there and at zero. */
  private nearZero(time: number, point: Point, goal: Goal): Point {
    if (time <= 0 || time >= EARLIEST * this.mean) return point;
    const error = point.tail.error + Math.abs(1 - this.chanceOfZero - point.tail.value);
    return {
      ...point,
      tail: { value: point.tail.value, error, converged: error <= goal.tolerance },
    };
  }
}
