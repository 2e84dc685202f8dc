// See docs/methods.md#exact-boundaries.
import { heartbeat } from "../work/work";
import { type Fraction, quotientOf, signOf } from "./fraction";
import { derivativeOf, valueAt, type WholePolynomial } from "./whole-polynomial";

/** A root lies strictly between `low` and `high`, or else it equals both. */
type Bracket = { low: Fraction; high: Fraction };

/** Roots are refined until their bracket is this many bits below their size. */
const BITS = 64n;

/** p(x + 1). */
function shifted(p: WholePolynomial): bigint[] {
  const q = [...p];
  for (let from = 0; from < q.length - 1; from++) {
    for (let k = q.length - 2; k >= from; k--) q[k] += q[k + 1];
  }
  return q;
}

/** Descartes' rule of signs: a bound on the roots between 0 and 1, which is their number if it is 0 or 1. */
function mostRoots(p: WholePolynomial): number {
  const signs = shifted([...p].reverse())
    .map(signOf)
    .filter(Boolean);
  return signs.filter((sign, k) => k > 0 && sign !== signs[k - 1]).length;
}

/** Bisects from a bracket of one simple root, from/over to (from + 1)/over, until neither end is where it began. */
function refined(p: WholePolynomial, from: bigint, over: bigint): Bracket {
  const signAt = (q: WholePolynomial, x: Fraction): number => signOf(valueAt(q, x)[0]);
  const below = signAt(p, [from, over]) || signAt(derivativeOf(p), [from, over]);
  let [movedLow, movedHigh] = [false, false];
  while (from >> BITS === 0n || !movedLow || !movedHigh) {
    const middle: Fraction = [2n * from + 1n, (over *= 2n)];
    const sign = signAt(p, middle);
    if (sign === 0) return { low: middle, high: middle };
    from = sign === below ? middle[0] : 2n * from;
    movedLow ||= sign === below;
    movedHigh ||= sign !== below;
  }
  return { low: [from, over], high: [from + 1n, over] };
}

/** The pieces into which a polynomial's roots cut the range from 0 to 1, each with a fraction inside it. */
export interface Piece {
  from: number;
  to: number;
  inside: Fraction;
}

/**
 * Cuts the range from 0 to 1 at every root of `p`, which has no multiple root. No root is missed:
 * the method is Collins and Akritas's (1976) bisection, in whole numbers.
 */
export function piecesBetweenRoots(p: WholePolynomial): Piece[] {
  const brackets: Bracket[] = [];
  /** `part` is p, stretched so that the range from/over to (from + 1)/over becomes 0 to 1. */
  const search = (part: WholePolynomial, from: bigint, over: bigint): void => {
    heartbeat();
    const most = mostRoots(part);
    if (most === 1) brackets.push(refined(p, from, over));
    if (most <= 1) return;
    const left = part.map((c, k) => c << BigInt(part.length - 1 - k));
    const right = shifted(left);
    const middle: Fraction = [2n * from + 1n, 2n * over];
    search(left, 2n * from, 2n * over);
    if (right[0] === 0n) brackets.push({ low: middle, high: middle });
    search(right, ...middle);
  };
  search(p, 0n, 1n);
  const lows: Fraction[] = [...brackets.map(({ low }) => low), [1n, 1n]];
  const highs: Fraction[] = [[0n, 1n], ...brackets.map(({ high }) => high)];
  return lows.map(([c, d], k) => {
    const [a, b] = highs[k];
    const from = k === 0 ? 0 : quotientOf(lows[k - 1]);
    return { from, to: quotientOf([c, d]), inside: [a * d + c * b, 2n * b * d] };
  });
}
