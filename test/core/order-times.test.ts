import { randomLcg } from "d3-random";
import { fitOrders } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { expectClose, range } from "../support/numbers";

const [HOUR, DAY] = [3_600_000, 86_400_000];
async function fit(times, more) {
  const found = await fitOrders(
    ["Order|Aisle|When", ...times.map((time, k) => `${k + 1}|A|${time}`)].join("\n"),
    {
      ...{ order: "Order", queue: "Aisle", time: "When", service: 1, switchover: 1 },
      ...more,
    },
  );
  // These files have the same number of orders every day, which is too regular.
  return { ...found, warnings: found.warnings.filter((warning) => !/Poisson/.test(warning)) };
}

/** So many orders a day from 08:00 to 16:00, on the weekdays of so many days from 2 March 2026. */
function timesOf(perDay, days) {
  const random = randomLcg(perDay);
  return range(days)
    .filter((day) => day % 7 < 5)
    .flatMap((day) =>
      range(perDay).map(() => Date.UTC(2026, 2, 2 + day, 8, 0, Math.floor(28_800 * random()))),
    )
    .sort((a, b) => a - b);
}
const plain = (time) => new Date(time).toISOString().slice(0, 19);

it.each([
  "2026-03-16-14.05.00.000000",
  "Mon 16/03/2026 14:05",
  "16MAR2026:14:05:00",
  "16MAR26:14:05:00.000",
  "16.03.2026 14.05",
  "16-MAR-26 02.05.00.000000 PM",
  "16-MAR-2026 02.05.00.000000 PM EUROPE/BERLIN",
  "Mar 16 2026  2:05PM",
  "Mar 16 2026 2:05:00:000PM",
  "2026-03-16 14:05:00.0000000 +01:00",
  "2026-03-16 14:05:00+01",
  "2026-03-16T14:05:00+01:00[Europe/Paris]",
  "Mon Mar 16 2026 14:05:00 GMT+0100 (Central European Standard Time)",
  "Mon, 16 Mar 2026 14:05:00 GMT",
  "Mon Mar 16 14:05:00 UTC 2026",
  "3/16/2026, 2:05:00\u202fPM",
  "16/3/2026, 2:05:00 p.\u00a0m.",
  "Monday, March 16th, 2026 at 2:05 PM",
  "16. März 2026, 14:05",
  "lundi 16 mars 2026 14h05",
  "2026. 3. 16. 오후 2:05:00",
  "2026年3月16日 14:05",
  "14:05 16/03/2026",
  "[16/Mar/2026:14:05:00 +0000]",
  "20260316140500",
  "20260316T140500Z",
  "20.260.316.140.500,0000000",
  "/Date(1773669900000)/",
  "1773669900",
  "1773669900000000",
  "1773669900000000000",
  "2089289100",
  "46097,586805556",
])("reads %s", async (text) => {
  // A rate needs a second time: this one with a digit of its minutes changed.
  const earlier = text.replace(/99(?=00)|91(?=00)|58(?=68)|(?<=140\.)5|05(?!.*05)/, (digits) =>
    String(Number(digits) - 1).padStart(digits.length, "0"),
  );
  expect((await fit([earlier, text])).arrivals.last).toBe("2026-03-16 14:05:00");
});

it.each([
  [
    ["03/04/26 08:00", "04/04/26 09:00", "05/04/26 10:00"],
    /dateOrder is needed: line 2 has "03\/04\/26 08:00"/,
  ],
  [
    ["13/04/2026 08:00", "04/14/2026 09:00"],
    /mixes day-first and month-first dates: line 2 .* line 3/,
  ],
  [["24181", "24182"], /timeScale is needed: line 2 has "24181"/],
  [range(20).map((k) => 36_000 + 300 * k), /timeScale is needed/],
  [["1900-01-01 08:00:00", "1900-01-01 09:00:00"], /no date: line 2 has "1900-01-01 08:00:00"/],
  [["2026-03-15T23:00:00Z", "2026-03-29T22:00:00Z", "2026-03-16T23:00:00Z"], /hours is needed/],
  [["soon", "later"], /no timestamp that can be read: line 2 has "soon"/],
])("asks about %j", (times, question) => expect(fit(times)).rejects.toThrow(question));

it("lets an option settle each of those", async () => {
  const first = async (times, more) => (await fit(times, more)).arrivals.first;
  expect(await first(["24181", "24182"], { timeScale: "sas-days", hours: "8-16" })).toBe(
    "2026-03-16",
  );
  expect(await first(["260316", "260317"], { dateOrder: "year-first", hours: "8-16" })).toBe(
    "2026-03-16",
  );
  expect(await first(["08:00", "09:30"], { timeScale: "one-day" })).toBe("day 1, 08:00:00");
  expect(await first(["1.5", "30"], { timeScale: "hours" })).toBe("day 1, 01:30:00");
  expect(
    await first(["2026-07-01T08:00:00Z", "2026-07-01T09:00:00Z"], { zone: "America/New_York" }),
  ).toBe("2026-07-01 04:00:00");
});

describe.each([4, 60])("at %d orders a day", (perDay) => {
  const times = timesOf(perDay, 26);
  it.each([
    ["a year early", (time) => plain(time - 365 * DAY)],
    ["two months late", (time) => plain(time + 60 * DAY)],
    ["of a system's choosing", () => "1900-01-01T00:00:00"],
    ["at the end of time", () => "9999-12-31T23:59:59"],
    ["that do not exist", () => "2026-02-30T10:00:00"],
    ["with no time of day", (time) => plain(time).slice(0, 10)],
    ["left empty", () => ""],
  ])("a few dates %s hardly move the rate, and are named", async (_, spoil) => {
    const right = (await fit(times.map(plain))).arrivals.rate;
    const { arrivals, warnings } = await fit(
      times.map((time, k) => (k % 37 === 20 ? spoil(time) : plain(time))),
    );
    expectClose(arrivals.rate, right, 0.01);
    expect(warnings).toEqual([
      expect.stringMatching(/line 22 has .* towards the rate, raising it by/),
    ]);
  });
});

it("does not count a later part of the file, whose dates cannot be read, into the earlier part's days", async () => {
  const times = timesOf(60, 12);
  const { arrivals, warnings } = await fit(
    times.map((time, k) => (k < 300 ? plain(time) : `week ${k}`)),
  );
  expectClose(arrivals.rate, 60 / 28_800, 0.02);
  expect(warnings.join()).toMatch(/300 orders at the file's ends/);
});

it("keeps the local clock through a change to summer time", async () => {
  const spell = (time) => `${plain(time)}+0${time < Date.UTC(2026, 2, 29) ? 1 : 2}:00`;
  expect(await fit(timesOf(60, 40).map(spell))).toMatchObject({
    arrivals: { hours: "08:00-16:00" },
    warnings: [],
  });
});

it("asks for the hours where there are only two times of day", () =>
  expect(fit(timesOf(20, 5).map((time) => plain(time - (time % (4 * HOUR)))))).rejects.toThrow(
    /^hours is needed, .* only 2 times of day/,
  ));

it("warns that a spreadsheet may have swapped day and month", async () => {
  const times = ["2026-11-03 08:00", "2026-12-03 09:00", "13/03/2026 10:00", "14/03/2026 10:30"];
  expect((await fit(times)).warnings.join()).toMatch(/swapped their day and month/);
});

it("joins a time of day that has lost its zeros", async () => {
  const source = "Order,Aisle,Day,Clock\n1,A,20260316,5\n2,A,20260316,1230\n3,A,20260316,140500";
  const { arrivals } = await fitOrders(source, {
    order: "Order",
    queue: "Aisle",
    time: ["Day", "Clock"],
    hours: "0-24",
    service: 1,
    switchover: 1,
  });
  expect([arrivals.first, arrivals.last]).toEqual(["2026-03-16 00:00:05", "2026-03-16 14:05:00"]);
});

it("takes the times from a table of order headers", async () => {
  const times = timesOf(60, 5);
  const rows = times.map((time, k) => `x;${String(k + 1).padStart(10, "0")};${plain(time)}`);
  const headers = [
    "Customer;VBELN;Created",
    ...rows.toSpliced(7, 1),
    "x;9999;2026-03-03T10:00:00",
  ].join("\n");
  const { arrivals, warnings } = await fit(
    times.map(() => ""),
    { headers, headersOrder: "VBELN", time: "Created" },
  );
  expect(arrivals).toEqual(
    (await fit(times.map((time, k) => (k === 7 ? "" : plain(time))))).arrivals,
  );
  expect(warnings).toEqual([
    expect.stringMatching(/1 row of the headers/),
    expect.stringMatching(/no time for 1 order, such as "8"/),
  ]);
  await expect(fit(["x"], { headers, time: "Created" })).rejects.toThrow(
    /In the headers: headersOrder is "Order", which is not a column/,
  );
});
