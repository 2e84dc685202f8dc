// Files that seem to say one thing about time, and mean another.
import { readFileSync } from "node:fs";
import { capacity, compare, fewestServers, fitOrders, readOrderLog, replay } from "sojourn/core";
import { toCSV } from "sojourn/widgets";
import { describe, expect, it } from "vitest";
import { range } from "../support/numbers";

const file = (name) => readFileSync(`test/fixtures/orders/${name}`);
const COLUMNS = { order: "Order", queue: "Aisle", time: "Placed", timeUnit: "minute" };
const log = (name, more) => readOrderLog(file(name), { ...COLUMNS, ...more });
const fit = (source, more) =>
  fitOrders(source, { ...COLUMNS, service: 1, switchover: 0.5, ...more });
const modelWith = (service, keys) => ({
  timeUnit: "minute",
  arrivalRate: 0.01,
  queues: ["A1", "A2"].map((name) => ({ name, service, switchover: 0.5 })),
  batches: [{ probability: 1, size: 1 }],
  ...keys,
});
const P95 = { measure: { quantile: 0.95 } };

describe("the time between orders is real time", () => {
  const zone = "Europe/Amsterdam";
  const autumn = String(file("dst-autumn.csv"));
  const spring = [
    "Order,Aisle,Placed",
    ...range(144).map(
      (k) => `${k},A${1 + (k % 2)},${new Date(Date.UTC(2026, 2, 28, 13, 10 * k)).toISOString()}`,
    ),
  ].join("\n");

  it.each([
    ["with offsets and a zone", autumn, { zone }],
    ["with offsets alone", autumn, {}],
    ["with a zone alone", autumn.replace(/\+0\d:00/g, ""), { zone }],
    ["in spring, from UTC", spring, { zone }],
  ])("%s", async (_, text, options) => {
    const orders = await fit(text, { ...options, hours: "00:00-24:00" });
    const { sojourn, arrivalRate } = replay(modelWith(8), orders, { target: 15 });
    expect([sojourn.within.share, arrivalRate]).toEqual([1, expect.closeTo(0.1, 9)]);
    expect(orders.arrivals.rate).toBeCloseTo(0.1, 9);
  });

  it("and a clock change hidden by UTC is asked about", async () => {
    await expect(fit(file("utc.csv"))).rejects.toThrow(
      /^zone is needed: .* move by one around 2026-03-08/,
    );
    const { arrivals } = await fit(file("utc.csv"), { zone: "America/Los_Angeles" });
    expect(60 * arrivals.rate).toBeCloseTo(3, 6);
  });
});

describe("working hours", () => {
  it("are asked for where orders come in a few releases", async () => {
    await expect(log("waves.csv")).rejects.toThrow(
      /^hours is needed, since orders come at only 3 times/,
    );
    const orders = await log("waves.csv", { hours: "07:00-15:00" });
    expect(
      fewestServers(modelWith(5, { dispatch: "least-work" }), { orders, target: 120, ...P95 })
        .servers,
    ).toBe(1);
  });

  it("hold a lull that has orders on most days", async () => {
    expect((await log("lull.csv")).hours).toBe("11:00-22:00");
  });

  it("come with every answer if they were guessed", async () => {
    const answersFor = (orders) =>
      [
        replay(modelWith(1), orders),
        compare(modelWith(1), { orders }),
        fewestServers(modelWith(1), { orders, target: 9 }),
        capacity(modelWith(1), { orders, target: 9, replications: 2 }),
      ].map(({ assumptions }) => /working hours, 08:00-16:00, are a guess/.test(assumptions));
    expect(answersFor(await log("holiday.csv"))).toEqual([true, true, true, true]);
    expect(answersFor(await log("holiday.csv", { hours: "08:00-16:00" }))).not.toContain(true);
  });

  it("are told from a whole day", async () => {
    const found = await fit(file("holiday.csv"), {
      timeUnit: "day",
      service: 0.001,
      hours: "08:00-16:00",
    });
    expect(toCSV(found)).toMatch(/Orders per working day,24\r\nOrders per 24 working hours,72/);
  });
});

it("asks about dates in two formats, years apart", () =>
  expect(fit(file("mangled-dates.csv"), { time: ["Date", "Time"] })).rejects.toThrow(
    /two formats, 21 years apart/,
  ));

it("shows least-work's number of servers where no dispatch was chosen", async () => {
  const options = {
    orders: await log("rush.csv", { hours: "08:00-16:00" }),
    target: 8,
    ...P95,
    replications: 20,
  };
  const { servers, leastWork } = fewestServers(modelWith(5), options);
  expect([servers > 10, leastWork]).toEqual([true, { servers: 3, tooClose: false }]);
  expect(fewestServers(modelWith(5, { dispatch: "in-turn" }), options).leastWork).toBeUndefined();
});

describe("a file whose clock or calendar may mislead", () => {
  /** An order every `gap(day)` minutes of the `shifts`, on the weekdays of `weeks` weeks from Monday 2 March. */
  function written({ weeks = 1, shifts = [[8, 16]], gap = () => 7, stamp = (text) => text } = {}) {
    const lines = ["Order,Aisle,Placed"];
    for (const day of range(7 * weeks).filter((one) => one % 7 < 5)) {
      for (const [from, to] of shifts) {
        for (let minute = 60 * from + 1; minute < 60 * to; minute += gap(day)) {
          const text = new Date(Date.UTC(2026, 2, 2 + day, 0, minute)).toISOString();
          lines.push(
            `${lines.length},A${1 + (lines.length % 2)},${stamp(text.slice(0, 16).replace("T", " "))}`,
          );
        }
      }
    }
    return lines.join("\n");
  }
  const warningsOf = async (text) =>
    replay(modelWith(1), await readOrderLog(text, COLUMNS)).warnings.join();

  it("is warned of if its times were cut to the hour, or have lost AM and PM", async () => {
    const cut = written({ stamp: (text) => text.replace(/:\d\d$/, ":00") });
    expect(await warningsOf(cut)).toMatch(/Every time falls on the hour/);
    const folded = written({
      stamp: (text) => text.replace(/ (\d\d)/, (_, hour) => ` ${hour % 12 || 12}`),
    });
    expect(await warningsOf(folded)).toMatch(/12-hour clock/);
    expect(await warningsOf(written())).not.toMatch(/Every time/);
  });

  it("keeps the quiet weeks before demand grew tenfold", async () => {
    const { arrivals } = await fit(written({ weeks: 5, gap: (day) => (day < 14 ? 20 : 2) }));
    expect([arrivals.days, 60 * arrivals.rate]).toEqual([
      25,
      expect.closeTo((2 * 3 + 3 * 30) / 5, 1),
    ]);
  });

  it.each([
    ["CST", "Asia/Shanghai", "08:01"],
    ["BST", "Asia/Dhaka", "08:01"],
    ["CST", "America/New_York", "09:01"],
  ])("reads %s in the light of the zone %s", async (name, zone, first) => {
    const { arrivals } = await fit(written({ stamp: (text) => `${text} ${name}` }), { zone });
    expect(arrivals.first).toBe(`2026-03-02 ${first}:00`);
  });

  it("gives a morning shift and the following night to the same working day", async () => {
    const text = written({
      weeks: 2,
      shifts: [
        [8, 12],
        [22, 30],
      ],
      gap: () => 20,
    });
    const { arrivals, warnings } = await fit(text, {
      hours: "08:00-12:00,22:00-06:00",
      workdays: "Mon-Fri",
    });
    expect(60 * arrivals.rate).toBeCloseTo(3, 6);
    expect(warnings.join()).not.toContain("outside");
  });
});
