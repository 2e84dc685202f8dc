import type { AnyBatch, AnyModel, AnyQueue, Counts, AnyDiscipline, AnyStop } from "@sojourn/core";
import { entriesOf, prioritiesOf, shortened, stopsOf as listStops } from "@sojourn/core/shorthand";
import { meanOf } from "./families";

// Edits of a draft. A draft may be invalid, so they rely only on its structure, not its values.

export const nameOf = (model: AnyModel, i: number): string => model.queues[i].name ?? `Q${i + 1}`;

export const namesOf = (model: AnyModel): string[] => model.queues.map((_, i) => nameOf(model, i));

/** Per-queue numbers, given as a list or by queue name, as a list in queue order. */
function inOrder(model: AnyModel, values: Counts): number[] {
  if (Array.isArray(values)) return values;
  const byName = new Map(Object.entries(values));
  return namesOf(model).map((name) => byName.get(name) ?? 0);
}

/** The batches with `change` made to each one's counts or weights, as a list. */
export function batchesWith(model: AnyModel, change: (values: number[]) => number[]): AnyBatch[] {
  return model.batches.map((batch) => ({
    ...batch,
    ...("counts" in batch && { counts: change(inOrder(model, batch.counts)) }),
    ...("size" in batch && batch.spread && { spread: change(inOrder(model, batch.spread)) }),
  }));
}

/** Names every queue and turns counts into lists, so that queues can be renamed or removed. */
export function spelledOut(model: AnyModel): AnyModel {
  return {
    ...model,
    queues: model.queues.map((queue, i) => ({ ...queue, name: nameOf(model, i) })),
    batches: batchesWith(model, (values) => values),
  };
}

export const stopsOf = (model: AnyModel): AnyStop[] => listStops(model, namesOf(model));

/** The inverse of `stopsOf`: a stop with no settings is written as its queue's name. */
export const routeOf = (stops: readonly AnyStop[]): (AnyStop | string)[] =>
  stops.map(compact).map(shortened);

/** With `change` made to each stop of the route, if there is one. */
function withStops(model: AnyModel, change: (stop: AnyStop) => AnyStop | []): AnyModel {
  if (!model.route) return model;
  return { ...model, route: routeOf(stopsOf(model).flatMap(change)) };
}

type Entry = ReturnType<typeof entriesOf>[number];

/** With `change` made to each queue that a stop serves: the stop itself, or each entry of its list. */
export function withEntries(model: AnyModel, change: (entry: Entry) => Entry | []): AnyModel {
  return withStops(model, (stop) => {
    if (!stop.queues) return change(stop);
    const entries = entriesOf(stop).flatMap(change);
    return entries.length > 0 ? { ...stop, queues: entries.map(compact).map(shortened) } : [];
  });
}

const withoutGate = (entry: Entry): Entry => ({ ...entry, discipline: undefined, lead: undefined });

/** Drops the model's `limit` and `chance` once no discipline reads them. */
function withoutUnread(model: AnyModel): AnyModel {
  const stops = stopsOf(model);
  const named = [...stops, ...stops.flatMap(entriesOf), ...prioritiesOf(model)].map(
    (one) => one.discipline,
  );
  const used = new Set([
    ...named,
    ...model.queues.map(({ discipline }) => discipline ?? model.discipline),
  ]);
  const limit = used.has("k-limited") || used.has("time-limited") ? model.limit : undefined;
  const chance = used.has("bernoulli") || used.has("binomial-gated") ? model.chance : undefined;
  return compact({ ...model, limit, chance });
}

/** How each queue is served; "mixed" where its stops differ or have leads. */
export function policiesOf(model: AnyModel): (AnyDiscipline | "mixed")[] {
  const stops = stopsOf(model);
  return model.queues.map((queue, i) => {
    const usual = queue.discipline ?? model.discipline ?? "exhaustive";
    const own = stops
      .flatMap((stop) =>
        entriesOf(stop).map((entry) =>
          (entry.discipline ?? entry.lead) === undefined ? { ...stop, ...entry } : entry,
        ),
      )
      .filter((stop) => stop.queue === nameOf(model, i))
      .map(({ lead, discipline = usual }) =>
        lead ? "mixed" : lead === 0 ? "locally-gated" : discipline,
      );
    return own.every((policy) => policy === own[0]) ? (own[0] ?? usual) : "mixed";
  });
}

/** Removes the keys whose value is undefined, as JSON would. */
export const compact = <T extends object>(object: T): T =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;

export const replaced = <T>(items: readonly T[], index: number, item: T): T[] =>
  items.map((old, k) => (k === index ? item : old));

export const removed = <T>(items: readonly T[], index: number): T[] =>
  items.filter((_, k) => k !== index);

export function withTraffic(
  model: AnyModel,
  traffic: Pick<AnyModel, "load" | "arrivalRate">,
): AnyModel {
  return compact({ ...model, load: undefined, arrivalRate: undefined, ...traffic });
}

/** Changes to an object's keys. A null removes a key, since JSON would drop an undefined one. */
export type Patch<T> = { [Key in keyof T]?: T[Key] | null };

export function patched<T extends object>(object: T, changes: Patch<T>): T {
  const entries = Object.entries({ ...object, ...changes }).filter(([, value]) => value !== null);
  return Object.fromEntries(entries) as T;
}

export const withKeys = patched<AnyModel>;

/** The key of the number that a discipline needs, if it needs one. */
export const PARAMETERS: Partial<Record<string, "limit" | "chance">> = {
  "k-limited": "limit",
  "time-limited": "limit",
  bernoulli: "chance",
  "binomial-gated": "chance",
};

/** A first value for that number: the model's own if it means the same, or else a generous one. */
export function parameterFor(
  model: AnyModel,
  discipline: string,
): Pick<AnyModel, "limit" | "chance"> {
  const key = PARAMETERS[discipline];
  if (key === "chance") return { chance: model.chance ?? 0.9 };
  if (!key) return {};
  const usual = discipline === "k-limited" ? 5 : 10 * meanOf(model.queues[0].service) || 1;
  const isOther = PARAMETERS[model.discipline!] === "limit" && model.discipline !== discipline;
  return { limit: isOther ? usual : (model.limit ?? usual) };
}

export function withEveryDiscipline(model: AnyModel, discipline: AnyDiscipline): AnyModel {
  const queues = model.queues.map((queue) =>
    compact({ ...queue, discipline: undefined, limit: undefined, chance: undefined }),
  );
  return compact({
    ...withStops(withEntries(model, withoutGate), withoutGate),
    discipline,
    limit: undefined,
    chance: undefined,
    ...parameterFor(model, discipline),
    priorities: model.priorities && prioritiesOf(model).map((entry) => entry.class),
    queues,
  });
}

/** Renames every queue at once, wherever the model names it. */
export function withNames(model: AnyModel, names: readonly string[]): AnyModel {
  const old = namesOf(model);
  const base = withEntries(spelledOut(model), (stop) => ({
    ...stop,
    queue: names[old.indexOf(stop.queue)] ?? stop.queue,
  }));
  return { ...base, queues: base.queues.map((queue, i) => ({ ...queue, name: names[i] })) };
}

export function withQueue(model: AnyModel, i: number, changes: Partial<AnyQueue>): AnyModel {
  if (!model.queues[i]) return model;
  let base = model;
  if (changes.discipline) {
    base = withEntries(base, (stop) =>
      stop.queue === nameOf(model, i) ? withoutGate(stop) : stop,
    );
  }
  const queues = replaced(
    base.queues,
    i,
    compact({
      ...base.queues[i],
      ...(changes.discipline && { limit: undefined, chance: undefined }),
      ...changes,
    }),
  );
  return withoutUnread({ ...base, queues });
}

export function withEveryQueue(
  model: AnyModel,
  changes: Pick<Partial<AnyQueue>, "service" | "switchover">,
): AnyModel {
  return { ...model, queues: model.queues.map((queue) => ({ ...queue, ...changes })) };
}

export function rescaled(model: AnyModel): AnyModel {
  const total = model.batches.reduce((sum, { probability }) => sum + Number(probability), 0);
  if (!(total > 0)) return model;
  return {
    ...model,
    batches: model.batches.map((batch) => ({ ...batch, probability: batch.probability / total })),
  };
}

/** Adds a batch of one customer at `queue`, with the average batch's probability. */
export function withNewBatch(model: AnyModel, queue = 0): AnyModel {
  const counts = model.queues.map((_, i) => Number(i === queue));
  return withAnother(model, { probability: 1, counts });
}

export const withNewSpreadBatch = (model: AnyModel): AnyModel =>
  withAnother(model, { probability: 1, size: { type: "geometric", mean: 3 } });

/** `probability` is before all are rescaled to sum to 1. */
export function withAnother(
  model: AnyModel,
  batch: AnyBatch,
  probability = 1 / (model.batches.length || 1),
): AnyModel {
  // With priorities every batch needs a class. It gets the least urgent.
  const last = prioritiesOf(model).at(-1);
  return rescaled({
    ...model,
    batches: [...model.batches, { ...(last && { class: last.class }), ...batch, probability }],
  });
}

/** A batch's two lists by queue, of which it has one or both. */
export type Part = "counts" | "spread";

export const partsOf = (batch: AnyBatch): Part[] => [
  ...("counts" in batch ? (["counts"] as const) : []),
  ...("size" in batch ? (["spread"] as const) : []),
];

/** A batch's count or weight for each queue. */
export function numbersOf(model: AnyModel, batch: AnyBatch, part = partsOf(batch)[0]): number[] {
  return inOrder(
    model,
    (batch as Partial<Record<Part, Counts>>)[part] ?? model.queues.map(() => 1),
  );
}

export function withBatch(model: AnyModel, k: number, changes: Partial<AnyBatch>): AnyModel {
  return { ...model, batches: replaced(model.batches, k, { ...model.batches[k], ...changes }) };
}

export function withCount(
  model: AnyModel,
  k: number,
  i: number,
  count: number,
  part?: Part,
): AnyModel {
  const batch = model.batches[k];
  if (!batch) return model;
  return withBatch(model, k, {
    [part ?? partsOf(batch)[0]]: replaced(numbersOf(model, batch, part), i, count),
  });
}

export function withoutBatch(model: AnyModel, k: number): AnyModel {
  if (model.batches.length === 1) return model;
  return rescaled({ ...model, batches: removed(model.batches, k) });
}
