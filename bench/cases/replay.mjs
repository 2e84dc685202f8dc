import { randomLcg } from "d3-random";
import { exponential, readOrderLog, replay } from "sojourn/core";
import { agree, duration, race, report } from "../measure.mjs";
import { range } from "../models.mjs";

const [ORDERS, AISLES] = [1_000_000, 12];
const random = randomLcg(7);
const lines = ["Order,Placed,Aisle"];
for (let [order, time] = [0, 1.8e12]; order < ORDERS; order++) {
  const placed = new Date((time -= 25_000 * Math.log(1 - random()))).toISOString();
  do lines.push(`${order},${placed},A${Math.floor(AISLES * random() ** 2)}`);
  while (random() < 0.5);
}
const bytes = Buffer.from(lines.splice(0).join("\n"));
const read = () => readOrderLog(bytes, { order: "Order", queue: "Aisle", time: "Placed" });
const orders = await read();

const modelWith = (service, keys) => ({
  load: 0.5,
  queues: range(AISLES).map((i) => ({ name: `A${i}`, service, switchover: 20 })),
  batches: [{ probability: 1, size: 1 }],
  ...keys,
});
for (const [name, model] of [
  ["constant times", modelWith(10)],
  ["three replications of random times", modelWith(exponential(10))],
  [
    "those, with three pickers and carts",
    modelWith(exponential(10), { servers: 3, dispatch: "least-work", cart: 8 }),
  ],
]) {
  let result;
  const sides = [() => (result = replay(model, orders, { quantiles: [0.95] })), read];
  const [replaying, reading] = await race(sides, { rounds: 3, warmups: 0 });
  agree(result.delivery.mean, result.steadyState.delivery.mean, 0.03);
  report(`Replaying 1,000,000 orders with ${name}, against reading them`, replaying / reading, {
    atMost: 1,
    detail: `${duration(replaying)} against ${duration(reading)}`,
  });
}
