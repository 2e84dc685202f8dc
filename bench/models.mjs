import { randomLcg } from "d3-random";
import { exponential, independentStreams } from "sojourn/core";
import { agree } from "./measure.mjs";

export const range = (length) => Array.from({ length }, (_, k) => k);

/** Unequal queues, every third one gated, with batches of one to four queues. */
export function sparseModel(size, batches, load = 0.8) {
  const random = randomLcg(size);
  const countsOf = () =>
    range(1 + Math.floor(4 * random())).map(() => [
      `Q${1 + Math.floor(size * random())}`,
      1 + Math.floor(2 * random()),
    ]);
  return {
    load,
    queues: range(size).map((i) => ({
      service: exponential(0.5 + random()),
      switchover: exponential(0.1 + random()),
      discipline: i % 3 === 0 ? "locally-gated" : "exhaustive",
    })),
    batches: range(batches).map(() => ({
      probability: 1 / batches,
      counts: Object.fromEntries(countsOf()),
    })),
  };
}

/** A generated warehouse: 11 aisles and 221 kinds of order, most orders having one line. */
export function warehouseModel() {
  const random = randomLcg(11);
  const kinds = new Map();
  let orders = 0;
  for (; kinds.size < 221; orders++) {
    const counts = range(11).fill(0);
    for (
      let lines = 0;
      lines === 0 || (lines < 12 && random() < (lines === 1 ? 0.27 : 0.4));
      lines++
    ) {
      counts[Math.floor(11 * random() ** 1.5)]++;
    }
    kinds.set(counts.join(), { counts, orders: (kinds.get(counts.join())?.orders ?? 0) + 1 });
  }
  return {
    load: 0.8,
    queues: range(11).map(() => ({ service: exponential(10), switchover: 20 })),
    batches: [...kinds.values()].map((kind) => ({
      probability: kind.orders / orders,
      counts: kind.counts,
    })),
  };
}

/** Independent streams with exponential times, as plain lists that a peer can take too. */
export function streams(size) {
  const random = randomLcg(60);
  const [rates, service, switchover] = [0.8 / size, 1, 0.2].map((typical) =>
    range(size).map(() => typical * (0.5 + random())),
  );
  return {
    lists: { rates, service, switchover },
    model: independentStreams({
      rates,
      service: service.map(exponential),
      switchover: switchover.map(exponential),
    }),
  };
}

/** Every mean: of T, of each given batch, and of each queue's wait and length. */
export function everyMean({ solve }, model) {
  const result = solve(model);
  const byBatch = model.batches.map(
    ({ probability, counts }) => probability * result.sojournOf(counts).mean,
  );
  agree(
    byBatch.reduce((a, b) => a + b),
    result.sojourn.mean,
    1e-9,
  );
  return result.queues[0].length.mean + result.phases[0].meanWaiting[0];
}
