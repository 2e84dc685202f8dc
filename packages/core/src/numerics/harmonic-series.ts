// See docs/methods.md#far-tails.
import { indices, sum, tabulate } from "./arrays";
import { type Complex, exp, scaled, times } from "./complex";

/** A term c·e^(2πifx) of a Fourier series. */
export interface Harmonic {
  frequency: number;
  amplitude: Complex;
}

/** Places that differ by less than this share of a period are the same. */
export const SAME_PLACE = 1e-9;

/** The fractional part of `x`, which is 0 if `x` is whole but for rounding. */
export const placeOf = (x: number): number =>
  Math.abs(x - Math.round(x)) < SAME_PLACE ? 0 : x - Math.floor(x);

/** The Bernoulli polynomials B_n/n!, for n from 1 to 5, highest power first. */
const BERNOULLI = [
  [1, -1 / 2],
  [1 / 2, -1 / 2, 1 / 12],
  [1 / 6, -1 / 4, 1 / 12, 0],
  [1 / 24, -1 / 12, 1 / 24, 0, -1 / 720],
  [1 / 120, -1 / 48, 1 / 72, 0, -1 / 720, 0],
];
/** Amplitudes are extrapolated from this many. */
const POINTS = 4;

const turn = (share: number): Complex => exp({ re: 0, im: 2 * Math.PI * share });
const total = (values: readonly Complex[]): Complex => ({
  re: sum(values.map(({ re }) => re)),
  im: sum(values.map(({ im }) => im)),
});

/** Σ e^(2πifx)/f^power, over all whole f but 0 that are `residue` modulo `modulus`. At a jump it is the limit from above. */
function powerSum(x: number, power: number, residue: number, modulus: number): Complex {
  const terms = indices(modulus).map((m) => {
    const place = placeOf(x + m / modulus);
    const value = BERNOULLI[power - 1].reduce((partial, c) => partial * place + c);
    return scaled(turn(power / 4 - (residue * m) / modulus), value);
  });
  return scaled(total(terms), -((2 * Math.PI) ** power) / modulus);
}

/**
 * A Fourier series over the frequencies that are `residue` modulo `modulus`, of which the lowest are
 * `known`. The other amplitudes are extrapolated, as a polynomial in 1/f that starts at the power `least`.
 */
export class HarmonicSeries {
  /** Of the powers of 1/f, from `least` on. */
  private readonly coefficients: Complex[];

  constructor(
    private readonly known: readonly Harmonic[],
    private readonly least: 1 | 2,
    private readonly residue: number,
    private readonly modulus: number,
  ) {
    const outermost = known.slice(-POINTS);
    // Lagrange's form.
    const bases = outermost.map(({ frequency }, k) =>
      outermost
        .filter((_, other) => other !== k)
        .reduce(
          (p, other) =>
            tabulate(
              p.length + 1,
              (n) =>
                ((p[n - 1] ?? 0) - (p[n] ?? 0) / other.frequency) /
                (1 / frequency - 1 / other.frequency),
            ),
          [frequency ** least],
        ),
    );
    this.coefficients = outermost.map((_, n) =>
      total(outermost.map(({ amplitude }, k) => scaled(amplitude, bases[k][n]))),
    );
  }

  amplitudeAt(frequency: number): Complex {
    const found = this.known.find((one) => one.frequency === frequency);
    return found?.amplitude ?? this.extrapolated(frequency);
  }

  at(x: number): Complex {
    const { least, residue, modulus } = this;
    return total([
      ...this.coefficients.map((c, n) => times(c, powerSum(x, least + n, residue, modulus))),
      ...this.known.map(({ frequency, amplitude }) =>
        times(total([amplitude, scaled(this.extrapolated(frequency), -1)]), turn(frequency * x)),
      ),
    ]);
  }

  private extrapolated(frequency: number): Complex {
    return total(this.coefficients.map((c, n) => scaled(c, frequency ** -(this.least + n))));
  }
}
