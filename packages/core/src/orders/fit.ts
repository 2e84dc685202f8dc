import { InputError, reject } from "../input/errors";
import type { Source } from "../files/decode";
import type { Model } from "../model/model";
import { compile } from "../model/system";
import { validateDuration } from "../model/validate";
import { type Report, reportable } from "../text/report";
import { rounded } from "../text/wording";
import { type Arrivals, estimateArrivals } from "./arrivals";
import { checkOrderOptions, type FitOptions } from "./options";
import { type ProductOrders, readOrders } from "./read";
import type { Skipped } from "./skipped";

/** A model fitted to an order file, and what was found on the way. */
export interface Fit {
  model: Model;
  orders: number;
  /** The lines used. */
  lines: number;
  /** The lines not used, by reason. */
  skipped: Skipped[];
  /** Set if a time column was named. */
  arrivals?: Arrivals;
  /** Set if the products are known. `optimize` needs it to reallocate them. */
  products?: ProductOrders;
  warnings: string[];
}

function fitReport({ model, orders, lines, arrivals, products, warnings }: Fit): Report {
  const rows = [
    ["Order lines", lines],
    ["Orders", orders],
    ["Queues", model.queues.length],
    ["Distinct batches", model.batches.length],
    ...(products ? [["Products", products.products.length]] : []),
    ...(arrivals
      ? [
          ["Working days", arrivals.days],
          ["Working hours", arrivals.hours],
          [`Orders per ${arrivals.timeUnit}`, arrivals.rate],
        ]
      : []),
  ];
  return { tables: [{ rows }], warnings };
}

/**
 * Makes a model from an export of orders, as CSV, TSV or xlsx. Each order is a batch, and the
 * batch distribution is that of the file. No line is left out without a word in `warnings`.
 *
 * @example
 * const { model } = await fitOrders(createReadStream("lines.csv"), {
 *   order: "Order", queue: "Aisle", service: exponential(10), switchover: 20, load: 0.8,
 * });
 */
export async function fitOrders(source: Source, options: FitOptions): Promise<Fit> {
  checkOrderOptions(options, ["service", "switchover", "load", "arrivalRate", "discipline"]);
  const {
    load,
    arrivalRate,
    discipline = "exhaustive",
    time,
    hours,
    timeUnit = "second",
  } = options;
  const service = validateDuration("service", options.service);
  const switchover = validateDuration("switchover", options.switchover);
  const estimated = load === undefined && arrivalRate === undefined;
  if (estimated && !time) {
    reject(
      "load",
      "is missing. Give a load, an arrivalRate, or a time column to estimate the rate from.",
    );
  }

  const { queues, patterns, times, warnings, ...found } = await readOrders(source, options);
  if (time && times.length === 0) {
    reject("time", 'has no timestamp that can be read. Write them like "2024-03-31 14:05".');
  }
  const arrivals = time ? estimateArrivals(times, timeUnit, hours, warnings) : undefined;
  // Orders without a readable time came too.
  if (arrivals) arrivals.rate *= found.orders / times.length;
  const given = Object.entries({ load, arrivalRate }).filter(([, value]) => value !== undefined);
  const draft = {
    discipline,
    ...(estimated ? { arrivalRate: arrivals!.rate } : Object.fromEntries(given)),
    queues: queues.map((name) => ({ name, service, switchover })),
    batches: patterns.toBatches(queues),
  };
  try {
    const fit = { model: compile(draft).model as Model, ...found, arrivals, warnings };
    return reportable(fit, () => fitReport(fit));
  } catch (error) {
    if (!(error instanceof InputError && estimated)) throw error;
    throw error.at(
      `With ${rounded(arrivals!.rate, 3)} orders per ${timeUnit}, and times in ${timeUnit}s (the option timeUnit)`,
    );
  }
}
