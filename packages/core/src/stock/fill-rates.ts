// See docs/methods.md#fill-rates.
import { checkOptions } from "../input/checks";
import { reject } from "../input/errors";
import type { Counts } from "../model/batches/listed";
import type { ModelInput } from "../model/model";
import { compile, type Compiled, isExact } from "../model/system";
import { validateByQueue } from "../model/validate";
import { type Interval, withInterval } from "../simulation/interval";
import type { Basis } from "../studies/answer";
import {
  type Sampling,
  SAMPLING_OPTIONS,
  samplingOf,
  type SamplingOptions,
} from "../studies/sampling";
import { type Cell, type Report, reportable } from "../text/report";
import { type Control, CONTROL_OPTIONS, finish, type Work } from "../work/work";
import { Outstanding } from "./exact-shortages";
import type { Rate } from "./shortages";
import { SimulatedShortages } from "./simulated-shortages";

/** How much demand is met from stock at once. */
export interface FillRates {
  /** The share of orders that find all that they ask for. */
  orderFillRate: number;
  /** How that was found. If "simulated", it has an `interval`. */
  basis: Basis;
  interval?: Interval;
  /** By queue: the share of units met at once, or null if none is demanded. It is exact if the model is. */
  items: { name: string; stock: number; fillRate: number | null; interval?: Interval }[];
  warnings: string[];
  assumptions: string[];
}

/** A model of one machine that makes to stock, and the ways to find its shortages. */
export class Plant {
  readonly compiled: Compiled;
  readonly sampling: Sampling;
  /** Set if the model has an exact answer. */
  readonly exact?: Outstanding;
  private readonly runs = new Map<number, SimulatedShortages>();

  constructor(model: ModelInput, options: SamplingOptions) {
    const { system } = (this.compiled = compile(model));
    if (system.servers > 1) {
      reject("servers", `is ${system.servers}, but fill rates are for one machine. Remove it.`);
    }
    this.sampling = samplingOf(options);
    if (isExact(system)) this.exact = new Outstanding(this.compiled);
  }

  /** Run 0 has the seed that was asked for, and run 1 is independent of it. */
  *simulated(run: 0 | 1): Work<SimulatedShortages> {
    const sampling = { ...this.sampling, seed: (this.sampling.seed + run) % 2 ** 32 };
    if (!this.runs.has(run)) {
      this.runs.set(run, yield* SimulatedShortages.of(this.compiled, sampling));
    }
    return this.runs.get(run)!;
  }

  /** With `known`, the order fill rate has been found exactly already. */
  *ratesOf(stock: readonly number[], run: 0 | 1, known?: number): Work<FillRates> {
    const { exact, compiled } = this;
    const { names, lambda } = compiled.system;
    const value = known ?? (exact && (yield* exact.orderRate(stock)))?.(stock);
    const order: Rate =
      value === undefined ? (yield* this.simulated(run)).orders(stock) : { value };
    const items: FillRates["items"] = [];
    for (const [i, name] of names.entries()) {
      let rate: Rate | undefined;
      if (!exact) rate = (yield* this.simulated(run)).itemRate(i, stock[i]);
      else if (lambda[i] > 0) rate = { value: yield* exact.itemRate(i, stock[i]) };
      const { value: fillRate = null, ...interval } = rate ?? {};
      items.push({ name, stock: stock[i], fillRate, ...interval });
    }
    const doubts = [order, ...items].flatMap(({ interval }) => interval?.warning ?? []);
    return {
      orderFillRate: order.value,
      basis: order.interval ? "simulated" : "exact",
      ...(order.interval && { interval: order.interval }),
      items,
      warnings: [...compiled.warnings, ...new Set(doubts)],
      assumptions: compiled.assumptions,
    };
  }
}

export function fillRatesReport(
  rates: FillRates,
  title?: string,
  more: Cell[][] = [],
  notes: string[] = [],
): Report {
  const { orderFillRate, interval, items, warnings, assumptions } = rates;
  const cellOf = (value: number | null, bounds?: Interval): Cell =>
    value === null ? null : bounds ? withInterval(value, bounds) : { value, error: 1e-6 };
  const simulated = items.some((item) => item.interval)
    ? "The model has no exact answer, so it is simulated. Intervals are at 95%."
    : "The order fill rate is simulated, since orders have a random size or span too many products for a joint law. Its interval is at 95%.";
  return {
    tables: [
      { title, rows: [["Order fill rate", cellOf(orderFillRate, interval)], ...more] },
      {
        columns: ["Product", "Base stock", "Item fill rate"],
        rows: items.map((item) => [item.name, item.stock, cellOf(item.fillRate, item.interval)]),
      },
    ],
    warnings,
    notes: [...notes, ...(interval ? [simulated] : []), ...assumptions],
  };
}

/**
 * Item and order fill rates, where each queue is a product that one machine makes to a base stock.
 * Every unit demanded is taken from stock or backordered, and joins its queue to be replaced.
 *
 * @param model - A batch is an order. The order fill rate is exact if orders are listed and span a few products, and else simulated.
 * @param stock - Each product's base stock: a list in the queues' order, or by name.
 * @param options - The `batches` and `seed` of a simulation.
 * @throws InputError if the model, the stock or an option is invalid, or the model has several servers.
 * @example
 * fillRates(paperModel("c"), [15, 12, 10]).orderFillRate;
 */
export function fillRates(
  model: ModelInput,
  stock: Counts,
  options: SamplingOptions & Control = {},
): FillRates {
  checkOptions(options, [...SAMPLING_OPTIONS, ...CONTROL_OPTIONS]);
  const plant = new Plant(model, options);
  const levels = validateByQueue("stock", "count", stock, plant.compiled.system.indexOf);
  const rates = finish(plant.ratesOf(levels, 0), options);
  return reportable(rates, () => fillRatesReport(rates));
}
