import type { AnyModel, Dispatch, Measure } from "@sojourn/core";
import {
  BATCH_TIMES,
  checkChoice,
  compile,
  DISCIPLINES,
  DISPATCHES,
  draftOf,
  InputError,
  listOf,
  prioritiesOf,
  quote,
  readJson,
  REGIMES,
  reject,
  ROUTINGS,
  SERVICE_ORDERS,
  withArrivalRate,
  withDiscipline,
  withLoad,
} from "@sojourn/core/internal";
import { useThreads } from "@sojourn/parallel/internal";
import { type Command, Option } from "commander";
import { readModelBytes } from "./files";
import { parsed, numberOption, choiceOption, listIn } from "./parsers";
import { type FormatFlags, FORMATS, warn } from "./terminal";

export function measureOption(): Option {
  return parsed(
    "--measure <measure>",
    "mean (the default), variance, or a percentile such as p95",
    (flag, text): Measure => {
      const percent = text === "median" ? "50" : /^p(\d\d?(\.\d+)?)$/.exec(text)?.[1];
      return percent
        ? { quantile: Number(`${percent}e-2`) }
        : (checkChoice(flag, text, ["mean", "variance", "p95"]) as Measure);
    },
  );
}

export function timeOption(description = "the time to judge"): Option {
  const choices = "sojourn (until the last customer is served; the default) or delivery";
  return choiceOption("--of <time>", `${description}: ${choices}`, BATCH_TIMES);
}

export const regimeOption = (description: string): Option =>
  choiceOption("--in <limit>", `${description}: ${listOf(REGIMES)}`, REGIMES);

export interface ClassFlags {
  ofClass?: string;
  class?: string;
}

/** Adds --of-class. Where a command reads no order file, --class means the same. */
export function addClassOption(command: Command, readsOrders = false): Command {
  command.option("--of-class <name>", "the class of batches whose time that is (default: all)");
  return readsOrders ? command : command.addOption(new Option("--class <name>").hideHelp());
}

/** The class to judge. With an order file, --class names a column instead. */
export const judgedClass = (flags: ClassFlags, orders?: string): string | undefined =>
  flags.ofClass ?? (orders === undefined ? flags.class : undefined);

export const seedOption = (): Option =>
  numberOption("--seed <number>", "the same seed gives the same result (default: 1)");

export const batchesOption = (): Option =>
  numberOption("--batches <count>", "batches in each simulation, where there is no exact answer");

export interface ModelFlags extends FormatFlags {
  discipline?: string;
  limit?: number;
  chance?: number;
  priorities?: string[];
  pastGate?: string[];
  serviceOrder?: AnyModel["serviceOrder"];
  routing?: AnyModel["routing"];
  whenEmpty?: AnyModel["whenEmpty"];
  load?: number;
  arrivalRate?: number;
  servers?: number;
  dispatch?: Dispatch;
  cart?: number;
}

/** A command that takes a model file, and the options that override it. */
export function modelCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument("<model>", 'a model file, or "-" for standard input')
    .option("--discipline <name>", `${listOf(DISCIPLINES)}, at every stop`)
    .addOption(
      numberOption(
        "--limit <k>",
        "the most customers in a k-limited visit, or the time limit of a time-limited one",
      ),
    )
    .addOption(
      numberOption("--chance <p>", "the probability in Bernoulli or binomial-gated service"),
    )
    .addOption(
      parsed(
        "--priorities <classes>",
        "the classes, most urgent first, such as express,standard",
        listIn,
      ),
    )
    .addOption(
      parsed(
        "--past-gate <classes>",
        "those of them that are served exhaustively, whatever the gates",
        listIn,
      ),
    )
    .addOption(choiceOption("--service-order <order>", listOf(SERVICE_ORDERS), SERVICE_ORDERS))
    .addOption(choiceOption("--routing <rule>", listOf(ROUTINGS), ROUTINGS))
    .addOption(
      choiceOption(
        "--when-empty <action>",
        "what the server does in an empty system: walk or wait",
        ["walk", "wait"],
      ),
    )
    .addOption(
      numberOption("--load <rho>", "instead of the model's load or arrival rate").conflicts(
        "arrivalRate",
      ),
    )
    .addOption(numberOption("--arrival-rate <lambda>", "likewise, in batches per unit of time"))
    .addOption(
      numberOption("--servers <count>", "how many share the batches; a load is that of each"),
    )
    .addOption(
      choiceOption(
        "--dispatch <rule>",
        "which gets a batch: random, in-turn, least-work, or pool for one line",
        DISPATCHES,
      ),
    )
    .addOption(numberOption("--cart <places>", "the most batches that a server has in progress"))
    .addOption(
      numberOption(
        "--threads <count>",
        "the most threads for long work (default: one a core); the results are the same",
      ),
    )
    .option("--json", "print one JSON value")
    .addOption(
      choiceOption("--format <format>", "table (the default), json, csv or latex", FORMATS),
    )
    .option("--table <which>", "for csv and latex: only the table of this title, or number from 1")
    .hook("preAction", (command) => {
      const { threads, json, format, table } = command.opts();
      if (json && format && format !== "json") {
        reject("--format", `is ${quote(format)}, but --json is given too. Remove one.`);
      }
      if (table !== undefined && format !== "csv" && format !== "latex") {
        reject(
          "--table",
          `is ${quote(table)}, which needs --format csv or --format latex. Add one.`,
        );
      }
      useThreads(threads);
    });
}

export const loadModel = (path: string, flags: ModelFlags): AnyModel => read(path, flags, compile);

/** A model that may be overloaded. */
export const loadDraft = (path: string, flags: ModelFlags): AnyModel => read(path, flags, draftOf);

/** The flags that replace the model's key of the same name. */
const OVERRIDES = [
  "limit",
  "chance",
  "priorities",
  "serviceOrder",
  "routing",
  "whenEmpty",
  "servers",
  "dispatch",
  "cart",
] as const;

function passing(model: AnyModel, classes: readonly string[]): AnyModel {
  if (!Array.isArray(model.priorities)) {
    reject(
      "--past-gate",
      `is ${quote(classes.join())}, but the model has no priorities. Give --priorities too.`,
    );
  }
  const entries = prioritiesOf(model);
  for (const name of classes) {
    checkChoice(
      "--past-gate",
      name,
      entries.map((entry) => entry?.class),
    );
  }
  return {
    ...model,
    priorities: entries.map((entry) =>
      classes.includes(entry?.class) ? { ...entry, discipline: "exhaustive" } : entry,
    ),
  };
}

function read(path: string, flags: ModelFlags, check: typeof draftOf): AnyModel {
  const { discipline, load, arrivalRate, pastGate } = flags;
  const bytes = readModelBytes(path);
  const chosen =
    discipline === undefined ? undefined : checkChoice("--discipline", discipline, DISCIPLINES);
  try {
    const { value, warnings } = readJson(bytes);
    warn(warnings);
    let model = value as AnyModel;
    // Overrides come before the check, so that they can mend an overloaded file.
    if (
      Array.isArray(model?.queues) &&
      model.queues.every((queue) => typeof queue === "object" && queue !== null)
    ) {
      if (chosen) model = withDiscipline(model, chosen);
      const keys = OVERRIDES.filter((key) => flags[key] !== undefined);
      model = { ...model, ...Object.fromEntries(keys.map((key) => [key, flags[key]])) };
      if (pastGate) model = passing(model, pastGate);
      if (load !== undefined) model = withLoad(model, load);
      if (arrivalRate !== undefined) model = withArrivalRate(model, arrivalRate);
    }
    return check(model).model;
  } catch (error) {
    throw error instanceof InputError && path !== "-" ? error.at(path) : error;
  }
}
