import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compare, fewestServers, readOrderLog, replay, simulate } from "sojourn/core";
import { expect, it } from "vitest";
import { scratchFolder, sojourn } from "../support/command";
import { daysOfOrders, fileOf, READING, TWO_AISLES } from "../support/timed-orders";

const cwd = scratchFolder();
const text = fileOf(daysOfOrders([0, 1, 2], (hour, day) => (day === 1 ? 1400 : 300))).replace(
  /^N1,/gm,
  "=1+1,",
);
writeFileSync(join(cwd, "orders.csv"), text);
writeFileSync(join(cwd, "model.json"), JSON.stringify(TWO_AISLES));
const FILE = "model.json orders.csv --order Order --queue Aisle --time Placed";
const orders = await readOrderLog(text, READING);

const command = (line, input) => sojourn(line.split(" "), { cwd, input });
async function json(line) {
  const { code, stdout, stderr } = await command(`${line} --json`);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

it("replays as the library does, and writes each order's times", async () => {
  const result = replay({ ...TWO_AISLES, cart: 20 }, orders, { quantiles: [0.95], target: 60 });
  expect(
    await json(`replay ${FILE} --cart 20 --quantiles 0.95 --target 60 --out times.csv`),
  ).toEqual(JSON.parse(JSON.stringify(result)));
  const lines = readFileSync(join(cwd, "times.csv"), "utf8").trim().split("\r\n");
  expect(lines).toHaveLength(orders.orders + 1);
  expect(lines[0]).toBe("order,placed,arrival,customers,sojourn,delivery");
  const [first] = result.orderTimes();
  expect(lines[1]).toBe(
    `"'=1+1",${first.placed},0,${first.customers},${first.sojourn},${first.delivery}`,
  );
});

it("shows the steady state, the hours and the days, and names a day that never catches up", async () => {
  const { stdout, stderr } = await command(`replay ${FILE.replace("orders.csv", "-")}`, text);
  expect(stdout).toMatch(/Replayed +Steady state, exact[^]*\n13:00 [^]*\n2026-03-03 .* never\n/);
  expect(stderr).toMatch(/2026-03-03 never catches up|never catch up: 2026-03-03/);
});

it("takes the flags of fit as they are", async () => {
  const found = await json(
    `replay ${FILE} --service exponential:1 --switchover 2 --load 0.8 --replications 3`,
  );
  expect(found.replications).toBe(3);
  expect(found.sojourn.meanInterval.high).toBeGreaterThan(found.sojourn.mean);
  const fitted = await json(
    `fit ${FILE.slice(11)} --service 10 --switchover 2 --servers 4 --profile`,
  );
  expect(fitted).toMatchObject({ servers: 4, arrivals: { type: "profile", step: 3600 } });
});

it("compares and counts servers on a replay", async () => {
  expect((await json(`compare ${FILE} --of delivery`)).results).toMatchObject(
    compare(TWO_AISLES, { orders, of: "delivery" }).results.map(({ discipline, value }) => ({
      discipline,
      value,
    })),
  );
  const { servers, trials } = fewestServers(
    { ...TWO_AISLES, dispatch: "in-turn" },
    { orders, target: 10 },
  );
  expect(await json(`servers ${FILE} --target 10 --dispatch in-turn`)).toMatchObject({
    servers,
    trials,
  });
});

it("sets the new keys by flags, and gives intervals where it simulates", async () => {
  const keys = { servers: 2, dispatch: "least-work", cart: 4, discipline: "decrementing" };
  const flags = "--servers 2 --dispatch least-work --cart 4 --discipline decrementing --load 0.3";
  expect((await json(`simulate model.json ${flags}`)).sojourn.mean).toBe(
    simulate({ ...TWO_AISLES, ...keys, load: 0.3 }).sojourn.mean,
  );
  expect((await json(`compare model.json ${flags} --batches 5000`)).results[3]).toHaveProperty(
    "interval.low",
  );
  expect(await json("capacity model.json --cart 4 --target 30 --batches 20000")).toHaveProperty(
    "arrivalRateInterval.high",
  );
});

it.each([
  ["replay model.json orders.csv --order Order --queue Aisle", /--time is missing/],
  [`replay ${FILE.replace("Aisle", "Order")}`, /number of queues|lack/],
  [`replay ${FILE} --quantiles 95`, /--quantiles is 95/],
  [`replay ${FILE} --workdays Sun`, /--workdays names no day/],
  [`replay ${FILE} --out ./orders.csv`, /--out is ".\/orders.csv", which this command reads/],
  ["replay - - --order A --queue B --time C", /empty|standard input/],
  ["compare model.json --order Order", /--order is for an order file/],
  ["solve model.json --cart 5", /cart is 5, which has no exact answer/],
  ["simulate model.json --cart 1 --load 0.9", /cart is 1, .*grows without end/],
])("refuses %s", async (line, message) => {
  const { code, stdout, stderr } = await command(line);
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
});
