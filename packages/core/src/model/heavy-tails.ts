// See docs/methods.md#infinite-moments.
import { reject } from "../input/errors";
import { quote } from "../text/wording";
import type { Duration } from "./durations/duration";
import { batchesFor, type Subject } from "./subject";
import type { System } from "./system";

/** A service or switch-over time that a subject depends on. */
export interface Ingredient {
  time: Duration;
  /** Such as `the service time at "Q1"`. */
  label: string;
  /** Whether an arrival may have to wait for the rest of one that is under way. */
  residual: boolean;
}

export function ingredientsOf(system: System, subject: Subject): Ingredient[] {
  const { service, stops, names, lambda } = system;
  const residual = subject.kind !== "cycle" && subject.kind !== "visit";
  const own = batchesFor(system, subject).meanCount;
  return [
    ...service.flatMap((time, i) =>
      lambda[i] > 0 || own[i] > 0
        ? {
            time,
            label: `the service time at ${quote(names[i])}`,
            residual: residual && lambda[i] > 0,
          }
        : [],
    ),
    ...stops.map(({ switchover: time, queue }) => ({
      time,
      label: `the switch-over after ${quote(names[queue])}`,
      residual,
    })),
  ];
}

const hasPowerTail = ({ tailIndex }: Duration): boolean => tailIndex !== undefined;

/** Why a subject's moment of this order is infinite, if it is. The rest of a time has one finite moment fewer than the whole. */
export function whyInfinite(system: System, subject: Subject, order: number): string | undefined {
  const { service, stops } = system;
  if (!service.some(hasPowerTail) && !stops.some((stop) => hasPowerTail(stop.switchover))) return;
  const cause = ingredientsOf(system, subject).find(
    ({ time, residual }) => order + Number(residual) >= (time.tailIndex ?? Infinity),
  );
  if (!cause) return undefined;
  const lacking = Math.ceil(cause.time.tailIndex!);
  const moment = lacking === 2 ? "variance" : `moment of order ${lacking}`;
  return `${cause.label} is Pareto with shape ${cause.time.tailIndex}, and has no finite ${moment}`;
}

/** `wanted` names what cannot be given otherwise. */
export function requireFiniteMean(system: System, subject: Subject, wanted: string): void {
  const cause = whyInfinite(system, subject, 1);
  if (!cause) return;
  reject("The mean", `is infinite, so it has no ${wanted}: ${cause}. Use a shape above 2.`);
}
