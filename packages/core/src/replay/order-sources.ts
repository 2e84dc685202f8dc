// What the core accepts from an order file. The `orders` workspace reads the file and makes these.
import type { AnyModel, Model } from "../model/model";
import type { TimeUnit } from "../text/units";

/** An order file's orders with their times, ready to be replayed. */
export interface OrderLog {
  readonly orders: number;
  readonly queues: readonly string[];
  /** The working hours, such as "08:00-17:00". */
  readonly hours: string;
  readonly timeUnit: TimeUnit;
  readonly warnings: readonly string[];
}

/** A model fitted to an order file, and what was found on the way. With times, it can be replayed. */
export interface Fit<Fitted extends AnyModel = Model> {
  model: Fitted;
  orders: number;
  /** Set if there are several files: their names. */
  files?: string[];
  /** The lines used. */
  lines: number;
  /** The lines not used, by reason. */
  skipped: Skipped[];
  /** Two orders as they were read: an early one, and the one with most customers. */
  sample?: SampleOrder;
  largest?: SampleOrder;
  /** Set for a compact model. */
  compact?: Compaction;
  /** Set if a time column was named. */
  arrivals?: Arrivals;
  /** Set if the products are known. `optimize` needs it to reallocate them. */
  products?: ProductOrders;
  warnings: string[];
}

/** Orders by product: what reallocating products needs. */
export interface ProductOrders {
  /** Every product and its present queue. */
  products: readonly { name: string; queue: string }[];
  /** The distinct orders, as product index, quantity, product index, …, how often each came, and its class. */
  readonly baskets: readonly { counts: readonly number[]; orders: number; class?: string }[];
}

/** Lines of an order file that were left out, for one reason. */
export interface Skipped {
  reason: string;
  count: number;
  /** Their line numbers; the first thousand. */
  lines: number[];
  /** Set if there are several files: that of each of those lines. */
  files?: string[];
}

/** One order, as it was read. */
export interface SampleOrder {
  name: string;
  /** The line that it starts on. */
  line: number;
  /** Set if there are several files. */
  file?: string;
  /** Its customers, by queue. */
  counts: Record<string, number>;
}

/** How far a compact model's mean sojourn time lies from that of the orders as they are. */
export interface Compaction {
  mean: number;
  /** Null if the orders are of too many kinds to solve. */
  listedMean: number | null;
  /** mean/listedMean − 1. */
  difference: number | null;
}

/** What the timestamps say about the arrivals. */
export interface Arrivals {
  /** Orders per unit of working time. */
  rate: number;
  timeUnit: TimeUnit;
  /** Days with work. */
  days: number;
  /** Such as "08:00-12:00, 13:00-17:00". */
  hours: string;
  /** Variance over mean of the orders in equal stretches of working time: 1 for Poisson arrivals. */
  dispersion: number | null;
  /** The first and the last order's time as they were read, such as "2026-03-16 08:05:00". */
  first?: string;
  last?: string;
}
