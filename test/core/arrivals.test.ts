import { randomExponential, randomLcg } from "d3-random";
import { fitOrders } from "sojourn/core";
import { expect, it } from "vitest";
import { expectClose, range } from "../support/numbers";
import { workbook } from "../support/workbook";

/** Poisson orders, 30 an hour, from 08:30 to 12:00 and 13:00 to 17:00 on the weekdays of four weeks. */
function poissonTimes() {
  const gap = randomExponential.source(randomLcg(1))(1 / 120);
  return range(26)
    .filter((day) => day % 7 < 5)
    .flatMap((day) => {
      const times = [];
      for (let second = 8.5 * 3600 + gap(); second < 17 * 3600; second += gap()) {
        if (second < 12 * 3600 || second >= 13 * 3600) {
          times.push(new Date(Date.UTC(2026, 2, 2 + day, 0, 0, second)));
        }
      }
      return times;
    });
}

const TIMES = poissonTimes();
const OPTIONS = {
  order: "Order",
  queue: "Zone",
  time: "When",
  service: 1e-3,
  switchover: 1,
  timeUnit: "hour",
};
const fileOf = (times, spell = (time) => time.toISOString()) =>
  ["Order;Zone;When", ...times.map((time, k) => `${k};A;${spell(time)}`)].join("\n");
const inLocale = (locale, options) =>
  new Intl.DateTimeFormat(locale, { timeZone: "UTC", timeStyle: "medium", ...options }).format;

it("estimates the rate over the hours in which orders come", async () => {
  const { model, arrivals, warnings } = await fitOrders(fileOf(TIMES), OPTIONS);
  expect(arrivals).toMatchObject({ days: 20, hours: "08:30-12:00, 13:00-17:00", timeUnit: "hour" });
  expectClose(arrivals.rate, TIMES.length / (20 * 7.5), 0.002);
  expect(model.arrivalRate).toBe(arrivals.rate);
  expect(warnings).toEqual([]);
});

it.each(
  Object.entries({
    American: fileOf(TIMES, inLocale("en-US", { dateStyle: "short" })),
    British: fileOf(TIMES, inLocale("en-GB", { dateStyle: "short" })),
    German: fileOf(TIMES, inLocale("de-DE", { dateStyle: "medium" })),
    "spelled-out": fileOf(TIMES, inLocale("en-US", { dateStyle: "medium" })),
    compact: fileOf(TIMES, (time) => time.toISOString().slice(0, 19).replace(/\D/g, "")),
    "zone-named": fileOf(
      TIMES,
      (time) => `${time.toISOString().slice(0, 19).replace("T", " ")} CET`,
    ),
    Oracle: fileOf(TIMES, (time) =>
      time
        .toUTCString()
        .slice(5, 25)
        .replace(/ (\w+) 20/, "-$1-")
        .replaceAll(":", "."),
    ),
    Unix: fileOf(TIMES, (time) => time / 1000),
    "spreadsheet-number": fileOf(TIMES, (time) => String(time / 864e5 + 25_569).replace(".", ",")),
    workbook: workbook({
      Orders: [["Order", "Zone", "When"], ...TIMES.map((time, k) => [k, "A", time])],
    }),
  }),
)("reads %s timestamps alike", async (_, source) => {
  expect((await fitOrders(source, OPTIONS)).arrivals).toEqual(
    (await fitOrders(fileOf(TIMES), OPTIONS)).arrivals,
  );
});

it("joins a date column and a time column", async () => {
  const source = fileOf(TIMES, (time) => time.toISOString().slice(0, 19).replace("T", ";")).replace(
    "When",
    "Day;Clock",
  );
  expect((await fitOrders(source, { ...OPTIONS, time: ["Day", "Clock"] })).arrivals).toEqual(
    (await fitOrders(fileOf(TIMES), OPTIONS)).arrivals,
  );
});

it("does not guess day against month, or hours from dates alone", async () => {
  const source = fileOf(
    TIMES.filter((time) => time.getUTCDate() < 7),
    (time) => `0${time.getUTCDate()}/03/2026`,
  );
  await expect(fitOrders(source, OPTIONS)).rejects.toThrow(
    /dateOrder is needed: line 2 has "02\/03\/2026".*"day-first" or "month-first"/,
  );
  await expect(fitOrders(source, { ...OPTIONS, dateOrder: "day-first" })).rejects.toThrow(
    /hours is needed/,
  );
  const { arrivals, orders } = await fitOrders(source, {
    ...OPTIONS,
    dateOrder: "day-first",
    hours: "9-17",
  });
  expectClose(arrivals.rate, orders / 40, 1e-12);
});

it.each([
  ["burstier", TIMES.map((time) => new Date(time - (time % 1_800_000) + (time % 60_000)))],
  ["more regular", range(2000).map((k) => new Date(Date.UTC(2026, 2, 2, 0, 2 * k)))],
])("warns where arrivals are %s than Poisson", async (word, times) => {
  const { warnings } = await fitOrders(fileOf(times), {
    ...OPTIONS,
    hours: word === "burstier" ? "8:30-17:00" : undefined,
  });
  expect(warnings.join()).toMatch(new RegExp(`far from Poisson.*${word}`));
});

it("reports timestamps that it cannot read, and names the unit when the rate overloads", async () => {
  expect((await fitOrders(`${fileOf(TIMES)}\n9999;A;soon`, OPTIONS)).warnings).toEqual([
    `Ignored the time of 1 line with a timestamp that cannot be read: line ${TIMES.length + 2}. For one, line ${TIMES.length + 2} has "soon". 1 order with no time still counts towards the rate, raising it by 0.022%.`,
  ]);
  await expect(fitOrders(fileOf(TIMES), { ...OPTIONS, service: 10 })).rejects.toThrow(
    /times in hours \(the option timeUnit\)/,
  );
});

it("joins SAP's date and time columns", async () => {
  const spell = (time) => time.toISOString().slice(0, 19).replace(/[-:]/g, "").replace(/T0?/, ";");
  const source = fileOf(TIMES, spell).replace("When", "Day;Clock");
  expect((await fitOrders(source, { ...OPTIONS, time: ["Day", "Clock"] })).arrivals).toEqual(
    (await fitOrders(fileOf(TIMES), OPTIONS)).arrivals,
  );
});

const [HOUR, DAY] = [3_600_000, 86_400_000];

it.each(
  Object.entries({
    "night shifts": [TIMES.map((time) => new Date(+time + 13 * HOUR)), undefined, 30],
    "one stray order on an earlier day": [
      [new Date(TIMES[0] - 3 * DAY), ...TIMES.filter((time) => time - TIMES[0] < 12 * HOUR)],
      "8:30-12,13-17",
      30,
    ],
    "hours that overlap": [TIMES, "8:30-11,10-12,13-17", 30],
    "about one order a day": [
      range(5000).map(
        (k) =>
          new Date(Date.UTC(2026, 0, 1 + Math.floor((k * k) % 1009) + 1009 * (k % 5), 9, k % 60)),
      ),
      "9-10",
      5000 / 5045,
    ],
  }),
)("is not misled by %s", async (_, [times, hours, rate]) => {
  expectClose((await fitOrders(fileOf(times), { ...OPTIONS, hours })).arrivals.rate, rate, 0.08);
});
