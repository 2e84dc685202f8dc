import { solveFixedPoint } from "../numerics/gmres";
import type { Equations } from "./equations";

/** GMRES on the Gauss–Seidel sweep. O(NM) an iteration, and about ten of them at any load. */
export function solveIterative(equations: Equations): Float64Array {
  const constant = new Float64Array(equations.unknowns);
  equations.applyWithConstant(constant, constant);
  return solveFixedPoint((r) => equations.apply(r, r), constant);
}
