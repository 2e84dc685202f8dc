// See docs/methods.md#mean-value-analysis.
import { ComputationError } from "../input/errors";
import { heartbeat } from "../work/work";

const RESTART = 60;
const MOST_RESTARTS = 12;
const TOLERANCE = 5e-14; // The target residual, relative to |c|.
const FLOOR = 2e-15; // The residual that rounding allows, relative to |x|.
/** Stop at a step that gains little, if the residual is below STALL times the target. */
const STALL = 4;
/** The backward error that is accepted in the end. */
const ACCEPTABLE = 2e-13;

/** y += factor·x, then the product of y with `next`: one pass over memory instead of two. */
function addThenDot(y: Float64Array, factor: number, x: Float64Array, next: Float64Array): number {
  // Four independent sums, so that the processor can overlap the additions.
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let i = 0;
  for (const end = y.length - 3; i < end; i += 4) {
    a += (y[i] += factor * x[i]) * next[i];
    b += (y[i + 1] += factor * x[i + 1]) * next[i + 1];
    c += (y[i + 2] += factor * x[i + 2]) * next[i + 2];
    d += (y[i + 3] += factor * x[i + 3]) * next[i + 3];
  }
  for (; i < y.length; i++) a += (y[i] += factor * x[i]) * next[i];
  return a + b + c + d;
}

const dot = (a: Float64Array, b: Float64Array): number => addThenDot(a, 0, a, b);

function scale(x: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < x.length; i++) x[i] *= factor;
  return x;
}

/** Solves an upper triangular system, given by its columns. */
function backSubstitute(columns: readonly number[][], right: readonly number[]): number[] {
  const solution = right.slice(0, columns.length);
  for (let k = columns.length - 1; k >= 0; k--) {
    solution[k] /= columns[k][k];
    for (let j = 0; j < k; j++) solution[j] -= columns[k][j] * solution[k];
  }
  return solution;
}

/** Adds to `x` the best correction in the Krylov space of `residual`, which it overwrites. */
function improve(
  x: Float64Array,
  residual: Float64Array,
  goal: number,
  map: (x: Float64Array) => void,
): void {
  const norm = Math.sqrt(dot(residual, residual));
  const basis = [scale(residual, 1 / norm)];
  const triangle: number[][] = [];
  const rotations: [number, number][] = [];
  const right = [norm];
  let weights: number[] = [];
  for (let k = 0; k < RESTART; k++) {
    heartbeat();
    // F and F − I have the same Krylov space, and using F saves a pass over memory.
    const next = basis[k].slice();
    map(next);
    const column = [dot(next, basis[0])];
    for (let j = 0; j <= k; j++) {
      column.push(addThenDot(next, -column[j], basis[j], j < k ? basis[j + 1] : next));
    }
    const height = Math.sqrt(column.pop()!);
    column[k] -= 1;
    rotations.forEach(([cos, sin], j) => {
      const upper = cos * column[j] + sin * column[j + 1];
      column[j + 1] = cos * column[j + 1] - sin * column[j];
      column[j] = upper;
    });
    const pivot = Math.hypot(column[k], height);
    const [cos, sin] = [column[k] / pivot, height / pivot];
    rotations.push([cos, sin]);
    column[k] = pivot;
    triangle.push(column);
    right.push(-sin * right[k]);
    right[k] *= cos;
    weights = backSubstitute(triangle, right);
    if (!(Math.abs(right[k + 1]) > Math.max(goal, FLOOR * Math.hypot(...weights)))) break;
    // Rounding in very long vectors can stall it just short of the goal.
    if (Math.abs(sin) > 0.5 && Math.abs(right[k + 1]) < STALL * goal) break;
    basis.push(scale(next, 1 / height));
  }
  weights.forEach((weight, k) => addThenDot(x, -weight, basis[k], x));
}

/**
 * Solves x = F(x) + c for a linear F by restarted GMRES (Saad and Schultz 1986), without a matrix.
 * `map` replaces its argument by F of it. The answer's true residual is checked before it returns.
 */
export function solveFixedPoint(map: (x: Float64Array) => void, c: Float64Array): Float64Array {
  const goal = TOLERANCE * Math.sqrt(dot(c, c));
  const x = new Float64Array(c.length);
  if (goal === 0) return x;
  const residual = c.slice();
  for (let round = 0; round < MOST_RESTARTS; round++) {
    improve(x, residual, goal, map);
    residual.set(x);
    map(residual);
    addThenDot(residual, -1, x, x);
    const squared = addThenDot(residual, 1, c, residual);
    if (squared <= ACCEPTABLE ** 2 * dot(x, x)) return x;
  }
  throw new ComputationError(
    'The iterative solve did not converge. Try the method "dense", or a lower load.',
  );
}
