import fc from "fast-check";
import { FAMILIES, SMOOTH } from "./models";
import { range, total } from "./numbers";

const between = (min, max) =>
  fc.integer({ min: 0, max: 1000 }).map((k) => min + ((max - min) * k) / 1000);

export const BOUNDED_SIZES = [1, 2, 4, { type: "listed", probabilities: [0.5, 0, 0.3, 0.2] }];
const SIZES = [
  ...BOUNDED_SIZES,
  { type: "geometric", mean: 2.5 },
  { type: "shifted-poisson", mean: 3.5 },
];

/** Random models that use every key: repeated stops, leads, travel, drop-offs and both kinds of batch. */
export function routedModels({
  most = 4,
  loads = [0.05, 0.95],
  families = SMOOTH,
  sizes = SIZES,
  leadCycles = 2,
} = {}) {
  const duration = (min, max) =>
    fc
      .tuple(fc.constantFrom(...families), between(min, max))
      .map(([family, mean]) => FAMILIES[family](mean)[0]);
  const sometimes = (arbitrary) => fc.option(arbitrary, { freq: 2, nil: undefined });
  const listOf = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  const shape = fc.record({
    size: fc.integer({ min: 1, max: most }),
    extra: fc.array(fc.nat(), { maxLength: 3 }),
    discipline: fc.constantFrom("exhaustive", "exhaustive", "locally-gated", "globally-gated"),
  });
  return shape.chain(({ size, extra, discipline }) => {
    const names = [...range(size), ...extra].map((i) => `Q${(i % size) + 1}`);
    const weights = listOf(fc.constantFrom(0, 0, 1, 1, 2, 3), size).filter((w) => total(w) > 0);
    const gate = fc.oneof(
      fc.constant({}),
      fc.record({ discipline: fc.constantFrom("exhaustive", "locally-gated") }),
      fc.record({ lead: fc.integer({ min: 0, max: leadCycles * names.length }) }),
    );
    const stop = fc.record({
      gate: discipline === "globally-gated" ? fc.constant({}) : gate,
      switchover: sometimes(duration(0.05, 1.5)),
      dropOff: fc.constantFrom(true, undefined, undefined, undefined),
    });
    const batch = fc.oneof(
      fc.record({ counts: weights }),
      fc.record({ size: fc.constantFrom(...sizes), spread: sometimes(weights) }),
    );
    return fc
      .record({
        load: between(...loads),
        queues: listOf(
          fc.record({ service: duration(0.2, 2), switchover: duration(0.05, 1.5) }),
          size,
        ),
        travel: sometimes(listOf(listOf(duration(0.05, 1.5), size), size)),
        order: fc.shuffledSubarray(names, { minLength: names.length }),
        stops: listOf(stop, names.length),
        batches: fc.array(batch, { minLength: 1, maxLength: 3 }),
      })
      .map(({ order, stops, batches, ...rest }) => {
        const route = stops.map(({ gate, ...own }, v) => ({ queue: order[v], ...gate, ...own }));
        const shared = batches.map((one) => ({ probability: 1 / batches.length, ...one }));
        return JSON.parse(JSON.stringify({ ...rest, discipline, route, batches: shared }));
      });
  });
}

/** A spread batch of bounded size as listed ones, customer by customer. */
export function enumerated({ probability, size, spread }, queues) {
  const weights = spread ?? range(queues).map(() => 1);
  const chances =
    typeof size === "number" ? range(size).map((k) => Number(k + 1 === size)) : size.probabilities;
  let partial = [{ probability, counts: weights.map(() => 0) }];
  return chances.flatMap((chance) => {
    partial = partial.flatMap((batch) =>
      weights.map((weight, i) => ({
        probability: (batch.probability * weight) / total(weights),
        counts: batch.counts.with(i, batch.counts[i] + 1),
      })),
    );
    return partial.map((batch) => ({ ...batch, probability: batch.probability * chance }));
  });
}

/** Those models with priorities: some stops serve lists of queues, or the batches have ranked classes, or both. */
export function priorityModels(options = {}) {
  const own = fc.constantFrom(
    undefined,
    undefined,
    "exhaustive",
    "locally-gated",
    "globally-gated",
  );
  const entry = fc.tuple(
    fc.nat(),
    fc.constantFrom({}, {}, { discipline: "exhaustive" }, { lead: 0 }, { lead: 1 }),
  );
  return fc
    .record({
      model: routedModels({ most: 3, ...options }),
      lists: fc.array(fc.array(entry, { maxLength: 2 }), { minLength: 3, maxLength: 3 }),
      classes: fc.option(fc.shuffledSubarray(["a", "b", "c"], { minLength: 3 }), { freq: 2 }),
      disciplines: fc.tuple(own, own, own),
    })
    .map(({ model, lists, classes, disciplines }) => {
      const route = model.route.map(({ queue, ...stop }, v) => {
        const entries = (lists[v] ?? []).map(([i, gate]) => ({
          queue: `Q${(i % model.queues.length) + 1}`,
          ...(model.discipline !== "globally-gated" && gate),
        }));
        const queues = [
          ...new Map([...entries, { queue }].map((one) => [one.queue, one])).values(),
        ];
        return { ...stop, queues };
      });
      const batches = model.batches.map((batch, k) => ({ ...batch, class: "abc"[k] }));
      const priorities = classes?.map((name, k) => ({ class: name, discipline: disciplines[k] }));
      return JSON.parse(JSON.stringify({ ...model, route, batches, priorities }));
    });
}

/** The model with a share of each batch "express" and the rest "standard". */
export function withExpress(model, share, priorities) {
  const batches = [
    ["express", share],
    ["standard", 1 - share],
  ].flatMap(([name, part]) =>
    model.batches.map((batch) => ({
      ...batch,
      class: name,
      probability: part * batch.probability,
    })),
  );
  return { ...model, batches, ...(priorities && { priorities }) };
}
