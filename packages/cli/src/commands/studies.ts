import type { AnyModel, BatchTime, CompareOptions, Measure, Regime } from "@sojourn/core";
import {
  capacity,
  compare,
  crossovers,
  fewestServers,
  reject,
  reportOf,
  sensitivity,
  without,
} from "@sojourn/core/internal";
import type { Command } from "commander";
import {
  addClassOption,
  batchesOption,
  type ClassFlags,
  judgedClass,
  loadDraft,
  loadModel,
  measureOption,
  modelCommand,
  type ModelFlags,
  regimeOption,
  seedOption,
  timeOption,
} from "../arguments";
import { numberOption } from "../parsers";
import { inFlags, type OrderFlags, orderOptionsOf } from "../order-options";
import { print } from "../terminal";
import { addReplayOptions, ordersOf } from "./replay";

interface Flags extends ModelFlags, OrderFlags, ClassFlags {
  measure?: Measure;
  of?: BatchTime;
  in?: Regime;
  target: number;
  batches?: number;
  seed?: number;
  replications?: number;
}

const ORDERS = "order files to replay, in place of the model's own traffic";

const withTarget = (command: Command): Command =>
  command.addOption(
    numberOption("--target <value>", "the most that the measure may be").makeOptionMandatory(),
  );

const judging = (command: Command, readsOrders?: boolean): Command =>
  addClassOption(command.addOption(measureOption()).addOption(timeOption()), readsOrders);

const sampling = (command: Command): Command =>
  command.addOption(batchesOption()).addOption(seedOption());

const replaying = (command: Command): Command =>
  addReplayOptions(sampling(judging(command, true))).argument("[orders...]", ORDERS);

/** The options of a study that may replay an order file. */
async function optionsOf(
  model: string,
  orders: string[],
  flags: Flags,
  command: Command,
): Promise<CompareOptions> {
  const { measure, of, batches, seed, replications } = flags;
  const options = {
    measure,
    of,
    class: judgedClass(flags, orders[0]),
    batches,
    seed,
    replications,
  };
  if (orders.length > 0) {
    return { ...options, orders: await ordersOf({ model, orders }, flags, command) };
  }
  const [stray] =
    Object.entries(orderOptionsOf({ ...flags, class: undefined })).find(
      ([, value]) => value !== undefined,
    ) ?? [];
  if (stray) {
    reject(inFlags(`the option ${stray}`), "is for an order file. Name one after the model.");
  }
  return options;
}

function printStudy(flags: Flags, result: { warnings: string[] }, value: object = result): void {
  const warnings = result.warnings.map(inFlags);
  print(flags, { ...value, warnings }, { ...reportOf(result)!, warnings });
}

export function addStudies(program: Command): void {
  replaying(modelCommand(program, "compare", "set the disciplines side by side"))
    .addOption(regimeOption("judge in a limit"))
    .action(async (path: string, orders: string[], flags: Flags, command: Command) => {
      const model: AnyModel = (orders.length === 0 ? loadModel : loadDraft)(path, flags);
      const comparison = compare(model, {
        ...(await optionsOf(path, orders, flags, command)),
        limit: flags.in,
      });
      const results = comparison.results.map((one) =>
        without(one, "answer", "solution", "simulation", "replay"),
      );
      printStudy(flags, comparison, { ...comparison, results });
    });

  sampling(
    judging(
      modelCommand(program, "crossovers", "find the loads at which the best discipline changes"),
    ),
  ).action((path: string, flags: Flags) => {
    const { measure, of, batches, seed } = flags;
    print(
      flags,
      crossovers(loadModel(path, flags), { measure, of, class: judgedClass(flags), batches, seed }),
    );
  });

  replaying(
    withTarget(
      modelCommand(program, "capacity", "find the highest arrival rate that meets a target"),
    ),
  ).action(async (path: string, orders: string[], flags: Flags, command: Command) => {
    const model = (orders.length === 0 ? loadModel : loadDraft)(path, flags);
    const options = await optionsOf(path, orders, flags, command);
    printStudy(flags, capacity(model, { target: flags.target, ...options }));
  });

  replaying(
    withTarget(modelCommand(program, "servers", "find the fewest servers that meet a target")),
  ).action(async (path: string, orders: string[], flags: Flags, command: Command) => {
    const model = loadDraft(path, flags);
    const staffing = fewestServers(model, {
      target: flags.target,
      ...(await optionsOf(path, orders, flags, command)),
    });
    printStudy(flags, staffing, without(staffing, "model"));
  });

  addClassOption(
    sampling(
      modelCommand(program, "sensitivity", "show how the mean responds to each duration"),
    ).addOption(timeOption()),
  ).action((path: string, flags: Flags) => {
    const { of, batches, seed } = flags;
    print(
      flags,
      sensitivity(loadModel(path, flags), { of, class: judgedClass(flags), batches, seed }),
    );
  });
}
