import type { AnyModel } from "../model/model";
import { once } from "../numerics/arrays";
import type { Fit } from "./order-sources";
import { type Sequence, sequences } from "./sequence";

function renamedSequence(sequence: Sequence, rename: (queue: string) => string): Sequence {
  const dates = sequence.dates!;
  const real = once(() => {
    const times = dates.real();
    return {
      ...times,
      scans: times.scans?.map((scan) => ({ ...scan, queue: rename(scan.queue) })),
    };
  });
  return { ...sequence, queues: sequence.queues.map(rename), dates: { ...dates, real } };
}

/** The same orders, with their queues under other names. Of its model, only the queues and the batches are renamed. */
export function withQueuesRenamed(
  fit: Fit<AnyModel>,
  rename: (queue: string) => string,
): Fit<AnyModel> {
  const { model, products } = fit;
  const renamed = <Value>(byQueue: Value): Value =>
    !byQueue || Array.isArray(byQueue)
      ? byQueue
      : (Object.fromEntries(
          Object.entries(byQueue).map(([name, n]) => [rename(name), n]),
        ) as Value);
  const copy = {
    ...fit,
    model: {
      ...model,
      queues: model.queues.map((queue) => ({ ...queue, name: rename(queue.name!) })),
      batches: model.batches.map((batch) => ({
        ...batch,
        ...("counts" in batch && { counts: renamed(batch.counts) }),
        ...("spread" in batch && { spread: renamed(batch.spread) }),
      })),
    },
    products: products && {
      products: products.products.map(({ name, queue }) => ({ name, queue: rename(queue) })),
      get baskets() {
        return products.baskets;
      },
    },
  };
  const sequence = sequences.get(fit);
  if (sequence) {
    sequences.set(
      copy,
      once(() => renamedSequence(sequence(), rename)),
    );
  }
  return copy;
}
