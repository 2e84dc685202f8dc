// Models whose times are all longer or shorter by a factor, and keep their shapes.
import type { AnyDurationSpec } from "./durations";
import type { AnyModel } from "./model";

/** The power of the time unit in each parameter of a duration. */
const POWERS: Record<string, number> = {
  mean: 1,
  means: 1,
  min: 1,
  max: 1,
  values: 1,
  secondMoment: 2,
  rates: -1,
};

export function stretched(spec: AnyDurationSpec, factor: number): AnyDurationSpec {
  const times = (value: unknown, power: number): unknown =>
    Array.isArray(value)
      ? value.map((one) => times(one, power))
      : Number(((value as number) * factor ** power).toPrecision(14));
  if (typeof spec === "number") return times(spec, 1) as number;
  // No rates make a time of 0.
  if (factor === 0 && spec.type === "phase-type") return 0;
  const entries = Object.entries(spec).map(([key, value]) => [
    key,
    POWERS[key] ? times(value, POWERS[key]) : value,
  ]);
  return Object.fromEntries(entries);
}

export function withServiceTimes(model: AnyModel, factor: number): AnyModel {
  return {
    ...model,
    queues: model.queues.map((queue) => ({ ...queue, service: stretched(queue.service, factor) })),
  };
}

export function withSwitchoverTimes(model: AnyModel, factor: number): AnyModel {
  const changed = <Holder extends { switchover?: AnyDurationSpec }>(holder: Holder): Holder =>
    holder.switchover === undefined
      ? holder
      : { ...holder, switchover: stretched(holder.switchover, factor) };
  const { queues, route, travel } = model;
  return {
    ...model,
    queues: queues.map(changed),
    ...(route && { route: route.map((stop) => (typeof stop === "string" ? stop : changed(stop))) }),
    ...(travel && { travel: travel.map((row) => row.map((time) => stretched(time, factor))) }),
  };
}
