// A value is eight complex numbers, its lanes, and is passed by address. They lie in pairs, as
// re, re, im, im, so that one instruction serves two lanes. No lane depends on another.
// See docs/methods.md#complex-arguments.

export const PAIR: usize = 32;
export const VALUE: usize = 4 * PAIR;

export function re(at: usize): v128 {
  return v128.load(at);
}

export function im(at: usize): v128 {
  return v128.load(at, 16);
}

export function put(at: usize, x: v128, y: v128): void {
  v128.store(at, x);
  v128.store(at, y, 16);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

/** The parts of (a + ib)(c + id). */
export function productRe(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.sub(f64x2.mul(a, c), f64x2.mul(b, d));
}

export function productIm(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.mul(a, d), f64x2.mul(b, c));
}

export function norm(a: v128, b: v128): v128 {
  return f64x2.add(f64x2.mul(a, a), f64x2.mul(b, b));
}

export function clear(out: usize): void {
  for (let k: usize = 0; k < VALUE; k += PAIR) put(out + k, f64x2.splat(0), f64x2.splat(0));
}

export function copy(out: usize, a: usize): void {
  for (let k: usize = 0; k < VALUE; k += PAIR) put(out + k, re(a + k), im(a + k));
}

/** out := a + factor·b. */
export function plus(out: usize, a: usize, factor: f64, b: usize): void {
  const f = f64x2.splat(factor);
  for (let k: usize = 0; k < VALUE; k += PAIR) {
    put(out + k, add(re(a + k), mul(f, re(b + k))), add(im(a + k), mul(f, im(b + k))));
  }
}

/** out := 1 − (1 − a)(1 − b), for one pair of lanes. */
export function eitherPair(out: usize, a: usize, b: usize): void {
  const x = re(a);
  const y = im(a);
  const c = re(b);
  const d = im(b);
  const rest = sub(f64x2.splat(1), x);
  put(out, add(x, add(mul(rest, c), mul(y, d))), add(y, sub(mul(rest, d), mul(y, c))));
}

export function either(out: usize, a: usize, b: usize): void {
  eitherPair(out, a, b);
  eitherPair(out + PAIR, a + PAIR, b + PAIR);
  eitherPair(out + 2 * PAIR, a + 2 * PAIR, b + 2 * PAIR);
  eitherPair(out + 3 * PAIR, a + 3 * PAIR, b + 3 * PAIR);
}

/** out := 1 − (1 − a)^exponent, by squaring. */
export function power(out: usize, a: usize, exponent: i32): void {
  copy(out, a);
  for (let bit = 30 - clz(exponent); bit >= 0; bit--) {
    either(out, out, out);
    if ((exponent >> bit) & 1) either(out, out, a);
  }
}
