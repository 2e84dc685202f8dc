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

export const times = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

export const scaled = ({ re, im }: Complex, factor: number): Complex => ({
  re: factor * re,
  im: factor * im,
});

export function over(a: Complex, b: Complex): Complex {
  return scaled(times(a, { re: b.re, im: -b.im }), 1 / (b.re * b.re + b.im * b.im));
}

export function exp({ re, im }: Complex): Complex {
  return scaled({ re: Math.cos(im), im: Math.sin(im) }, Math.exp(re));
}

/** log(1 + z), with full relative precision near zero. */
export function log1p({ re, im }: Complex): Complex {
  return { re: Math.log1p(re * (2 + re) + im * im) / 2, im: Math.atan2(im, 1 + re) };
}

const difference = new Float64Array(2);

/** (1 − e^−z)/z, which is 1 at zero. */
export function averageDecay(z: Complex): Complex {
  if (Math.abs(z.re) + Math.abs(z.im) < 1e-17) return { re: 1, im: 0 };
  oneMinusExp(z.re, z.im, difference);
  return over({ re: difference[0], im: difference[1] }, z);
}
