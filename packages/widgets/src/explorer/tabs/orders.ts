// The order file as a model that has been edited sees it.
import type { AnyModel, Fit } from "@sojourn/core";
import { queueNames, quote, withQueuesRenamed } from "@sojourn/core/internal";
import type { Question } from "../compute/jobs";
import { numbersOf } from "../edits";
import type { TabContext } from "./context";

export function ordersFor(
  { file }: Question,
  fit?: Fit<AnyModel>,
): Pick<TabContext, "orders" | "whyNoOrders"> {
  if (!file) return {};
  if (!fit) {
    return {
      whyNoOrders: `This needs “${file.name}”, which could not be kept. Choose it again under “Read an order file”; how to read it is remembered.`,
    };
  }
  const names = new Map(file.queues);
  const missing = queueNames(fit.model).find((name) => !names.has(name));
  if (missing !== undefined) {
    return {
      whyNoOrders: `The orders use the queue ${quote(missing)}, which has been removed from the model. Undo that, or make a new model.`,
    };
  }
  const isRenamed = file.queues.some(([inFile, name]) => inFile !== name);
  return { orders: isRenamed ? withQueuesRenamed(fit, (name) => names.get(name)!) : fit };
}

/** The probability of each kind of order, keyed by its counts. Spread batches share the key "". */
function mixOf(model: AnyModel): Map<string, number> {
  const names = queueNames(model);
  const mix = new Map<string, number>();
  for (const batch of model.batches) {
    const lines = numbersOf(model, batch).flatMap((count, i) =>
      count > 0 ? JSON.stringify([names[i], count]) : [],
    );
    const kind = "size" in batch ? "" : lines.sort().join();
    mix.set(kind, (mix.get(kind) ?? 0) + batch.probability);
  }
  return mix;
}

/** Whether the model's kinds of order, and their probabilities, are still the file's. */
export function hasOwnOrders({ orders, compiled }: TabContext): boolean {
  const [ours, theirs] = [compiled.model, orders!.model].map(mixOf);
  return (
    !ours.has("") &&
    ours.size === theirs.size &&
    [...ours].every(([kind, chance]) => Math.abs(chance - (theirs.get(kind) ?? NaN)) < 1e-9)
  );
}
