// Closed forms, heavy traffic and far tails.
import {
  boundary,
  closedForm,
  equalAisles,
  exponential,
  geometric,
  heavyTraffic,
  paperModel,
  solve,
  withDiscipline,
} from "sojourn/core";
import { agree, duration, race, report, short, timed } from "../measure.mjs";
import { range, sparseModel, warehouseModel } from "../models.mjs";

const DISCIPLINES = ["exhaustive", "locally-gated", "globally-gated"];
const seconds = (work, ms, atMost, detail) =>
  report(work, ms / 1000, { unit: " s", atMost, detail });

async function derive(model) {
  const { result, ms } = await timed(() => closedForm(model));
  agree(result.at(model.load), solve(model).sojourn.mean, 1e-10);
  const { numerator } = result.service;
  const digits = Math.max(...numerator.map(({ length }) => length));
  return { ms, detail: `degree ${numerator.length - 1}, ${digits} digits` };
}

async function slowest(models) {
  const runs = [];
  for (const model of models) {
    for (const discipline of DISCIPLINES) {
      runs.push(await derive(withDiscipline(model, discipline)));
    }
  }
  return runs.reduce((a, b) => (b.ms > a.ms ? b : a));
}

/** Unequal queues whose numbers have two digits. */
const typedModel = (stops) => ({
  load: 0.8,
  queues: range(stops).map((i) => ({
    service: exponential((11 + ((7 * i) % 23)) / 10),
    switchover: exponential((13 + ((11 * i) % 31)) / 100),
  })),
  batches: [
    { probability: 0.35, counts: range(stops).map((i) => i % 3) },
    { probability: 0.65, counts: range(stops).map((i) => (i + 1) % 2) },
  ],
});

for (const [work, models, atMost] of [
  ["A formula for Table 1, from a cold start", [..."abc"].map((one) => paperModel(one)), 1],
  ["A formula for five stops", [typedModel(5)], 10],
  ["A formula for ten stops, the limit", [typedModel(10)], 60],
]) {
  const { ms, detail } = await slowest(models);
  seconds(work, ms, atMost, detail);
}
const between = await timed(() => boundary(typedModel(5)));
seconds("A boundary for five stops", between.ms, 10, "");

const size = geometric(3);
for (const [kind, model] of [
  ["5,000 listed batches", sparseModel(1000, 5000)],
  ["a spread batch", equalAisles({ aisles: 1000, size, service: 1, switchover: 1, load: 0.8 })],
]) {
  const { ms } = await timed(() => heavyTraffic(model).sojourn.quantile(0.95));
  const load = 1 - 1e-8;
  agree(
    heavyTraffic(model).sojourn.mean,
    (1 - load) * solve({ ...model, load }).sojourn.mean,
    1e-5,
  );
  seconds(`Heavy traffic's 95th percentile, 1,000 queues and ${kind}`, ms, 1, "");
}

function withPicks(service) {
  const model = warehouseModel();
  return { ...model, queues: model.queues.map((queue) => ({ ...queue, service })) };
}

// Each value is of a fresh solution, so a far one pays for its decay rate.
for (const [name, model] of [
  ["Model a", paperModel("a")],
  ["Model c", paperModel("c")],
  ["Model c at load 0.99", paperModel("c", 0.99)],
  ["the small warehouse", warehouseModel()],
  ["it with constant picks", withPicks(10)],
  ["it with six observed picks", withPicks({ type: "empirical", values: [3, 7, 8, 9, 12, 21] })],
  ["30 queues", sparseModel(30, 150)],
]) {
  const fresh = () => solve(model).sojourn;
  const tails = [0.05, 1e-6, 1e-30];
  const times = fresh().inverseTail(tails);
  agree(fresh().tail(times[2]), 1e-30, 1e-4);
  const [usual, ...slow] = await race(
    [
      ...times.map((time) => () => fresh().tail(time)),
      ...tails.map((tail) => () => fresh().inverseTail(tail)),
    ],
    { rounds: 3, warmups: 1 },
  );
  const ratios = [slow[0] / usual, slow[1] / usual, slow[3] / slow[2], slow[4] / slow[2]];
  report(`Far tails and their times, ${name}`, Math.max(...ratios), {
    atMost: 20,
    detail: `${ratios.map(short).join(", ")}; ${duration(usual)} at 0.05`,
  });
}
