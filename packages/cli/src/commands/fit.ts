import type { AnyFitOptions } from "@sojourn/orders";
import { formatModel, reportOf, reportText } from "@sojourn/core/internal";
import { fitOrders } from "@sojourn/orders/internal";
import type { Command } from "commander";
import { durationIn, numberOption, parsed } from "../parsers";
import { protectInputs, streamOf, writeWhole } from "../files";
import {
  addOrderOptions,
  addTimeOptions,
  inFlags,
  ORDER_FILE,
  type OrderFlags,
  orderOptionsOf,
  readingOrders,
} from "../order-options";
import { say, warn } from "../terminal";

type Flags = OrderFlags & Omit<AnyFitOptions, "locations" | "headers"> & { out?: string };

async function fitCommand(path: string, flags: Flags, command: Command): Promise<void> {
  const { service, switchover, load, arrivalRate, discipline, compact, profile, servers } = flags;
  const rest = { service, switchover, load, arrivalRate, discipline, compact, profile, servers };
  protectInputs(flags.out, [path, flags.locations, flags.headers]);
  const fit = await readingOrders(command, () =>
    fitOrders(streamOf(path), { ...orderOptionsOf(flags), ...rest }),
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
    .argument("<orders>", ORDER_FILE);
  addOrderOptions(command)
    .addOption(
      parsed(
        "--service <time>",
        "such as 20, exponential:10 or gamma:10,2.5",
        durationIn,
      ).makeOptionMandatory(),
    )
    .addOption(parsed("--switchover <time>", "likewise", durationIn).makeOptionMandatory())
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
