// See docs/methods.md#fill-rates.
import type { Interval } from "../simulation/interval";

/** A fill rate. It has an interval if it is simulated. */
export interface Rate {
  value: number;
  interval?: Interval;
}

/** How often stock runs short. A stock is a list with a number for each product. */
export interface Shortages {
  /** The share of all orders that this product's stock alone leaves short. */
  alone(product: number, stock: number): number;
  /** The share of orders that are filled at once. */
  orders(stock: readonly number[]): Rate;
  /** The same without an interval, as a function that is quick for stocks of `least` or more. */
  above(least: readonly number[]): (stock: readonly number[]) => number;
}
