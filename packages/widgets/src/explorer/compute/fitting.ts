import type { AnyModel, Fit } from "@sojourn/core";
import type { AnyFitOptions } from "@sojourn/orders";
import {
  compile,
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
import type { FitRequest } from "../contract";
import { shown } from "../tabs/context";
import { termsOf } from "../terms";
import type { Fitted, OrderSource } from "./jobs";

/** Reads the orders. The load is a placeholder, so that orders that overload one picker fit too. */
export const readSource = ({ bytes, options }: OrderSource): Promise<Fit<AnyModel>> =>
  fitOrders(bytes, { ...options, load: 0.5 } as AnyFitOptions);

/** Throws unless a new model's demand comes from the file's times or from the user. */
export function checkDemand({ options, demand, keepModel }: FitRequest): void {
  if (keepModel || options.time || (typeof demand === "number" && demand > 0)) return;
  const field = `“${termsOf({ timeUnit: options.timeUnit ?? "second" }).rate}”`;
  reject(
    field,
    `${demand === undefined || demand === "" ? "is missing" : `is ${quote(demand)}`}. Enter how many orders come, or choose the column of their times to estimate it from.`,
  );
}

/** The fit's model at the orders' own rate, with as many pickers as it takes to keep up. */
export function fittedFrom(fit: Fit<AnyModel>, { options, demand, keepModel }: FitRequest): Fitted {
  const found = {
    queues: queueNames(fit.model),
    products: Boolean(fit.products),
    tables: reportOf(fit)!.tables.map((table) => shown(table)),
    warnings: fit.warnings,
  };
  if (keepModel) return found;
  const { timeUnit = "second" } = options;
  const rate = fit.arrivals?.rate ?? Number(demand) / periodOf(timeUnit).length;
  const offered = rate * compile(fit.model).system.work;
  const servers = offered < 0.98 ? 1 : Math.ceil(offered / 0.9);
  const model = { ...withArrivalRate(fit.model, rate), timeUnit, ...(servers > 1 && { servers }) };
  const busy = `${rateText(rate, { timeUnit })} are the work of ${rounded(offered, 3)} pickers, so the model starts with ${servers}. If that is not right, check the pick time and its unit.`;
  return { ...found, model, warnings: [...(servers > 1 ? [busy] : []), ...fit.warnings] };
}
