// See docs/methods.md#infinite-moments.
import { sum, tabulate } from "./arrays";
import { averageDecay, type Complex, exp, over, scaled, times } from "./complex";

/** The series is used inside this radius, and the continued fraction outside it. */
const RADIUS = 2;
const TERMS = 26;

/** DLMF 8.19.17, contracted, and evaluated backward from a depth that gives full precision. */
function byContinuedFraction(order: number, z: Complex): Complex {
  let re = 0;
  let im = 0;
  for (let k = Math.ceil(200 / Math.hypot(z.re, z.im)) + 10; k > 0; k--) {
    const x = z.re + order + 2 * k - re;
    const y = z.im - im;
    const factor = (k * (order + k - 1)) / (x * x + y * y);
    re = factor * x;
    im = -factor * y;
  }
  return over(exp(scaled(z, -1)), { re: z.re + order - re, im: z.im - im });
}

/**
 * E_order(z) = ∫₁^∞ e^(−zt) t^(−order) dt, for an order above 1 and Re z ≥ 0. Near 0 it is its value
 * at RADIUS plus an integral from there, taken term by term. The one term that has a pole at a whole
 * order is kept apart, in a form that has none.
 */
export function exponentialIntegral(order: number): (z: Complex) => Complex {
  const nearest = Math.round(order - 1);
  const inverseFactorials = [1];
  for (let k = 1; k < TERMS; k++) inverseFactorials.push(inverseFactorials[k - 1] / k);
  const coefficients = tabulate(TERMS, (k) =>
    k === nearest ? 0 : ((-1) ** k * inverseFactorials[k]) / (k + 1 - order),
  );
  const atRadius =
    byContinuedFraction(order, { re: RADIUS, im: 0 }).re +
    sum(coefficients.map((c, k) => c * RADIUS ** k));
  const apart = (-RADIUS) ** Math.min(nearest, TERMS) * (inverseFactorials[nearest] ?? 0);
  return (z) => {
    const size = Math.hypot(z.re, z.im);
    if (size === 0) return { re: 1 / (order - 1), im: 0 };
    if (size >= RADIUS) return byContinuedFraction(order, z);
    let re = 0;
    let im = 0;
    for (let k = TERMS - 1; k >= 0; k--) {
      const next = re * z.re - im * z.im + coefficients[k];
      im = re * z.im + im * z.re;
      re = next;
    }
    const log = { re: Math.log(size / RADIUS), im: Math.atan2(z.im, z.re) };
    const power = scaled(exp(scaled(log, order - 1)), atRadius);
    const integral = times(log, averageDecay(scaled(log, nearest + 1 - order)));
    const term = scaled(times(exp(scaled(log, nearest)), integral), -apart);
    return { re: power.re + term.re - re, im: power.im + term.im - im };
  };
}
