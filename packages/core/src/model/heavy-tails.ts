// See docs/methods.md#infinite-moments.
import { reject } from "../input/errors";
import { quote } from "../text/wording";
import { constant } from "./durations/deterministic";
import type { Duration } from "./durations/duration";
import { batchesFor, type Subject } from "./subject";
import type { System } from "./system";

/** A service or switch-over time that a subject depends on. */
interface Ingredient {
  time: Duration;
  /** Such as `the service time at "Q1"`. */
  label: string;
  /** Whether an arrival may have to wait for the rest of one that is under way. */
  residual: boolean;
}

function ingredientsOf(system: System, subject: Subject): Ingredient[] {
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

export const hasPowerTails = ({ service, stops }: Pick<System, "service" | "stops">): boolean =>
  service.some((time) => time.tailIndex) || stops.some((stop) => stop.switchover.tailIndex);

/** Why a subject's moment of this order is infinite, if it is. The rest of a time has one finite moment fewer than the whole. */
export function whyInfinite(system: System, subject: Subject, order: number): string | undefined {
  if (!hasPowerTails(system)) return undefined;
  const cause = ingredientsOf(system, subject).find(
    ({ time, residual }) => order + Number(residual) >= (time.tailIndex ?? Infinity),
  );
  if (!cause) return undefined;
  const lacking = Math.ceil(cause.time.tailIndex!);
  const moment = lacking === 2 ? "variance" : `moment of order ${lacking}`;
  return `${cause.label} is Pareto with shape ${cause.time.tailIndex}, and has no finite ${moment}`;
}

/** Why a subject's tail falls more slowly than any exponential, if it does. */
export function whyHeavy(system: System, subject: Subject): string | undefined {
  const cause = ingredientsOf(system, subject).find(({ time }) => time.decayRate === 0);
  return cause && `${cause.label} is ${cause.time.tailIndex ? "Pareto" : "lognormal"}`;
}

/** `system` without the service times of the queues that neither it nor `subject` uses. They cannot matter, but could diverge. */
export function withoutUnusedTimes(system: System, subject: Subject): System {
  const own = batchesFor(system, subject).meanCount;
  const isUsed = (i: number): boolean => system.lambda[i] > 0 || own[i] > 0;
  if (system.service.every((_, i) => isUsed(i))) return system;
  return { ...system, service: system.service.map((time, i) => (isUsed(i) ? time : constant(0))) };
}

/** `wanted` names what cannot be given otherwise. */
export function requireFiniteMean(system: System, subject: Subject, wanted: string): void {
  const cause = whyInfinite(system, subject, 1);
  if (!cause) return;
  reject("The mean", `is infinite, so it has no ${wanted}: ${cause}. Use a shape above 2.`);
}

/** Refuses to judge by a mean or a variance that is infinite, as it then is whatever the server does. */
export function requireFinite(system: System, measure: unknown): void {
  if (measure !== "mean" && measure !== "variance") return;
  const cause = whyInfinite(system, { kind: "sojourn" }, measure === "mean" ? 1 : 2);
  if (!cause) return;
  reject(
    "measure",
    `is ${quote(measure)}, which is infinite where ${cause}. Judge by a percentile, such as the 95th.`,
  );
}
