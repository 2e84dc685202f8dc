// The logs come from the plain simulator of the tests, whose times are known.
import { randomGamma, randomLcg } from "d3-random";
import { calibrate, readOrderLog, replay } from "sojourn/core";
import { plotCalibration } from "sojourn/widgets";
import { expect, it } from "vitest";
import { expectClose, expectInside, range, total } from "../support/numbers";
import { plainPickers } from "../support/plain-pickers.mjs";
import { SLOW } from "../support/slow";
import { READING, stamp } from "../support/timed-orders";

const [PICK, WALK, AISLES, CART] = [60, 25, 5, 4];
const HOUR = 3600;
const ALL_DAY = [[8, 16]];
const GUESS = {
  timeUnit: "second",
  load: 0.5,
  cart: CART,
  servers: 2,
  dispatch: "pool",
  queues: range(AISLES).map((i) => ({
    name: `A${i}`,
    service: { type: "gamma", mean: 10, shape: 4 },
    switchover: 100,
  })),
  batches: [{ probability: 1, size: 1 }],
};

/** Ten working days, with a rush at 13:00. `shifts` has each picker's hours. */
function worked({
  seed = 1,
  days = 10,
  perHour = 16,
  shifts = [ALL_DAY, ALL_DAY],
  pick = () => PICK,
} = {}) {
  const random = randomLcg(seed);
  const gamma = randomGamma.source(random)(4, 1 / 4);
  const starts = range(days).map((k) => 24 * HOUR * (k + 2 * Math.floor(k / 5)));
  const orders = starts.flatMap((start) =>
    range(Math.round(perHour * 9.5))
      .map(() => 9.5 * random())
      .map((at) => start + HOUR * (at < 7.5 ? 8 + at : 13 + (at - 7.5) / 2))
      .sort((a, b) => a - b)
      .map((time) => {
        const counts = range(AISLES).map(() => 0);
        do counts[Math.floor(AISLES * random())]++;
        while (random() < 0.5);
        return { time, counts };
      }),
  );
  const duties = shifts.map((periods) =>
    [...starts, starts.at(-1) + 72 * HOUR].flatMap((start) =>
      periods.map((period) => period.map((hour) => start + hour * HOUR)),
    ),
  );
  return plainPickers({
    ...{ orders, duties, aisles: AISLES, cart: CART, discipline: "exhaustive" },
    pick: (aisle) => pick(aisle) * gamma(),
    walk: () => WALK,
  });
}

function logOf({ orders, scans }, doneOf, options = {}) {
  const rows = scans.map(({ order, aisle, picker, now }) => {
    const own = orders[order];
    const done = doneOf ? doneOf(own) : stamp(now);
    return [order, stamp(own.time), `A${aisle}`, own.counts[aisle], done, `P${picker}`].join();
  });
  return readOrderLog(["Order,Placed,Aisle,Units,Done,Picker", ...rows].join("\n"), {
    ...READING,
    quantity: "Units",
    done: "Done",
    hours: "08:00-16:00",
    ...options,
  });
}
const after = (key) => (order) => stamp(order.time + order[key]);

/** The truth lies in the interval, whose half-width is at most this share of it. */
function expectFound({ mean, interval }, truth, widest) {
  expectInside(truth, interval, 1);
  expect(interval.high - mean).toBeLessThan(widest * truth);
}

it("finds the times from completions, starting far off, and says that the model fits", async () => {
  const log = await logOf(worked(), after("sojourn"));
  const result = calibrate(GUESS, log);
  expectFound(result.pick, PICK, 0.15);
  expectFound(result.walk, AISLES * WALK, 0.3);
  expect(result).toMatchObject({ verdict: "fits", judged: { days: "2026-03-09 to 2026-03-13" } });
  expect(result.otherCrews[0]).toMatchObject({ crew: "1 picker", fit: "worse" });
  expectClose(result.model.queues[0].service.mean, result.pick.mean, 1e-9);
  expectClose(
    replay(result.model, log, { replications: 10 }).sojourn.quantile(0.5),
    result.percentiles[2].observed,
    0.1,
  );
  const figure = plotCalibration(result);
  expect(figure.description).toContain(result.summary);
  expect(figure.data[1].y).toEqual(result.percentiles.map(({ observed }) => observed));
});

it("has intervals that hold, for deliveries under a roster too", SLOW, async () => {
  const roster = [
    { days: "Mon-Fri", start: "08:00", end: "16:00", pickers: 1, breaks: "11:00-11:30" },
    { days: "Mon-Fri", start: "10:00", end: "15:00", pickers: 1 },
  ];
  const shifts = [
    [
      [8, 11],
      [11.5, 16],
    ],
    [[10, 15]],
  ];
  const results = [];
  for (const seed of range(12)) {
    const isRostered = seed % 2 === 1;
    const days = worked({ seed: seed + 2, days: 20, perHour: 12, ...(isRostered && { shifts }) });
    const log = await logOf(days, after(isRostered ? "delivery" : "sojourn"));
    results.push(calibrate(GUESS, log, isRostered ? { roster, of: "delivery" } : {}));
  }
  const holds = (truth, { low, high }) => low <= truth && truth <= high;
  const error = (key, truth) =>
    Math.sqrt(total(results.map((one) => (one[key].mean / truth - 1) ** 2)) / 12);
  expect(error("pick", PICK)).toBeLessThan(0.05);
  expect(error("walk", AISLES * WALK)).toBeLessThan(0.1);
  expect(results.filter(({ pick }) => holds(PICK, pick.interval)).length).toBeGreaterThanOrEqual(
    10,
  );
  expect(
    results.filter(({ walk }) => holds(AISLES * WALK, walk.interval)).length,
  ).toBeGreaterThanOrEqual(10);
  expect(results.filter(({ verdict }) => verdict === "fits").length).toBeGreaterThanOrEqual(11);
});

it("says so when the model cannot explain the days: mornings wait for a wave", SLOW, async () => {
  const released = (order) => {
    const early = Math.max(0, 10 * HOUR - (order.time % (24 * HOUR)));
    return stamp(order.time + early + order.sojourn);
  };
  const result = calibrate(GUESS, await logOf(worked({ perHour: 10 }), released));
  expect(result.verdict).toBe("does-not-fit");
  expect(result.hours[0]).toMatchObject({ label: "08:00", agrees: false });
  expect(result.warnings.join()).toMatch(/does not explain.*the median at 08:00/);
});

it("says so when picking slowed down after the days that it was fitted on", SLOW, async () => {
  const slower = (order) =>
    stamp(order.time + order.sojourn * (order.time > 6 * 24 * HOUR ? 1.4 : 1));
  expect(calibrate(GUESS, await logOf(worked({ perHour: 10 }), slower)).verdict).toBe(
    "does-not-fit",
  );
});

it("says when quiet days cannot tell one crew from another", SLOW, async () => {
  const days = worked({ perHour: 3, shifts: [ALL_DAY, ALL_DAY, ALL_DAY] });
  const { warnings } = calibrate({ ...GUESS, servers: 3 }, await logOf(days, after("sojourn")));
  expect(warnings.join()).toMatch(/cannot tell this crew .* from 4 pickers/);
});

it("reads times, their spread, a slow aisle and the roster from scans", async () => {
  const shifts = [
    [
      [8, 12],
      [12.5, 16],
    ],
    [[10, 15]],
  ];
  const days = worked({ days: 60, shifts, pick: (aisle) => (aisle === 2 ? 1.5 : 1) * PICK });
  const log = await logOf(days, undefined, { picker: "Picker" });
  const constant = GUESS.queues.map((queue) => ({ ...queue, service: 5, switchover: 0 }));
  const result = calibrate({ ...GUESS, queues: constant, servers: undefined }, log);
  const [usual, , slow] = result.model.queues;
  expectClose(usual.service.mean, PICK, 0.04);
  expectClose(slow.service.mean, 1.5 * PICK, 0.06);
  expectClose(usual.service.shape, 4, 0.2);
  expectClose(usual.switchover, WALK, 0.08);
  expect(result).toMatchObject({ method: "scans", verdict: "fits" });
  const second = result.roster.filter(({ days: date }) => date === "2026-03-03");
  expect(second.map(({ start }) => start)).toEqual(["08:00", "10:00"]);
  expect(second[0].breaks).toMatch(/^1[12]:\d\d-12:[23]\d$/);
});

it("names the line of a completion before its order, and refuses what it cannot use", async () => {
  const days = worked({ days: 2, perHour: 8 });
  const faulty = (order) =>
    order.id === 0 ? stamp(order.time - 60) : order.id === 1 ? "" : after("sojourn")(order);
  const { warnings } = calibrate(GUESS, await logOf(days, faulty));
  expect(warnings.join()).toMatch(
    /a completion before its order was placed: lines? \d[^]*2 orders have no completion/,
  );

  const refusal = async (doneOf, options) => calibrate(GUESS, await logOf(days, doneOf, options));
  await expect(refusal(undefined, { done: undefined })).rejects.toThrow(/done is missing/);
  await expect(refusal(undefined, { done: "Units" })).rejects.toThrow(
    /gives no order a completion/,
  );
  await expect(refusal(undefined, { done: "Placed" })).rejects.toThrow(/the moment of placing/);
  await expect(refusal((order) => (order.id < 3 ? faulty(order) : ""))).rejects.toThrow(
    /only 1 order/,
  );
});

it("allows for a clock that records whole minutes", SLOW, async () => {
  const days = worked({ days: 20, perHour: 10, seed: 5 });
  const minute = (time) => 60 * Math.floor(time / 60);
  const orders = days.orders.map((one) => ({
    ...one,
    time: minute(one.time),
    done: minute(one.time + one.sojourn),
  }));
  const result = calibrate(GUESS, await logOf({ ...days, orders }, ({ done }) => stamp(done)));
  expectFound(result.pick, PICK, 0.15);
  expectFound(result.walk, AISLES * WALK, 0.3);
});

it(
  "does not pass a crew that was only assumed, nor take confirmations for scans",
  SLOW,
  async () => {
    const days = worked({ perHour: 4 });
    const alone = calibrate({ ...GUESS, servers: undefined }, await logOf(days, after("sojourn")));
    expect(alone.verdict).toBe("inconclusive");
    expect(alone.summary).toMatch(/another crew \(2 pickers\)/);
    const confirmed = await logOf(worked(), after("sojourn"), { picker: "Picker" });
    expect(() => calibrate(GUESS, confirmed)).toThrow(/not scans/);
  },
);
