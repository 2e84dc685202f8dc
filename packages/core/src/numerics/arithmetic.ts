// See docs/methods.md#transforms.
/** Several complex numbers as re, im, re, im, …, or a truncated power series as its coefficients. */
export type Value = Float64Array;

/** Writes 1 − D̃(x) to out[0], out[1] and its derivative in x to out[2], out[3], wherever D̃ converges. */
export type Complement = (re: number, im: number, out: Float64Array) => void;

/** A random time D, given by its moments and its transform D̃. */
export interface Transformable {
  mean: number;
  /** E[D^order]. */
  moment(order: number): number;
  /** D̃(x) converges for Re x > −decayRate. It is 0 for a heavy tail, and Infinity for a bounded time. */
  decayRate: number;
  complement: Complement;
}

/** The map F in a fixed point x = F(x), which takes the right half-plane into itself. */
export interface Feedback {
  /** Writes F(x), and its derivative if there is a `slope` to write it to. */
  mapAt(x: Value, out: Value, slope?: Value): void;
}

/**
 * The arithmetic that the transform recursion runs on. With complex numbers it gives transform
 * values; with power series in ω, the same code gives exact moments.
 *
 * The recursion holds complements, 1 − z in place of z, so that no digit is lost near z = 1.
 * Methods with an `out` write there, which may be one of the arguments, and do not allocate.
 */
export abstract class Arithmetic {
  /** True for complex numbers, which have a modulus and divide by any non-zero value; false for series. */
  abstract readonly isNumeric: boolean;
  abstract of(constant: number): Value;
  /** out := constant. */
  abstract fill(out: Value, constant: number): void;
  /** out := factor·a + constant. */
  abstract assign(out: Value, a: Value, factor: number, constant?: number): void;
  /** out += factor·a. */
  abstract accumulate(out: Value, a: Value, factor: number): void;
  abstract multiply(out: Value, a: Value, b: Value): void;
  /** out += factor·a·b. `out` may be neither. */
  abstract addProduct(out: Value, a: Value, b: Value, factor: number): void;
  /** out := 1 − (1 − a)(1 − b): the product, for complements. */
  abstract either(out: Value, a: Value, b: Value): void;
  /** out := a/b. Series that both vanish at ω = 0 divide too, and lose their last coefficient. */
  abstract divide(out: Value, a: Value, b: Value): void;
  /** out := 1 − exp(−a). `out` may not be `a`. */
  abstract oneMinusExp(out: Value, a: Value): void;
  /** out := 1 − D̃(x), where a series x vanishes at ω = 0. `out` may not be `x`. Only numbers have a `slope`. */
  abstract transform(out: Value, time: Transformable, x: Value, slope?: Value): void;
  /**
   * Solves x = F(x) in place, starting from x = F(0), and says whether that converged. `load` is the
   * slope of F at zero: below 1, as a queue's load is. `scale` is about the largest |x| at which F is straight.
   */
  abstract fixedPoint(x: Value, feedback: Feedback, load: number, scale: number): boolean;
  abstract isZero(a: Value): boolean;

  /** Notes that a transform has a pole where `a` falls to 0. Only the search for a decay rate looks. */
  requirePositive?(a: Value): void;

  /** out := 1 − (1 − a)^exponent, by squaring. `out` may not be `a`. */
  power(out: Value, a: Value, exponent: number): void {
    if (exponent === 0) return this.fill(out, 0);
    this.assign(out, a, 1);
    for (let bit = 30 - Math.clz32(exponent); bit >= 0; bit--) {
      this.either(out, out, out);
      if ((exponent >> bit) & 1) this.either(out, out, a);
    }
  }

  // The rest allocate their result. They are for formulas outside the inner loops.

  scaled(a: Value, factor = 1, constant = 0): Value {
    const out = this.of(0);
    this.assign(out, a, factor, constant);
    return out;
  }

  plus(a: Value, b: Value, factor = 1): Value {
    const out = this.scaled(a);
    this.accumulate(out, b, factor);
    return out;
  }

  minus(a: Value, b: Value): Value {
    return this.plus(a, b, -1);
  }

  oneMinus(a: Value): Value {
    return this.scaled(a, -1, 1);
  }

  times(a: Value, b: Value): Value {
    const out = this.of(0);
    this.multiply(out, a, b);
    return out;
  }

  over(a: Value, b: Value): Value {
    const out = this.of(0);
    this.divide(out, a, b);
    return out;
  }

  /** 1 − (1 − a)(1 − b). */
  joined(a: Value, b: Value): Value {
    const out = this.of(0);
    this.either(out, a, b);
    return out;
  }

  /** 1 − D̃(x). */
  complement(time: Transformable, x: Value): Value {
    const out = this.of(0);
    this.transform(out, time, x);
    return out;
  }
}

/** Writes (x^k − y^k)/(x − y) = x^(k−1) + x^(k−2)y + … + y^(k−1), which has no cancellation. */
export type PowerSlope = (out: Value, x: Value, y: Value, k: number) => void;

/** A PowerSlope that takes O(log k) steps, by doubling. */
export function powerSlope(arithmetic: Arithmetic): PowerSlope {
  const [xPower, yPower, both] = [arithmetic.of(0), arithmetic.of(0), arithmetic.of(0)];
  return (out, x, y, k) => {
    arithmetic.fill(out, 1);
    arithmetic.assign(xPower, x, 1);
    arithmetic.assign(yPower, y, 1);
    for (let bit = 30 - Math.clz32(k); bit >= 0; bit--) {
      arithmetic.assign(both, xPower, 1);
      arithmetic.accumulate(both, yPower, 1);
      arithmetic.multiply(out, out, both);
      arithmetic.multiply(xPower, xPower, xPower);
      arithmetic.multiply(yPower, yPower, yPower);
      if (((k >> bit) & 1) === 0) continue;
      arithmetic.multiply(out, out, y);
      arithmetic.accumulate(out, xPower, 1);
      arithmetic.multiply(xPower, xPower, x);
      arithmetic.multiply(yPower, yPower, y);
    }
  };
}
