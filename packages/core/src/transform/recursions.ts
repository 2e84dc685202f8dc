import type { System } from "../model/system";
import { ComplexArithmetic } from "../numerics/complex-arithmetic";
import { CubicArithmetic } from "../numerics/cubic-arithmetic";
import { SeriesArithmetic } from "../numerics/series-arithmetic";
import { ComplexClosure } from "./complex-closure";
import { CubicHistory } from "./cubic-history";
import { Cumulants } from "./cumulants";
import { GeometricTail } from "./geometric-tail";
import { ProductHistory } from "./history";
import { PlainWalk } from "./plain-walk";
import { Recursion } from "./recursion";
import { HEAVY_LOAD, SlowMode } from "./slow-mode";
import { VectorWalk } from "./vector/vector-walk";
import { courseOf } from "./walk";

/** The recursion on power series in ω, cut after ω^order. */
export function seriesRecursion(system: System, order: number): Recursion<SeriesArithmetic> {
  const [course, series] = [courseOf(system), new SeriesArithmetic(order)];
  const walk = new PlainWalk(course, series);
  const closure = new GeometricTail(series, system.load);
  return new Recursion(course, series, walk, new ProductHistory(course, series, walk, closure));
}

const FEW_STOPS = 4;
const cumulants = new WeakMap<System, Cumulants>();

/** The same to third order, with H from the cumulants. It cannot give H at any point. */
export function cubicRecursion(system: System): Recursion<SeriesArithmetic> {
  const [course, series] = [courseOf(system), new CubicArithmetic()];
  const found = cumulants.get(system) ?? new Cumulants(course);
  // For a few stops, keeping them costs the garbage collector more than finding them again.
  if (system.stops.length > FEW_STOPS) cumulants.set(system, found);
  const walk = new PlainWalk(course, series);
  const history = new CubicHistory(course, series, walk, found.slices);
  return new Recursion(course, series, walk, history);
}

export type ComplexRecursion = Recursion<ComplexArithmetic> & {
  /** Lets a sum of so many H, each times its weight, be off by `error`. At 0 it is exact to rounding. */
  allow(error: number, count: number): void;
};

const slowModes = new WeakMap<System, SlowMode>();

/** The recursion at complex arguments, so many at once. */
export function complexRecursion(system: System, lanes = 1): ComplexRecursion {
  const [course, arithmetic] = [courseOf(system), new ComplexArithmetic(lanes)];
  if (system.load > HEAVY_LOAD && !slowModes.has(system)) {
    slowModes.set(system, new SlowMode(course));
  }
  const vector = VectorWalk.of(course, arithmetic);
  const walk = vector ?? new PlainWalk(course, arithmetic);
  const closure = new ComplexClosure(arithmetic, slowModes.get(system));
  const history = new ProductHistory(course, arithmetic, walk, closure);
  return Object.assign(new Recursion(course, arithmetic, walk, history), {
    allow(error: number, count: number) {
      // The errors of different H cancel only a little.
      closure.allowance = error / count ** 0.9;
      if (vector) vector.precision = Math.max(1e-15, (error * (1 - system.load)) / 20);
    },
  });
}
