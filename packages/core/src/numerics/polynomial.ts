/** The coefficients of x⁰, …, x^order in 1 − D̃(x), for a time D with these moments. */
export function complementSeries(moment: (order: number) => number, order: number): Float64Array {
  let factorial = -1;
  return new Float64Array(order + 1).map((_, k) => (k === 0 ? 0 : moment(k) / (factorial *= -k)));
}

/** A truncated power series with no constant term, evaluated only where it meets a relative `tolerance`. */
export class Polynomial {
  /** reach[k]: the squared radius within which the terms from x^k on are negligible. */
  private readonly reach: Float64Array;

  constructor(
    private readonly coefficients: Float64Array,
    tolerance: number,
  ) {
    // A coefficient can vanish by chance, so the one after it must be negligible too.
    const radius = (k: number): number =>
      Math.abs((tolerance * coefficients[1]) / coefficients[k]) ** (2 / (k - 1)) || 0;
    this.reach = coefficients
      .slice(0, -1)
      .map((_, k) => (k < 2 ? 0 : Math.min(radius(k), radius(k + 1), 1 / coefficients[1] ** 2)));
  }

  /** Writes the value to out[0], out[1] and the derivative to out[2], out[3]. False if x is out of reach. */
  evaluate(re: number, im: number, out: Float64Array): boolean {
    const { reach, coefficients } = this;
    const norm = re * re + im * im;
    let terms = 2;
    while (terms < reach.length && !(norm <= reach[terms])) terms++;
    if (terms >= reach.length) return false;
    let valueRe = 0;
    let valueIm = 0;
    let slopeRe = 0;
    let slopeIm = 0;
    for (let k = terms - 1; k >= 0; k--) {
      const nextSlope = slopeRe * re - slopeIm * im + valueRe;
      slopeIm = slopeRe * im + slopeIm * re + valueIm;
      slopeRe = nextSlope;
      const nextValue = valueRe * re - valueIm * im + coefficients[k];
      valueIm = valueRe * im + valueIm * re;
      valueRe = nextValue;
    }
    out[0] = valueRe;
    out[1] = valueIm;
    out[2] = slopeRe;
    out[3] = slopeIm;
    return true;
  }
}
