// Checks of whether an order file still matches a model that has been edited.
import type { AnyModel } from "@sojourn/core";
import { queueNames, quote } from "@sojourn/core/internal";
import { numbersOf } from "../edits";
import type { TabContext } from "./context";

/** A warning if the model lacks one of the file's queues, or else undefined. */
export function mismatchOf({ orders, compiled }: TabContext): string | undefined {
  const missing =
    orders && queueNames(orders.model).find((name) => !compiled.system.indexOf.has(name));
  return (
    missing &&
    `The order file has a queue ${quote(missing)}, and the model has none of that name. So the file is not replayed, and no products are moved. Name a queue so again, or make a new model.`
  );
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
