// See docs/methods.md#closed-forms.
/** A numerator, and a denominator above 0. */
export type Fraction = readonly [numerator: bigint, denominator: bigint];

/** A number with no more digits than this was typed as a decimal. */
const TYPED_DIGITS = 12;
const LARGEST_DENOMINATOR = 1e6;

export const absolute = (x: bigint): bigint => (x < 0n ? -x : x);

export const signOf = (x: bigint): number => Number(x > 0n) - Number(x < 0n);

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return absolute(a);
}

/** About log₂ |x|, to within 4. */
export const bitsOf = (x: bigint): number => 4 * absolute(x).toString(16).length;

/** The double nearest to a fraction, however long its numerator and denominator. */
export function quotientOf([numerator, denominator]: Fraction): number {
  const shift = 72 + bitsOf(denominator) - bitsOf(numerator);
  const half = Math.trunc(shift / 2);
  return Number((numerator << BigInt(shift)) / denominator) / 2 ** half / 2 ** (shift - half);
}

/** The decimal that `x` prints as. */
export function decimalOf(x: number): Fraction {
  const [mantissa, exponent] = x.toExponential().split("e");
  const [whole, decimals = ""] = mantissa.split(".");
  const power = Number(exponent) - decimals.length;
  const numerator = BigInt(whole + decimals) * 10n ** BigInt(Math.max(0, power));
  const denominator = 10n ** BigInt(Math.max(0, -power));
  const common = gcd(numerator, denominator);
  return [numerator / common, denominator / common];
}

/**
 * The fraction that a user meant by `x`: a short decimal as it was typed, or a simple fraction such
 * as 1/3 that differs from it by rounding alone, or else the decimal that it prints as.
 */
export function fractionOf(x: number): Fraction {
  if (Number(x.toPrecision(TYPED_DIGITS)) === x) return decimalOf(x);
  const isNear = (value: number): boolean =>
    Math.abs(value - x) <= 2 * Number.EPSILON * Math.abs(x);
  // The convergents of its continued fraction.
  let [numerator, earlierNumerator] = [Math.floor(x), 1];
  let [denominator, earlierDenominator] = [1, 0];
  for (let rest = x - numerator; denominator <= LARGEST_DENOMINATOR;) {
    if (isNear(numerator / denominator)) return [BigInt(numerator), BigInt(denominator)];
    const term = Math.floor(1 / rest);
    rest = 1 / rest - term;
    [numerator, earlierNumerator] = [term * numerator + earlierNumerator, numerator];
    [denominator, earlierDenominator] = [term * denominator + earlierDenominator, denominator];
  }
  const short = Number(x.toPrecision(TYPED_DIGITS));
  return decimalOf(isNear(short) ? short : x);
}
