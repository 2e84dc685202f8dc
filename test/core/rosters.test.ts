import { randomLcg } from "d3-random";
import { exponential, replay, simulate, solve, trace } from "sojourn/core";
import { describe, expect, it } from "vitest";
import ciw from "../fixtures/ciw-schedule.json";
import { DISCIPLINES, singleQueue } from "../support/models";
import { expectClose, expectInside, range, total } from "../support/numbers";
import { plainPickers } from "../support/plain-pickers.mjs";
import { column, desk, logOf, shift, WEEKDAYS } from "../support/rosters";
import { MODEL, ordersOf, ROSTER } from "../support/shift-queue.mjs";

/** The chance of waiting in M/M/c with this offered load. */
function erlangC(c, offered) {
  const blocking = range(c).reduce((b, k) => (offered * b) / (k + 1 + offered * b), 1);
  return blocking / (1 - (offered / c) * (1 - blocking));
}

describe("pooled dispatch", () => {
  const model = { ...singleQueue(exponential(1), 0.7), servers: 3, cart: 1, timeUnit: "minute" };
  const wait = erlangC(3, 2.1) / 0.9;

  it("gives Erlang's C formula, with servers or with a roster", () => {
    const pooled = simulate({ ...model, dispatch: "pool" }, { batches: 300_000 });
    expectInside(wait, pooled.queues[0].wait.meanInterval, 1.5);
    expectClose(pooled.queues[0].wait.mean, wait, 0.04);
    const roster = [shift("Mon-Sun", "00:00", "24:00", 3)];
    const week = simulate(model, { roster, target: 3, batches: 400_000 });
    expectClose(week.sojourn.mean, 1 + wait, 0.02);
    // The wait is 0, or else exponential with rate 0.9; the service has rate 1.
    const waiting = (Math.exp(-0.9 * 3) - 0.9 * Math.exp(-3)) / 0.1;
    const late = (1 - erlangC(3, 2.1)) * Math.exp(-3) + erlangC(3, 2.1) * waiting;
    expectInside(1 - late, week.onTime.interval, 1.5);
    expect(week.pickerHours).toBe(504);
    expectClose(total(week.hours.map(({ busy }) => busy)) / 168, 0.7, 0.01);
    expectClose(total(week.hours.map(({ backlog }) => backlog)) / 168, 2.1 * (1 + wait), 0.02);
    expect(total(week.hours.map(({ overtime }) => overtime))).toBe(0);
  });

  it("can be traced, and has no exact answer and no law for one server's queue", () => {
    const pooled = { ...model, dispatch: "pool" };
    expect(trace(pooled).batches.every(({ arrival, departure }) => departure > arrival)).toBe(true);
    expect(() => solve({ ...pooled, cart: undefined })).toThrow(/dispatch is "pool"/);
    const { length } = simulate(pooled, { batches: 1000 }).queues[0];
    expect(() => length.probability(1)).toThrow(/only a mean/);
  });
});

describe("a replay under a roster", () => {
  it("gives each order the time that Ciw's schedule does", () => {
    const times = column(replay(MODEL, ordersOf(ciw.stays.length), { roster: ROSTER }), "sojourn");
    times.forEach((time, k) => expect(time).toBeCloseTo(ciw.stays[k], 5));
  });

  it.each(DISCIPLINES)(
    "equals a plain simulation of %s pickers, who hand orders back",
    (discipline) => {
      for (const seed of range(40)) {
        const random = randomLcg(seed + 1);
        const below = (count) => Math.floor(count * random());
        const aisles = 1 + below(4);
        const [picks, walks] = range(2).map(() => range(aisles).map(() => 0.3 + 3 * random()));
        const hasRanks = seed % 2 === 1;
        let time = 400;
        const orders = range(150).map(() => {
          const counts = range(aisles).map(() => below(2) * below(3));
          counts[below(aisles)]++;
          return { time: (time += 16 * random()), counts, rank: hasRanks ? below(2) : 0 };
        });
        const clock = (minutes) =>
          `${Math.floor(minutes / 60) % 24}:${String(minutes % 60).padStart(2, "0")}`;
        const shifts = range(2 + below(4)).map(() => {
          const start = 360 + below(900);
          const pause = start + 20 + below(100);
          const resumes = pause + 1 + below(30);
          return [start, pause, resumes, resumes + 10 + below(200)];
        });
        const roster = shifts.map(([a, b, c, d]) =>
          shift("daily", clock(a), clock(d), 1, `${clock(b)}-${clock(c)}`),
        );
        const duties = shifts.map(([a, b, c, d]) =>
          range(40).flatMap((day) =>
            [
              [a, b],
              [c, d],
            ].map((period) => period.map((at) => at + 1440 * (day - 1))),
          ),
        );
        const cart = 1 + below(5);
        const model = {
          ...MODEL,
          discipline,
          cart,
          ...(hasRanks && { priorities: ["0", "1"] }),
          queues: picks.map((service, i) => ({ service, switchover: walks[i] })),
          batches: (hasRanks ? ["0", "1"] : [undefined]).map((name, _, all) => ({
            probability: 1 / all.length,
            size: 1,
            class: name,
          })),
        };
        const listed = orders.map(({ rank, ...order }) => ({
          ...order,
          ...(hasRanks && { class: `${rank}` }),
        }));
        const plain = plainPickers({
          ...{ orders, duties, aisles, cart, discipline },
          pick: (aisle) => picks[aisle],
          walk: (aisle) => walks[aisle],
        }).orders;
        // A function that chooses the oldest changes nothing, but has customers kept one by one.
        const policy = seed % 4 === 0 ? { next: (waiting) => waiting[0] } : undefined;
        replay(model, listed, { roster, policy, replications: 1 })
          .orderTimes()
          .forEach(({ sojourn, delivery }, k) => {
            expect(sojourn, `seed ${seed}, order ${k}`).toBeCloseTo(plain[k].sojourn, 6);
            expect(delivery, `seed ${seed}, order ${k}`).toBeCloseTo(plain[k].delivery, 6);
          });
      }
    },
  );

  it.each(["random", "in-turn", "least-work", "pool"])(
    "finishes every order under %s dispatch, with or without a cart",
    (dispatch) => {
      for (const cart of [2, undefined]) {
        const queues = [{ service: exponential(3), switchover: 1 }];
        const model = { ...MODEL, queues, dispatch, cart, discipline: "k-limited", limit: 4 };
        const result = replay(model, ordersOf(300), { roster: ROSTER, replications: 3 });
        expect(result.unfinished).toBe(0);
        expect(Math.min(...column(result, "sojourn"))).toBeGreaterThan(0);
        expect(result.workingTime.delivery.mean).toBeLessThan(result.delivery.mean);
      }
    },
  );

  it("counts the night for a customer, and shows working time and overtime beside it", async () => {
    const log = await logOf(["2026-03-06 15:55", "2026-03-06 15:58"]);
    const result = replay(desk(11), log, { roster: WEEKDAYS, target: 30 });
    expect(result.orderTimes()).toMatchObject([
      { completed: "2026-03-06 16:06:00", sojourn: 11, late: false, workingTime: { sojourn: 11 } },
      {
        completed: "2026-03-09 08:11:00",
        due: "2026-03-06 16:28:00",
        late: true,
        workingTime: { sojourn: 13 },
      },
    ]);
    expect(result.onTime).toMatchObject({ share: 0.5, late: 1, hours: [{ hour: 15, share: 0.5 }] });
    const [before, after] = [15, 16].map((hour) => result.timeline[hour]);
    expect([before.crew, after.crew, after.busy]).toEqual([1, 0, null]);
    expect(before.busy).toBeCloseTo(5 / 60, 6);
    expect(before.backlog).toBeCloseTo(7 / 60, 6);
    expect(after.overtime).toBeCloseTo(6 / 60, 6);
    expect(replay(desk(11), log, { target: 30 }).onTime.share).toBe(1);
  });

  it("gives a short Saturday its own load, and a closed date nobody", async () => {
    const quarters = (day, count) =>
      range(count).map((k) => `${day} ${8 + (k >> 2)}:${15 * (k % 4) || "00"}`);
    const log = await logOf([...quarters("2026-03-06", 4), ...quarters("2026-03-07", 12)]);
    const roster = [...WEEKDAYS, shift("Sat", "8", "11"), { days: "2026-03-06", pickers: 0 }];
    const { days, onTime, warnings } = replay(desk(12), log, { roster, target: 600 });
    expect(days.map(({ load, pickerHours }) => [load, pickerHours])).toEqual([
      [Infinity, 0],
      [0.8, 3],
    ]);
    // Friday's four push Saturday's last order past closing.
    expect(onTime.days.map(({ share }) => share)).toEqual([0, 11 / 12]);
    expect(warnings.join()).toMatch(/4 orders are placed with nobody on duty/);
  });

  it("follows the local clock through a night in which it changes", async () => {
    const roster = [shift("Sat", "22:00", "06:00"), shift("Mon", "08:00", "16:00")];
    const plain = ["2026-03-28 23:00", "2026-03-29 01:55", "2026-03-29 06:00", "2026-03-30 12:00"];
    const marked = plain.map((time, k) => time + (k < 2 ? "+01:00" : "+02:00"));
    for (const log of [await logOf(plain, { zone: "Europe/Amsterdam" }), await logOf(marked)]) {
      const result = replay(desk(10), log, { roster });
      expect(column(result, "completed").slice(1, 3)).toEqual([
        "2026-03-29 03:05:00",
        "2026-03-30 08:10:00",
      ]);
      expect(column(result, "sojourn")).toEqual([10, 10, 26 * 60 + 10, 10]);
      expect(result.pickerHours).toBe(7 + 8);
    }
    const friday = await logOf(["2026-03-27 17:00"], { zone: "Europe/Amsterdam" });
    expect(replay(desk(10), friday, { roster: WEEKDAYS }).sojourn.mean).toBe(62 * 60 + 10);
  });

  it("counts an order that is never finished as late, and gives no NaN", async () => {
    const log = await logOf(["2026-03-02 09:00", "2026-03-03 09:00", "2026-03-10 09:00"]);
    const roster = [shift("2026-03-02 to 2026-03-03", "08:00", "16:00")];
    const result = replay(desk(exponential(1)), log, {
      roster,
      target: 100,
      quantiles: [0.3, 0.9],
    });
    expect([result.unfinished, result.onTime.share, result.sojourn.mean]).toEqual([
      1,
      2 / 3,
      Infinity,
    ]);
    expect(result.sojourn.quantiles.map(({ time }) => time < Infinity)).toEqual([true, false]);
    expect(result.orderTimes()[2]).toMatchObject({ completed: null, late: true });
    expect(result.warnings.join()).toMatch(
      /Nobody is on duty in 1 week[^]*1 order is never finished/,
    );
    JSON.stringify(result, (key, value) => (expect(value, key).not.toBeNaN(), value));
  });

  it("refuses a roster for other dates, and a list of orders with no unit", async () => {
    const roster = [shift("2025-03-03", "08:00", "16:00")];
    const log = await logOf(["2026-03-02 09:00"]);
    expect(() => replay(desk(1), log, { roster })).toThrow(/nobody on duty when the orders come/);
    expect(() => replay(singleQueue(1, 0.5), ordersOf(3), { roster })).toThrow(
      /timeUnit is missing/,
    );
    expect(() => replay(desk(1), log, { roster: "Days,Start" })).toThrow(/readRoster/);
  });
});

describe("a usual week", () => {
  const model = { ...desk(exponential(9)), load: undefined, arrivalRate: 1 / 12 };

  it("agrees with a replay of many such weeks", () => {
    const random = randomLcg(5);
    let time = 0;
    const orders = range(40_000).map(() => ({
      time: (time -= 12 * Math.log(1 - random())),
      counts: [1],
    }));
    const options = { roster: ROSTER, cutoff: "14:00=15:00" };
    const real = replay(model, orders, { ...options, replications: 3 });
    const usual = simulate(model, options);
    expectClose(usual.sojourn.mean, real.sojourn.mean, 0.03);
    expectClose(usual.onTime.share, real.onTime.share, 0.02);
    for (const key of ["crew", "backlog", "busy"]) {
      expectClose(usual.hours[24 + 9][key], real.hours[9][key], 0.05, key);
    }
    expectClose(usual.hours[12].overtime, real.hours[12].overtime, 0.25);
  });

  it("brings orders only in the hours given, and says so if they come at night", () => {
    const options = { roster: WEEKDAYS, batches: 20_000 };
    const { hours, load } = simulate(model, {
      ...options,
      hours: "08:00-16:00",
      workdays: "Mon-Fri",
    });
    expect(hours.map(({ orders }) => orders > 0)).toEqual(hours.map(({ crew }) => crew > 0));
    expectClose(hours[24 + 8].orders, 5, 0.15);
    expectClose(load, 0.75, 1e-12);
    expect(() => simulate(model, options)).toThrow(/40 picker-hours a week.*set the option hours/);
    expect(() => simulate(model, { roster: [shift("2026-03-02", "8", "9")] })).toThrow(
      /nobody on duty/,
    );
    expect(() => simulate(model, { cutoff: "14:00=17:00" })).toThrow(/needs the option roster/);
  });
});
