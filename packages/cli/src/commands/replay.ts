import type { AnyModel, AnyDurationSpec, OrderLog, ReplayOptions } from "@sojourn/core";
import {
  checkProbability,
  reject,
  replay,
  reportOf,
  tablesToCsv,
  without,
} from "@sojourn/core/internal";
import { readOrderLog } from "@sojourn/orders/internal";
import { type Command, Option } from "commander";
import { loadDraft, modelCommand, type ModelFlags, seedOption, timeOption } from "../arguments";
import { durationIn, numberOption, numbersOption, parsed } from "../parsers";
import { protectInputs, writeWhole } from "../files";
import {
  addOrderOptions,
  addTimeOptions,
  inFlags,
  ORDER_FILE,
  orderFilesAt,
  type OrderFlags,
  orderOptionsOf,
  readingOrders,
} from "../order-options";
import { print, warn } from "../terminal";

interface Flags extends ModelFlags, OrderFlags, ReplayOptions {
  service?: AnyDurationSpec;
  switchover?: AnyDurationSpec;
  out?: string;
}

export function addReplayOptions(command: Command): Command {
  command.optionsGroup("For an order file:");
  return addTimeOptions(addOrderOptions(command)).addOption(
    numberOption(
      "--replications <count>",
      "runs, where anything is random (default: 100, or fewer for a large file)",
    ),
  );
}

export function ordersOf(
  paths: { model: string; orders: readonly string[] },
  flags: ModelFlags & OrderFlags,
  command: Command,
): Promise<OrderLog> {
  if (paths.model === "-" && paths.orders.includes("-")) {
    reject(
      "The model and the orders",
      "cannot both come from standard input. Name a file for one.",
    );
  }
  if (flags.load !== undefined || flags.arrivalRate !== undefined) {
    warn([
      `${flags.load === undefined ? "--arrival-rate" : "--load"} plays no part in a replay, where the orders' own times set the load.`,
    ]);
  }
  return readingOrders(command, () =>
    readOrderLog(orderFilesAt(paths.orders, flags), orderOptionsOf(flags)),
  );
}

function withTimes(model: AnyModel, { service, switchover }: Flags): AnyModel {
  const queues = model.queues.map((queue) => ({ ...queue, service: service ?? queue.service }));
  if (switchover === undefined) return { ...model, queues };
  const route = model.route?.map((stop) =>
    typeof stop === "string" ? stop : without(stop, "switchover"),
  );
  return {
    ...without(model, "travel"),
    route,
    queues: queues.map((queue) => ({ ...queue, switchover })),
  };
}

async function replayCommand(
  path: string,
  ordersPaths: string[],
  flags: Flags,
  command: Command,
): Promise<void> {
  const { quantiles, target, of, replications, seed } = flags;
  quantiles?.forEach((p) => checkProbability("--quantiles", p));
  protectInputs(flags.out, [path, ...ordersPaths, flags.locations, flags.headers]);
  const model = withTimes(loadDraft(path, flags), flags);
  const orders = await ordersOf({ model: path, orders: ordersPaths }, flags, command);
  const result = replay(model, orders, { quantiles, target, of, replications, seed });
  const report = reportOf(result)!;
  const warnings = result.warnings.map(inFlags);
  const notes = [...report.notes!];
  if (flags.out) {
    const columns = [
      "order",
      ...(result.classes ? (["class"] as const) : []),
      "placed",
      "arrival",
      "customers",
      "sojourn",
      "delivery",
    ] as const;
    const rows = result.orderTimes().map((order) => columns.map((name) => order[name]));
    writeWhole(flags.out, tablesToCsv([{ columns, rows }]));
    if (result.replications > 1) {
      notes.push(`Each order's times in ${flags.out} are means over the replications.`);
    }
  }
  print(flags, { ...result, warnings }, { ...report, warnings, notes });
}

export function addReplay(program: Command): void {
  const command = modelCommand(
    program,
    "replay",
    "push an order file's own orders, at their own times, through a model",
  )
    .argument("<orders...>", ORDER_FILE)
    .addOption(numbersOption("--quantiles <probabilities>", "add these quantiles"))
    .addOption(numberOption("--target <time>", "add the share of orders that take no longer"))
    .addOption(timeOption("the time that this share is about, by hour and by day"))
    .addOption(seedOption())
    .option("--out <file>", "write each order's times here, as CSV")
    .addOption(parsed("--service <time>", "instead of the model's, at every queue", durationIn))
    .addOption(parsed("--switchover <time>", "likewise, between all stops", durationIn))
    // Accepted and ignored, so that the flags of `fit` can be reused unchanged.
    .addOption(new Option("--compact").hideHelp())
    .addOption(new Option("--profile").hideHelp())
    .addOption(new Option("--position <column>").hideHelp())
    .addOption(new Option("--speed <distance>").hideHelp())
    .action(replayCommand);
  addReplayOptions(command);
}
