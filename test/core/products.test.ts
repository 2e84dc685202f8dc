import { fitOrders } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { range } from "../support/numbers";
import { COLUMNS, csv, MODEL, TIMES } from "../support/orders";
import { workbook } from "../support/workbook";

describe("with a table of products' queues", () => {
  const pairs = [
    ["nut", "A10"],
    ["washer", "A10"],
    ["bolt, long", "A2"],
    ["ice", "Kühl €"],
  ];

  it.each([
    csv(pairs),
    csv([["SKU", "Aisle"], ...pairs], ";"),
    csv([["Zone", "Stock", "Item"], ...pairs.map(([item, zone]) => [zone, 5, item])]),
    Object.fromEntries(pairs),
  ])("reads order lines by product %#", async (locations) => {
    const { model, products } = await fitOrders(csv(), { ...COLUMNS, product: "Item", locations });
    expect(model).toEqual(MODEL);
    expect(products.products).toHaveLength(4);
  });

  const baskets = [
    ["nut", "nut", "bolt, long"],
    ["ice"],
    ["bolt, long", "nut", "washer"],
    ["bolt, long", "bolt, long", "bolt, long"],
  ];
  it.each([
    [csv(baskets), {}],
    [
      csv(
        baskets.map((row) => [...row, "", ""].slice(0, 4)),
        ";",
      ),
      {},
    ],
    [csv([["Id", "Items"], ...baskets.map((row, k) => [k, ...row])], "\t"), { order: "Id" }],
    [
      csv([pairs.map(([item]) => item), [2, 0, 1, 0], [0, 0, 0, "x"], [1, 1, 1, ""], [0, 0, 3, 0]]),
      {},
    ],
  ])("reads one basket a row %#", async (source, options) => {
    expect(
      await fitOrders(source, { ...TIMES, ...options, baskets: true, locations: csv(pairs) }),
    ).toMatchObject({ model: MODEL, skipped: [] });
  });

  it("reports unknown products", async () => {
    const options = { ...COLUMNS, product: "Item" };
    expect(
      (await fitOrders(csv(), { ...options, locations: csv(pairs.slice(0, 3)) })).skipped,
    ).toMatchObject([{ reason: "a product that is not in the locations", lines: [4] }]);
  });
});

describe("baskets as programs export them", () => {
  const locations = { milk: "Dairy", bread: "Bakery", 1: "Dairy", 7: "Bakery" };
  const batches = [
    { probability: 0.75, counts: { Bakery: 1, Dairy: 1 } },
    { probability: 0.25, counts: { Dairy: 1 } },
  ];
  const fit = (source, more) => fitOrders(source, { ...TIMES, baskets: true, locations, ...more });

  it.each([
    "milk,bread\nY,Y\nY,N\ny,y\nY,Y",
    "milk,bread\n1,1\n1,NaN\n1.0,1\n1,1",
    "milk,bread\nTrue,True\nTrue\nTrue,True\nTrue,True",
    `items\n${range(3)
      .map(() => `"['milk', 'bread']"`)
      .join("\n")}\n['milk']`,
    ",0,1\n0,1,7\n1,1,\n2,7,1\n3,1,7",
  ])("reads %j", async (source) => expect((await fit(source)).model.batches).toEqual(batches));

  it("names a column that it leaves out", async () => {
    expect((await fit("milk,bread,eggs\n1,1,1\n1,0,0")).warnings).toEqual([
      expect.stringMatching(/not in the locations: "eggs"/),
    ]);
  });

  it("makes no queue of a heading in the locations", async () => {
    const { model, warnings } = await fit("milk,bread\nmilk", {
      locations: "Report,2024\nname,department\nmilk,Dairy\nbread,Bakery",
    });
    expect(model.queues.map(({ name }) => name)).toEqual(["Bakery", "Dairy"]);
    expect(warnings).toHaveLength(2);
  });
});

it("takes orders and locations from one workbook", async () => {
  const book = workbook({
    Lines: [
      ["Order", "SKU"],
      [1, "a"],
      [1, "b"],
    ],
    Shelves: [
      ["SKU", "Aisle"],
      ["a", "A1"],
      ["b", "A2"],
    ],
  });
  const options = { ...TIMES, order: "Order", product: "SKU", locations: book };
  await expect(fitOrders(book, options)).rejects.toThrow(
    /option locationsSheet to "Lines" or "Shelves"/,
  );
  expect(
    (await fitOrders(book, { ...options, locationsSheet: "Shelves" })).model.batches[0].counts,
  ).toEqual({ A1: 1, A2: 1 });
});
