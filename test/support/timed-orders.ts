import { randomLcg } from "d3-random";

export const READING = { order: "Order", queue: "Aisle", time: "Placed" };

/** Two aisles with constant times, in seconds. An empty round takes 3. */
export const TWO_AISLES = {
  load: 0.5,
  queues: [
    { name: "A", service: 2, switchover: 1 },
    { name: "B", service: 3, switchover: 2 },
  ],
  batches: [{ probability: 1, counts: [1, 1] }],
};

const MONDAY = Date.UTC(2026, 2, 2);
export const stamp = (seconds) => new Date(MONDAY + 1000 * seconds).toISOString().slice(0, 23);

/** An order file, from orders given as [seconds since a Monday began, ...aisles]. */
export const fileOf = (orders) =>
  [
    "Order,Placed,Aisle",
    ...orders.flatMap(([time, ...aisles], k) =>
      aisles.map((aisle) => `N${k + 1},${stamp(time)},${aisle}`),
    ),
  ].join("\n");

/** Poisson orders from 9:00 to 17:00 on some days, at `perHour(hour, day)`. */
export function daysOfOrders(days, perHour, seed = 1) {
  const random = randomLcg(seed);
  const gap = (rate) => (-3600 * Math.log(1 - random())) / rate;
  const orders = [];
  for (const day of days) {
    for (let hour = 9; hour < 17; hour++) {
      const rate = perHour(hour, day);
      for (let at = gap(rate); at < 3600; at += gap(rate)) {
        const aisles = [["A"], ["B"], ["A", "B"]][Math.floor(3 * random())];
        orders.push([86_400 * day + 3600 * hour + at, ...aisles]);
      }
    }
  }
  return orders;
}
