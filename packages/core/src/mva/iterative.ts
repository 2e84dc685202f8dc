// See docs/methods.md#mean-value-analysis.
import { solveFixedPoint } from "../numerics/gmres";
import type { Equations } from "./equations";

/** Sweeps for each step of GMRES, whose own work and memory grow with the number of steps. */
const SWEEPS = 2;

/** GMRES on the Gauss–Seidel sweep. O(NM) a sweep, and about a dozen of them at any load. */
export function solveIterative(equations: Equations): Float64Array {
  const once = new Float64Array(equations.timeline.layout.unknowns);
  equations.applyWithConstant(once, once);
  const constant = once.slice();
  for (let sweep = 1; sweep < SWEEPS; sweep++) {
    equations.apply(constant, constant);
    for (let k = 0; k < once.length; k++) constant[k] += once[k];
  }
  return solveFixedPoint((r) => {
    for (let sweep = 0; sweep < SWEEPS; sweep++) equations.apply(r, r);
  }, constant);
}
