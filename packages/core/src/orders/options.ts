import { checkChoice, checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import type { Source } from "../files/decode";
import type { DurationSpec } from "../model/durations";
import type { Discipline } from "../model/model";
import { quote } from "../text/wording";
import { type Control, CONTROL_OPTIONS } from "../work/work";
import { SECONDS_IN, type TimeUnit } from "./arrivals";
import type { DecimalMark } from "./quantity";
import type { TableOptions } from "./table-reader";
import type { DateOrder } from "./timestamps";

/** How to read an order file. Columns go by their header, in any case, or by position as "#3". */
export interface OrderOptions extends TableOptions, Control {
  /** The column that tells orders apart. */
  order?: string;
  /** The column of the queue: the aisle or zone. */
  queue?: string;
  /** The column of the product. Give it with `queue` to keep the products for reallocation. */
  product?: string;
  /** Each product's queue: a two-column table, or one with the `product` and `queue` columns. */
  locations?: Source | Readonly<Record<string, string>>;
  /** The sheet of that table, where it is one of several in a workbook. */
  locationsSheet?: string;
  /** Each row is one order, and lists its products. Needs `locations`. */
  baskets?: boolean;
  /** The column with the number of customers in a line. Without it, a line is one customer. */
  quantity?: string;
  /** The decimal mark, where quantities such as "1,000" leave it in doubt. */
  decimal?: DecimalMark;
  /** The column of the timestamp, or the columns of the date and the time of day. */
  time?: string | readonly string[];
  dateOrder?: DateOrder;
  /** The working hours, such as "08:00-17:00". By default, the hours in which orders come. */
  hours?: string;
  /** The unit of the model's times, for the rate from timestamps. "second" by default. */
  timeUnit?: TimeUnit;
}

/** How to read an order file, and what it does not tell. Without a load or a rate, `time` sets it. */
export interface FitOptions extends OrderOptions {
  service: DurationSpec;
  switchover: DurationSpec;
  load?: number;
  arrivalRate?: number;
  discipline?: Exclude<Discipline, "k-limited">;
}

const TEXTS = [
  "order",
  "queue",
  "product",
  "quantity",
  "hours",
  "encoding",
  "delimiter",
  "sheet",
  "locationsSheet",
] as const;
const OTHERS = [
  "locations",
  "baskets",
  "decimal",
  "time",
  "dateOrder",
  "timeUnit",
  ...CONTROL_OPTIONS,
];

export const timeColumns = ({ time = [] }: OrderOptions): string[] => [time].flat();

export function checkOrderOptions(options: OrderOptions, more: readonly string[] = []): void {
  checkOptions(options, [...TEXTS, ...OTHERS, ...more]);
  const { order, queue, product, locations, baskets, quantity, decimal, dateOrder, timeUnit } =
    options;
  const texts = [
    ...TEXTS.map((key) => [key, options[key]]),
    ...timeColumns(options).map((name) => ["time", name]),
  ];
  for (const [key, value] of texts) {
    if (value !== undefined && (typeof value !== "string" || value === "")) {
      reject(key!, `is ${quote(value)}. Give it as text.`);
    }
  }
  if (decimal !== undefined) checkChoice("decimal", decimal, [".", ","]);
  if (dateOrder !== undefined) checkChoice("dateOrder", dateOrder, ["day-first", "month-first"]);
  if (timeUnit !== undefined) checkChoice("timeUnit", timeUnit, Object.keys(SECONDS_IN));
  if (baskets) {
    if (!locations) {
      reject("locations", "is missing. Baskets list products, so give each product's queue.");
    }
    if (quantity) {
      reject("quantity", "cannot be used with baskets. Repeat a product in its row instead.");
    }
    return;
  }
  if (!order) {
    reject("order", "is missing. Name the column that tells orders apart, or set baskets.");
  }
  if (locations && !product) {
    reject("product", "is missing. Name the column to look up in the locations.");
  }
  if (!locations && !queue) {
    reject(
      "queue",
      "is missing. Name the column of the aisle or zone, or give product and locations.",
    );
  }
}
