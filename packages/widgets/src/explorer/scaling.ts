import type { AnyModel, AnyDurationSpec, TimeUnit } from "@sojourn/core";
import { prioritiesOf, SECONDS_IN } from "@sojourn/core/internal";
import { compact, policiesOf } from "./edits";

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

function stretched(spec: AnyDurationSpec, factor: number): AnyDurationSpec {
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
  return compact({
    ...model,
    queues: model.queues.map(changed),
    route: model.route?.map((stop) => (typeof stop === "string" ? stop : changed(stop))),
    travel: model.travel?.map((row) => row.map((time) => stretched(time, factor))),
  });
}

/** Converts the model to `timeUnit`. If either unit is missing, the numbers stay as they are. */
export function inUnit(model: AnyModel, timeUnit?: TimeUnit): AnyModel {
  const { arrivalRate, arrivals } = model;
  const factor = timeUnit && model.timeUnit ? SECONDS_IN[model.timeUnit] / SECONDS_IN[timeUnit] : 1;
  if (factor === 1) return compact({ ...model, timeUnit });
  const scaled = withSwitchoverTimes(withServiceTimes(model, factor), factor);
  // A limit is a time only where the discipline is time-limited. Each such queue gets its own.
  const classes = prioritiesOf(model).map(({ discipline }) => discipline);
  const policies = policiesOf(model);
  const queues = scaled.queues.map((queue, i) => {
    const isTime = [policies[i], ...classes].includes("time-limited");
    return isTime ? { ...queue, limit: (queue.limit ?? model.limit!) * factor } : queue;
  });
  return compact({
    ...scaled,
    queues,
    timeUnit,
    arrivalRate: arrivalRate && arrivalRate / factor,
    arrivals:
      arrivals?.type === "profile" ? { ...arrivals, step: arrivals.step * factor } : arrivals,
  });
}
