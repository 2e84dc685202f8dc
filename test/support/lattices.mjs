// Seeded models whose T is known exactly. At a negligible load a batch meets an idle server, so T is
// the sum of its own services, plus a uniform share of the one constant switch-over.
import { randomLcg } from "d3-random";

const range = (length) => Array.from({ length }, (_, k) => k);

/** The law of a sum of `count` draws from `values`, each a whole number of hundredths, added to `law`. */
function convolved(law, values, count) {
  for (let k = 0; k < count; k++) {
    const next = new Float64Array(law.length + Math.max(...values));
    for (const value of values) law.forEach((p, at) => (next[at + value] += p / values.length));
    law = next;
  }
  return law;
}

/** Gives a `model`, its exact `tail`, and `times` in the body and both ends of its distribution. */
export function latticeCase(seed) {
  const random = randomLcg((seed + 0.5) / 10_007);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const switchover = pick([0, 0, 1e-4, 0.05, 0.7, 6]);
  const counts = range(switchover ? 1 : pick([1, 1, 2])).map(() => pick([1, 2, 5, 12, 40, 100]));
  const values = counts.map(() => {
    const [first, step] = [10 + Math.floor(190 * random()), pick([1, 7, 36, 100])];
    // Some lie just off a lattice.
    return range(pick([1, 2, 2, 3, 6, 30])).map(
      (k) => first + step * Math.floor(k * (1 + random())) + pick([0, 0, 0, 1]),
    );
  });
  const law = values.reduce((sum, own, i) => convolved(sum, own, counts[i]), Float64Array.of(1));
  const beyond = (at, time) =>
    switchover
      ? Math.min(1, Math.max(0, (at + switchover - time) / switchover))
      : Number(at > time);
  const moment = (order) => law.reduce((total, p, at) => total + p * (at / 100) ** order, 0);
  const spread = Math.sqrt(Math.max(0, moment(2) - moment(1) ** 2)) + switchover / 3 + 0.01;
  return {
    model: {
      load: 1e-12,
      queues: values.map((own) => ({
        service: { type: "empirical", values: own.map((value) => value / 100) },
        switchover,
      })),
      batches: [{ probability: 1, counts }],
    },
    tail: (time) => law.reduce((total, p, at) => total + p * beyond(at / 100, time), 0),
    times: [-4, -1, 0, 0.5, 2, 4]
      .map((score) => moment(1) + switchover / 2 + spread * (score + random() / 4))
      .filter((time) => time > 0),
  };
}
