// Adding a queue to a draft, and removing one, wherever the draft has something by queue.
import type {
  AnyBatch,
  AnyDurationSpec,
  AnyModel,
  Batch,
  Counts,
  SpreadBatch,
} from "@sojourn/core";
import {
  batchesWith,
  compact,
  nameOf,
  removed,
  rescaled,
  spelledOut,
  withAnother,
  withEntries,
  withNewBatch,
  withQueue,
} from "./edits";
import { meanOf } from "./families";

/** Travel times with a further queue, a usual step beyond the last. */
function withFarther(travel: NonNullable<AnyModel["travel"]>): AnyModel["travel"] {
  const last = travel.length - 1;
  const steps = travel.slice(1).map((row, i) => meanOf(row[i]));
  const step = steps.reduce((total, time) => total + time / steps.length, 0);
  const beyond = (time: AnyDurationSpec): number => Number((meanOf(time) + step).toPrecision(6));
  return [...travel.map((row) => [...row, beyond(row[last])]), [...travel[last].map(beyond), 0]];
}

/** Appends a copy of the last queue. It gets an average queue's part of each spread batch, or else a batch of its own. */
export function withNewQueue(model: AnyModel): AnyModel {
  const { queues, route, travel, ...rest } = spelledOut(model);
  let number = queues.length + 1;
  while (queues.some(({ name }) => name === `Q${number}`)) number++;
  const name = `Q${number}`;
  const longer = <T>(items: readonly T[]): T[] => [...items, items.at(-1)!];
  const next = compact({
    ...rest,
    queues: [...queues, { ...(!travel && { switchover: 0 }), ...queues.at(-1)!, name }],
    route: route && [...route, name],
    travel: travel && withFarther(travel),
    routing:
      typeof model.routing === "object"
        ? longer(model.routing).map((row) => [...row, 0])
        : model.routing,
    batches: batchesWith(model, (values) => [...values, 0]).map((batch) => {
      if (!("size" in batch && batch.spread)) return batch;
      const weights = (batch.spread as number[]).slice(0, -1);
      const mean = weights.reduce((total, weight) => total + weight / weights.length, 0);
      return { ...batch, spread: [...weights, Number(mean.toPrecision(6))] };
    }),
  });
  if (next.batches.some((batch) => "size" in batch)) return next;
  const counts = next.queues.map((_, i) => Number(i === queues.length));
  return withAnother(next, { probability: 1, counts }, 1 / Math.max(2, queues.length));
}

/** Removes queue `i`, and any batch that used no other queue. */
export function withoutQueue(model: AnyModel, i: number): AnyModel {
  if (!model.queues[i] || model.queues.length === 1) return model;
  const base = withEntries(spelledOut(model), (stop) =>
    stop.queue === nameOf(model, i) ? [] : stop,
  );
  const others = <T>(items: readonly T[]): T[] => removed(items, i);
  /** The batch without a part that is now empty, or nothing if no part is left. */
  const usedOf = (batch: AnyBatch): AnyBatch | [] => {
    const { counts, size, spread, ...rest } = batch as Batch & SpreadBatch;
    const isUsed = (values?: Counts): boolean =>
      Object.values(values ?? [1]).some((value) => value !== 0);
    const listed = counts && isUsed(counts) ? { counts } : undefined;
    const drawn = size !== undefined && isUsed(spread) ? compact({ size, spread }) : undefined;
    return listed || drawn ? ({ ...rest, ...listed, ...drawn } as AnyBatch) : [];
  };
  const narrower = {
    ...base,
    queues: others(base.queues),
    route: base.route?.length ? base.route : undefined,
    travel: base.travel && others(base.travel).map(others),
    routing: typeof base.routing === "object" ? others(base.routing).map(others) : base.routing,
    batches: batchesWith(model, others).flatMap(usedOf),
  };
  const next = withQueue(narrower, 0, {});
  return next.batches.length > 0 ? rescaled(next) : withNewBatch(next);
}
