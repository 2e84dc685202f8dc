import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readRoster } from "sojourn/core";
import { expect, it } from "vitest";
import { scratchFolder, sojourn } from "../support/command";
import { SLOW } from "../support/slow";
import { daysOfOrders, fileOf, TWO_AISLES } from "../support/timed-orders";

const cwd = scratchFolder();
const write = (name, text) => writeFileSync(join(cwd, name), text);
const read = (name) => readFileSync(join(cwd, name), "utf8");
const queues = TWO_AISLES.queues.map((queue) => ({ ...queue, service: 2, switchover: 0.5 }));
write("model.json", JSON.stringify({ ...TWO_AISLES, timeUnit: "minute", cart: 3, queues }));
const orders = fileOf(daysOfOrders([0, 1, 2, 3], (hour) => (hour === 13 ? 40 : 10)));
write("orders.csv", orders);
write(
  "shifts.csv",
  "Days,Start,End,Cost,Most\nMon-Fri,09:00,17:30,170,3\nMon-Fri,13:00,15:00,50,3",
);
const FILE = "model.json orders.csv --order Order --queue Aisle --time Placed";

const command = (line) => sojourn(line.split(" "), { cwd });
async function json(line) {
  const { code, stdout, stderr } = await command(`${line} --json`);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

it(
  "goes from a menu of shifts to a roster, its replay, a usual week and a calibration",
  SLOW,
  async () => {
    const found = await json(`roster ${FILE} --shifts shifts.csv --target 15 --out roster.csv`);
    const [long, short] = found.roster.map(({ pickers }) => pickers);
    expect([found.cost, found.pickerHours]).toEqual([
      850 * long + 250 * short,
      42.5 * long + 10 * short,
    ]);
    expect([...(await readRoster(read("roster.csv")))]).toEqual(found.roster);

    const replayed = await json(`replay ${FILE} --roster roster.csv --target 15 --out times.csv`);
    expect(replayed.onTime).toEqual(found.onTime);
    const [header, ...rows] = read("times.csv")
      .trim()
      .split("\r\n")
      .map((row) => row.split(","));
    expect(header.slice(6).join()).toBe(
      "completed,delivered,workingSojourn,workingDelivery,due,late",
    );
    expect(rows.filter((row) => row.at(-1) === "true")).toHaveLength(replayed.onTime.late);

    const week = await json(
      "simulate model.json --roster roster.csv --hours 09:00-17:00 --workdays Mon-Fri --cutoff 14:00=14:10 --batches 20000",
    );
    expect(week.hours[13].crew).toBe(long + short);
    expect(week.onTime.hours.find(({ hour }) => hour === 15).share).toBe(1);

    const done = new Map(rows.map((row) => [row[0], row[6]]));
    write(
      "done.csv",
      orders.replace(/^(\w+),.*/gm, (row, name) => `${row},${done.get(name) ?? "Done"}`),
    );
    const fitted = await json(
      `calibrate ${FILE.replace("orders", "done")} --done Done --roster roster.csv --service 9 --out fitted.json`,
    );
    expect(fitted.model.queues[0].service).toBeCloseTo(2, 0.7);
    expect(JSON.parse(read("fitted.json"))).toEqual(fitted.model);
  },
);

it.each([
  [`replay ${FILE} --roster shifts.csv`, /In the roster: The table has no column Pickers/],
  [`replay ${FILE} --cutoff 14:00`, /--cutoff is "14:00"/],
  [`roster ${FILE}`, /--target is missing.*--cutoff or --due/],
  [`roster ${FILE} --target 9 --shifts shifts.csv --out shifts.csv`, /which this command reads/],
  [`calibrate ${FILE} --done Ready`, /--done is "Ready", which is not a column/],
])("refuses %s", async (line, message) => {
  const { code, stdout, stderr } = await command(line);
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
});
