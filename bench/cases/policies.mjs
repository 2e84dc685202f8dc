// Two classes against one, at 30 aisles; and a policy of one's own against the built-in one that it repeats.
import { compare, paperModel, simulate, solve } from "sojourn/core";
import { listedWarehouse, spreadWarehouse } from "../../test/support/warehouses.mjs";
import { agree, duration, race, report } from "../measure.mjs";
import { warehouseModel } from "../models.mjs";

const only = process.env.SOJOURN_BENCH_ONLY ?? "";

/** Every fourth kind of order is express; or, of one spread batch, a quarter. */
function classed({ batches, ...model }, priorities) {
  const all =
    batches.length > 1
      ? batches
      : [0.25, 0.75].map((probability) => ({ ...batches[0], probability }));
  return {
    ...model,
    priorities,
    batches: all.map((batch, k) => ({ ...batch, class: k % 4 ? "standard" : "express" })),
  };
}

const everyMean = (result) =>
  [result, ...(result.classes ?? [])].map(({ sojourn, delivery, queues, waits }) => [
    sojourn.mean,
    delivery.mean,
    queues ?? waits,
  ]);
const works = [
  ["every mean", everyMean, 31],
  ["the variance", ({ sojourn }) => sojourn.variance, 21],
  ["the 95th percentile", ({ sojourn }) => sojourn.quantile(0.95), 3],
  ["that of delivery", ({ delivery }) => delivery.quantile(0.95), 5],
];
const rankings = [
  ["exhaustive", "exhaustive", ["express", "standard"]],
  ["gated", "locally-gated", ["express", "standard"]],
  [
    "express past the gate",
    "locally-gated",
    [{ class: "express", discipline: "exhaustive" }, "standard"],
  ],
];
for (const [orders, warehouse] of [
  ["5,000 orders", listedWarehouse(30, 5000)],
  ["spread orders", spreadWarehouse(30)],
]) {
  for (const [served, discipline, priorities] of rankings) {
    for (const [what, work, rounds] of works) {
      const name = `Two classes, ${orders}, ${served}: ${what}`;
      if (!name.includes(only)) continue;
      const one = { ...warehouse, discipline };
      const [two, plain] = await race(
        [classed(one, priorities), one].map((model) => () => work(solve(model))),
        { rounds, warmups: Math.ceil(rounds / 3) },
      );
      report(name, two / plain, {
        atMost: 5,
        detail: `${duration(two)} against ${duration(plain)}`,
      });
    }
  }
}

const pairs = [
  ["first come", {}, { next: (waiting) => waiting[0] }],
  ["last come", { serviceOrder: "last-come" }, { next: (waiting) => waiting.at(-1) }],
  ["k-limited", { discipline: "k-limited", limit: 40 }, { leave: ({ served }) => served >= 40 }],
  [
    "skip-empty",
    { routing: "skip-empty" },
    { route: ({ ahead }) => ahead.find(({ length }) => length > 0) },
  ],
  [
    "the nearest-complete batch first, against first come",
    {},
    { next: (waiting) => waiting.reduce((a, b) => (b.batch.left < a.batch.left ? b : a)) },
    false,
  ],
];
for (const [where, model] of [
  ["Model a", paperModel("a")],
  ["the warehouse", warehouseModel()],
]) {
  for (const [what, keys, policy, same = true] of pairs) {
    const name = `A policy of one's own, on ${where}: ${what}`;
    if (!name.includes(only)) continue;
    const [mine, theirs] = compare(model, {
      rivals: { mine: { policy }, theirs: keys },
      batches: 400_000,
    }).results;
    if (same) agree(mine.value, theirs.value, 0.05);
    const runs = [
      () => simulate(model, { policy, batches: 200_000 }),
      () => simulate({ ...model, ...keys }, { batches: 200_000 }),
    ];
    const [own, builtIn] = await race(runs, { rounds: 15, warmups: 3 });
    report(name, own / builtIn, {
      atMost: 3,
      detail: `${duration(own)} against ${duration(builtIn)}`,
    });
  }
}
