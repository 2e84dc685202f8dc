// See docs/methods.md#inversion.
import type { System } from "../model/system";
import { once } from "../numerics/arrays";
import { complex } from "../numerics/complex";
import { ownWorkOf, type Subject } from "../model/subject";
import type { Transform } from "../transform/transform";
import type { Work } from "../work/work";
import { chanceOfZero } from "./chance-of-zero";
import { type Candidate, fitsFor } from "./choose-fits";
import { FourierSums } from "./fourier";
import type { Estimate, Goal, Point } from "./point";
import { roughnessOf } from "./roughness";
import { type TimeScales, timeScalesOf } from "./time-scales";

/** Times outside this range, in units of the mean, are answered from the range's ends. */
const [EARLIEST, LATEST] = [1e-30, 1e15];

function better(one: Point, other = one): Point {
  const [tail, density] = (["tail", "density"] as const).map((of) =>
    other[of].error < one[of].error ? other[of] : one[of],
  );
  return { tail, density };
}

/** Inverts a transform by a rational fit if that is faster and accurate enough, else by a Fourier sum. */
export class Inverter {
  readonly chanceOfZero: number;
  readonly scales: TimeScales;
  private readonly noise: number;
  private readonly sums: () => FourierSums;
  private readonly fitsAt: (time: number) => Candidate[];
  private atZero?: Omit<Estimate, "converged">;

  constructor(
    system: System,
    subject: Subject,
    private readonly mean: number,
    private readonly transform: Transform,
    rough: boolean,
  ) {
    this.chanceOfZero = mean === 0 ? 1 : chanceOfZero(system, subject);
    this.noise = (rough ? 1e-10 : 1e-12) * Math.max(1, 0.02 / (1 - system.load));
    this.scales = timeScalesOf(system, mean, ownWorkOf(system, subject));
    const source = { ...this.scales, mean, chanceOfZero: this.chanceOfZero, transform };
    const roughness = once(() => roughnessOf(system, subject));
    this.sums = once(
      () => new FourierSums({ ...source, roughness: roughness(), noise: this.noise }),
    );
    this.fitsAt = fitsFor(system, subject, { ...source, roughness, rough });
  }

  /**
   * The tail and density at each time. A time's result does not depend on the other times. The
   * density at zero takes work of its own, so it has to be asked for.
   */
  *points(times: readonly number[], goal: Goal, densityAtZero = goal.density): Work<Point[]> {
    const { mean } = this;
    const points: Point[] = [];
    const toSum: number[] = [];
    const inside = (index: number): number => Math.max(times[index], EARLIEST * mean);
    for (const [index, time] of times.entries()) {
      if (!(time > 0 && time < LATEST * mean)) {
        points[index] = this.outside(time, goal);
        if (time === 0 && mean > 0 && densityAtZero) {
          points[index].density = yield* this.densityAtZero(goal);
        }
        continue;
      }
      let enough = false;
      for (const { fit, unsampled } of this.fitsAt(time)) {
        const { point, ...found } = yield* fit.at(inside(index), goal, unsampled);
        enough = found.enough || (found.settled && !this.sums().canImprove(time, point, goal));
        if (enough || point.tail.converged) points[index] = better(point, points[index]);
        if (enough) break;
      }
      if (!enough) toSum.push(index);
    }
    const summed = toSum.length > 0 ? yield* this.sums().points(toSum.map(inside), goal) : [];
    toSum.forEach((index, k) => (points[index] = better(summed[k], points[index])));
    return points.map((point, index) => this.nearZero(times[index], point, goal));
  }

  /** Times that need no inversion: negative, zero, or so late that Markov's inequality bounds the tail. */
  private outside(time: number, { tolerance }: Goal): Point {
    const { mean, chanceOfZero } = this;
    const value = time < 0 ? 1 : time === 0 ? 1 - chanceOfZero : 0;
    const error = time > 0 && mean > 0 ? mean / time : time === 0 && chanceOfZero > 0 ? 1e-12 : 0;
    return {
      tail: { value, error, converged: error <= tolerance },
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
    const atZero = this.outside(0, goal).tail;
    const error = point.tail.error + Math.abs(atZero.value - point.tail.value);
    return {
      ...point,
      tail: { value: point.tail.value, error, converged: error <= goal.tolerance },
    };
  }
}
