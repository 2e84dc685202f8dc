// Kinds of quirk that would give a wrong model.
import { fitOrders, solve } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { bytesOf, FAULTY_FILES } from "../support/faulty-files";
import { expectClose, range } from "../support/numbers";
import { TIMES } from "../support/orders";

const COLUMNS = { order: "Order", queue: "Aisle", ...TIMES };
const fit = (lines, more) => fitOrders(lines.join("\n"), { ...COLUMNS, ...more });
const namesOf = ({ model }) => model.queues.map(({ name }) => name);
const BODY = range(12).map((k) => `${101 + (k >> 1)},A${1 + (k % 3)}`);

it.each(FAULTY_FILES)("reads $name rightly (%#)", async ({ name, options, locations, right }) => {
  const reading = fitOrders(bytesOf(name), {
    ...options,
    locations: locations && bytesOf(locations),
  });
  const { asks, warns = [], rate, ...rest } = right;
  if (asks) return expect(reading).rejects.toThrow(asks);
  const { model, arrivals, warnings, ...found } = await reading;
  expect({ ...found, ...arrivals, queues: model.queues.length }).toMatchObject(rest);
  expect(warnings.filter((one) => !/Poisson/.test(one))).toEqual(
    warns.map((one) => expect.stringMatching(one)),
  );
  if (rate) expectClose(model.arrivalRate, rate, 0.015);
});

describe("which lines are one order", () => {
  it.each([
    ["1001", "1001.0"],
    ["100000", "1e+05"],
    ["007", '"=""007"""'],
    ["007", "'007"],
  ])("takes %s and %s for the same", async (one, other) => {
    expect((await fit(["Order,Aisle", `${one},A1`, `${other},A2`])).orders).toBe(1);
  });

  it.each([
    ["202603160000001001", "202603160000001002"],
    ["1.1", "1.10"],
    ["1", "1.000"],
    ["12E3", "12000"],
  ])("keeps %s and %s apart", async (one, other) => {
    expect(await fit(["Order,Aisle", `${one},A1`, `${other},A2`])).toMatchObject({
      orders: 2,
      warnings: [],
    });
  });

  it.each([
    ["2.02603160000001e+17", /lost digits/],
    ["202603160000001000", /lost digits/],
    ["202603160000001024.0", /lost digits/],
    ["0101", /"0101" and "101" differ only in leading zeros/],
  ])("has doubts of %s", async (order, warning) => {
    expect((await fit(["Order,Aisle", ...BODY, `${order},A1`])).warnings).toEqual([
      expect.stringMatching(warning),
    ]);
  });

  it("joins a key's columns without confusing their parts, and prefers a column of that very name", async () => {
    const lines = ["Store,Order,Aisle", "1,11,A1", "11,1,A1", "1,11,A2", "NA,1,A2"];
    expect(await fit(lines, { order: ["Store", "Order"] })).toMatchObject({
      orders: 2,
      lines: 3,
      sample: { name: "1, 11" },
    });
    expect((await fit(['"a,b",a,b,Aisle', "1,1,1,A1", "1,2,2,A1"], { order: "a,b" })).orders).toBe(
      1,
    );
  });

  it("fills an order down when told to, and says that it can", async () => {
    const lines = ["Order,Aisle", "1,A1", ",A2", "2,A1", ",A1"];
    expect((await fit(lines)).warnings.join()).toMatch(/lines 3 and 5.*option fillDown/);
    expect(await fit(lines, { fillDown: true })).toMatchObject({
      orders: 2,
      lines: 4,
      warnings: [],
    });
  });
});

describe.each([
  ["by name", {}],
  ["by position", { order: "#1", queue: "#2" }],
])("with columns %s", (_, columns) => {
  const STRANGERS = [
    ...[
      "NA",
      "<NA>",
      "None",
      "(null)",
      "\\N",
      ".",
      "?",
      "#N/A",
      "NaN",
      "undefined",
      "(blank)",
      "###",
    ].flatMap((word) => [`${word},A1`, `107,${word}`]),
    ...[
      "-----,=====",
      "+----+,+----+",
      "Total,12",
      "Total,A1",
      "101 Total,2",
      "101,Subtotal",
      "Summe:,12",
      "(12 rows)",
    ],
    ...[
      "Printed by,jsmith",
      "Page 1 of 2,2026-03-16",
      "ORDER,AISLE",
      "TRAILER,000012",
      "Report date: 2026-03-16,Site 4",
    ],
  ];
  it.each(STRANGERS)("makes nothing of the row %s", async (row) => {
    for (const at of [0, 5, 12]) {
      const found = await fit(["Order,Aisle", ...BODY.toSpliced(at, 0, row)], columns);
      expect([found.orders, found.lines, namesOf(found)]).toEqual([6, 12, ["A1", "A2", "A3"]]);
      expect(found.skipped.flatMap(({ lines }) => lines)).toContain(at + 2);
    }
  });
});

it.each(["Orders 2026,March", "Col1,Col2", "V1,V2", "0,1", "Export7,Site"])(
  "makes nothing of the first row %s, by position",
  async (row) => {
    expect(await fit([row, ...BODY], { order: "#1", queue: "#2" })).toMatchObject({
      orders: 6,
      lines: 12,
    });
  },
);

it("leaves out a row that has lost a separator, and keeps one that has only lost empty cells", async () => {
  const full = BODY.map((row) => row.replace(",", ",nut,") + ",fragile");
  const found = await fit([
    "Order,Text,Aisle,Note",
    ...full,
    ...full,
    "107,nut A1,fragile",
    "108,nut,A4",
  ]);
  expect([namesOf(found), found.skipped]).toMatchObject([
    ["A1", "A2", "A3", "A4"],
    [{ lines: [26] }],
  ]);
});

it("reads a backslash before a quote either way, as the rows demand", async () => {
  for (const cell of ['"24\\", wide"', '"C:\\"']) {
    expect(await fit(["Order,Text,Aisle", '1,"x",A1', `2,${cell},A2`, '3,"y",A1'])).toMatchObject({
      orders: 3,
      warnings: [],
    });
  }
});

describe("locations", () => {
  const lines = ["Order,SKU", "1,0017", "1,23", "2,17.0"];
  const looked = (locations, more) =>
    fit(lines, { queue: undefined, product: "SKU", locations, ...more });

  it.each([
    ["17,A-01-1\n0023,B-02-1", {}],
    ["x,17,A-01-1\ny,23,B-02-1", { locationsProduct: "#2", locationsQueue: "#3" }],
    ["Bin,Text,Material\n---,---,---\nA-01-1,x,17\nB-02-1,y,23\nTotal,,2", {}],
  ])("reads %j", async (table, more) => {
    const found = await looked(table, { ...more, queuePart: 1 });
    expect([found.lines, namesOf(found), found.products.products.length]).toEqual([
      3,
      ["A", "B"],
      2,
    ]);
  });

  it("names the options that choose its columns", () =>
    expect(looked("x,17,A\ny,23,B")).rejects.toThrow(
      /"17" \(#2\).*option locationsProduct and the option locationsQueue/,
    ));

  it("suggests a part of the code where products have queues of their own", async () => {
    const rows = range(10).map((k) => `${k},P${k},A${k % 2}00${k}`);
    const { warnings } = await fit(["Order,SKU,Aisle", ...rows], { product: "SKU" });
    expect(warnings).toEqual([expect.stringMatching(/Nearly every product.*option queueChars/)]);
  });
});

describe("a compact model", () => {
  it("has the sizes and the shares, and is exact where lines do spread independently", async () => {
    const orders = [["A", "A"], ["A", "B"], ["B", "A"], ["B", "B"], ["A"], ["B"]];
    const { model, compact, warnings } = await fit(
      ["Order,Aisle", ...orders.flatMap((order, k) => order.map((aisle) => `${k},${aisle}`))],
      { compact: true },
    );
    expect(model.batches).toEqual([
      {
        probability: 1,
        size: { type: "listed", probabilities: [1 / 3, 2 / 3] },
        spread: { A: 0.5, B: 0.5 },
      },
    ]);
    expect([Math.abs(compact.difference) < 1e-12, warnings]).toEqual([true, []]);
  });

  it("says how far off it is where they do not, and holds an order too large to list", async () => {
    const lines = ["Order,Aisle,Qty", "1,A,900", "2,B,900", "3,C,1200"];
    const times = { quantity: "Qty", switchover: 5000 };
    const [listed, { model, compact, warnings }] = [
      await fit(lines, times),
      await fit(lines, { ...times, compact: true }),
    ];
    expect(compact).toMatchObject({
      mean: solve(model).sojourn.mean,
      listedMean: solve(listed.model).sojourn.mean,
    });
    expect([model.batches[1].size, warnings]).toEqual([
      1200,
      [expect.stringMatching(/mean is \d.*% (above|below)/)],
    ]);
  });
});
