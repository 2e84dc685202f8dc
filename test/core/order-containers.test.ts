import { gzipSync } from "node:zlib";
import { randomLcg } from "d3-random";
import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { fitOrders, InputError, limits } from "sojourn/core";
import { describe, expect, it } from "vitest";
import { edited, zipped } from "../support/archives";
import { forAll } from "../support/models";
import { range } from "../support/numbers";
import { COLUMNS, csv, MODEL, ROWS } from "../support/orders";
import { savedAs, workbook } from "../support/workbook";
import { SLOW } from "../support/slow";

const FORMATS = ["xlsx", "xlsb", "ods", "biff8", "xlml"];

const CONTAINERS = {
  ...Object.fromEntries(FORMATS.map((format) => [format, savedAs(format, ROWS)])),
  "HTML called xls": `<html><table>${ROWS.map((row) => `<tr><td>${row.join("</td><td>")}</td></tr>`).join("")}</table></html>`,
  gzip: gzipSync(csv()),
  "gzip in two members": Buffer.concat([gzipSync(csv().slice(0, 30)), gzipSync(csv().slice(30))]),
  "a zip from a Mac": zipped({
    "a/lines.csv": csv(),
    "__MACOSX/a/._lines.csv": "\0",
    "README.txt": "About these orders",
  }),
  "a zipped workbook": zipped({ "lines.xlsx": workbook({ Lines: ROWS }) }),
  "prefixed XML with no references": edited(
    workbook({ Lines: ROWS }),
    "xl/worksheets/sheet0.xml",
    (xml) =>
      xml
        .replace(/ r="\w+"/g, "")
        .replace(/<(\/?)(?=\w)/g, "<$1x:")
        .replace("xmlns=", "xmlns:x="),
  ),
};

it.each(Object.entries(CONTAINERS))("reads %s", async (_, source) => {
  expect(await fitOrders(source, COLUMNS)).toMatchObject({ model: MODEL, lines: 7, warnings: [] });
});

describe.each(FORMATS)("in %s", (format) => {
  it("merged cells fill down", async () => {
    const rows = ROWS.map((row, k) => (row[0] === ROWS[k - 1]?.[0] ? row.with(0, null) : row));
    const merges = [
      [1, 2],
      [4, 6],
    ].map(([from, to]) => ({ s: { r: from, c: 0 }, e: { r: to, c: 0 } }));
    expect(await fitOrders(savedAs(format, rows, { "!merges": merges }), COLUMNS)).toMatchObject({
      model: MODEL,
      warnings: [],
    });
  });

  it("dates are read as they show", async () => {
    const rows = ROWS.map((row, k) => [
      ...row,
      k ? new Date(Date.UTC(2026, 2, 29, 2, 7 * row[0], 1)) : "When",
    ]);
    expect(
      (await fitOrders(savedAs(format, rows), { ...COLUMNS, time: "When" })).arrivals.first,
    ).toBe("2026-03-29 02:07:01");
  });

  it("a number too long for its cell is a doubt", async () => {
    const rows = [...ROWS, [2.02603160000001e17, "A2", 1, "x"]];
    expect((await fitOrders(savedAs(format, rows), COLUMNS)).warnings.join()).toMatch(
      /lost digits/,
    );
  });
});

it.each([
  ["xlsx", savedAs("xlsx", ROWS, { "!rows": [{}, {}, {}, { hidden: true }] })],
  ["xlsb", savedAs("xlsb", ROWS, { "!rows": [{}, {}, {}, { hidden: true }] })],
  [
    "ods",
    edited(savedAs("ods", ROWS), "content.xml", (xml) =>
      xml.replace(/((?:<table:table-row[^]*?){3}<table:table-row)/, '$1 table:visibility="filter"'),
    ),
  ],
])("reports the hidden rows of %s, and leaves them out when told to", async (_, source) => {
  expect(await fitOrders(source, COLUMNS)).toMatchObject({
    orders: 4,
    warnings: [expect.stringMatching(/Kept 1 line with a hidden row: line 4.*skipHidden/)],
  });
  expect(await fitOrders(source, { ...COLUMNS, skipHidden: true })).toMatchObject({
    orders: 3,
    skipped: [{ reason: "a hidden row", lines: [4] }],
  });
});

it("reports a formula that has no saved value, and uses one that has", async () => {
  const source = edited(workbook({ Lines: ROWS }), "xl/worksheets/sheet0.xml", (xml) =>
    xml
      .replace('<c r="A4"><v>2</v>', '<c r="A4"><f>1+1</f><v/>')
      .replace('<c r="A8">', '<c r="A8"><f>2+2</f>'),
  );
  expect(await fitOrders(source, COLUMNS)).toMatchObject({
    orders: 3,
    skipped: [{ reason: "a formula that has no saved value", lines: [4] }],
  });
});

it("passes over a long stretch of formatted empty rows", async () => {
  const empty = range(150_000)
    .map((k) => `<row r="${k + 9}"><c r="A${k + 9}" s="1"/></row>`)
    .join("");
  const source = edited(workbook({ Lines: ROWS }), "xl/worksheets/sheet0.xml", (xml) =>
    xml.replace("</sheetData>", `${empty}$&`),
  );
  expect(await fitOrders(source, COLUMNS)).toMatchObject({ model: MODEL, warnings: [] });
});

describe("says what is wrong with", () => {
  /** The archive, with the unpacked size that its directory states for its first file. */
  function stating(size, bytes) {
    const copy = Buffer.from(bytes);
    copy.writeUInt32LE(size, copy.indexOf("PK\x01\x02") + 24);
    return copy;
  }
  const stored = Buffer.from(zipSync({ "a.csv": strToU8(csv()) }, { level: 0 }));
  it.each([
    [
      "a zip that would be too large",
      stating(limits.unpackedBytes + 1, stored),
      /unpacked size.*limits.unpackedBytes/,
    ],
    [
      "one that understates its size",
      stating(20, zipped({ "a.csv": csv() })),
      /unpacks to more than it states/,
    ],
    [
      "one with a changed digit",
      Buffer.from(stored.toString("latin1").replace("4,A2", "5,A2"), "latin1"),
      /checksum/,
    ],
    ["one that is cut short", stored.subarray(0, 100), /directory is missing/],
    [
      "one of no table",
      zipped({ "a.png": "x", "b.png": "x" }),
      /no table in it: it holds "a.png" and "b.png"/,
    ],
    ["archives in archives", gzipSync(gzipSync(gzipSync(csv()))), /archives inside archives/],
    [
      "a gzip file that is cut short",
      gzipSync(csv()).subarray(0, 60),
      /cannot be read as gzip: unexpected EOF/,
    ],
    [
      "broken XML",
      edited(workbook({ Lines: ROWS }), "xl/worksheets/sheet0.xml", (xml) =>
        xml.replace("</row>", "</c>"),
      ),
      /XML is broken \(closing tag mismatch/,
    ],
    ["a PDF", Buffer.from("%PDF-1.7"), /is a PDF/],
  ])("%s", (_, source, message) => expect(fitOrders(source, COLUMNS)).rejects.toThrow(message));
});

it("ends any damage to a container in a model or an InputError", () =>
  forAll(
    fc.tuple(
      fc.constantFrom(...Object.values(CONTAINERS)),
      fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 }),
    ),
    400,
    async ([source, changes]) => {
      const bytes = Buffer.from(source);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      await fitOrders(bytes, COLUMNS).then(
        ({ orders }) => expect(orders).toBeGreaterThan(0),
        (error) => expect(error).toBeInstanceOf(InputError),
      );
    },
  ));

describe("one set of orders, in random mixes of forms", () => {
  const random = randomLcg(11);
  const ORDERS = range(150).map((k) => {
    const day = Math.floor(k / 30);
    return {
      number: 1 + (k % 30),
      day,
      time: new Date(Date.UTC(2026, 2, 16 + day, 8, 16 * (k % 30) + Math.floor(16 * random()))),
      aisles: range(1 + Math.floor(3 * random())).map(() => "BCD"[Math.floor(3 * random())]),
    };
  });
  const iso = (time) => time.toISOString();
  const STAMPS = [
    iso,
    (time) => iso(time).replace("T", "-").replaceAll(":", ".").replace("Z", "000"),
    (time) =>
      time
        .toUTCString()
        .replace(/.*(\d\d) (\w+) (\d+) (\S+).*/, "$1$2$3:$4")
        .toUpperCase(),
    (time) => iso(time).replace(/(\d+)-(\d+)-(\d+)T(\d+):(\d+).*/, "$3.$2.$1 $4.$5"),
    (time) => iso(time).slice(2, 16).replace("T", " "),
    (time) => time.toLocaleString("en-US", { timeZone: "UTC" }),
    (time) => String(+time),
    (time, k) => (k % 3 ? iso(time) : iso(new Date(+time + 7_200_000)).replace("Z", "+02:00")),
  ];
  const NUMBERS = [
    (order) => 1000 * order.day + order.number,
    (order, line) => `${1000 * order.day + order.number}${line % 2 ? ".0" : ""}`,
    (order) => `2026031600000${order.day}${1000 + order.number}`,
    (order) => `SO-${order.day}/${order.number}`,
    // These start again each day.
    (order) => order.number,
  ];
  const STRANGERS = [
    ["-----", "-----", "-----"],
    ["Total", "", "300"],
    ["NA", "NA", "B"],
    ["Printed by", "on", "jsmith"],
    ["(300 rows)"],
    [],
  ];
  const WRITERS = [
    ...[",", ";", "\t"].map((mark) => (rows) => csv(rows, mark)),
    (rows) => gzipSync(csv(rows)),
    (rows) => zipped({ "orders.csv": csv(rows, ";") }),
    ...["xlsx", "xlsb", "ods", "biff8"].map((format) => (rows) => savedAs(format, rows)),
  ];
  const mixes = fc.record({
    stamp: fc.constantFrom(...STAMPS),
    number: fc.constantFrom(...NUMBERS),
    write: fc.constantFrom(...WRITERS),
    strangers: fc.array(fc.tuple(fc.nat(), fc.constantFrom(...STRANGERS)), { maxLength: 3 }),
    ...Object.fromEntries(
      ["titled", "coded", "keyed", "headed", "reversed", "positional"].map((name) => [
        name,
        fc.boolean(),
      ]),
    ),
  });

  function read({
    stamp,
    number,
    write,
    strangers = [],
    titled,
    coded,
    keyed,
    headed,
    reversed,
    positional,
  }) {
    const restarts = number === NUMBERS.at(-1);
    const rows = ORDERS.flatMap((order, k) =>
      order.aisles.map((aisle, line) => [
        number(order, line),
        stamp(order.time, k),
        coded ? `${aisle}-0${line}-${k % 9}` : aisle,
      ]),
    );
    if (reversed) rows.reverse();
    for (const [at, row] of strangers) rows.splice(at % (rows.length + 1), 0, row);
    const [order, time, queue] = positional ? ["#1", "#2", "#3"] : ["Order", "Placed", "Aisle"];
    const headers =
      headed &&
      !restarts &&
      write([["Order", "Placed"], ...ORDERS.map((one, k) => [number(one, 0), stamp(one.time, k)])]);
    return fitOrders(
      write([...(titled ? [["Picks for March"], []] : []), ["Order", "Placed", "Aisle"], ...rows]),
      {
        ...{
          order: keyed && restarts ? `${order},${time}` : order,
          time,
          queue,
          service: 1,
          switchover: 1,
        },
        ...(coded && { queuePart: 1 }),
        ...(headers && { headers, headersOrder: "Order", time: "Placed" }),
      },
    );
  }

  it("always gives the same model, or names the doubt", SLOW, async () => {
    const { model } = await read({ stamp: iso, number: NUMBERS[0], write: csv });
    await forAll(mixes, 250, async (mix) => {
      const found = await read(mix);
      if (mix.number === NUMBERS.at(-1) && !mix.keyed) {
        expect(found.warnings.join()).toMatch(/lie days apart/);
      } else expect(found.model).toEqual(model);
    });
  });
});
