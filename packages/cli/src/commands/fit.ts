import type { AnyFitOptions } from "@sojourn/orders";
import { formatModel, reject, reportOf, reportText } from "@sojourn/core/internal";
import { fitOrders } from "@sojourn/orders/internal";
import type { Command } from "commander";
import { durationIn, numberOption, parsed } from "../parsers";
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
import { say, warn } from "../terminal";

type Flags = OrderFlags &
  Omit<AnyFitOptions, "locations" | "headers" | "where"> & {
    out?: string;
    position?: string[];
    speed?: number;
  };

async function fitCommand(paths: string[], flags: Flags, command: Command): Promise<void> {
  const { service, switchover, load, arrivalRate, discipline, compact, profile, servers } = flags;
  const rest = { service, switchover, load, arrivalRate, discipline, compact, profile, servers };
  const walking = { position: flags.position, speed: flags.speed };
  if (switchover === undefined && !walking.position) {
    reject("--switchover", "is missing. Give a time such as 20, or --position and --speed.");
  }
  protectInputs(flags.out, [...paths, flags.locations, flags.headers]);
  const fit = await readingOrders(command, () =>
    fitOrders(orderFilesAt(paths, flags), { ...orderOptionsOf(flags), ...rest, ...walking }),
  );
  const text = formatModel(fit.model);
  if (flags.out) writeWhole(flags.out, text);
  say(reportText({ tables: reportOf(fit)!.tables }));
  warn(fit.warnings.map(inFlags));
  process.stdout.write(text);
}

export function addFit(program: Command): void {
  const command = program
    .command("fit")
    .description("make a model from an order file, and print it")
    .argument("<orders...>", ORDER_FILE);
  addOrderOptions(command)
    .addOption(
      parsed(
        "--service <time>",
        "such as 20, exponential:10 or gamma:10,2.5",
        durationIn,
      ).makeOptionMandatory(),
    )
    .addOption(
      parsed("--switchover <time>", "likewise; with --position, added to every move", durationIn),
    )
    .option(
      "--position <column>",
      "a line's coordinates, for travel times and a first route; twice for x and y",
      (name, names: string[] = []) => [...names, name],
    )
    .addOption(numberOption("--speed <distance>", "the distance covered in a unit of time"))
    .addOption(
      numberOption(
        "--load <rho>",
        "the load; without it or a rate, --time sets the rate",
      ).conflicts("arrivalRate"),
    )
    .addOption(numberOption("--arrival-rate <lambda>", "orders per unit of time"))
    .option("--discipline <name>", "exhaustive (the default), locally-gated or globally-gated")
    .option("--compact", "fit one spread batch, in place of a list of all kinds")
    .option("--profile", "estimate a rate for each working hour, for the simulator")
    .addOption(numberOption("--servers <count>", "how many share the orders (default: 1)"))
    .option("--out <file>", "also write the model here")
    .option("--json", "accepted for symmetry: the model is always JSON")
    .action(fitCommand);
  addTimeOptions(command.optionsGroup("For the arrival rate:"));
}
