import type { BatchTime, Measure } from "@sojourn/core";
import { capacity, compare, crossovers, reportOf, sensitivity } from "@sojourn/core/internal";
import type { Command } from "commander";
import {
  loadModel,
  measureOption,
  modelCommand,
  type ModelFlags,
  numberOption,
  timeOption,
} from "../arguments";
import { print } from "../terminal";

interface Flags extends ModelFlags {
  measure?: Measure;
  of?: BatchTime;
  target: number;
}

export function addStudies(program: Command): void {
  modelCommand(program, "compare", "set the disciplines side by side")
    .addOption(measureOption())
    .addOption(timeOption())
    .action((path: string, flags: Flags) => {
      const comparison = compare(loadModel(path, flags), { measure: flags.measure, of: flags.of });
      const results = comparison.results.map(({ discipline, value, excess }) => ({
        discipline,
        value,
        excess,
      }));
      print(flags.json, { ...comparison, results }, reportOf(comparison));
    });

  modelCommand(program, "crossovers", "find the loads at which the best discipline changes")
    .addOption(measureOption())
    .addOption(timeOption())
    .action((path: string, flags: Flags) =>
      print(
        flags.json,
        crossovers(loadModel(path, flags), { measure: flags.measure, of: flags.of }),
      ),
    );

  modelCommand(program, "capacity", "find the highest arrival rate that meets a target")
    .addOption(
      numberOption("--target <value>", "the most that the measure may be").makeOptionMandatory(),
    )
    .addOption(measureOption())
    .addOption(timeOption())
    .action((path: string, flags: Flags) =>
      print(
        flags.json,
        capacity(loadModel(path, flags), {
          target: flags.target,
          measure: flags.measure,
          of: flags.of,
        }),
      ),
    );

  modelCommand(program, "sensitivity", "show how the mean responds to each duration")
    .addOption(timeOption())
    .action((path: string, flags: Flags) =>
      print(flags.json, sensitivity(loadModel(path, flags), { of: flags.of })),
    );
}
