import type { AnyLever, OptimizeOptions, ProductOrders } from "@sojourn/core";
import {
  formatModel,
  movesTable,
  optimize,
  reject,
  reportOf,
  tablesToCsv,
} from "@sojourn/core/internal";
import { checkOrderOptions, readOrders } from "@sojourn/orders/internal";
import type { Command } from "commander";
import {
  addClassOption,
  batchesOption,
  type ClassFlags,
  judgedClass,
  loadModel,
  measureOption,
  modelCommand,
  type ModelFlags,
  seedOption,
  timeOption,
} from "../arguments";
import { listIn, numberOption, parsed } from "../parsers";
import { protectInputs, writeWhole } from "../files";
import {
  addOrderOptions,
  inFlags,
  orderFilesAt,
  type OrderFlags,
  orderOptionsOf,
  readingOrders,
} from "../order-options";
import { print, warn } from "../terminal";

interface Flags extends ModelFlags, OrderFlags, ClassFlags, Omit<OptimizeOptions, "over"> {
  over?: AnyLever[];
  orders?: string;
  out?: string;
  moves?: string;
}

async function readProducts(flags: Flags, command: Command): Promise<ProductOrders | undefined> {
  if (!flags.over?.includes("allocation")) {
    if (flags.orders ?? flags.moves) {
      reject("--over", 'does not hold "allocation", which --orders and --moves are for. Add it.');
    }
    return undefined;
  }
  if (!flags.orders) {
    reject(
      "--orders",
      "is missing. Reallocation needs the order file, with --order, --product and --queue.",
    );
  }
  if (!flags.product && !flags.baskets) {
    reject("--product", "is missing. Name the order file's column of products.");
  }
  const { products, warnings } = await readingOrders(command, () => {
    const options = orderOptionsOf(flags);
    checkOrderOptions(options);
    return readOrders(orderFilesAt([flags.orders!], flags), options);
  });
  warn(warnings.map(inFlags));
  return products;
}

async function optimizeCommand(path: string, flags: Flags, command: Command): Promise<void> {
  const { over, measure, of, maxStops, batches, seed, evaluations, holdout, maxMoves } = flags;
  const inputs = [flags.orders, flags.locations, flags.headers];
  protectInputs(flags.out, inputs);
  protectInputs(flags.moves, [path, ...inputs], "--moves");
  const model = loadModel(path, flags);
  const result = optimize(model, {
    over,
    measure,
    of,
    class: judgedClass(flags, flags.orders),
    maxStops,
    batches,
    seed,
    evaluations,
    holdout,
    maxMoves,
    products: await readProducts(flags, command),
  });
  if (flags.out) writeWhole(flags.out, formatModel(result.model));
  if (flags.moves) writeWhole(flags.moves, tablesToCsv([movesTable(result.allocation!)]));
  const warnings = result.warnings.map(inFlags);
  print(flags, { ...result, warnings }, { ...reportOf(result)!, warnings });
}

export function addOptimize(program: Command): void {
  const command = modelCommand(
    program,
    "optimize",
    "find the best disciplines, gates, visiting order, route, priorities or allocation of products",
  )
    .addOption(
      parsed(
        "--over <levers>",
        "any of discipline, gates, order, route, priorities and allocation (default: discipline,order)",
        listIn,
      ),
    )
    .addOption(measureOption())
    .addOption(timeOption());
  addClassOption(command, true)
    .addOption(
      numberOption(
        "--max-stops <count>",
        "for route: the most stops in a cycle (default: twice as many)",
      ),
    )
    .addOption(batchesOption())
    .addOption(seedOption())
    .addOption(numberOption("--evaluations <count>", "the most candidates to try"))
    .option("--out <file>", "write the best model here")
    .optionsGroup("For allocation:")
    .option("--orders <file>", "the order file, or a folder of them")
    .addOption(
      numberOption(
        "--holdout <share>",
        "the share of orders kept out of the search (default: 0.25)",
      ),
    )
    .addOption(numberOption("--max-moves <count>", "the most products that may move"))
    .option("--moves <file>", "write the products to move here, as CSV");
  addOrderOptions(command).action(optimizeCommand);
}
