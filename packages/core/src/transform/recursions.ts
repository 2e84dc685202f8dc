// See docs/methods.md#transforms.
import { hasPowerTails } from "../model/heavy-tails";
import type { System } from "../model/system";
import { ComplexArithmetic } from "../numerics/complex-arithmetic";
import { CubicArithmetic } from "../numerics/cubic-arithmetic";
import { SeriesArithmetic } from "../numerics/series-arithmetic";
import { ComplexClosure } from "./complex-closure";
import { CumulantPgf } from "./cumulant-pgf";
import { Cumulants } from "./cumulants";
import { GeometricTail } from "./geometric-tail";
import { ProductPgf } from "./joint-pgf";
import { PlainWalk } from "./plain-walk";
import { Recursion } from "./recursion";
import { HEAVY_LOAD, SlowMode } from "./slow-mode";
import { VectorWalk } from "./vector/vector-walk";
import { walkSetupOf } from "./walk";

/** The recursion on power series in ω, cut after ω^order. */
export function seriesRecursion(system: System, order: number): Recursion<SeriesArithmetic> {
  const setup = walkSetupOf(system);
  const series = new SeriesArithmetic(order);
  const walk = new PlainWalk(setup, series);
  const closure = new GeometricTail(series, system.load);
  return new Recursion(setup, series, walk, new ProductPgf(setup, series, walk, closure));
}

const FEW_STOPS = 4;
const cumulants = new WeakMap<System, Cumulants>();

/** The recursion to third order, with H from the cumulants. It does not support `Recursion.pgf`. */
export function cubicRecursion(system: System): Recursion<SeriesArithmetic> {
  const setup = walkSetupOf(system);
  const series = new CubicArithmetic();
  const found = cumulants.get(system) ?? new Cumulants(setup);
  // For a few stops, keeping them costs the garbage collector more than finding them again.
  if (system.stops.length > FEW_STOPS) cumulants.set(system, found);
  const walk = new PlainWalk(setup, series);
  const jointPgf = new CumulantPgf(setup, series, walk, found.slices);
  return new Recursion(setup, series, walk, jointPgf);
}

export type ComplexRecursion = Recursion<ComplexArithmetic> & {
  /** Shares the tolerance `error` among `count` weighted evaluations of H. 0 asks for full precision. */
  setTolerance(error: number, count: number): void;
};

const slowModes = new WeakMap<System, SlowMode>();

/** The recursion at `lanes` complex arguments at once. */
export function complexRecursion(system: System, lanes = 1): ComplexRecursion {
  const setup = walkSetupOf(system);
  const arithmetic = new ComplexArithmetic(lanes);
  if (system.load > HEAVY_LOAD && !hasPowerTails(system) && !slowModes.has(system)) {
    slowModes.set(system, new SlowMode(setup));
  }
  const vector = VectorWalk.of(setup, arithmetic);
  const walk = vector ?? new PlainWalk(setup, arithmetic);
  const closure = new ComplexClosure(arithmetic, slowModes.get(system));
  const jointPgf = new ProductPgf(setup, arithmetic, walk, closure);
  return Object.assign(new Recursion(setup, arithmetic, walk, jointPgf), {
    setTolerance(error: number, count: number) {
      // The errors of different H cancel only a little.
      closure.tolerance = error / count ** 0.9;
      if (vector) vector.precision = Math.max(1e-15, (error * (1 - system.load)) / 20);
    },
  });
}
