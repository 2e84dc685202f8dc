import type { CalibrateOptions } from "@sojourn/core";
import { calibrate, formatModel, reject } from "@sojourn/core/internal";
import { type Command, Option } from "commander";
import { loadDraft, modelCommand, type ModelFlags, seedOption, timeOption } from "../arguments";
import { protectInputs, writeWhole } from "../files";
import {
  addOrderOptions,
  addTimeOptions,
  ORDER_FILE,
  type OrderFlags,
  readingOrders,
  withFlags,
} from "../order-options";
import {
  holdOutOption,
  hoursCovered,
  rosterCsv,
  type RosterFlags,
  rosterOf,
  rosterOption,
} from "../roster-options";
import { print } from "../terminal";
import { addTimeOverrides, ordersOf, type TimeFlags, withTimes } from "./replay";

interface Flags
  extends ModelFlags, OrderFlags, TimeFlags, RosterFlags, Omit<CalibrateOptions, "roster"> {
  out?: string;
  worked?: string;
  figure?: string;
}

async function calibrateCommand(
  path: string,
  ordersPaths: string[],
  flags: Flags,
  command: Command,
): Promise<void> {
  const { of, holdOut, seed, out, worked, figure } = flags;
  const inputs = [path, ...ordersPaths, flags.locations, flags.headers, flags.roster];
  for (const [flag, file] of Object.entries({ out, worked, figure })) {
    protectInputs(file, inputs, `--${flag}`);
  }
  if (worked && !flags.picker) reject("--worked", "needs scans by picker. Give --picker too.");
  const model = withTimes(loadDraft(path, flags), flags);
  const roster = await rosterOf(flags, command);
  const hours = flags.hours ?? hoursCovered("roster", roster);
  const orders = await ordersOf({ model: path, orders: ordersPaths }, { ...flags, hours }, command);
  const result = await readingOrders(command, () =>
    calibrate(model, orders, { of, holdOut, seed, roster }),
  );
  if (out) writeWhole(out, formatModel(result.model));
  if (worked) writeWhole(worked, rosterCsv(result.roster!));
  print(flags, ...withFlags(result));
  if (figure) {
    const { plotCalibration } = await import("@sojourn/widgets/internal");
    await plotCalibration(result).save(figure);
  }
}

export function addCalibrate(program: Command): void {
  const command = modelCommand(
    program,
    "calibrate",
    "fit pick and walking times to observed completions, and judge the fit on later days",
  )
    .argument("<orders...>", ORDER_FILE)
    .addOption(
      new Option("--done <column>", "the column of when an order or a line was done")
        .argParser((name, names: string[] = []) => [...names, name])
        .makeOptionMandatory(),
    )
    .option("--picker <column>", "the column of who picked a line, if --done is its scan")
    .addOption(timeOption("what --done records"))
    .addOption(rosterOption("who was on duty, instead of --servers"))
    .addOption(holdOutOption("fit"))
    .addOption(seedOption())
    .option("--out <file>", "write the fitted model here")
    .option("--worked <file>", "write the roster that the scans show here, as CSV")
    .option("--figure <file>", "draw observed against predicted, as SVG, PDF or PNG")
    .action(calibrateCommand);
  addTimeOptions(addOrderOptions(addTimeOverrides(command).optionsGroup("For an order file:")));
}
