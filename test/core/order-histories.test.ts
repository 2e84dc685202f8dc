// Exports as they come: several files, one row an order, filters, second places and coordinates.
import { utils, write } from "@e965/xlsx";
import { gzipSync, strToU8, zipSync } from "fflate";
import { fitOrders, readOrderLog, replay, solve } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { range, total } from "../support/numbers";

const TIMES = { service: 10, switchover: 5, load: 0.5 };
const COLUMNS = { order: "Order", queue: "Aisle" };
const fit = (source, more) => fitOrders(source, { ...COLUMNS, ...TIMES, ...more });
const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));
const MONDAY = "Order,Aisle\n1,A1\n2,A2\n2,A1\n";
const TUESDAY = "Export of Tuesday\nAisle;Note;Order\nA3;;3\n;;4\nA2;;5\nA1;;6\n";
const named = (files) => Object.entries(files).map(([name, source]) => ({ name, source }));

describe("several files", () => {
  const days = { "mon.csv": MONDAY, "tue.csv": TUESDAY };

  it.each([
    ["a list", named(days)],
    ["an archive", zipOf(days)],
  ])("in %s are one history, each with its own layout and lines", async (_, source) => {
    const { model, files, skipped, warnings } = await fit(source);
    expect(model).toEqual((await fit(`${MONDAY}3,A3\n5,A2\n6,A1`)).model);
    expect(files).toEqual(["mon.csv", "tue.csv"]);
    expect(skipped).toMatchObject([{ lines: [4], files: ["tue.csv"] }]);
    expect(warnings).toEqual(['Left out 1 line with an empty queue cell: line 4 of "tue.csv".']);
  });

  it("may be of any kinds, and empty", async () => {
    const archive = zipOf({
      "a.csv": "Order,Aisle\n7,A1",
      "b.csv": "Order,Aisle\n8,A1",
      "stock.csv": "Item\n5",
    });
    const { orders, files, warnings } = await fit([
      gzipSync(strToU8(MONDAY)),
      "",
      archive,
      "Order,Aisle\n",
    ]);
    expect([orders, files]).toEqual([4, ["file 1", "file 3/a.csv", "file 3/b.csv", "file 4"]]);
    expect(warnings).toEqual([
      '"file 2" is empty.',
      'In "file 3": Left out for lack of the columns: "stock.csv".',
    ]);
  });

  it("are a workbook's sheets only on request", async () => {
    const book = utils.book_new();
    for (const k of [1, 2]) {
      utils.book_append_sheet(
        book,
        utils.aoa_to_sheet([
          ["Order", "Aisle"],
          [k, "A1"],
        ]),
      );
    }
    const bytes = write(book, { type: "buffer", bookType: "xlsx" });
    await expect(fit(bytes)).rejects.toThrow('set it to "*", to read them all');
    expect((await fit(bytes, { sheet: "*" })).orders).toBe(2);
  });

  it("warn of orders that are in two of them", async () => {
    const { orders, warnings } = await fit([MONDAY, MONDAY]);
    expect([orders, warnings]).toEqual([
      2,
      [expect.stringMatching(/2 orders lie in more than one file.*"1" and "2"/)],
    ]);
  });

  it("name the file and its own line in an error", async () => {
    await expect(fit(named({ ...days, "wed.csv": "Order,Zone\n9,A1" }))).rejects.toThrow(
      /^In "wed.csv": queue is "Aisle"/,
    );
    const counted = named({
      a: "Order;Aisle;N\n1;A1;2",
      "line 9": "Order;Aisle;N\n2;A1;1\n3;A1;1,000",
    });
    await expect(fit(counted, { quantity: "N" })).rejects.toThrow(/ine 3 of "line 9"/);
    await expect(fit([])).rejects.toThrow("source is []");
  });

  it("are replayed in order of time, whatever their own order", async () => {
    const day = (date, first) =>
      `Order,Aisle,At\n${range(9)
        .map((k) => `${first + k},A1,2026-03-0${date} ${10 + k}:0${k}`)
        .join("\n")}`;
    const options = { ...COLUMNS, time: "At", hours: "10:00-19:00" };
    const { model } = await fit(day(2, 10));
    const logs = await Promise.all(
      [[day(3, 20), day(2, 10)], `${day(2, 10)}\n${day(3, 20)}`].map((source) =>
        readOrderLog(source, options),
      ),
    );
    const [apart, joined] = logs.map((log) => replay(model, log).orderTimes());
    expect(apart).toEqual(joined);
  });
});

describe("with no order column", () => {
  const tickets = "Placed,Station,Items\n12:00,A1,2\n12:00,A1,1\n12:20,A1,3\n";
  const options = { order: undefined, queue: "Station", quantity: "Items" };

  it("each row is an order, in every file", async () => {
    const { orders, largest, warnings } = await fit(
      named({ a: tickets, b: tickets.replace(",3", ",7") }),
      options,
    );
    expect([orders, largest]).toEqual([
      6,
      { name: "row 4 of b", line: 4, file: "b", counts: { A1: 7 } },
    ]);
    expect(warnings).toEqual([expect.stringContaining("Each row is read as one order")]);
  });

  it("a file that seems to have one is refused", () =>
    expect(fit(MONDAY, { order: undefined })).rejects.toThrow(/order is missing.*such as "Order"/));
});

describe("a filter", () => {
  const sites = "Order,Site,Aisle\n1,North,A1\n1,South,B1\n2, north ,A2\n3,408.0,C1\n4,South,\n";
  const queuesOf = ({ model }) => model.queues.map(({ name }) => name);

  it("keeps the rows with its values, however they are spelled, and counts the others", async () => {
    const north = await fit(sites, { where: { site: "NORTH" } });
    expect([queuesOf(north), north.skipped]).toEqual([
      ["A1", "A2"],
      [{ reason: "another site", count: 3, lines: [3, 5, 6] }],
    ]);
    const two = await fit(sites, { where: { Site: [408, "North", "West"], Order: [1, 3] } });
    expect(queuesOf(two)).toEqual(["A1", "C1"]);
    expect(two.warnings[0]).toMatch(/^No row has "West" in "Site"/);
  });

  it("works on the headers, on filled-down lines and on baskets", async () => {
    const where = { Site: "North" };
    const headers = "Order,Site\n1,South\n2,North";
    expect(await fit(MONDAY, { where, headers })).toMatchObject({ orders: 1, lines: 2 });
    const sparse = "Order,Site,Aisle\n1,South,B1\n,,B2\n2,North,A1\n,,A2";
    expect(queuesOf(await fit(sparse, { where, fillDown: true }))).toEqual(["A1", "A2"]);
    const baskets = { ...TIMES, where, baskets: true, locations: { p: "A1", q: "A2" } };
    expect(await fitOrders("Site,Items\nNorth,p q\nSouth,p", baskets)).toMatchObject({
      orders: 1,
      lines: 2,
    });
  });

  it.each([
    [{ Site: "Nort" }, /where asks for "Nort" in "Site", which no row has.*"north"/],
    [{ Depot: "North" }, /where is "Depot", which is not a column/],
    ["Site=North", /where is "Site=North". Give each column's values/],
    [{ Site: [] }, /Give each column's values/],
  ])("%j is refused with a remedy", (where, message) =>
    expect(fit(sites, { where })).rejects.toThrow(message),
  );
});

it("picks a product that has two queues at the first, and says so", async () => {
  const locations = "Product,Aisle\n101,A1\n102,A2\n101,A3\n";
  const { products, warnings } = await fit("Order,Item\n1,101\n1,102", {
    queue: undefined,
    product: "Item",
    locations,
  });
  expect(products.products[0]).toEqual({ name: "101", queue: "A1" });
  expect(warnings).toEqual([
    expect.stringMatching(/line 4. A product is picked at the first queue/),
  ]);
});

describe("coordinates", () => {
  const walking = { switchover: undefined, position: "At", speed: 2 };

  it.each([
    [(x, y) => `"[${x}, ${y}]"`, "At"],
    [(x, y) => `POINT (${x} ${y})`, "At"],
    [(x, y) => `"${x},${y}"`, "At"],
    [(x, y) => `"${String(x).replace(".", ",")}",${y}`, ["At", "Y"]],
  ])("give travel times from each queue's mean position: %#", async (cell, position) => {
    const lines = [
      ["A", 1.5, 0],
      ["A", 2.5, 4],
      ["B", 8, -2],
    ].map(([queue, x, y], k) => `${k},${queue},${cell(x, y)}`);
    const text = [`Order,Aisle,${[position].flat()}`, ...lines].join("\n");
    const { model } = await fit(text, { ...walking, position, switchover: 1 });
    expect(model.travel).toEqual([
      [1, 6],
      [6, 1],
    ]);
    expect(solve(model).cycle.mean).toBe(24);
  });

  it("give the shortest route round a shuffled rectangle", async () => {
    const side = range(10);
    const points = [
      ...side.map((k) => [k, 0]),
      ...side.map((k) => [10, k]),
      ...side.map((k) => [10 - k, 10]),
      ...side.map((k) => [0, 10 - k]),
    ];
    const lines = points.map((point, k) => `${k},Z${(17 * k) % 40},${point.join(" ")}`);
    const { model } = await fit(`Order,Aisle,At\n${lines.join("\n")}`, walking);
    const stops = model.route.map((name) => Number(name.slice(1)));
    expect(total(stops.map((from, k) => model.travel[from][stops[(k + 1) % 40]]))).toBe(20);
  });

  it("are counted where they cannot be read, and needed for every queue", async () => {
    const text = "Order,Aisle,At\n1,A,3\n2,A,n/a\n3,B,";
    expect((await fit(`${text}7`, walking)).warnings).toEqual([
      "Kept 1 line with a position that cannot be read: line 3.",
    ]);
    await expect(fit(text, walking)).rejects.toThrow('position gives none for "B"');
    await expect(fit(text, { ...walking, speed: undefined })).rejects.toThrow("speed is missing");
  });
});
