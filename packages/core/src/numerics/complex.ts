export interface Complex {
  re: number;
  im: number;
}

/** The form that inner loops use: [re, im]. */
export function complex(re: number, im: number): Float64Array {
  const value = new Float64Array(2);
  value[0] = re;
  value[1] = im;
  return value;
}

/** Writes 1 − e^−(re + i·im) to out[0] and out[1], with full relative precision near zero. */
export function oneMinusExp(re: number, im: number, out: Float64Array): void {
  const decay = Math.expm1(-re);
  const sine = Math.sin(im / 2);
  const twice = 2 * (decay + 1) * sine;
  out[0] = twice * sine - decay;
  out[1] = twice * Math.cos(im / 2);
}

export function modulus(a: Float64Array): number {
  return Math.sqrt(a[0] * a[0] + a[1] * a[1]);
}

/** a := 1 − (1 − a)(1 − b): the product, for complements. */
export function joinInto(a: Float64Array, b: Float64Array): void {
  const rest = 1 - a[0];
  const re = a[0] + rest * b[0] + a[1] * b[1];
  a[1] += rest * b[1] - a[1] * b[0];
  a[0] = re;
}
