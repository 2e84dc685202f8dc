// How far an order file still goes with a model that has been edited since.
import type { AnyModel } from "@sojourn/core";
import { queueNames, quote } from "@sojourn/core/internal";
import { numbersOf } from "../edits";
import type { TabContext } from "./context";

/** Why the orders cannot go through this model, if they cannot. */
export function mismatchOf({ orders, compiled }: TabContext): string | undefined {
  const missing =
    orders && queueNames(orders.model).find((name) => !compiled.system.indexOf.has(name));
  return (
    missing &&
    `The order file has a queue ${quote(missing)}, and the model has none of that name. So the file is not replayed, and no products are moved. Name a queue so again, or make a new model.`
  );
}

/** The chance of each kind of order. A spread batch is of no kind. */
function mixOf(model: AnyModel): Map<string, number> {
  const [names, mix] = [queueNames(model), new Map<string, number>()];
  for (const batch of model.batches) {
    const lines = numbersOf(model, batch).flatMap((count, i) =>
      count > 0 ? JSON.stringify([names[i], count]) : [],
    );
    const kind = "counts" in batch ? lines.sort().join() : "";
    mix.set(kind, (mix.get(kind) ?? 0) + batch.probability);
  }
  return mix;
}

/** Whether the model's kinds of order are those of the file. */
export function hasOwnOrders({ orders, compiled }: TabContext): boolean {
  const [ours, theirs] = [compiled.model, orders!.model].map(mixOf);
  return (
    !ours.has("") &&
    ours.size === theirs.size &&
    [...ours].every(([kind, chance]) => Math.abs(chance - (theirs.get(kind) ?? NaN)) < 1e-9)
  );
}
