import type { AnyModel, AnyDurationSpec, OrderLog, Replay, ReplayOptions } from "@sojourn/core";
import {
  type Cell,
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
  ORDER_FILE,
  orderFilesAt,
  type OrderFlags,
  orderOptionsOf,
  readingOrders,
  withFlags,
} from "../order-options";
import {
  addPromiseOptions,
  dueOption,
  hoursCovered,
  type PromiseFlags,
  promiseOf,
  type RosterFlags,
  rosterOf,
  rosterOption,
} from "../roster-options";
import { print, warn } from "../terminal";

export interface TimeFlags {
  service?: AnyDurationSpec;
  switchover?: AnyDurationSpec;
}

interface Flags
  extends
    ModelFlags,
    TimeFlags,
    OrderFlags,
    RosterFlags,
    PromiseFlags,
    Omit<ReplayOptions, "roster"> {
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

export function withTimes(model: AnyModel, { service, switchover }: TimeFlags): AnyModel {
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

/** Adds the flags that replace a model's times, and lets those of `fit` be reused unchanged. */
export function addTimeOverrides(command: Command): Command {
  return command
    .addOption(parsed("--service <time>", "instead of the model's, at every queue", durationIn))
    .addOption(parsed("--switchover <time>", "likewise, between all stops", durationIn))
    .addOption(new Option("--compact").hideHelp())
    .addOption(new Option("--profile").hideHelp())
    .addOption(new Option("--position <column>").hideHelp())
    .addOption(new Option("--speed <distance>").hideHelp());
}

/** Each order's row. A time that never comes is an empty cell. */
function ordersCsv(result: Replay, hasPromise: boolean): string {
  const { classes, workingTime, replications } = result;
  const columns = [
    "order",
    ...(classes ? ["class"] : []),
    ...["placed", "arrival", "customers", "sojourn", "delivery"],
    ...(workingTime ? ["completed", "delivered", "workingSojourn", "workingDelivery"] : []),
    ...(workingTime && hasPromise ? ["due"] : []),
    ...(hasPromise ? ["late", ...(replications > 1 ? ["lateShare"] : [])] : []),
  ];
  const rows = result.orderTimes().map(({ workingTime: worked, ...order }) => {
    const cells: Record<string, Cell> = {
      ...order,
      workingSojourn: worked?.sojourn,
      workingDelivery: worked?.delivery,
    };
    return columns.map((name) => (cells[name] === Infinity ? null : cells[name]));
  });
  return tablesToCsv([{ columns, rows }]);
}

async function replayCommand(
  path: string,
  ordersPaths: string[],
  flags: Flags,
  command: Command,
): Promise<void> {
  const { quantiles, of, replications, seed, out } = flags;
  quantiles?.forEach((p) => checkProbability("--quantiles", p));
  protectInputs(out, [path, ...ordersPaths, flags.locations, flags.headers, flags.roster]);
  const model = withTimes(loadDraft(path, flags), flags);
  const roster = await rosterOf(flags, command);
  if (roster && flags.servers !== undefined) warn(["--servers plays no part with --roster."]);
  const hours = flags.hours ?? hoursCovered("roster", roster);
  const orders = await ordersOf({ model: path, orders: ordersPaths }, { ...flags, hours }, command);
  const options = { quantiles, of, replications, seed, roster, ...promiseOf(flags) };
  const result = await readingOrders(command, () => replay(model, orders, options));
  const report = reportOf(result)!;
  const notes = [...report.notes!];
  if (out) {
    const isByClock = result.workingTime !== undefined || flags.promise !== undefined;
    writeWhole(out, ordersCsv(result, isByClock && result.onTime !== undefined));
    if (result.replications > 1) {
      notes.push(
        `Each order's times in ${out} are means over the replications${result.workingTime ? ", and its clock times medians" : ""}.`,
      );
    }
  }
  print(flags, ...withFlags(result, { ...report, notes }));
}

export function addReplay(program: Command): void {
  const command = modelCommand(
    program,
    "replay",
    "push an order file's own orders, at their own times, through a model",
  )
    .argument("<orders...>", ORDER_FILE)
    .addOption(numbersOption("--quantiles <probabilities>", "add these quantiles"))
    .addOption(rosterOption("who is on duty, with times as a customer feels them"));
  addPromiseOptions(command)
    .addOption(dueOption())
    .addOption(timeOption("the time that the promise is about"))
    .addOption(seedOption())
    .option("--out <file>", "write each order's times here, as CSV")
    .action(replayCommand);
  addReplayOptions(addTimeOverrides(command));
}
