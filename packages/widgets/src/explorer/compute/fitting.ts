import type { AnyModel, Fit } from "@sojourn/core";
import type { AnyFitOptions } from "@sojourn/orders";
import {
  compile,
  limits,
  periodOf,
  queueNames,
  quote,
  rateText,
  reject,
  reportOf,
  rounded,
  withArrivalRate,
} from "@sojourn/core/internal";
import { fitOrders } from "@sojourn/orders/internal";
import type { FitRequest } from "../document";
import { classesOf } from "../policy-edits";
import { shown } from "../tabs/context";
import { termsOf } from "../terms";
import type { Fitted, OrderSource } from "./jobs";

/** No two of these can be the same column. */
const DISTINCT = ["order", "queue", "quantity", "time", "due", "done"] as const;

function checkColumns({ request: { options }, locations }: OrderSource): void {
  if (!options.queue && !locations && !options.baskets) {
    reject(
      "queue",
      "is not chosen. Choose the column of the aisle or zone, or a product-to-queue table. If the file has neither, it is not an order file.",
    );
  }
  for (const [k, option] of DISTINCT.entries()) {
    const column = options[option];
    // Orders may be told apart by their time alone.
    const other = DISTINCT.slice(option === "time" ? 1 : 0, k).find(
      (one) => options[one] === column,
    );
    if (column && other) {
      reject(
        option,
        `is ${quote(column)}, and so is the option ${other}. Choose another column for one.`,
      );
    }
  }
}

/** Reads the orders, with their products where the moves have put them. The load is a placeholder, so that orders that overload one picker fit too. */
export async function readSource(source: OrderSource): Promise<Fit<AnyModel>> {
  const { bytes, locations, headers, request, moves } = source;
  checkColumns(source);
  const options = { ...request.options, locations, headers, load: 0.5 } as AnyFitOptions;
  const fit = await fitOrders(bytes, options);
  if (moves.length === 0) return fit;
  const places = new Map(fit.products!.products.map(({ name, queue }) => [name, queue]));
  for (const { product, to } of moves) places.set(product, to);
  const others = Object.entries(options).filter(([key]) => !/^(queue|locations)/.test(key));
  const moved = { ...Object.fromEntries(others), locations: Object.fromEntries(places) };
  return fitOrders(bytes, moved as AnyFitOptions);
}

/** The fit's model at the orders' own rate, with as many pickers as it takes to keep up. */
export function fittedFrom(fit: Fit<AnyModel>, { options, demand, keepModel }: FitRequest): Fitted {
  const found = {
    queues: queueNames(fit.model),
    classes: classesOf(fit.model),
    products: Boolean(fit.products),
    tables: reportOf(fit)!.tables.map((table) => shown(table)),
    warnings: fit.warnings,
  };
  if (keepModel) return found;
  const { timeUnit = "second" } = options;
  const terms = termsOf({ timeUnit });
  if (!fit.arrivals && !(typeof demand === "number" && demand > 0)) {
    reject(
      `“${terms.rate}”`,
      `${demand === undefined || demand === "" ? "is missing" : `is ${quote(demand)}`}. Enter how many orders come, or choose the column of their times to estimate it from.`,
    );
  }
  const rate = fit.arrivals?.rate ?? Number(demand) / periodOf(timeUnit).length;
  const offered = rate * compile(fit.model).system.work;
  const servers = offered < 0.98 ? 1 : Math.ceil(offered / 0.9);
  const work = `${rateText(rate, { timeUnit })} are the work of ${rounded(offered, 3)} pickers`;
  const check = `check the pick time and its unit${options.quantity ? ", and the option quantity, of which every unit is a pick" : ""}.`;
  if (servers > limits.servers) reject(`${work},`, `which is more than can be shown: ${check}`);
  const model = { ...withArrivalRate(fit.model, rate), timeUnit, ...(servers > 1 && { servers }) };
  const busy = `${work}, so the model starts with ${servers}. If that is not right, ${check}`;
  return { ...found, model, warnings: [...(servers > 1 ? [busy] : []), ...fit.warnings] };
}
