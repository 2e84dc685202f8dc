// Edits of a draft's classes, priorities and arrivals.
import type { AnyModel } from "@sojourn/core";
import { prioritiesOf } from "@sojourn/core/shorthand";
import { SECONDS_IN } from "@sojourn/core/units";
import { compact, replaced } from "./edits";

export const classesOf = ({ batches }: AnyModel): string[] => [
  ...new Set(batches.flatMap((batch) => batch.class ?? [])),
];

/** The share of the batches that become express when a model first gets classes. */
const EXPRESS = 0.2;

/** Splits every batch into an express and a standard one; or with `on` false, removes all classes. */
export function withClasses(model: AnyModel, on: boolean): AnyModel {
  if (!on) {
    const batches = model.batches.map((batch) => compact({ ...batch, class: undefined }));
    return compact({ ...model, batches, priorities: undefined });
  }
  const part = (name: string, share: number): AnyModel["batches"] =>
    model.batches.map((batch) => ({
      ...batch,
      class: name,
      probability: Number((share * batch.probability).toPrecision(14)),
    }));
  const batches = [...part("express", EXPRESS), ...part("standard", 1 - EXPRESS)];
  return { ...model, batches, priorities: ["express", "standard"] };
}

/** Null serves the classes alike. */
export function withPriorities(
  model: AnyModel,
  priorities: AnyModel["priorities"] | null,
): AnyModel {
  const shortest = priorities?.map((one) =>
    typeof one === "string" || one.discipline ? one : one.class,
  );
  return compact({ ...model, priorities: shortest });
}

/** Sets batch k's class. A new class takes the place of one that this leaves unused, or else comes last. */
export function withClass(model: AnyModel, k: number, name: string): AnyModel {
  const batches = replaced(model.batches, k, { ...model.batches[k], class: name });
  const next = { ...model, batches };
  if (!model.priorities) return next;
  const used = classesOf(next);
  const ranked = prioritiesOf(model);
  const isNew = !ranked.some((entry) => entry.class === name);
  const kept = ranked.flatMap((entry) =>
    used.includes(entry.class) ? entry : isNew ? { ...entry, class: name } : [],
  );
  const isPlaced = kept.some((entry) => entry.class === name);
  return withPriorities(next, isPlaced ? kept : [...kept, name]);
}

/** A first profile to edit: a day of eight hours with a rush. */
export function withProfile(model: AnyModel): AnyModel {
  const step = model.timeUnit ? SECONDS_IN.hour / SECONDS_IN[model.timeUnit] : 100;
  return { ...model, arrivals: { type: "profile", weights: [1, 1, 1, 1, 2, 2, 1, 1], step } };
}
