import { randomLcg } from "d3-random";
import { cheapestRoster, readOrderLog, readShifts, replay } from "sojourn/core";
import { expect, it } from "vitest";
import { range, total } from "../support/numbers";
import { SLOW } from "../support/slow";
import { daysOfOrders, fileOf, READING, TWO_AISLES } from "../support/timed-orders";

const modelWith = (service) => ({
  ...TWO_AISLES,
  timeUnit: "second",
  cart: 3,
  queues: TWO_AISLES.queues.map((queue) => ({ ...queue, service, switchover: 31 })),
});
const [CONSTANT, RANDOM] = [110, { type: "gamma", mean: 110, shape: 3 }].map(modelWith);
const rush = (hour) => (hour === 13 || hour === 14 ? 36 : 10);
const logOf = (days, perHour = rush, seed = 1) =>
  readOrderLog(fileOf(daysOfOrders(days, perHour, seed)), READING);
const FORTNIGHT = [0, 1, 2, 3, 4, 7, 8, 9, 10, 11];

function expectEnumeration(seed, model, replications) {
  const random = randomLcg(seed);
  const below = (count) => Math.floor(count * random());
  const shifts = range(4).map((k) => {
    const start = k === 0 ? 9 : 9 + below(6);
    const end = k === 0 ? 18 : start + 2 + below(4);
    return {
      days: "Mon-Fri",
      ...{ start: `${start}:00`, end: `${end}:00`, cost: 5 + below(20), most: 1 + below(2) },
      ...(k === 0 && seed % 2 && { breaks: "12:00-12:10" }),
    };
  });
  const promise = seed % 3 ? { target: 700 + below(900) } : { cutoff: "14:00=14:30" };
  const options = { ...promise, of: "delivery", replications };
  const share = [0.8, 0.9, 0.95][below(3)];
  return logOf([0, 1, 2], rush, seed).then((log) => {
    const costs = shifts
      .reduce(
        (all, { most }) => all.flatMap((some) => range(most + 1).map((n) => [...some, n])),
        [[]],
      )
      .slice(1)
      .filter((counts) => {
        const roster = shifts.map(({ days, start, end, breaks }, k) => ({
          days,
          start,
          end,
          breaks,
          pickers: counts[k],
        }));
        return replay(model, log, { ...options, roster }).onTime.interval.low >= share;
      })
      .map((counts) => 5 * total(counts.map((count, k) => count * shifts[k].cost)));
    const search = () => cheapestRoster(model, log, { ...options, shifts, share, holdOut: 0 });
    if (costs.length === 0) expect(search, `seed ${seed}`).toThrow(/no roster was found/);
    else expect(search(), `seed ${seed}`).toMatchObject({ cost: Math.min(...costs), proved: true });
    return costs.length > 0;
  });
}

it("equals enumeration on small menus", SLOW, async () => {
  const solved = [];
  for (const seed of range(6)) solved.push(await expectEnumeration(seed + 1, CONSTANT));
  expect(solved.filter(Boolean).length).toBeGreaterThan(3);
});

it("does so on more menus, and with random times", SLOW, async () => {
  for (const seed of range(40)) await expectEnumeration(seed + 7, CONSTANT);
  for (const seed of range(15)) await expectEnumeration(seed + 1, RANDOM, 20);
});

it("follows the rush, holds out a week, and shows an absence as a replay does", async () => {
  const log = await logOf(FORTNIGHT);
  const options = { target: 900, of: "delivery" };
  const found = cheapestRoster(CONSTANT, log, options);
  const shareWith = (roster, orders = log) =>
    replay(CONSTANT, orders, { ...options, roster }).onTime.share;
  expect(shareWith(found.roster)).toBe(found.onTime.share);
  expect(found.onTime.share).toBeGreaterThanOrEqual(0.95);
  const crews = found.replay.hours.map(({ crew }) => crew);
  expect(found.pickerHours).toBe(5 * total(crews));
  expect(crews[4]).toBeGreaterThan(crews[0]);

  expect(found.heldOut).toMatchObject({
    searched: "2026-03-02 to 2026-03-06",
    judged: "2026-03-09 to 2026-03-13",
  });
  const orders = daysOfOrders(FORTNIGHT, rush).filter(([time]) => time > 7 * 86_400);
  expect(found.heldOut.share).toBe(
    shareWith(found.heldOut.roster, await readOrderLog(fileOf(orders), READING)),
  );
  const [first, ...rest] = found.roster;
  expect(found.absences[0]).toMatchObject({
    shift: first,
    share: shareWith([{ ...first, pickers: first.pickers - 1 }, ...rest]),
    kept: false,
  });
});

it("warns when the later days are busier than the search saw", async () => {
  const log = await logOf(FORTNIGHT, (hour, day) => rush(hour) * (day > 6 ? 1.6 : 1));
  const { heldOut, warnings, onTime } = cheapestRoster(CONSTANT, log, { target: 900 });
  expect([heldOut.kept, heldOut.same, onTime.share >= 0.95]).toEqual([false, false, true]);
  expect(warnings.join()).toMatch(/may miss the promise in other weeks/);
});

it("gives a quiet Saturday its own shifts, and keeps a holiday closed", async () => {
  const log = await logOf([0, 1, 3, 4, 5, 7, 8, 9, 10, 11, 12, 14, 15, 16], (hour, day) =>
    day % 7 === 5 ? 8 : rush(hour),
  );
  const { roster } = cheapestRoster(CONSTANT, log, { target: 900, holdOut: 0 });
  expect([...new Set(roster.map(({ days }) => days))]).toEqual(["Mon-Fri", "Sat", "2026-03-04"]);
  expect(roster.at(-1).pickers).toBe(0);
});

it("says why no roster keeps a promise, and refuses bad input", async () => {
  const log = await logOf([0, 1]);
  const shifts = await readShifts("Days,Start,End,Cost,Most\nMon-Fri,09:00,12:00,€30,");
  const search = (options) => () => cheapestRoster(CONSTANT, log, options);
  expect(search({ target: 900, shifts })).toThrow(/placed and due while no shift is on offer/);
  expect(search({ target: 60 })).toThrow(/an ample crew reaches 0%.*Promise a longer time/);
  expect(search({})).toThrow(/target is missing/);
  expect(search({ target: 900, share: 95 })).toThrow(/share is 95/);
  await expect(readShifts("Days,Start,End,Cost\nMon,9,12,-1")).rejects.toThrow(
    /line 2: Cost is -1/,
  );
});

it("reports progress, and stops when it is aborted", async () => {
  const log = await logOf(FORTNIGHT);
  const stop = new AbortController();
  const onProgress = ({ stage }) => stop.abort(new Error(stage));
  expect(() =>
    cheapestRoster(RANDOM, log, { target: 900, onProgress, signal: stop.signal }),
  ).toThrow("Searching the earlier days");
});
