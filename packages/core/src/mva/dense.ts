import { LuDecomposition, Matrix } from "ml-matrix";
import { enforce } from "../input/limits";
import type { Equations } from "./equations";

/** The paper's method: write out the N² × N² matrix and factor it. O(N⁶) time, O(N⁴) memory. */
export function solveDense(equations: Equations): Float64Array {
  enforce("denseQueues", "queues.length", equations.size, 'Use the default method, "iterative".');
  const unknowns = equations.size ** 2;
  const matrix = new Matrix(unknowns, unknowns);
  const unit = new Float64Array(unknowns);
  const image = new Float64Array(unknowns);
  for (let column = 0; column < unknowns; column++) {
    unit[column] = 1;
    equations.apply(unit, image);
    for (let row = 0; row < unknowns; row++) matrix.set(row, column, unit[row] - image[row]);
    unit[column] = 0;
  }
  equations.applyWithConstant(unit, image);
  const solution = new LuDecomposition(matrix).solve(Matrix.columnVector(Array.from(image)));
  return Float64Array.from(solution.getColumn(0));
}
