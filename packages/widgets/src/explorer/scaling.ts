import type { AnyModel, TimeUnit } from "@sojourn/core";
import {
  prioritiesOf,
  SECONDS_IN,
  withServiceTimes,
  withSwitchoverTimes,
} from "@sojourn/core/internal";
import { compact, policiesOf } from "./edits";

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
