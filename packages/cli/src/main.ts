#!/usr/bin/env node
import { ComputationError, InputError } from "@sojourn/core/internal";
import "@sojourn/kernel/internal";
import { Command, CommanderError } from "commander";
import { addCalibrate } from "./commands/calibrate";
import { addFit } from "./commands/fit";
import { addFormula } from "./commands/formula";
import { addLimit } from "./commands/limit";
import { addNotebookCommands } from "./commands/notebooks";
import { addOptimize } from "./commands/optimize";
import { addReplay } from "./commands/replay";
import { addRoster } from "./commands/roster";
import { addSimulate } from "./commands/simulate";
import { addSolve } from "./commands/solve";
import { addStock } from "./commands/stock";
import { addStudies } from "./commands/studies";
import { Failure } from "./failure";
import { VERSION } from "./installation";
import { warnOfRepeatedFlags } from "./repeated-flags";
import { say, showProgress } from "./terminal";

const BAD_INPUT = 2;

function ending({ message }: Error, exitCode: number): number {
  say(`error: ${message}`);
  return exitCode;
}

function exitCodeOf(error: unknown): number {
  // Commander has already said what is wrong.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (error instanceof InputError) return ending(error, BAD_INPUT);
  if (error instanceof ComputationError) return ending(error, 1);
  if (error instanceof Failure) return ending(error, error.exitCode);
  throw error;
}

const program = new Command("sojourn")
  .description("Exact batch sojourn times in polling systems.")
  .version(VERSION)
  .exitOverride();
addSolve(program);
addSimulate(program);
addFit(program);
addReplay(program);
addCalibrate(program);
addRoster(program);
addOptimize(program);
addStudies(program);
addFormula(program);
addLimit(program);
addStock(program);
addNotebookCommands(program);

program.commands.forEach(warnOfRepeatedFlags);

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? 0 : 1),
);
showProgress();
program.parseAsync().catch((error) => (process.exitCode = exitCodeOf(error)));
