// See docs/methods.md#mean-value-analysis.
import type { Field } from "../numerics/field";
import type { Duration } from "./durations/duration";
import type { PlannedStop } from "./route";
import type { System } from "./system";

/** All that a mean needs of a duration: its moments of order 1 and 2. */
export type TwoMoments = Pick<Duration, "moment">;

/** The part of a `System` that its means depend on, with its numbers in any field. */
export interface MeanSystem extends Pick<
  System,
  "size" | "ranks" | "load" | "lambda" | "rho" | "b" | "s" | "switchShare" | "cycle" | "batches"
> {
  /** Floating point by default. */
  field?: Field;
  service: readonly TwoMoments[];
  stops: readonly (Omit<PlannedStop, "switchover"> & { switchover: TwoMoments })[];
}
