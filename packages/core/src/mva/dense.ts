// See docs/methods.md#mean-value-analysis.
import { LuDecomposition, Matrix } from "ml-matrix";
import { reject } from "../input/errors";
import { enforce, limits } from "../input/limits";
import { policyOf } from "../model/labels";
import type { System } from "../model/system";
import { identityMinus } from "../numerics/elimination";
import { counted } from "../text/wording";
import { lengthy } from "../work/work";
import type { Equations } from "./equations";
import { solveIterative } from "./iterative";

/** The paper's method: write out the matrix and factor it. On a plain cycle, O(N⁶) time and O(N⁴) memory. */
export function solveDense(system: System, equations: Equations): Float64Array {
  const { unknowns } = equations.timeline.layout;
  const most = limits.denseQueues * (limits.denseQueues + 1);
  const remedy = 'Use the default method, "iterative".';
  if (unknowns > most) {
    // Globally gated models accept "dense" at any size, by falling back to the iterative solver.
    if (policyOf(system) === "globally-gated") return solveIterative(equations);
    enforce("denseQueues", "queues.length", system.size, remedy);
    const size = `${counted(unknowns, "unknown")}, more than a plain cycle of ${limits.denseQueues} queues`;
    reject("method", `is "dense", but this route has ${size} (limits.denseQueues). ${remedy}`);
  }
  const matrix = new Matrix(identityMinus(unknowns, (r, out) => equations.apply(r, out)));
  const factors = lengthy("Factoring", 1e-9 * unknowns ** 3, () => new LuDecomposition(matrix));
  const solution = factors.solve(Matrix.columnVector(Array.from(equations.constant())));
  return Float64Array.from(solution.getColumn(0));
}
