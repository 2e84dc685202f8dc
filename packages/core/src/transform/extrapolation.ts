// See docs/methods.md#complex-arguments.
import type { Value } from "../numerics/arithmetic";
import { complex, joinInto, modulus, oneMinusExp } from "../numerics/complex";

const TOLERANCE = 2e-13;
const WINDOW = 7;
/** The largest ratio of successive nodes. Closer nodes would amplify rounding at high loads. */
const SPACING = 0.72;

/** Puts re + i·im at the head of a row of divided differences, and brings the row up to date. */
function extend(
  row: Float64Array,
  nodes: Float64Array,
  length: number,
  re: number,
  im: number,
): void {
  for (let k = 0; k < 2 * length; k += 2) {
    const riseRe = re - row[k];
    const riseIm = im - row[k + 1];
    row[k] = re;
    row[k + 1] = im;
    if (k + 2 === 2 * length) return;
    const gapRe = nodes[0] - nodes[k + 2];
    const gapIm = nodes[1] - nodes[k + 3];
    const inverse = 1 / (gapRe * gapRe + gapIm * gapIm);
    re = (riseRe * gapRe + riseIm * gapIm) * inverse;
    im = (riseIm * gapRe - riseRe * gapIm) * inverse;
  }
}

/**
 * Closes an infinite product at a complex argument. After a few rounds only the slowest mode is
 * left, and the first-order estimate of the product is an analytic function Q + c₂v² + c₃v³ + … of
 * the remaining exponent v. Sidi's W-algorithm extrapolates it to v = 0 from the last few v.
 */
export class Extrapolation {
  /** The absolute error allowed in the product. */
  atol = NaN;
  private readonly partial = complex(0, 0);
  private readonly closed = complex(0, 0);
  private readonly estimate = complex(0, 0);
  // As [re, im] pairs, newest first.
  private readonly nodes = new Float64Array(2 * WINDOW);
  private readonly numerators = new Float64Array(2 * WINDOW);
  private readonly denominators = new Float64Array(2 * WINDOW);
  private scale = NaN;
  private length = 0;
  private unit = NaN;
  private size = NaN;
  private change = NaN;

  begin(scale: number, atol: number): void {
    this.atol = atol;
    this.partial[0] = this.partial[1] = this.length = this.unit = 0;
    this.estimate[0] = NaN;
    this.scale = scale;
    this.size = 2.5;
    this.change = Infinity;
  }

  add(factor: Value, remains: Value): Value | undefined {
    const { partial, closed, estimate } = this;
    joinInto(partial, factor);
    if ((1 - partial[0]) ** 2 + partial[1] ** 2 < Math.max(1e-30, this.atol ** 2)) return partial;
    const size = modulus(remains);
    if (size > SPACING * this.size) return undefined;
    this.size = size;

    oneMinusExp(remains[0], remains[1], closed);
    joinInto(closed, partial);
    const allowed = Math.max(this.atol, TOLERANCE * Math.min(1, modulus(closed) + this.scale));
    if (size <= allowed) return closed;
    // The product exceeds 1 only left of the imaginary axis, where errors are relative.
    const goal = allowed * Math.max(1, modulus(closed) - 1);

    const previousRe = estimate[0];
    const previousIm = estimate[1];
    this.unit ||= size;
    this.extrapolate(remains[0] / this.unit, remains[1] / this.unit);
    const change = Math.sqrt((estimate[0] - previousRe) ** 2 + (estimate[1] - previousIm) ** 2);
    const done = change <= goal && this.change <= 1e4 * goal;
    this.change = change;
    return done ? estimate : undefined;
  }

  /** Q = Δ[closed/v²]/Δ[1/v²], since Δ annihilates the polynomial c₂ + c₃v + …. */
  private extrapolate(re: number, im: number): void {
    const { closed, estimate, nodes, numerators, denominators } = this;
    const length = (this.length = Math.min(this.length + 1, WINDOW));
    for (let k = 2 * length - 1; k >= 2; k--) nodes[k] = nodes[k - 2];
    nodes[0] = re;
    nodes[1] = im;
    const fourth = (re * re + im * im) ** 2;
    const x = (re * re - im * im) / fourth;
    const y = (-2 * re * im) / fourth;
    extend(denominators, nodes, length, x, y);
    extend(numerators, nodes, length, closed[0] * x - closed[1] * y, closed[0] * y + closed[1] * x);
    const last = 2 * length - 2;
    const belowRe = denominators[last];
    const belowIm = denominators[last + 1];
    const inverse = 1 / (belowRe * belowRe + belowIm * belowIm);
    estimate[0] = (numerators[last] * belowRe + numerators[last + 1] * belowIm) * inverse;
    estimate[1] = (numerators[last + 1] * belowRe - numerators[last] * belowIm) * inverse;
  }
}
