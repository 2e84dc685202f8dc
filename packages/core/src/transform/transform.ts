// See docs/methods.md#transforms.
import { ComputationError } from "../input/errors";
import { isConstant } from "../model/durations/duration";
import { summed } from "../model/shares";
import type { Compiled, System } from "../model/system";
import type { Value } from "../numerics/arithmetic";
import { indices, sum, tabulate } from "../numerics/arrays";
import { complex, modulus } from "../numerics/complex";
import { finish, stage, type Work } from "../work/work";
import { type Cost, costOf, enforceDistributionLimits } from "./cost";
import { type ComplexRecursion, complexRecursion } from "./recursions";
import type { Subject } from "./subject";
import { type Term, termsOf } from "./terms";
import { LANES } from "./vector/kernel";

/** One term of a transform, at a few arguments. */
export interface Piece {
  term: number;
  omegas: Value[];
  /** The absolute error allowed in the sum of all terms. */
  error: number;
  inParts: boolean;
}

/** A transform as Σ exp(−ω·delays[d])·G_d(ω). */
export interface Delayed {
  /** In ascending order. */
  delays: readonly number[];
  /** For each argument, every G_d as re, im, re, im, …. */
  values: Float64Array[];
  /** The largest cancellation error seen in the sum over d. Short delays make the G_d large. */
  rounding: number;
}

/** The output that holds a term at argument number k. */
type PieceOf = (k: number, term: number) => Value;

const LONGEST_PIECE = 0.15; // Terms are split so that a piece takes at most about this many seconds,
const FEWEST_PHASES = 6; // unless they have no more than this many phases.

/** The distinct sums of constant switch-overs in the terms' parts, and which of them each part has. */
function delaysOf(
  { stops }: System,
  terms: readonly Term[],
): { delays: number[]; delayOf: number[][] } {
  const constants = stops.flatMap(({ switchover }) => [
    0,
    isConstant(switchover) ? switchover.mean : 0,
  ]);
  const between = summed(constants);
  const rounding = 1e-13 * sum(constants);
  const lengths = terms.map(({ spans }) => spans.map(({ from, to }) => between(from, to)));
  const delays = [0];
  const numberOf = new Map<number, number>();
  for (const length of Float64Array.from(new Set(lengths.flat())).sort()) {
    if (length > delays.at(-1)! + rounding) delays.push(length);
    numberOf.set(length, delays.length - 1);
  }
  return { delays, delayOf: lengths.map((own) => own.map((length) => numberOf.get(length)!)) };
}

function finite(value: Value): Value {
  if (Number.isFinite(sum(value))) return value;
  throw new ComputationError("The transform overflowed. Use less extreme times or counts.");
}

/** The Laplace–Stieltjes transform of one random time, for ω ≠ 0 with Re ω ≥ 0. */
export class Transform {
  readonly cost: Cost;
  private readonly recursion: ComplexRecursion;
  private readonly terms: Term[];

  constructor(
    private readonly compiled: Compiled,
    private readonly subject: Subject,
  ) {
    enforceDistributionLimits(compiled.system, subject);
    this.cost = costOf(compiled.system, subject);
    this.recursion = complexRecursion(compiled.system, LANES);
    const phases = LONGEST_PIECE / ((LANES * this.cost.value) / this.cost.pgfs);
    this.terms = termsOf(this.recursion, subject, Math.max(FEWEST_PHASES, phases));
  }

  /** The term's lanes, and then those of each of its parts if they are wanted. */
  readonly piece = ({ term, omegas, error, inParts }: Piece): Value => {
    const { recursion } = this;
    recursion.setTolerance(error, this.cost.pgfs);
    const { total, parts } = this.terms[term].at(recursion.arithmetic.pack(omegas));
    if (!inParts) return total;
    const joined = new Float64Array(2 * LANES * (1 + parts.length));
    [total, ...parts].forEach((part, k) => joined.set(part, 2 * LANES * k));
    return joined;
  };

  /** The transform at each of `omegas`, to an absolute error of about `error`, or to rounding at 0. */
  *values(omegas: readonly Value[], error = 0): Work<Value[]> {
    const pieceOf = yield* this.pieces(omegas, error, false);
    return omegas.map((_, k) => this.totalOf(pieceOf, k));
  }

  /** The G_d, which have no constant switch-overs and do not oscillate, to a total error of about `error`. */
  *delayed(omegas: readonly Value[], error: number): Work<Delayed> {
    const { delays, delayOf } = delaysOf(this.compiled.system, this.terms);
    if (delays.length === 1) {
      return { delays, values: yield* this.values(omegas, error), rounding: 0 };
    }
    const pieceOf = yield* this.pieces(omegas, error, true);
    let rounding = 0;
    const values = omegas.map(([re, im], k) => {
      const sums = new Float64Array(2 * delays.length);
      const lost = this.totalOf(pieceOf, k);
      delayOf.forEach((own, term) => {
        const piece = pieceOf(k, term);
        own.forEach((d, part) => {
          for (let side = 0; side < 2; side++) {
            sums[2 * d + side] += piece[2 * (LANES * (part + 1) + (k % LANES)) + side];
          }
        });
      });
      sums.forEach((value, at) => (lost[at % 2] -= value));
      rounding = Math.max(rounding, modulus(lost));
      delays.forEach((delay, d) => {
        const x = sums[2 * d];
        const y = sums[2 * d + 1];
        const gain = Math.exp(re * delay);
        sums[2 * d] = gain * (x * Math.cos(im * delay) - y * Math.sin(im * delay));
        sums[2 * d + 1] = gain * (x * Math.sin(im * delay) + y * Math.cos(im * delay));
      });
      return finite(sums);
    });
    return { delays, values, rounding };
  }

  at(omega: Value): Value {
    return finish(this.values([omega]))[0];
  }

  private totalOf(pieceOf: PieceOf, k: number): Value {
    const total = complex(0, 0);
    const lane = 2 * (k % LANES);
    for (let term = 0; term < this.terms.length; term++) {
      total[0] += pieceOf(k, term)[lane];
      total[1] += pieceOf(k, term)[lane + 1];
    }
    return finite(total);
  }

  private *pieces(omegas: readonly Value[], error: number, inParts: boolean): Work<PieceOf> {
    const { terms, subject, cost } = this;
    const groups = tabulate(Math.ceil(omegas.length / LANES), (k) =>
      omegas.slice(k * LANES, (k + 1) * LANES),
    );
    // Ordered by term: arguments differ in cost, and mixing them keeps the estimate of the time left
    // steady.
    const pieces = yield* stage({
      name: "Inverting",
      inputs: indices(terms.length).flatMap((term) =>
        groups.map((group) => ({ term, omegas: group, error, inParts })),
      ),
      run: this.piece,
      seconds: groups.length * LANES * cost.value,
      portable: { job: "transform", context: { model: this.compiled.model, subject } },
    });
    return (k, term) => pieces[term * groups.length + Math.floor(k / LANES)];
  }
}
