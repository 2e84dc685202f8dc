import type { Measure, RosterOptions } from "@sojourn/core";
import { cheapestRoster, quote, reject } from "@sojourn/core/internal";
import { readShifts } from "@sojourn/orders/internal";
import type { Command } from "commander";
import {
  loadDraft,
  measureOption,
  modelCommand,
  type ModelFlags,
  seedOption,
  timeOption,
} from "../arguments";
import { protectInputs, streamOf, writeWhole } from "../files";
import { ORDER_FILE, type OrderFlags, readingOrders, withFlags } from "../order-options";
import { numberOption } from "../parsers";
import {
  addPromiseOptions,
  dueOption,
  holdOutOption,
  hoursCovered,
  type PromiseFlags,
  promiseOf,
  rosterCsv,
} from "../roster-options";
import { print } from "../terminal";
import { addReplayOptions, addTimeOverrides, ordersOf, type TimeFlags, withTimes } from "./replay";

interface Flags
  extends ModelFlags, OrderFlags, TimeFlags, PromiseFlags, Omit<RosterOptions, "shifts"> {
  shifts?: string;
  measure?: Measure;
  out?: string;
}

/** `--measure p95`, as `sojourn servers` takes it, means `--share 0.95`. */
function shareOf({ share, measure }: Flags): number | undefined {
  if (typeof measure !== "string") return measure?.quantile ?? share;
  return reject(
    "--measure",
    `is ${quote(measure)}, but a roster keeps a share on time. Use --share.`,
  );
}

async function rosterCommand(
  path: string,
  ordersPaths: string[],
  flags: Flags,
  command: Command,
): Promise<void> {
  const { of, holdOut, replications, seed, out, shifts: menu, dateOrder } = flags;
  protectInputs(out, [path, ...ordersPaths, flags.locations, flags.headers, menu]);
  const model = withTimes(loadDraft(path, flags), flags);
  const shifts =
    menu === undefined
      ? undefined
      : await readingOrders(command, () => readShifts(streamOf(menu), { dateOrder }));
  const hours = flags.hours ?? hoursCovered("shifts", shifts);
  const options = { shifts, share: shareOf(flags), of, holdOut, replications, seed };
  const promise = promiseOf(flags);
  const orders = await ordersOf({ model: path, orders: ordersPaths }, { ...flags, hours }, command);
  const result = await readingOrders(command, () =>
    cheapestRoster(model, orders, { ...options, ...promise }),
  );
  if (out) writeWhole(out, rosterCsv(result.roster));
  print(flags, ...withFlags(result));
}

export function addRoster(program: Command): void {
  const command = modelCommand(
    program,
    "roster",
    "find the shifts that keep a promise on an order file's days at the least cost",
  )
    .argument("<orders...>", ORDER_FILE)
    .option(
      "--shifts <file>",
      "a table of Days, Start, End and perhaps Breaks, Cost and Most (default: any 4 to 8 working hours)",
    );
  addPromiseOptions(command)
    .addOption(dueOption())
    .addOption(numberOption("--share <share>", "of the orders, to be on time (default: 0.95)"))
    .addOption(measureOption().conflicts("share").hideHelp())
    .addOption(timeOption("the time that the promise is about"))
    .addOption(holdOutOption("search"))
    .addOption(seedOption())
    .option("--out <file>", "write the roster here, as CSV")
    .action(rosterCommand);
  addReplayOptions(addTimeOverrides(command));
}
