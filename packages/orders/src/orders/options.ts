import {
  checkChoice,
  checkOptions,
  type Control,
  CONTROL_OPTIONS,
  type Discipline,
  type AnyDurationSpec,
  quote,
  reject,
  SECONDS_IN,
  type Source,
  type TimeUnit,
} from "@sojourn/core/internal";
import type { TableOptions } from "../tables/read-table";
import { namesIn } from "./columns";
import type { DecimalMark } from "./quantity";
import { checkWhere, type Where } from "./row-filter";
import { parseWorkdays } from "../times/calendar";
import type { AnyDateOrder, DateOrder } from "../times/date-order";
import { TIME_SCALES, type TimeScale } from "../times/numbers";
import { DATE_ORDERS } from "../times/syntax";
import { parseHours } from "../times/working-time";
import { zoneNamed } from "../times/zones";

/** How to read an order file. Columns go by their header, in any case, or by position as "#3". */
export interface OrderOptions extends TableOptions, Control {
  /** The column that tells orders apart; or several, as "Store,Order" or "Order,date(Placed)". Without it, each row is an order. */
  order?: string;
  /** Keeps only the rows with these values, such as `{ Site: "North" }` or `{ Site: ["North", "East"] }`. */
  where?: Where;
  /** The column of the queue: the aisle or zone. */
  queue?: string;
  /** The parts of its code that name the queue: in "A-01-03", "1" gives "A" and "1-2" gives "A-01". */
  queuePart?: string | number;
  /** The characters of its code that name the queue: in "A1119504", "1-3" gives "A11". */
  queueChars?: string | number;
  /** The column of the product. Give it with `queue` to keep the products for reallocation. */
  product?: string;
  /** Each product's queue: a table, or an object from product to queue. */
  locations?: Source | Readonly<Record<string, string>>;
  /** The sheet of that table, where it is one of several in a workbook. */
  locationsSheet?: string;
  /** The product and queue columns of `locations`, if their headers do not identify them. */
  locationsProduct?: string;
  locationsQueue?: string;
  /** Each row is one order, and lists its products. Needs `locations`. */
  baskets?: boolean;
  /** The column with the number of customers in a line. Without it, a line is one customer. */
  quantity?: string;
  /** The column with an order's class, such as express or standard. It may be in `headers`. */
  class?: string;
  /** The decimal mark, where quantities such as "1,000" leave it in doubt. */
  decimal?: DecimalMark;
  /** The column of the timestamp, or the columns of the date and the time of day. */
  time?: string | readonly string[];
  /** Likewise, when each order is due. A date alone means its end, and a time of day alone the next such moment. */
  due?: string | readonly string[];
  /** Likewise, when each order or line was done, for `calibrate`. */
  done?: string | readonly string[];
  /** The column of who picked a line. With it, `done` is the time of that line's scan. */
  picker?: string;
  /** A second table, with a row for each order, that holds the `time` columns. */
  headers?: Source;
  /** The sheet of `headers`; `headersOrder` is its order column, by default the same as `order`. */
  headersSheet?: string;
  headersOrder?: string;
  /** How to read dates such as 03/04/2026. Inferred by default. */
  dateOrder?: DateOrder;
  /** The unit and origin of times that are bare numbers. Inferred by default. */
  timeScale?: TimeScale;
  /** Where the work is done, such as "Europe/Amsterdam" or "-05:00", for times that have a zone. */
  zone?: string;
  /** A line with no order belongs to the order above it. */
  fillDown?: boolean;
  /** Leaves out a workbook's hidden rows. */
  skipHidden?: boolean;
  /** Names of real orders, queues or products that would be skipped, such as "NA" or "Total". */
  keep?: string | readonly string[];
  /** The working hours, such as "08:00-17:00". By default, the hours in which orders come. */
  hours?: string;
  /** The days of the week with work, such as "Mon-Fri". By default, the days on which orders come. */
  workdays?: string;
  /** The unit of the model's times, for the rate from timestamps. "second" by default. */
  timeUnit?: TimeUnit;
}

/** How to read an order file, and the rest of the model. `time` can replace a load or a rate. */
export interface FitOptions extends OrderOptions {
  service: AnyDurationSpec;
  switchover: AnyDurationSpec;
  load?: number;
  arrivalRate?: number;
  /** "exhaustive" by default. */
  discipline?: Exclude<Discipline, "k-limited">;
}

/** `OrderOptions`, with a list allowed for `order` and "year-first" for `dateOrder`. */
export interface AnyOrderOptions extends Omit<OrderOptions, "order" | "dateOrder"> {
  order?: string | readonly string[];
  dateOrder?: AnyDateOrder;
}

export interface AnyFitOptions extends Omit<FitOptions, "order" | "dateOrder">, AnyOrderOptions {
  /** Fits one spread batch in place of the listed ones. */
  compact?: boolean;
  /** Gives the model a profile of arrivals, with a rate for each working hour. */
  profile?: boolean;
  /** The number of servers that share the orders. 1 by default. */
  servers?: number;
}

/** Options that take the travel times, and a first route, from coordinates in the lines. */
export interface PositionFitOptions extends Omit<AnyFitOptions, "switchover"> {
  /** The column with a line's coordinates, such as "[19.5, 21]"; or the columns of x and y. */
  position: string | readonly string[];
  /** The distance covered in a unit of the model's time. */
  speed: number;
  /** A constant time that is added to every move. 0 by default. */
  switchover?: number;
}

const TEXTS = [
  "queue",
  "product",
  "quantity",
  "class",
  "picker",
  "hours",
  "workdays",
  "encoding",
  "delimiter",
  "sheet",
  "locationsSheet",
  "locationsProduct",
  "locationsQueue",
  "headersSheet",
  "headersOrder",
  "zone",
] as const;
const LISTS = ["order", "time", "due", "done", "keep"] as const;
const SWITCHES = ["fillDown", "skipHidden", "compact", "profile"] as const;
const OTHERS = [
  "where",
  "locations",
  "baskets",
  "decimal",
  "headers",
  "queuePart",
  "queueChars",
  "fillDown",
  "skipHidden",
  "timeScale",
  "dateOrder",
  "timeUnit",
  ...CONTROL_OPTIONS,
];

export function checkOrderOptions(options: AnyOrderOptions, more: readonly string[] = []): void {
  checkOptions(options, [...TEXTS, ...LISTS, ...OTHERS, ...more]);
  const { order, queue, product, locations, baskets, quantity, decimal, dateOrder, timeUnit } =
    options;
  const texts = [
    ...TEXTS.map((key) => [key, options[key]]),
    ...LISTS.flatMap((key) => namesIn(options[key]).map((name) => [key, name])),
  ];
  for (const [key, value] of texts) {
    if (value !== undefined && (typeof value !== "string" || value === "")) {
      reject(key!, `is ${quote(value)}. Give it as text.`);
    }
  }
  checkWhere(options.where);
  if (options.picker && !options.done) {
    reject(
      "done",
      "is missing, and the option picker needs it. Name the column of the scans' times.",
    );
  }
  if ((options.due ?? options.done) && (baskets || !options.time)) {
    reject(
      options.due ? "due" : "done",
      baskets
        ? "cannot be used with baskets, whose rows hold only products. Remove it."
        : "needs the time at which each order was placed. Set the option time.",
    );
  }
  if (decimal !== undefined) checkChoice("decimal", decimal, [".", ","]);
  if (dateOrder !== undefined) checkChoice("dateOrder", dateOrder, DATE_ORDERS);
  if (options.timeScale !== undefined) checkChoice("timeScale", options.timeScale, TIME_SCALES);
  if (options.hours !== undefined) parseHours(options.hours);
  if (options.workdays !== undefined) parseWorkdays(options.workdays);
  if (options.zone !== undefined) zoneNamed(options.zone);
  for (const key of SWITCHES) {
    const value: unknown = (options as AnyFitOptions)[key];
    if (value !== undefined && typeof value !== "boolean") {
      reject(key, `is ${quote(value)}. Use true or false.`);
    }
  }
  if (options.headers && !((options.time ?? options.class ?? options.where) && order)) {
    reject(
      order ? "time" : "order",
      "is missing. The headers give each order's time, so name both columns.",
    );
  }
  if (timeUnit !== undefined) checkChoice("timeUnit", timeUnit, Object.keys(SECONDS_IN));
  if (baskets) {
    if (!locations) {
      reject("locations", "is missing. Baskets list products, so give each product's queue.");
    }
    if (quantity) {
      reject("quantity", "cannot be used with baskets. Repeat a product in its row instead.");
    }
    if (options.class) {
      reject("class", "cannot be used with baskets, whose rows hold only products. Remove it.");
    }
    return;
  }
  if (options.fillDown && namesIn(order).length === 0) {
    reject("order", "is missing, and the option fillDown needs it. Name its column.");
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
