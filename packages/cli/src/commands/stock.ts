import { baseStocks, fillRates, reject } from "@sojourn/core/internal";
import type { Command } from "commander";
import { batchesOption, loadModel, modelCommand, type ModelFlags, seedOption } from "../arguments";
import { choiceOption, numberOption, numbersOption } from "../parsers";
import { print } from "../terminal";

interface Flags extends ModelFlags {
  stock?: number[];
  target?: number;
  of?: "order" | "item";
  costs?: number[];
  batches?: number;
  seed?: number;
}

function stockCommand(path: string, flags: Flags): void {
  const { stock, target, of, costs, batches, seed } = flags;
  const model = loadModel(path, flags);
  if (stock) return print(flags, fillRates(model, stock, { batches, seed }));
  if (target === undefined) {
    reject("--target", "is missing, and so is --stock. Give one, such as --target 0.95.");
  }
  print(flags, baseStocks(model, { target, of, costs, batches, seed }));
}

export function addStock(program: Command): void {
  modelCommand(
    program,
    "stock",
    "give fill rates under base stocks, or the least stock for a target",
  )
    .addOption(
      numbersOption("--stock <units>", "each queue's base stock, such as 15,12,10").conflicts([
        "target",
        "of",
        "costs",
      ]),
    )
    .addOption(numberOption("--target <share>", "the fill rate to reach, such as 0.95"))
    .addOption(
      choiceOption("--of <what>", "whose fill rate that is: order (the default) or item", [
        "order",
        "item",
      ]),
    )
    .addOption(
      numbersOption("--costs <costs>", "the cost of a unit at each queue (default: 1 each)"),
    )
    .addOption(batchesOption())
    .addOption(seedOption())
    .action(stockCommand);
}
