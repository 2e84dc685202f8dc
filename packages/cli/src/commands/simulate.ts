import type { AnyPolicy, BatchTime, SimulateOptions, Simulation } from "@sojourn/core";
import {
  asTime,
  checkProbability,
  ofClass,
  percentileLabel,
  reportOf,
  simulate,
  type TimeEstimates,
  timesIn,
  timeSymbol,
  withinLabel,
  withInterval,
} from "@sojourn/core/internal";
import type { Command } from "commander";
import {
  addClassOption,
  type ClassFlags,
  judgedClass,
  loadDraft,
  loadModel,
  measureOption,
  modelCommand,
  type ModelFlags,
  seedOption,
  timeOption,
} from "../arguments";
import { readingOrders, withFlags } from "../order-options";
import { numberOption, numbersOption } from "../parsers";
import {
  addPromiseOptions,
  type PromiseFlags,
  promiseOf,
  type RosterFlags,
  rosterOf,
  rosterOption,
} from "../roster-options";
import { print } from "../terminal";

interface Flags
  extends ModelFlags, ClassFlags, RosterFlags, PromiseFlags, Omit<SimulateOptions, "roster"> {
  cdf?: number[];
  quantiles?: number[];
}

async function simulateCommand(path: string, flags: Flags, command: Command): Promise<void> {
  const { batches, seed, warmup, replications, precision, measure, of = "sojourn" } = flags;
  flags.quantiles?.forEach((p) => checkProbability("--quantiles", p));
  const name = judgedClass(flags);
  const options = { batches, seed, warmup, replications, precision, measure, of, class: name };
  const roster = await rosterOf(flags, command);
  const model = (roster ? loadDraft : loadModel)(path, flags);
  const week = { roster, hours: flags.hours, workdays: flags.workdays, ...promiseOf(flags) };
  const run = (): Simulation<AnyPolicy> => simulate(model, { ...options, ...week });
  const simulation = Object.values(week).some(Boolean) ? await readingOrders(command, run) : run();
  const own = timesIn<Pick<Simulation, BatchTime>>(simulation, name);
  const asked = own[of] as TimeEstimates;
  const cdf = flags.cdf?.map((time) => ({
    time,
    probability: asked.cdf(time),
    interval: asked.cdfBounds(time),
  }));
  const quantiles = flags.quantiles?.map((probability) => {
    const { value, interval } = asked.measure({ quantile: probability });
    return { probability, time: value, interval };
  });

  const report = reportOf(simulation)!;
  const rows = [
    ...(cdf?.map(({ time, probability, interval }) => [
      withinLabel(of, time, simulation.timeUnit),
      withInterval(probability, interval),
    ]) ?? []),
    ...(quantiles?.map(({ time, probability, interval }) => [
      `${percentileLabel(probability)} of ${timeSymbol(of, simulation.timeUnit)}`,
      asTime(withInterval(time, interval), simulation.timeUnit),
    ]) ?? []),
  ];
  const tables =
    rows.length > 0
      ? [...report.tables, { title: ofClass("As asked", name), rows }]
      : report.tables;
  const doubts = [...(cdf ?? []), ...(quantiles ?? [])].flatMap(
    ({ interval }) => interval.warning ?? [],
  );
  const warnings = [...new Set([...simulation.warnings, ...doubts])];
  const value = {
    ...simulation,
    ...(name !== undefined && { class: name, sojourn: own.sojourn, delivery: own.delivery }),
    [of]: { ...asked, cdf, quantiles },
    warnings,
  };
  print(flags, ...withFlags(value, { ...report, tables, warnings }));
}

export function addSimulate(program: Command): void {
  const command = modelCommand(program, "simulate", "simulate a model, with 95% intervals")
    .addOption(
      numberOption(
        "--batches <count>",
        "batches to measure (default: 100000); with --precision, the most allowed",
      ),
    )
    .addOption(seedOption())
    .addOption(
      numberOption(
        "--precision <share>",
        "run until the measure is known to this share, such as 0.01",
      ),
    )
    .addOption(measureOption())
    .addOption(timeOption("the time that --precision, --cdf, --quantiles and a promise are about"));
  addClassOption(command)
    .addOption(
      numberOption("--warmup <count>", "batches to discard first (default: a tenth as many)"),
    )
    .addOption(
      numberOption("--replications <count>", "independent runs to share the batches among"),
    )
    .addOption(numbersOption("--cdf <times>", "add P(time ≤ t) at these times"))
    .addOption(numbersOption("--quantiles <probabilities>", "add these quantiles"))
    .action(simulateCommand)
    .optionsGroup("For a usual week:")
    .addOption(rosterOption("who is on duty"))
    .option("--hours <hours>", "when batches arrive, such as 08:00-16:00 (default: all day)")
    .option("--workdays <days>", "and on which days, such as Mon-Fri (default: all)");
  addPromiseOptions(command);
}
