// The files of test/fixtures/orders: the options for each, and what it has to give or to ask.
import { readFileSync } from "node:fs";

export const pathOf = (name) => `test/fixtures/orders/${name}`;
export const bytesOf = (name) => readFileSync(pathOf(name));

const COLUMNS = { order: "Order", queue: "Aisle" };
const TIMED = { ...COLUMNS, time: "Placed" };
const LOOKED_UP = { ...COLUMNS, product: "SKU" };

/** `asks` is an error, `warns` the warnings, and the rest is what is read. `rate` is per second. */
export const FAULTY_FILES = [
  ["xlsx-18-digit-order-numbers-merge.xlsx", COLUMNS, { orders: 6 }],
  [
    "order-numbers-restart-each-day.csv",
    TIMED,
    { orders: 10, warns: [/10 orders lie days apart.*line 22.*"Order,date\(Placed\)"/] },
  ],
  [
    "order-numbers-restart-each-day.csv",
    COLUMNS,
    { orders: 10, warns: [/days apart.*line 12.*"Order,date\(Placed\)"/] },
  ],
  [
    "order-numbers-restart-each-day.csv",
    { ...TIMED, order: "Order,date(Placed)" },
    { orders: 30, days: 3 },
  ],
  [
    "order-numbers-restart-each-day.csv",
    { ...TIMED, order: "Order,Placed" },
    { orders: 30, days: 3 },
  ],
  ["xlsx-merged-order-cells.xlsx", COLUMNS, { orders: 2, lines: 5 }],

  [
    "order-cell-NA-from-R.csv",
    COLUMNS,
    { orders: 2, warns: [/3 lines with an empty order cell: lines 3, 5 and 6/] },
  ],
  ["order-cell-NA-from-R.csv", { ...COLUMNS, keep: "NA" }, { orders: 3 }],
  ["sql-dashes-under-header.csv", COLUMNS, { orders: 2, queues: 2, warns: [/ruled line: line 2/] }],
  [
    "sql-dashes-under-header.csv",
    { order: "#1", queue: "#2" },
    { orders: 2, queues: 2, warns: [/heading: lines 1 and 2/] },
  ],
  [
    "unquoted-comma-empty-last-column.csv",
    COLUMNS,
    { orders: 2, queues: 2, warns: [/more cells than the header: line 3/] },
  ],

  [
    "dates-yy-mm-dd.csv",
    TIMED,
    { days: 10, rate: 0.000139, warns: [/read year first: line 2 has "26-03-16 08:42"/] },
  ],
  ["dates-yy-mm-dd.csv", { ...TIMED, dateOrder: "year-first" }, { days: 10, rate: 0.000139 }],
  [
    "one-mistyped-year-low-volume.csv",
    TIMED,
    { days: 10, rate: 0.000139, warns: [/line 6 has "2025-03-16 15:10:34".*raising it by 2.6%/] },
  ],
  [
    "dates-with-constant-noon-time.csv",
    TIMED,
    { asks: /hours is needed.*line 2 has "2026-03-16 12:00:00"/ },
  ],
  [
    "dates-with-constant-noon-time.csv",
    { ...TIMED, hours: "8-16" },
    { days: 3, rate: 10 / 28_800 },
  ],
  [
    "xlsx-time-of-day-column-alone.xlsx",
    { ...COLUMNS, time: "Time" },
    { asks: /no date: line 2 has "08:10:59"/ },
  ],
  [
    "xlsx-time-of-day-column-alone.xlsx",
    { ...COLUMNS, time: ["Date", "Time"] },
    { days: 3, rate: 0.000694 },
  ],
  ["time-in-elapsed-seconds.csv", TIMED, { asks: /time.?scale is needed: line 2 has "28800"/i }],
  ["time-in-elapsed-seconds.csv", { ...TIMED, timeScale: "seconds" }, { rate: 0.005 }],
  ["mixed-utc-offsets.csv", TIMED, { rate: 0.000694, warns: [/several zones: line 2 .* line 3 /] }],
  [
    "mixed-utc-offsets.csv",
    { ...TIMED, zone: "Europe/London" },
    { rate: 0.000694, hours: "08:00-16:00" },
  ],
  ["timestamp-db2.csv", TIMED, { orders: 8, first: "2026-03-16 08:10:59" }],
  ["xlsx-iso-time-cell.xlsx", COLUMNS, { orders: 6 }],

  [
    "headerless-locations-first-row-lost.csv",
    { ...LOOKED_UP, locations: true },
    { orders: 3, queues: 2 },
  ],
  [
    "locations-other-product-header.csv",
    { ...LOOKED_UP, locations: true },
    { orders: 2, queues: 2, warns: [/"Material" is read as the product/] },
  ],
  [
    "locations-other-product-header.csv",
    { ...LOOKED_UP, locations: true, locationsProduct: "Material" },
    { orders: 2, queues: 2 },
  ],
  [
    "basket-spaced-one-unknown-product.dat",
    { baskets: true, locations: true },
    { orders: 3, lines: 5, warns: [/not in the locations.*line 2/] },
  ],
  [
    "location-codes-no-aisle-column.csv",
    { order: "Order", queue: "Location" },
    { queues: 4, warns: [/queue.?part: "1" gives "A"/i] },
  ],
  [
    "location-codes-no-aisle-column.csv",
    { order: "Order", queue: "Location", queuePart: "1" },
    { queues: 2 },
  ],
  [
    "location-codes-no-aisle-column.csv",
    { order: "Order", queue: "Location", queueChars: "3-4" },
    { queues: 3 },
  ],

  ["xlsx-with-chart-sheet.xlsx", COLUMNS, { orders: 6, queues: 2 }],
  [
    "xlsx-stray-cell-XFD1048576-out-of-memory.xlsx",
    COLUMNS,
    { orders: 2, warns: [/line 1048576/] },
  ],
  ["backslash-escaped-quote.csv", COLUMNS, { orders: 2, queues: 2 }],
].map(([name, { locations, ...options }, right]) => ({
  name,
  options: { ...options, service: 1, switchover: 2, ...(!options.time && { load: 0.5 }) },
  locations: locations && name.replace(/\.\w+$/, ".locations.csv"),
  right,
}));
