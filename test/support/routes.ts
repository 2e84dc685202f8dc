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
