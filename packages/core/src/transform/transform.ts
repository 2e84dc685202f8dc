import { ComputationError } from "../input/errors";
import type { Compiled } from "../model/system";
import type { Value } from "../numerics/arithmetic";
import { tabulate } from "../numerics/arrays";
import { complex } from "../numerics/complex";
import type { ComplexArithmetic } from "../numerics/complex-arithmetic";
import { finish, stage, type Work } from "../work/work";
import { enforceDistributionLimits } from "./cost";
import { complexRecursion } from "./recursions";
import type { Subject } from "./subject";
import { type Term, termsOf } from "./terms";

/** The arguments that are worked on at once. */
const LANES = 8;

/** One term of a transform, at a few arguments. */
export interface Piece {
  term: number;
  omegas: Value[];
}

/** The Laplace–Stieltjes transform of one random time, for ω ≠ 0 with Re ω ≥ 0. */
export class Transform {
  private readonly arithmetic: ComplexArithmetic;
  private readonly terms: Term[];

  constructor(
    private readonly compiled: Compiled,
    private readonly subject: Subject,
  ) {
    enforceDistributionLimits(compiled.system, subject);
    const recursion = complexRecursion(compiled.system, LANES);
    this.arithmetic = recursion.arithmetic;
    this.terms = termsOf(recursion, subject);
  }

  readonly piece = ({ term, omegas }: Piece): Value =>
    this.terms[term](this.arithmetic.pack(omegas));

  *values(omegas: readonly Value[]): Work<Value[]> {
    const { terms, subject } = this;
    const groups = tabulate(Math.ceil(omegas.length / LANES), (k) =>
      omegas.slice(k * LANES, (k + 1) * LANES),
    );
    const pieces = yield* stage({
      name: "Inverting",
      inputs: groups.flatMap((group) => terms.map((_, term) => ({ term, omegas: group }))),
      run: this.piece,
      portable: { job: "transform", context: { model: this.compiled.model, subject } },
    });
    return omegas.map((_, k) => {
      const [total, first, lane] = [complex(0, 0), Math.floor(k / LANES) * terms.length, k % LANES];
      for (let term = 0; term < terms.length; term++) {
        total[0] += pieces[first + term][2 * lane];
        total[1] += pieces[first + term][2 * lane + 1];
      }
      if (Number.isFinite(total[0] + total[1])) return total;
      throw new ComputationError("The transform overflowed. Use less extreme times or counts.");
    });
  }

  at(omega: Value): Value {
    return finish(this.values([omega]))[0];
  }
}
