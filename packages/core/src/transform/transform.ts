// See docs/methods.md#transforms.
import { ComputationError } from "../input/errors";
import { isConstant, keyOf } from "../model/durations/duration";
import { withoutUnusedTimes } from "../model/heavy-tails";
import { summed } from "../model/shares";
import type { Compiled, System } from "../model/system";
import type { Value } from "../numerics/arithmetic";
import { indices, sum, tabulate } from "../numerics/arrays";
import { complex, modulus } from "../numerics/complex";
import { finish, heartbeat, stage, type Work } from "../work/work";
import { type Cost, costOf, enforceDistributionLimits } from "./cost";
import { type ComplexRecursion, complexRecursion } from "./recursions";
import type { Subject } from "../model/subject";
import { type Term, termsOf } from "./terms";
import { LANES } from "./vector/kernel";

/** One term of a transform, at a few arguments. */
export interface Piece {
  term: number;
  omegas: Value[];
  /** The absolute error allowed in the sum of all terms. */
  error: number;
  /** What is wanted: the total, its parts too, or their kinks as well. */
  detail: "total" | "parts" | "kinks";
}

/** A transform as Σ exp(−ω·delays[d])·G_d(ω). */
export interface Delayed {
  /** In ascending order. */
  delays: readonly number[];
  /** For each argument, every G_d as re, im, re, im, …. */
  values: Float64Array[];
  /** If asked for, the same for the functions whose inverses have exactly the G_d's kinks. */
  kinks?: Float64Array[];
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

const inGroups = (omegas: readonly Value[]): Value[][] =>
  tabulate(Math.ceil(omegas.length / LANES), (k) => omegas.slice(k * LANES, (k + 1) * LANES));

function finite(value: Value): Value {
  if (Number.isFinite(sum(value))) return value;
  throw new ComputationError("The transform overflowed. Use less extreme times or counts.");
}

/** Multiplies each of `sums` by exp(ω·delay), in place. */
function withoutDelays(sums: Float64Array, delays: readonly number[], [re, im]: Value): Value {
  delays.forEach((delay, d) => {
    const x = sums[2 * d];
    const y = sums[2 * d + 1];
    const gain = Math.exp(re * delay);
    sums[2 * d] = gain * (x * Math.cos(im * delay) - y * Math.sin(im * delay));
    sums[2 * d + 1] = gain * (x * Math.sin(im * delay) + y * Math.cos(im * delay));
  });
  return finite(sums);
}

/** The Laplace–Stieltjes transform of one random time, for ω ≠ 0 with Re ω above minus its decay rate. */
export class Transform {
  readonly cost: Cost;
  private readonly recursion: ComplexRecursion;
  private readonly terms: Term[];
  private serviceKeys?: string[];

  constructor(
    private readonly compiled: Compiled,
    private readonly subject: Subject,
  ) {
    enforceDistributionLimits(compiled.system, subject);
    this.cost = costOf(compiled.system, subject);
    this.recursion = complexRecursion(withoutUnusedTimes(compiled.system, subject), LANES);
    const phases = LONGEST_PIECE / ((LANES * this.cost.value) / this.cost.pgfs);
    this.terms = termsOf(this.recursion, subject, Math.max(FEWEST_PHASES, phases));
  }

  /** The term's lanes, and then those of each of its parts if they are wanted. */
  readonly piece = ({ term, omegas, error, detail }: Piece): Value => {
    const { recursion } = this;
    recursion.setTolerance(error, this.cost.pgfs);
    recursion.arithmetic.tilted = omegas.some(([re]) => re < 0);
    const {
      total,
      parts,
      kinks = [],
    } = this.terms[term].at(recursion.arithmetic.pack(omegas), detail === "kinks");
    // A copy, so that it does not take its block of memory to another thread.
    if (detail === "total") return total.slice();
    const all = [total, ...parts, ...kinks];
    const joined = new Float64Array(2 * LANES * all.length);
    all.forEach((part, k) => joined.set(part, 2 * LANES * k));
    return joined;
  };

  /** The transform at each of `omegas`, to an absolute error of about `error`, or to rounding at 0. */
  *values(omegas: readonly Value[], error = 0): Work<Value[]> {
    const pieceOf = yield* this.pieces(omegas, error, "total");
    return omegas.map((_, k) => this.totalOf(pieceOf, k));
  }

  /** The G_d, which have no constant switch-overs and do not oscillate, to a total error of about `error`. */
  *delayed(omegas: readonly Value[], error: number, withKinks = false): Work<Delayed> {
    const { delays, delayOf } = delaysOf(this.compiled.system, this.terms);
    if (delays.length === 1) {
      return { delays, values: yield* this.values(omegas, error), rounding: 0 };
    }
    const pieceOf = yield* this.pieces(omegas, error, withKinks ? "kinks" : "parts");
    /** At argument k, the parts (group 0) or the kinks (group 1), summed by delay. */
    const byDelay = (k: number, group: number): Float64Array => {
      const sums = new Float64Array(2 * delays.length);
      delayOf.forEach((own, term) => {
        const piece = pieceOf(k, term);
        own.forEach((d, part) => {
          const at = 2 * (LANES * (1 + group * own.length + part) + (k % LANES));
          sums[2 * d] += piece[at];
          sums[2 * d + 1] += piece[at + 1];
        });
      });
      return sums;
    };
    let rounding = 0;
    const values = omegas.map((omega, k) => {
      const sums = byDelay(k, 0);
      const lost = this.totalOf(pieceOf, k);
      sums.forEach((value, at) => (lost[at % 2] -= value));
      rounding = Math.max(rounding, modulus(lost));
      return withoutDelays(sums, delays, omega);
    });
    if (!withKinks) return { delays, values, rounding };
    const kinks = omegas.map((omega, k) => withoutDelays(byDelay(k, 1), delays, omega));
    return { delays, values, kinks, rounding };
  }

  /** 1 − E[exp(−ωY)] at each argument, for Y the total service time of a batch. */
  readonly workGaps = (omegas: readonly Value[]): Value[] => {
    const { arithmetic, walk, system } = this.recursion;
    const keys = (this.serviceKeys ??= system.service.map(keyOf));
    return inGroups(omegas).flatMap((group) => {
      heartbeat();
      const omega = arithmetic.pack(group);
      const known: Record<string, Value> = {};
      const point = system.service.map(
        (time, i) => (known[keys[i]] ??= arithmetic.complement(time, omega)),
      );
      const [gaps] = walk.gapsAlong([point]);
      return group.map((_, k) => complex(gaps[2 * k], gaps[2 * k + 1]));
    });
  };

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

  private *pieces(omegas: readonly Value[], error: number, detail: Piece["detail"]): Work<PieceOf> {
    const { terms, subject, cost } = this;
    const groups = inGroups(omegas);
    // Ordered by term: arguments differ in cost, and mixing them keeps the estimate of the time left
    // steady.
    const pieces = yield* stage({
      name: "Inverting",
      inputs: indices(terms.length).flatMap((term) =>
        groups.map((group) => ({ term, omegas: group, error, detail })),
      ),
      run: this.piece,
      seconds: groups.length * LANES * cost.value,
      portable: { job: "transform", context: { model: this.compiled.model, subject } },
    });
    return (k, term) => pieces[term * groups.length + Math.floor(k / LANES)];
  }
}
