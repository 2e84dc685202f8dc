// See docs/methods.md#by-a-rational-fit.
import type { Complex } from "../numerics/complex";
import type { Fractions } from "../numerics/rational-fit";

/** The distribution function from one delay to the next: a line, plus an exponential for each pole. */
interface Segment {
  level: number;
  slope: number;
  /** As re, im, re, im, …. */
  amplitudes: Float64Array;
}

/** One G_d's part of a density, and its first two derivatives, `age` after its delay. */
export interface Component {
  age: number;
  density: number;
  slope: number;
  curvature: number;
}

/** The distribution whose transform is Σ exp(−ω·delays[d])·G_d(ω), for G_d in partial fractions. */
export class ExponentialSum {
  private readonly poles: readonly Complex[];
  private readonly coefficients: Fractions["coefficients"];
  private readonly segments: Segment[] = [];

  constructor(
    private readonly delays: readonly number[],
    { poles, coefficients }: Fractions,
  ) {
    this.poles = poles;
    this.coefficients = coefficients;
    delays.forEach((delay, d) => {
      const segment = this.after(d - 1, delay);
      segment.slope += coefficients.get(0, d);
      for (let k = 0, row = 1; k < poles.length; k++) {
        const { re, im } = poles[k];
        const paired = im !== 0;
        const x = coefficients.get(row++, d);
        const y = paired ? coefficients.get(row++, d) : 0;
        // c/(ω − p) is the density c·exp(pt), whose integral is (c/p)(exp(pt) − 1).
        const factor = (paired ? 2 : 1) / (re * re + im * im);
        segment.level -= factor * (x * re + y * im);
        segment.amplitudes[2 * k] += factor * (x * re + y * im);
        segment.amplitudes[2 * k + 1] += factor * (y * re - x * im);
      }
      this.segments.push(segment);
    });
  }

  /** The distribution function and the density at a positive time. */
  at(time: number): { cdf: number; density: number } {
    const { delays, poles } = this;
    let [low, high] = [0, delays.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (delays[middle] <= time) low = middle;
      else high = middle;
    }
    const { level, slope, amplitudes } = this.after(low, time);
    let [cdf, density] = [level, slope];
    poles.forEach(({ re, im }, k) => {
      cdf += amplitudes[2 * k];
      density += re * amplitudes[2 * k] - im * amplitudes[2 * k + 1];
    });
    return { cdf, density };
  }

  /** The components that have started by `time`. */
  componentsAt(time: number): Component[] {
    const { delays, poles, coefficients } = this;
    return delays
      .filter((delay) => delay <= time)
      .map((delay, d) => {
        const age = time - delay;
        const component = { age, density: coefficients.get(0, d), slope: 0, curvature: 0 };
        let row = 1;
        for (const { re, im } of poles) {
          const x = coefficients.get(row++, d);
          const y = im === 0 ? 0 : coefficients.get(row++, d);
          const size = (im === 0 ? 1 : 2) * Math.exp(re * age);
          const real = size * (x * Math.cos(im * age) - y * Math.sin(im * age));
          const imaginary = size * (x * Math.sin(im * age) + y * Math.cos(im * age));
          component.density += real;
          component.slope += re * real - im * imaginary;
          component.curvature += (re * re - im * im) * real - 2 * re * im * imaginary;
        }
        return component;
      });
  }

  /** Segment `d`, with its origin moved to the later `time`. */
  private after(d: number, time: number): Segment {
    const amplitudes = new Float64Array(2 * this.poles.length);
    if (d < 0) return { level: 0, slope: 0, amplitudes };
    const { level, slope, amplitudes: before } = this.segments[d];
    const span = time - this.delays[d];
    this.poles.forEach(({ re, im }, k) => {
      const decay = Math.exp(re * span);
      const x = decay * Math.cos(im * span);
      const y = decay * Math.sin(im * span);
      amplitudes[2 * k] = x * before[2 * k] - y * before[2 * k + 1];
      amplitudes[2 * k + 1] = x * before[2 * k + 1] + y * before[2 * k];
    });
    return { level: level + slope * span, slope, amplitudes };
  }
}
