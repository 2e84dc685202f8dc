// Writes notebooks/data/generated-orders.csv: four weeks of made-up orders in a made-up warehouse.
// Products come in families that are ordered together, and are shelved at random.
// Each day has a rush after lunch. When each order was done comes from one replay of WAREHOUSE, so build first.
import { randomExponential, randomInt, randomLcg } from "d3-random";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fitOrders, replay, travelOnLoop } from "sojourn/core";

const [AISLES, FAMILIES, FAMILY_SIZE] = [6, 12, 6];
const [DAYS, OPENS] = [20, 8];
const ORDERS_AN_HOUR = [8, 9, 9, 8, 12, 38, 28, 8];
/** In minutes. The guide and the case study know none of these times, and find them by calibration. */
const WAREHOUSE = {
  service: { type: "gamma", mean: 1.33, shape: 4 },
  travel: travelOnLoop([0, 12, 24, 60, 72, 84], { length: 120, speed: 45 }),
  cart: 6,
  roster: [{ days: "Mon-Fri", start: "08:00", end: "16:00", pickers: 3 }],
};

const random = randomLcg(2017);

/** The minutes of one day at which orders come. */
function* arrivals() {
  for (const [hour, rate] of ORDERS_AN_HOUR.entries()) {
    const gap = randomExponential.source(random)(rate / 60);
    for (let minute = gap(); minute < 60; minute += gap()) yield 60 * (OPENS + hour) + minute;
  }
}

const below = (count) => randomInt.source(random)(count)();
const popularFirst = (count) => Math.floor(count * random() ** 2);

const shelves = Array.from({ length: FAMILIES * FAMILY_SIZE }, (_, k) => ({
  aisle: `A${(k % AISLES) + 1}`,
  key: random(),
})).sort((a, b) => a.key - b.key);

const HEADER = "Order,Placed,Product,Aisle,Quantity";
const lines = [];
let order = 1000;
for (let day = 0; day < DAYS; day++) {
  const midnight = Date.UTC(2026, 2, 2 + day + 2 * Math.floor(day / 5));
  for (const minute of arrivals()) {
    const placed = new Date(midnight + minute * 60_000)
      .toISOString()
      .slice(0, 19)
      .replace("T", " ");
    const family = popularFirst(FAMILIES);
    const wanted = Array.from(
      { length: 1 + popularFirst(4) },
      () => FAMILY_SIZE * (random() < 0.85 ? family : below(FAMILIES)) + popularFirst(FAMILY_SIZE),
    );
    order++;
    for (const product of new Set(wanted)) {
      const quantity = random() < 0.002 ? -1 : random() < 0.8 ? 1 : 2;
      lines.push([order, placed, `P${product + 101}`, shelves[product].aisle, quantity]);
    }
  }
}

const { service, travel, cart, roster } = WAREHOUSE;
const fit = await fitOrders([HEADER, ...lines].join("\n"), {
  order: "Order",
  queue: "Aisle",
  quantity: "Quantity",
  time: "Placed",
  timeUnit: "minute",
  service,
  switchover: 0,
});
const days = replay({ ...fit.model, travel, cart }, fit, { roster, replications: 1, seed: 2017 });
const done = new Map(days.orderTimes().map((one) => [Number(one.order), one.completed]));
const text = [
  "Generated data: not a record of any real warehouse",
  `${HEADER},Done`,
  ...lines.map((line) => [...line, done.get(line[0])].join()),
].join("\n");
writeFileSync(
  join(import.meta.dirname, "..", "notebooks", "data", "generated-orders.csv"),
  `${text}\n`,
);
