// See docs/methods.md#complex-arguments.
import { add, im, mul, norm, PAIR, productIm, productRe, put, re, VALUE } from "./lanes";

/** Asks the host for a curve's value and slope at one point, which it leaves in ANSWER. */
declare function exactly(curve: usize, re: f64, im: f64): void;
export const ANSWER: usize = memory.data(32, 16);

/** A function that vanishes at 0, such as 1 − B̃, as a power series in y = scale·x. */
@unmanaged
export class Curve {
  scale: f64;
  /** The series is used while |y|² is at most this; beyond it the host is called. */
  reach: f64;
  /** The ratio of successive coefficients if the series is geometric, else 0. */
  ratio: f64;
  /** The addresses of the first and last coefficients of y, y², …. A geometric series has only one. */
  first: usize;
  last: usize;
}

function geometric(curve: Curve, x: usize, value: usize, slope: usize): void {
  const first = f64x2.splat(load<f64>(curve.first) * curve.scale);
  const pole = f64x2.splat(-curve.ratio * curve.scale);
  const one = f64x2.splat(1);
  for (let k: usize = 0; k < VALUE; k += PAIR) {
    const a = add(one, mul(pole, re(x + k)));
    const b = f64x2.neg(mul(pole, im(x + k)));
    const inverse = f64x2.div(one, norm(a, b));
    const c = mul(a, inverse);
    const d = mul(b, inverse);
    const e = mul(first, c);
    const f = mul(first, d);
    put(value + k, productRe(e, f, re(x + k), im(x + k)), productIm(e, f, re(x + k), im(x + k)));
    put(slope + k, productRe(e, f, c, d), productIm(e, f, c, d));
  }
}

/** Horner's rule, with the lanes interleaved to hide the latency of each product. */
function series(curve: Curve, x: usize, value: usize, slope: usize): void {
  const scale = f64x2.splat(curve.scale);
  const zero = f64x2.splat(0);
  for (let k: usize = 0; k < VALUE; k += PAIR) {
    put(value + k, v128.load64_splat(curve.last), zero);
    put(slope + k, zero, zero);
  }
  for (let at = curve.last; at >= curve.first; at -= 8) {
    const next = at > curve.first ? v128.load64_splat(at - 8) : zero;
    for (let k: usize = 0; k < VALUE; k += PAIR) {
      const a = mul(scale, re(x + k));
      const b = mul(scale, im(x + k));
      const c = re(value + k);
      const d = im(value + k);
      const e = re(slope + k);
      const f = im(slope + k);
      put(
        slope + k,
        add(productRe(a, b, e, f), mul(scale, c)),
        add(productIm(a, b, e, f), mul(scale, d)),
      );
      put(value + k, add(productRe(a, b, c, d), next), productIm(a, b, c, d));
    }
  }
}

/** Writes the curve's value and slope at x. */
export function apply(curve: Curve, x: usize, value: usize, slope: usize): void {
  if (curve.ratio != 0) return geometric(curve, x, value, slope);
  const scale = f64x2.splat(curve.scale);
  let far = 0;
  for (let k: usize = 0; k < VALUE; k += PAIR) {
    const size = norm(mul(scale, re(x + k)), mul(scale, im(x + k)));
    far |= i64x2.bitmask(f64x2.gt(size, f64x2.splat(curve.reach))) << i32(k / 16);
  }
  if (far != 255) series(curve, x, value, slope);
  for (; far != 0; far &= far - 1) {
    const lane = usize(ctz(far));
    const k = (lane >> 1) * PAIR + (lane & 1) * 8;
    exactly(changetype<usize>(curve), load<f64>(x + k), load<f64>(x + k, 16));
    store<f64>(value + k, load<f64>(ANSWER));
    store<f64>(value + k, load<f64>(ANSWER, 8), 16);
    store<f64>(slope + k, load<f64>(ANSWER, 16));
    store<f64>(slope + k, load<f64>(ANSWER, 24), 16);
  }
}
