import type { System } from "../model/system";
import { ComplexArithmetic } from "../numerics/complex-arithmetic";
import { SeriesArithmetic } from "../numerics/series-arithmetic";
import { ComplexClosure } from "./complex-closure";
import { GeometricTail } from "./geometric-tail";
import { Recursion } from "./recursion";
import { HEAVY_LOAD, SlowMode } from "./slow-mode";

/** The recursion on power series in ω, cut after ω^order. */
export function seriesRecursion(system: System, order: number): Recursion<SeriesArithmetic> {
  const series = new SeriesArithmetic(order);
  return new Recursion(system, series, new GeometricTail(series, system.load));
}

const slowModes = new WeakMap<System, SlowMode>();

/** The recursion at complex arguments, so many at once. */
export function complexRecursion(system: System, lanes = 1): Recursion<ComplexArithmetic> {
  if (system.load > HEAVY_LOAD && !slowModes.has(system)) {
    slowModes.set(system, new SlowMode((order) => seriesRecursion(system, order)));
  }
  const arithmetic = new ComplexArithmetic(lanes);
  return new Recursion(system, arithmetic, new ComplexClosure(arithmetic, slowModes.get(system)));
}
