import { checkWhole } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { limits } from "../input/limits";
import type { Source } from "../files/decode";
import type { AnyModel, Model } from "../model/model";
import { compile } from "../model/system";
import { validateDuration } from "../model/validate";
import { sum } from "../numerics/arrays";
import type { Skipped } from "../tables/skipped";
import { formatPercent, type Report, reportable } from "../text/report";
import { counted, listOf, rounded } from "../text/wording";
import { type Compaction, compactionOf, spreadBatchesOf } from "./compact";
import { keepOrders } from "./log";
import { type AnyFitOptions, checkOrderOptions, type FitOptions } from "./options";
import type { ProductOrders } from "./products";
import { readOrders, type SampleOrder } from "./read";
import { type Arrivals, estimateArrivals, timingOf } from "./times/arrivals";
import { profileOf } from "./times/profile";
import { asTime, SECONDS_IN } from "../text/units";

/** A model fitted to an order file, and what was found on the way. With times, it can be replayed. */
export interface Fit<Fitted extends AnyModel = Model> {
  model: Fitted;
  orders: number;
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

function orderLabel({ name, line, counts }: SampleOrder): string {
  const parts = Object.entries(counts).map(([queue, count]) => `${count} × ${queue}`);
  return `${name} (line ${line}): ${listOf(parts, "and", 4)}`;
}

function fitReport(fit: Fit<AnyModel>): Report {
  const { model, orders, lines, sample, largest, compact, arrivals, products, warnings } = fit;
  const difference = compact?.difference ?? undefined;
  const rows = [
    ["Order lines", lines],
    ["Orders", orders],
    ["Queues", model.queues.length],
    ["Distinct batches", model.batches.length],
    ...(products ? [["Products", products.products.length]] : []),
    ["A sample order", orderLabel(sample!)],
    [
      `The largest, of ${counted(sum(Object.values(largest!.counts)), "customer")}`,
      orderLabel(largest!),
    ],
    ...(arrivals
      ? [
          ["First order", arrivals.first!],
          ["Last order", arrivals.last!],
          ["Working days", arrivals.days],
          ["Working hours", arrivals.hours],
          ["Orders per hour", (arrivals.rate * SECONDS_IN.hour) / SECONDS_IN[arrivals.timeUnit]],
          ...(arrivals.timeUnit === "hour"
            ? []
            : [[`Orders per ${arrivals.timeUnit}`, arrivals.rate]]),
        ]
      : []),
    ...(model.arrivals?.type === "profile"
      ? [["Orders in the busiest hour", Math.max(...model.arrivals.weights)]]
      : []),
    ...(compact ? [["Mean sojourn time, compact", asTime(compact.mean, model.timeUnit)]] : []),
    ...(difference === undefined
      ? []
      : [
          ["Mean sojourn time, as listed", asTime(compact!.listedMean, model.timeUnit)],
          [
            "Difference",
            {
              value: difference,
              text: `${difference > 0 ? "+" : ""}${formatPercent(difference, 2)}`,
            },
          ],
        ]),
  ];
  return { tables: [{ rows }], warnings };
}

/**
 * Makes a model from an export of orders, as text, a workbook or an archive. Each order is a batch, and the
 * batch distribution is that of the file. No line is left out without a word in `warnings`.
 *
 * @example
 * const { model } = await fitOrders(createReadStream("lines.csv"), {
 *   order: "Order", queue: "Aisle", service: exponential(10), switchover: 20, load: 0.8,
 * });
 */
export function fitOrders(
  source: Source,
  options: AnyFitOptions & { compact?: false },
): Promise<Fit>;
export function fitOrders(source: Source, options: AnyFitOptions): Promise<Fit<AnyModel>>;
export function fitOrders(source: Source, options: FitOptions): Promise<Fit>;
export async function fitOrders(source: Source, options: AnyFitOptions): Promise<Fit<AnyModel>> {
  checkOrderOptions(options, [
    "service",
    "switchover",
    "load",
    "arrivalRate",
    "discipline",
    "compact",
    "profile",
    "servers",
  ]);
  const {
    load,
    arrivalRate,
    discipline = "exhaustive",
    time,
    servers,
    profile,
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

  if (profile && !time) reject("profile", "needs the orders' times. Name a time column.");
  if (servers !== undefined) checkWhole("servers", servers, 1, limits.servers);

  const read = await readOrders(source, options);
  const { queues, patterns, times, orders, lines, sample, largest, products, skipped } = read;
  const found = { orders, lines, sample, largest, products, skipped };
  const warnings = [...read.warnings];
  const timing = times && timingOf(times, options, warnings);
  const arrivals = times && estimateArrivals(times, timing!, options, warnings);
  const given = Object.entries({ load, arrivalRate }).filter(([, value]) => value !== undefined);
  const draft = {
    ...((estimated || options.timeUnit) && { timeUnit }),
    discipline,
    ...(estimated ? { arrivalRate: arrivals!.rate } : Object.fromEntries(given)),
    ...(servers !== undefined && { servers }),
    queues: queues.map((name) => ({ name, service, switchover })),
    batches: patterns.toBatches(queues),
  };
  const pattern = profile && { arrivals: profileOf(timing!, timeUnit) };
  try {
    const { model } = compile(
      options.compact ? { ...draft, batches: spreadBatchesOf(patterns.all, queues) } : draft,
    );
    const compact = options.compact ? { compact: compactionOf(model, draft, warnings) } : {};
    const fit = { model: { ...model, ...pattern }, ...found, ...compact, arrivals, warnings };
    if (times) keepOrders(fit, read, options);
    return reportable(fit, () => fitReport(fit));
  } catch (error) {
    if (!(error instanceof InputError && estimated)) throw error;
    throw error.at(
      `With ${rounded(arrivals!.rate, 3)} orders per ${timeUnit}, and times in ${timeUnit}s (the option timeUnit)`,
    );
  }
}
