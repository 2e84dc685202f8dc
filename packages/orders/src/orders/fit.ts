import {
  type AnyModel,
  asTime,
  byClass,
  type Cell,
  checkNumber,
  checkPositive,
  checkWhole,
  compile,
  counted,
  type Fit,
  formatPercent,
  InputError,
  limits,
  listOf,
  quote,
  reject,
  type Report,
  reportable,
  rounded,
  type SampleOrder,
  SECONDS_IN,
  spreadBatchesOf,
  sum,
  validateDuration,
} from "@sojourn/core/internal";
import { namesIn } from "./columns";
import { compactionOf } from "./compact";
import type { OrderFiles } from "./history";
import { keepOrders } from "./log";
import {
  type AnyFitOptions,
  checkOrderOptions,
  type FitOptions,
  type PositionFitOptions,
} from "./options";
import { shortRoute, travelBetween } from "./positions";
import { readOrders } from "./read";
import { estimateArrivals, timingOf } from "../times/arrivals";
import { profileOf } from "../times/profile";

/** The checked options for travel times from positions, if there are any. */
function walkingOf(
  options: AnyFitOptions | PositionFitOptions,
): { speed: number; extra: number } | undefined {
  const { position, speed, switchover = 0, baskets } = options as PositionFitOptions;
  if (position === undefined) {
    if (speed === undefined) return undefined;
    reject("position", "is missing, and the option speed needs it. Name the coordinates' column.");
  }
  const columns = namesIn(position);
  if (![1, 2].includes(columns.length) || columns.some((name) => typeof name !== "string")) {
    reject("position", `is ${quote(position)}. Name one column, or those of x and y.`);
  }
  if (baskets) reject("position", "cannot be used with baskets, which have no lines. Remove it.");
  if (speed === undefined) {
    reject(
      "speed",
      "is missing. Give the distance covered in a unit of time, such as 1 m a second.",
    );
  }
  const wanted = "a constant time of 0 or more, which is added to every move";
  return {
    speed: checkPositive("speed", speed),
    extra: checkNumber("switchover", switchover, wanted, (time) => time >= 0 && time < Infinity),
  };
}

function orderLabel({ name, line, file, counts }: SampleOrder): string {
  const parts = Object.entries(counts).map(([queue, count]) => `${count} × ${queue}`);
  return `${name} (line ${line}${file === undefined ? "" : ` of ${file}`}): ${listOf(parts, "and", 4)}`;
}

function fitReport(fit: Fit<AnyModel>): Report {
  const { model, orders, lines, sample, largest, compact, arrivals, products, warnings } = fit;
  const shares = new Map<string, number>();
  for (const { class: name, probability } of model.batches) {
    if (name !== undefined) shares.set(name, (shares.get(name) ?? 0) + probability);
  }
  const rows: Cell[][] = [
    ...(fit.files ? [["Files", listOf(fit.files, "and", 4)]] : []),
    ["Order lines", lines],
    ["Orders", orders],
    ["Queues", model.queues.length],
    ...(model.route ? [["Route", listOf(model.route as string[], "and", 12)]] : []),
    ["Distinct batches", model.batches.length],
    ...(shares.size > 0
      ? [
          [
            "Classes",
            [...shares].map(([name, share]) => `${name} ${formatPercent(share)}`).join(", "),
          ],
        ]
      : []),
    ...(products ? [["Products", products.products.length]] : []),
    ["A sample order", orderLabel(sample!)],
    [
      `The largest, of ${counted(sum(Object.values(largest!.counts)), "customer")}`,
      orderLabel(largest!),
    ],
  ];
  if (arrivals) {
    const { rate, timeUnit } = arrivals;
    rows.push(
      ["First order", arrivals.first],
      ["Last order", arrivals.last],
      ["Working days", arrivals.days],
      ["Working hours", arrivals.hours],
      ["Orders per hour", (rate * SECONDS_IN.hour) / SECONDS_IN[timeUnit]],
    );
    if (timeUnit === "day") {
      rows.push(
        ["Orders per working day", orders / arrivals.days],
        ["Orders per 24 working hours", rate],
      );
    } else if (timeUnit !== "hour") rows.push([`Orders per ${timeUnit}`, rate]);
  }
  if (model.arrivals?.type === "profile") {
    rows.push(["Orders in the busiest hour", Math.max(...model.arrivals.weights)]);
  }
  if (compact) {
    const { mean, listedMean, difference } = compact;
    rows.push(["Mean sojourn time, compact", asTime(mean, model.timeUnit)]);
    if (difference !== null) {
      const text = `${difference > 0 ? "+" : ""}${formatPercent(difference, 2)}`;
      rows.push(["Mean sojourn time, as listed", asTime(listedMean, model.timeUnit)]);
      rows.push(["Difference", { value: difference, text }]);
    }
  }
  return { tables: [{ rows }], warnings };
}

/**
 * Fits a model to an order file. Each order is a batch, and the batch distribution is that of the
 * file. Skipped lines are reported in `warnings`.
 * @param source - The text, bytes or stream of a CSV file, a workbook or an archive; not its path. Or a list of them.
 * @param options - The columns, usually `order` and `queue`; `service`; `switchover`, or `position` and `speed`; and
 * `load`, `arrivalRate`, or a `time` column to estimate the rate from. By default a line is one
 * customer, `discipline` is "exhaustive" and `timeUnit` is "second".
 * @throws InputError if an option is invalid, the file is unreadable or ambiguous, or the model is
 * unstable.
 * @example
 * const { model } = await fitOrders(createReadStream("lines.csv"), {
 *   order: "Order", queue: "Aisle", service: exponential(10), switchover: 20, load: 0.8,
 * });
 */
export function fitOrders(
  source: OrderFiles,
  options: AnyFitOptions & { compact?: false },
): Promise<Fit>;
export function fitOrders(
  source: OrderFiles,
  options: AnyFitOptions | PositionFitOptions,
): Promise<Fit<AnyModel>>;
export function fitOrders(source: OrderFiles, options: FitOptions): Promise<Fit>;
export async function fitOrders(
  source: OrderFiles,
  options: AnyFitOptions | PositionFitOptions,
): Promise<Fit<AnyModel>> {
  checkOrderOptions(options, [
    "service",
    "switchover",
    "load",
    "arrivalRate",
    "discipline",
    "compact",
    "profile",
    "servers",
    "position",
    "speed",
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
  const walking = walkingOf(options);
  const switchover = walking ? undefined : validateDuration("switchover", options.switchover);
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
  const found = {
    orders,
    lines,
    sample,
    largest,
    products,
    skipped,
    ...(read.files && { files: read.files }),
  };
  const warnings = [...read.warnings];
  const timing = times && timingOf(times, options);
  const arrivals = times && estimateArrivals(times, timing!, options, warnings);
  const given = Object.entries({ load, arrivalRate }).filter(([, value]) => value !== undefined);
  const travel = walking && travelBetween(read.positions!, walking.speed, walking.extra);
  const draft = {
    ...((estimated || options.timeUnit) && { timeUnit }),
    discipline,
    ...(estimated ? { arrivalRate: arrivals!.rate } : Object.fromEntries(given)),
    ...(servers !== undefined && { servers }),
    queues: queues.map((name) => ({ name, service, ...(!travel && { switchover }) })),
    ...(travel && { travel, route: shortRoute(travel).map((i) => queues[i]) }),
    batches: patterns.toBatches(queues),
  };
  const pattern = profile && { arrivals: profileOf(timing!, timeUnit) };
  try {
    const { model } = compile(
      options.compact
        ? { ...draft, batches: byClass(patterns.all, (own) => spreadBatchesOf(own, queues)) }
        : draft,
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
