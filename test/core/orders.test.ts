import fc from "fast-check";
import { fitOrders, InputError } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { forAll } from "../support/models";
import { range } from "../support/numbers";
import { COLUMNS, csv, MODEL, ROWS, TIMES } from "../support/orders";
import { workbook } from "../support/workbook";

const [HEADER, ...BODY] = ROWS;
const quantities = (spell) => [HEADER, ...BODY.map((row) => row.with(2, spell(row[2])))];

async function* byteByByte(bytes) {
  for (const byte of bytes) yield Uint8Array.of(byte);
}

const VARIANTS = {
  clean: csv(),
  "a byte-order mark": `\ufeff${csv()}`,
  "UTF-16 with tabs": Buffer.from(`\ufeff${csv(ROWS, "\t")}\r\n`, "utf16le"),
  "big-endian UTF-16 with no mark": Buffer.from(csv(), "utf16le").swap16(),
  "Windows-1252": Buffer.from(csv().replace("€", "\x80"), "latin1"),
  "semicolons and decimal commas": csv(
    quantities((count) => `${count},00`),
    ";",
  ).replace(/"(\d,00)"/g, "$1"),
  "decimal points": csv(quantities((count) => `${count}.0`)),
  CRLF: csv().replaceAll("\n", "\r\n"),
  "CR alone": csv().replaceAll("\n", "\r"),
  "title rows": `Orders, by zone\nExported today;;;\n\n${csv()}`,
  "a sep= line": `sep=;\n${csv(ROWS, ";")}`,
  "blank rows": `${csv().replaceAll("\n", "\n\n,,,\n")}\n \n`,
  "stray spaces": csv(ROWS, " , "),
  "header case": csv([HEADER.map((name) => name.toUpperCase()), ...BODY]),
  "an unnamed index column": csv(ROWS.map((row, k) => [k || "", ...row])),
  "row names with no header cell": csv([HEADER, ...BODY.map((row, k) => [k + 1, ...row])]),
  "every cell quoted": ROWS.map((row) => row.map((cell) => `"${cell}"`).join()).join("\n"),
  "a line break in a cell": csv().replace("washer", '"wa\nsher ""M6"""'),
  "an inch mark": csv().replace("washer", '3" washer'),
  "a cell that starts with a quoted word": csv().replace("washer", '"Big" washer'),
  "decomposed accents": csv().normalize("NFD"),
  "unsorted lines": csv([HEADER, ...[5, 1, 6, 3, 2, 0, 4].map((k) => BODY[k])]),
  xlsx: workbook({ Notes: [["Nothing here"]], Lines: [["Orders"], [], ...ROWS] }),
};

describe.each(Object.entries(VARIANTS))("a file with %s", (_, source) => {
  it("gives the same model, whole or streamed", async () => {
    for (const given of [source, byteByByte(Buffer.from(source))]) {
      expect(await fitOrders(given, COLUMNS)).toMatchObject({
        model: MODEL,
        orders: 4,
        lines: 7,
        skipped: [],
      });
    }
  });
});

it("takes a line as one customer unless a quantity is named", async () => {
  const { model } = await fitOrders(csv(), { ...COLUMNS, quantity: undefined });
  expect(model.batches.map(({ counts }) => counts)).toContainEqual({ A2: 1 });
});

it("counts what it leaves out, by line", async () => {
  const extra = [
    '5,A2,1,"two\nlines"',
    "6,A2,-1,x",
    "6,,1,x",
    ",A2,1,x",
    "6,A2,,x",
    "6,A2,many,x",
    "6,A2,0,x",
    "6,A2,1.5,x",
    "6,A2,1,x,y",
    "Order,Zone,Qty,Item",
    "6,A2,(2),x",
  ];
  const { skipped, warnings, orders } = await fitOrders([csv(), ...extra].join("\n"), COLUMNS);
  expect(Object.fromEntries(skipped.map(({ reason, lines }) => [reason, lines]))).toEqual({
    "a negative quantity (a return)": [11, 20],
    "an empty queue cell": [12],
    "an empty order cell": [13],
    "an empty quantity cell": [14],
    "a quantity that is not a number": [15],
    "a quantity of zero": [16],
    "a quantity that is not whole": [17],
    "more cells than the header": [18],
    "the header again": [19],
  });
  expect(warnings).toContain(
    "Left out 2 lines with a negative quantity (a return): lines 11 and 20.",
  );
  expect(orders).toBe(5);
});

it("keeps line numbers through a long file", async () => {
  const lines = range(40_000).map((k) => `${k},A${k % 3},${k === 39_000 ? -1 : 1},"a,\nb"`);
  expect(await fitOrders(Buffer.from([HEADER, ...lines].join("\r\n")), COLUMNS)).toMatchObject({
    orders: 39_999,
    skipped: [{ lines: [78_002] }],
  });
});

it.each([
  [
    csv(),
    { queue: "Zones" },
    /queue is "Zones", which is not a column.*Did you mean "Zone"\? Use "Order", "Zone", "Qty" or "Item"/,
  ],
  [
    `Title\n${csv(ROWS, ";")}`,
    { order: "x", queue: "y", quantity: undefined },
    /Use "Order", "Zone", "Qty" or "Item"/,
  ],
  [csv().replace("Item", "Zone"), {}, /heads several columns.*"#2" or "#4"/],
  [
    csv(quantities(() => "1,000")),
    {},
    /decimal is needed: line 2 has the quantity "1,000", which is 1000 or 1/,
  ],
  [csv().replace("ice", '"ice'), {}, /^Line 4 opens a quote/],
  [HEADER.join(), {}, /no usable order line/],
  ["", {}, /is empty/],
  [workbook({ May: ROWS, June: ROWS }), {}, /sheet is needed.*"May" or "June"/],
  [
    Buffer.from("d0cf11e0a1b11ae1", "hex"),
    {},
    /cannot be read as an xls workbook: .*save it as CSV/,
  ],
  [csv(), { load: undefined }, /load is missing/],
])("explains unusable input %#", async (source, options, message) => {
  await expect(fitOrders(source, { ...COLUMNS, ...options })).rejects.toThrow(message);
});

it("lets an option settle each doubt", async () => {
  const thousand = await fitOrders(csv(quantities((count) => `${count},000`)), {
    ...COLUMNS,
    decimal: ",",
  });
  const sheet = await fitOrders(workbook({ May: ROWS.slice(0, 3), June: ROWS }), {
    ...COLUMNS,
    sheet: "June",
  });
  const position = await fitOrders(csv().replace("Item", "Zone"), { ...COLUMNS, queue: "#2" });
  for (const { model } of [thousand, sheet, position]) expect(model).toEqual(MODEL);
});

it("ends any damage to a file in a model or an InputError", () => {
  const damage = fc.array(
    fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;\n\r-')))),
    { minLength: 1, maxLength: 6 },
  );
  return forAll(
    fc.tuple(fc.constantFrom(...Object.values(VARIANTS)), damage, fc.boolean()),
    1500,
    async ([source, changes, cut]) => {
      const bytes = Buffer.from(source);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      await fitOrders(cut ? bytes.subarray(0, changes[0][0] % bytes.length) : bytes, COLUMNS).then(
        ({ orders }) => expect(orders).toBeGreaterThan(0),
        (error) => expect(error).toBeInstanceOf(InputError),
      );
    },
  );
});

it("reads a file with no header by position, and loses no line", async () => {
  const columns = { ...TIMES, order: "#1", queue: "#2", quantity: "#3" };
  expect(await fitOrders(csv(BODY), columns)).toMatchObject({ model: MODEL, skipped: [] });
  expect(await fitOrders(csv(), columns)).toMatchObject({
    model: MODEL,
    skipped: [{ reason: "what looks like a heading", lines: [1] }],
  });
});

it.each([
  [
    '5,A2,1,"Best seller\n6,A2,1,x\n7,A2,1,pipe 12"',
    /stray quote may have merged 1 line with the rows below: line 9/,
  ],
  ["Total,Total,9,", /Left out 1 line with a total: line 9/],
  ["5,01,1,x\n6,1,1,x", /"01" and "1" differ only in how they are written/],
  ["1.23457E+11,A2,1,x", /"1.23457E\+11" have lost digits/],
  ["5,#DIV/0!,1,x", /empty queue cell: line 9/],
])("warns of the lines %j", async (lines, warning) => {
  expect((await fitOrders(`${csv()}\n${lines}`, COLUMNS)).warnings).toEqual([
    expect.stringMatching(warning),
  ]);
});
