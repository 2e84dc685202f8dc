// The cheapest roster against a constant crew and against Erlang C by the hour. Two public files
// are used if SOJOURN_BENCH_DATA names a folder that has them: see docs/performance.md.
import { randomLcg } from "d3-random";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { calibrate, cheapestRoster, fitOrders, readOrderLog, replay } from "sojourn/core";
import { solve } from "yalps";
import { forCiw, MODEL, ordersOf, ROSTER } from "../../test/support/shift-queue.mjs";
import { agree, duration, report, short, timed } from "../measure.mjs";
import { range } from "../models.mjs";
import { peer } from "../peers/index.mjs";

const SHARE = 0.95;
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const at = (hour) => `${hour}:00`;

/** The fewest servers of M/M/c with which SHARE of the customers wait no longer than `wait`. */
function erlangCrew(rate, service, wait) {
  const offered = rate * service;
  if (offered === 0) return 0;
  for (let [c, blocking] = [1, 1]; ; c++) {
    blocking = (offered * blocking) / (c + offered * blocking);
    const waiting = blocking / (1 - (offered / c) * (1 - blocking));
    if (c > offered && waiting * Math.exp(((offered - c) * wait) / service) <= 1 - SHARE) return c;
  }
}

/** Sizes each hour of each of the `groups` of days by Erlang C, and covers that with the shifts. */
function erlangRoster(model, orders, target, { groups, opens, closes, shifts }) {
  const times = replay(model, orders, { replications: 1 }).orderTimes();
  const { service, switchover } = model.queues[0];
  const picks = total(times.map(({ customers }) => customers)) / times.length;
  // An order's handling time is its picks, and its share of a round in a full cart.
  const handling = picks * service.mean + (switchover * model.queues.length) / model.cart;
  return Object.entries(groups).flatMap(([days, weekdays]) => {
    const own = times.filter(({ placed }) =>
      weekdays.includes(new Date(placed.slice(0, 10)).getUTCDay()),
    );
    const count = new Set(own.map(({ placed }) => placed.slice(0, 10))).size;
    const constraints = range(closes - opens).map((k) => {
      const rate =
        own.filter(({ placed }) => Number(placed.slice(11, 13)) === opens + k).length / count / 60;
      return [opens + k, { min: erlangCrew(rate, handling, Math.max(0, target - handling)) }];
    });
    const variables = shifts.map(([from, to]) => [
      [from, to],
      [["cost", to - from], ...range(to - from).map((k) => [from + k, 1])],
    ]);
    const cover = solve({
      direction: "minimize",
      objective: "cost",
      constraints,
      variables,
      integers: true,
    });
    return cover.variables.map(([[from, to], pickers]) => ({
      days,
      start: at(from),
      end: at(to),
      pickers,
    }));
  });
}

async function contest(name, model, orders, target, opening) {
  const { groups, opens, closes } = opening;
  const shifts = range(closes - opens).flatMap((k) =>
    [4, 5, 6, 7, 8]
      .map((length) => [opens + k, opens + k + length])
      .filter(([, to]) => to <= closes),
  );
  const menu = Object.keys(groups).flatMap((days) =>
    shifts.map(([from, to]) => ({ days, start: at(from), end: at(to) })),
  );
  const promise = { target, of: "delivery" };
  const { result, ms } = await timed(() =>
    cheapestRoster(model, orders, { ...promise, shifts: menu }),
  );
  const judged = (roster) => ({
    cost: total(
      roster.map(
        ({ days, start, end, pickers }) =>
          groups[days].length * pickers * (parseInt(end) - parseInt(start)),
      ),
    ),
    share: replay(model, orders, { ...promise, roster, replications: 10 }).onTime.share,
  });
  let constant = { share: 0 };
  for (let pickers = 1; constant.share < SHARE; pickers++) {
    constant = judged(
      Object.keys(groups).map((days) => ({ days, start: at(opens), end: at(closes), pickers })),
    );
  }
  const erlang = judged(erlangRoster(model, orders, target, { ...opening, shifts }));
  const text = ({ cost, share }) => `${cost} h with ${(100 * share).toFixed(1)}% on time`;
  const ours = text({ cost: result.cost, share: result.onTime.share });
  report(`A roster's cost on ${name}, against a constant crew`, result.cost / constant.cost, {
    atMost: 1,
    detail: `${ours}, against ${text(constant)}; ${(100 * result.heldOut.share).toFixed(1)}% on held-out days`,
  });
  report("… against Erlang C by the hour", result.cost / erlang.cost, {
    atMost: erlang.share < SHARE ? Infinity : 1,
    detail: `against ${text(erlang)}${erlang.share < SHARE ? ", which misses the promise" : ""}`,
  });
  return ms;
}

const gamma = (mean) => ({ type: "gamma", mean, shape: 4 });
const WEEKDAYS = { "Mon-Fri": [1, 2, 3, 4, 5] };
const WEEK = { "Mon-Thu": [1, 2, 3, 4], Fri: [5], Sat: [6], Sun: [0] };
const COLUMNS = { order: "Order", queue: "Aisle", time: "Placed", timeUnit: "minute" };

const bundled = await fitOrders(
  readFileSync(join(import.meta.dirname, "../../notebooks/data/generated-orders.csv")),
  {
    ...COLUMNS,
    quantity: "Quantity",
    service: gamma(1.33),
    switchover: 0.444,
  },
);
await contest("the generated orders", { ...bundled.model, cart: 6 }, bundled, 30, {
  groups: WEEKDAYS,
  opens: 8,
  closes: 16,
});

const publicFile = (name) => {
  const path = join(process.env.SOJOURN_BENCH_DATA ?? "", name);
  return process.env.SOJOURN_BENCH_DATA && existsSync(path) ? readFileSync(path) : undefined;
};
/** A model of one counter, where each item takes `service` and an order is served by itself. */
const counter = (service) => ({
  ...MODEL,
  queues: [{ name: "408", service, switchover: 0 }],
});
if (publicFile("orders.csv.gz")) {
  const log = await readOrderLog(publicFile("orders.csv.gz"), {
    queue: "restaurant_id",
    where: { restaurant_id: "408" },
    time: "order_acknowledged_at",
    done: "order_ready_at",
  });
  const { model } = calibrate({ ...counter(gamma(5)), servers: 2, dispatch: "pool" }, log);
  await contest("a restaurant's month", model, log, 40, { groups: WEEK, opens: 12, closes: 24 });
}
if (publicFile("BreadBasket_DMS.csv")) {
  // The file names no station, so every item gets the one counter's.
  const text = String(publicFile("BreadBasket_DMS.csv")).replace(/^(?=.)/gm, "408,");
  const log = await readOrderLog(text, { order: "#4", queue: "#1", time: ["#2", "#3"] });
  await contest("a bakery's five months", counter(gamma(2)), log, 15, {
    groups: WEEK,
    opens: 7,
    closes: 19,
  });
}

const random = randomLcg(3);
const BY_HOUR = [3, 5, 8, 10, 9, 7, 8, 14, 16, 12, 9, 8, 10, 7, 4, 2];
const lines = ["Order,Placed,Aisle"];
for (const day of range(20)) {
  for (const [hour, weight] of BY_HOUR.entries()) {
    const gap = () => (-Math.log(1 - random()) * total(BY_HOUR)) / (2500 * weight);
    for (let part = gap(); part < 1; part += gap()) {
      const placed = Date.UTC(2026, 2, 2 + day + 2 * Math.floor(day / 5), 6 + hour) + 3.6e6 * part;
      const start = `${lines.length},${new Date(placed).toISOString().slice(0, 19)}`;
      do lines.push(`${start},A${Math.floor(12 * random())}`);
      while (random() < 0.55);
    }
  }
}
const large = await fitOrders(lines.join("\n"), {
  ...COLUMNS,
  service: gamma(1),
  switchover: 0.3,
  servers: 12,
});
const model = { ...large.model, cart: 6 };
const searching = await contest("50,000 generated orders", model, large, 30, {
  groups: WEEKDAYS,
  opens: 6,
  closes: 22,
});
const roster = [{ days: "Mon-Fri", start: "06:00", end: "22:00", pickers: 15 }];
const { ms: replaying } = await timed(() => replay(model, large, { roster, target: 30 }));
report(
  "That search with all its checks, against one replay of those orders",
  searching / replaying,
  {
    atMost: 15,
    detail: `${duration(searching)} against ${duration(replaying)}`,
  },
);

const orders = ordersOf(3000);
const ciw = peer("ciw:schedule", forCiw(orders));
const ours = () => replay(MODEL, orders, { roster: ROSTER }).orderTimes();
ours().forEach(({ sojourn }, k) => agree(sojourn, ciw.answer[k], 1e-8));
const { ms } = await timed(ours);
report(
  `3,000 orders under shifts, each as in Ciw ${ciw.version}: speed against it`,
  (1000 * ciw.seconds) / ms,
  {
    atLeast: 1,
    detail: `${duration(ms)} against ${short(ciw.seconds)} s`,
  },
);
