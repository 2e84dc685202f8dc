import { readFileSync } from "node:fs";
import { fitOrders } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { edited, zipped } from "../support/archives";
import { savedAs, workbook } from "../support/workbook";

describe("a cell", () => {
  const TIMES = { order: "Order", queue: "Aisle", service: 1, switchover: 1, load: 0.5 };
  const namesIn = async (source) =>
    (await fitOrders(source, TIMES)).model.queues.map(({ name }) => name);
  const withName = (format, name) =>
    savedAs(format, [
      ["Order", "Aisle"],
      [1, name],
    ]);

  it("with both an inline string and a value has one value", async () => {
    const source = readFileSync("test/fixtures/orders/inline-string-with-value.xlsx");
    const { sample } = await fitOrders(source, { ...TIMES, quantity: "Qty" });
    expect(Object.values(sample.counts)).toEqual([2, 2]);
  });

  it("keeps an ods file's run of spaces, and an xlsx file's line end", async () => {
    const spaced = edited(withName("ods", "A_B"), "content.xml", (xml) =>
      xml.replace("A_B", 'A<text:s text:c="3"/>B'),
    );
    expect(await namesIn(spaced)).toEqual(await namesIn("Order,Aisle\n1,A   B"));
    const broken = workbook({
      Lines: [
        ["Order", "Aisle"],
        [1, "A_x000D_\r\nB"],
      ],
    });
    expect(await namesIn(broken)).toEqual(await namesIn('Order,Aisle\n1,"A\r\nB"'));
  });

  it.each(["xlsx", "xlsb", "biff8"])(
    "of %s with a duration of over a day is no date",
    async (format) => {
      expect(await namesIn(withName(format, { t: "n", v: 26 / 24, z: "[h]:mm:ss" }))).toEqual([
        "26:00:00",
      ]);
    },
  );

  it("in a title above the header is no order, with columns by position", async () => {
    const text = "Export of 3 March 2026,Site 4\nOrder,Aisle\n1,A1\n2,A2\n";
    expect((await fitOrders(text, { ...TIMES, order: "#1", queue: "#2" })).orders).toBe(2);
  });

  it("cannot be read for a password, or in an xlsb with no known sheet, and the message says so", async () => {
    const locked = edited(
      withName("ods", "A"),
      "META-INF/manifest.xml",
      (xml) => `${xml}<manifest:encryption-data/>`,
    );
    await expect(namesIn(locked)).rejects.toThrow(/with a password/);
    await expect(namesIn(zipped({ "xl/workbook.bin": [0x83, 1, 0] }))).rejects.toThrow(
      /no sheet that can be read/,
    );
  });

  it("in the wrong column of the locations is named, with the option that mends it", async () => {
    const [orders, locations] = ["menu-orders", "menu"].map((name) =>
      readFileSync(`test/fixtures/orders/${name}.csv`),
    );
    const options = {
      ...TIMES,
      queue: undefined,
      product: "Item",
      locations,
      locationsQueue: "category",
    };
    await expect(fitOrders(orders, options)).rejects.toThrow(
      /"item_name" is read as the product.*locationsProduct/,
    );
    expect((await fitOrders(orders, { ...options, locationsProduct: "menu_item_id" })).orders).toBe(
      3,
    );
  });
});
