import { randomLcg } from "d3-random";
import fc from "fast-check";
import { exponential, fitOrders, readOrderLog, replay, simulate, solve } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { DISCIPLINES, forAll } from "../support/models";
import { expectClose, expectInside, range, total } from "../support/numbers";
import { daysOfOrders, fileOf, READING, TWO_AISLES } from "../support/timed-orders";
import { SLOW } from "../support/slow";

const timesOf = (result) =>
  result
    .orderTimes()
    .map(({ sojourn, delivery }) => [sojourn, delivery].map((t) => Number(t.toFixed(6))));
const withTimes = (service, switchover) => ({
  ...TWO_AISLES,
  queues: TWO_AISLES.queues.map(({ name }) => ({ name, service, switchover })),
});
const NINE = 9 * 3600;

describe("with constant times", () => {
  const orders = [
    { time: 0, counts: [1, 1] },
    { time: 1, counts: [1, 0] },
    { time: 5.5, counts: [1, 2] },
    { time: 30, counts: [0, 1] },
  ];

  // prettier-ignore
  it.each([
    // A 0–4 for orders 1 and 2; B 5–14 for 1 and 3; drop-off at 16; A 16–18 for 3; drop-off at 21.
    // Empty rounds bring the server to A at 30, and B 31–34 serves order 4, dropped off at 36.
    [{}, [[8, 16], [3, 15], [12.5, 15.5], [4, 6]]],
    // A 0–2 and B 3–6 for order 1; drop-off at 8; A 8–12 for 2 and 3; B 13–19 for 3; drop-off at 21.
    [{ discipline: "locally-gated" }, [[6, 8], [9, 20], [13.5, 15.5], [4, 6]]],
    // The same: order 4 comes just as the gate closes at 30, and is in time.
    [{ discipline: "globally-gated" }, [[6, 8], [9, 20], [13.5, 15.5], [4, 6]]],
    // One order a round: the rounds end at 8, 13 and 24.
    [{ cart: 1 }, [[6, 8], [9, 12], [16.5, 18.5], [4, 6]]],
    // The first has orders 1 and 3: B 3–12, drop-off at 14, A 14–16, drop-off at 19. The second
    // misses order 2 at A, serves it 3–5 and drops it off at 8; it reaches B just at 30.
    [{ servers: 2, dispatch: "in-turn" }, [[6, 14], [4, 7], [10.5, 13.5], [3, 5]]],
    // Order 3 goes to the second, which has no work left at 5.5: B 6–12, drop-off at 14, A 14–16,
    // drop-off at 19. Order 4 goes to the first, idle since 8, which reaches B just at 30.
    [{ servers: 2, dispatch: "least-work" }, [[6, 8], [4, 13], [10.5, 13.5], [3, 5]]],
  ])("equals the walk-through for %j", (keys, expected) => {
    const result = replay({ ...TWO_AISLES, ...keys }, orders, { quantiles: [0.5], target: 8 });
    expect(timesOf(result)).toEqual(expected);
    const mean = total(expected.map(([, delivery]) => delivery)) / 4;
    expect(result).toMatchObject({ orders: 4, replications: 1 });
    expect(result.delivery.meanInterval).toEqual({ low: mean, high: mean });
    const sojourns = expected.map(([sojourn]) => sojourn).sort((a, b) => a - b);
    expect(result.sojourn.quantiles[0].time).toBe(sojourns[1]);
    expect(result.sojourn.within.share).toBe(sojourns.filter((time) => time <= 8).length / 4);
  });

  it("decrements a queue by one a visit", () => {
    // Two are found at A. The third comes during the first service, so two are served: 0–4, then 7–9.
    const three = [0, 0, 1].map((time) => ({ time, counts: { A: 1 } }));
    expect(timesOf(replay({ ...TWO_AISLES, discipline: "decrementing" }, three))).toEqual([
      [2, 7],
      [4, 7],
      [8, 11],
    ]);
  });

  /** The rules written out plainly, with every empty round walked. */
  function byHand({ discipline, cart = Infinity }, list) {
    const open = list.map(({ time, counts }) => ({ time, left: [...counts] }));
    let now = list[0].time;
    const inCart = () => open.filter((one) => one.time <= now && !one.delivery).slice(0, cart);
    while (open.some((one) => !one.delivery)) {
      const atStart = inCart();
      TWO_AISLES.queues.forEach(({ service, switchover }, i) => {
        const gate = discipline === "globally-gated" ? atStart : inCart();
        const next = () =>
          (discipline === "exhaustive" ? inCart() : gate).find(({ left }) => left[i] > 0);
        for (let one = next(); one; one = next()) {
          one.left[i]--;
          one.sojourn = (now += service) - one.time;
        }
        now += switchover;
      });
      for (const one of inCart()) if (total(one.left) === 0) one.delivery = now - one.time;
    }
    return open.map(({ sojourn, delivery }) => [sojourn, delivery]);
  }

  it("equals the rules written out, for random orders in any unit", SLOW, () => {
    const order = fc.tuple(
      fc.constantFrom(0, 0, 1, 2, 3, 7, 200),
      fc.constantFrom([1, 0], [0, 1], [2, 1]),
    );
    const cases = fc.tuple(
      fc.array(order, { minLength: 1, maxLength: 25, size: "max" }),
      fc.record({
        discipline: fc.constantFrom(...DISCIPLINES),
        cart: fc.constantFrom(undefined, 1, 2, 5),
      }),
      fc.constantFrom(1, 60, 3600),
    );
    return forAll(cases, 150, ([gaps, keys, unit]) => {
      let time = 0;
      const list = gaps.map(([gap, counts]) => ({ time: (time += gap), counts }));
      const queues = TWO_AISLES.queues.map((one) => ({
        ...one,
        service: one.service / unit,
        switchover: one.switchover / unit,
      }));
      const scaled = list.map((one) => ({ ...one, time: one.time / unit }));
      const found = replay({ ...TWO_AISLES, ...keys, queues }, scaled).orderTimes();
      expect(found.map(({ sojourn, delivery }) => [sojourn * unit, delivery * unit])).toEqual(
        byHand(keys, list).map((pair) => pair.map((value) => expect.closeTo(value, 6))),
      );
    });
  });
});

it.each([...DISCIPLINES.map((discipline) => ({ discipline })), { servers: 3 }])(
  "agrees with solve on Poisson orders, for %j",
  (keys) => {
    const batches = [
      { probability: 0.5, counts: [1, 0] },
      { probability: 0.5, counts: [1, 2] },
    ];
    const model = { ...withTimes(exponential(1), exponential(0.5)), batches, ...keys };
    const [exact, random] = [solve(model), randomLcg(3)];
    let time = 0;
    const orders = range(150_000).map(() => ({
      time: (time -= Math.log(1 - random()) / exact.arrivalRate),
      counts: batches[Number(random() < 0.5)].counts,
    }));
    const result = replay(model, orders, { quantiles: [0.95], replications: 4 });
    for (const of of ["sojourn", "delivery"]) {
      expectClose(result[of].mean, exact[of].mean, 0.02, of);
      expectClose(result[of].quantiles[0].time, exact[of].quantile(0.95), 0.03, of);
      expectClose(result.steadyState[of].mean, exact[of].mean, 0.02, of);
    }
    expectClose(
      result.steadyState.sojourn.mean,
      solve(result.steadyState.model).sojourn.mean,
      1e-12,
    );
  },
);

it("has intervals for random times that hold the mean of many more replications", SLOW, () => {
  const model = withTimes(exponential(2), 1);
  const orders = range(30).map((k) => ({ time: 5 * k, counts: [1, k % 2] }));
  const truth = replay(model, orders, { replications: 1000, seed: 0 }).delivery.mean;
  const held = range(100).filter((seed) => {
    const { low, high } = replay(model, orders, { replications: 30, seed: seed + 1 }).delivery
      .meanInterval;
    return low <= truth && truth <= high;
  });
  expect(held.length).toBeGreaterThanOrEqual(88);
  expect(replay(model, orders, { replications: 1 }).warnings).toEqual([
    expect.stringMatching(/no interval/),
  ]);
});

describe("on an order file", () => {
  const read = (orders, options) => readOrderLog(fileOf(orders), { ...READING, ...options });

  it("stops the clock outside working hours, and lets such orders join at the next opening", async () => {
    // The first is served 2 s before closing and 1 s after opening. The others wait for the opening.
    const orders = [
      [17 * 3600 - 3, "B"],
      [20 * 3600, "A"],
      [86_400 + 3600, "A"],
      [86_400 + NINE + 600, "A"],
    ];
    const result = replay(TWO_AISLES, await read(orders.reverse(), { hours: "09:00-17:00" }));
    expect(result.orderTimes()).toMatchObject([
      { order: "N4", placed: "2026-03-02 16:59:57", arrival: 0, sojourn: 4, delivery: 6 },
      { order: "N3", arrival: 3, sojourn: 5, delivery: 10 },
      { order: "N2", arrival: 3, sojourn: 7, delivery: 10 },
      { order: "N1", arrival: 603 },
    ]);
    expect(result.days).toMatchObject([
      { day: "2026-03-02", orders: 1, openAtClose: 1, overtime: 3, caughtUp: true },
      { day: "2026-03-03", orders: 3, openAtClose: 0 },
    ]);
    expect(result.warnings).toContainEqual(
      expect.stringMatching(/^2 orders came outside .* join at the next opening/),
    );
  });

  it("holds a weekend's orders for Monday if the workdays are named", async () => {
    const orders = daysOfOrders(range(8), () => 30);
    const [always, weekdays] = await Promise.all(
      [undefined, "Mon-Fri"].map((workdays) => read(orders, { workdays })),
    );
    expect(replay(TWO_AISLES, always).days).toHaveLength(8);
    const { days } = replay(TWO_AISLES, weekdays);
    expect(days.map(({ day }) => day.slice(-2))).toEqual(["02", "03", "04", "05", "06", "09"]);
    expect(days[5].orders).toBe(orders.filter(([time]) => time > 5 * 86_400).length);
  });

  it("finds the peak hour, names the day that never catches up, and keeps its books", async () => {
    const orders = daysOfOrders(range(5), (hour, day) =>
      day === 2 ? 330 : hour === 11 ? 400 : 80,
    );
    const result = replay(withTimes(10, 5), await read(orders), { target: 120, of: "delivery" });
    expect(result.days.filter(({ caughtUp }) => !caughtUp)).toMatchObject([{ day: "2026-03-04" }]);
    expect(result.warnings).toEqual([
      expect.stringMatching(/^2026-03-04 never catches up: it closes with [\d,]+ orders/),
    ]);
    expect(result.hours.map(({ hour }) => hour)).toEqual(range(8).map((k) => k + 9));
    expect(result.delivery.mean).toBeGreaterThan(3 * result.steadyState.delivery.mean);
    for (const periods of [result.hours, result.days]) {
      const weighted = (value) =>
        total(periods.map((one) => one.orders * value(one))) / orders.length;
      expectClose(
        weighted(({ delivery }) => delivery.mean),
        result.delivery.mean,
        1e-10,
      );
      expectClose(
        weighted(({ within }) => within),
        result.delivery.within.share,
        1e-10,
      );
    }
    // Little's law.
    const { times, orders: open } = result.backlog;
    expectClose(total(open) * times[1], orders.length * result.delivery.mean, 0.01);
  });

  it("takes the quiet hours around a sharp rush for working time", async () => {
    const orders = daysOfOrders(range(5), (hour) => (hour === 13 ? 120 : 6));
    expect((await read(orders)).hours).toMatch(/^09:00-17:00$/);
  });

  it("keeps a quiet workday, a daily wave's time, and a night shift with a break at midnight", async () => {
    const arrivals = async (orders, options) =>
      replay(TWO_AISLES, await read(orders, options))
        .orderTimes()
        .map(({ arrival }) => arrival / 3600);
    const busy = (day) => range(40).map(() => [86_400 * day + NINE + 3600, "A"]);
    const days = [...busy(0), [86_400 + NINE + 7200, "A"], ...busy(3)];
    expect(new Set(await arrivals(days, { hours: "09:00-17:00", workdays: "Mon-Fri" }))).toEqual(
      new Set([0, 9, 24]),
    );
    const night = [4 * 24 + 21, 5 * 24 + 1.5, 7 * 24 + 22].map((hour) => [3600 * hour, "A"]);
    expect(
      await arrivals(night, { hours: "20:00-23:30,00:30-04:00", workdays: "Mon-Fri" }),
    ).toEqual([0, 3.5, 8]);
  });

  it("does not blame a day for the next morning's rush", async () => {
    const rush = range(3000).map((k) => [86_400 + NINE + k, "A"]);
    const orders = [[NINE, "A"], [17 * 3600 - 1, "A", "B"], ...rush];
    expect(
      replay(TWO_AISLES, await read(orders, { hours: "09:00-17:00", workdays: "Mon-Fri" })).days[0],
    ).toMatchObject({ openAtClose: 1, caughtUp: true });
  });

  it("reports an overloaded file as unstable, with no steady state", async () => {
    const result = replay(withTimes(60, 5), await read(daysOfOrders([0, 1], () => 60)));
    expect(result.steadyState).toBeNull();
    expect(result.warnings.join()).toMatch(
      /2 of 2 days never catch up.*so the system is unstable.*2 servers or more/,
    );
  });

  it("replays a fit, and sets the fitted model's own answer beside it", async () => {
    const fit = await fitOrders(fileOf(daysOfOrders([0, 1], () => 90)), {
      ...READING,
      service: 10,
      switchover: 5,
    });
    const result = replay(fit.model, fit);
    expect(result.orders).toBe(fit.orders);
    expectClose(result.steadyState.delivery.mean, solve(fit.model).delivery.mean, 1e-10);
    const withCart = { ...fit.model, cart: 2 };
    const { method, sojourn } = replay(withCart, fit).steadyState;
    expect(method).toBe("simulated");
    expectInside(simulate(withCart, { batches: 1e6 }).sojourn.mean, sojourn.meanInterval, 2);
  });

  it("keeps the time of an order whose first line is a return", async () => {
    const lines = [
      "Order,Placed,Aisle,Qty",
      "1,2026-03-02 09:00,A,-1",
      "1,2026-03-02 09:00,B,1",
      "2,2026-03-02 09:10,A,1",
    ];
    expect((await readOrderLog(lines.join("\n"), { ...READING, quantity: "Qty" })).orders).toBe(2);
  });

  it("fits a rate for each hour, whose simulation is like the replay", SLOW, async () => {
    const rates = [60, 60, 120, 240, 300, 120, 60, 60];
    const file = fileOf(daysOfOrders(range(60), (hour) => rates[hour - 9]));
    const fit = await fitOrders(file, { ...READING, service: 10, switchover: 5, profile: true });
    expect(fit.model.arrivals.step).toBe(3600);
    fit.model.arrivals.weights.forEach((weight, k) => expectClose(weight, rates[k], 0.06));
    expectClose(simulate(fit.model).sojourn.mean, replay(fit.model, fit).sojourn.mean, 0.15);
    const split = {
      hours: "08:30-12:00,13:00-17:00",
      timeUnit: "minute",
      service: 0.1,
      switchover: 0.1,
      profile: true,
    };
    const { weights, step } = (await fitOrders(file, { ...READING, ...split })).model.arrivals;
    expect([step, weights.length, weights[0]]).toEqual([30, 15, 0]);
    expectClose(weights[7], 300 + 240, 0.06);
  });
});

it.each([
  [[{ time: 0, counts: { C: 1 } }], {}, /^orders\[0\]: counts names "C"/],
  [[{ time: "noon", counts: [1, 0] }], {}, /^orders\[0\]: time is "noon"/],
  [[], {}, /^orders is \[\]\. Give what readOrderLog/],
  ["Order,Aisle", {}, /readOrderLog/],
  [[{ time: 0, counts: [1, 0] }], { quantiles: [95] }, /^quantiles\[0\] is 95/],
  [[{ time: 0, counts: [1, 0] }], { replications: 0 }, /^replications is 0/],
])("refuses %j with %j", (orders, options, message) => {
  expect(() => replay(TWO_AISLES, orders, options)).toThrow(message);
});

it("refuses a file with no times, or with queues that the model lacks", async () => {
  const file = fileOf([
    [NINE, "A"],
    [NINE + 60, "Cold"],
  ]);
  await expect(readOrderLog(file, { ...READING, time: undefined })).rejects.toThrow(
    /^time is missing/,
  );
  await expect(readOrderLog(file, { ...READING, workdays: "most days" })).rejects.toThrow(
    /^workdays is "most days"/,
  );
  const log = await readOrderLog(file, READING);
  expect(() => replay(TWO_AISLES, log)).toThrow(/lack "Cold", which the orders use/);
});
