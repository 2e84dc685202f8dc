#!/usr/bin/env node
import { ComputationError, InputError } from "@sojourn/core/internal";
import "@sojourn/kernel/internal";
import { Command, CommanderError } from "commander";
import { addFit } from "./commands/fit";
import { addNotebookCommands } from "./commands/notebooks";
import { addOptimize } from "./commands/optimize";
import { addReplay } from "./commands/replay";
import { addSimulate } from "./commands/simulate";
import { addSolve } from "./commands/solve";
import { addStudies } from "./commands/studies";
import { Failure } from "./failure";
import { VERSION } from "./installation";
import { warnOfRepeatedFlags } from "./repeated-flags";
import { say, showProgress } from "./terminal";

const BAD_INPUT = 2;

function exitCodeOf(error: unknown): number {
  // Commander has already said what is wrong.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (!(
    error instanceof InputError ||
    error instanceof ComputationError ||
    error instanceof Failure
  )) {
    throw error;
  }
  say(`error: ${error.message}`);
  return error instanceof Failure ? error.exitCode : error instanceof InputError ? BAD_INPUT : 1;
}

const program = new Command("sojourn")
  .description("Exact batch sojourn times in polling systems.")
  .version(VERSION)
  .exitOverride();
for (const add of [
  addSolve,
  addSimulate,
  addFit,
  addReplay,
  addOptimize,
  addStudies,
  addNotebookCommands,
]) {
  add(program);
}

program.commands.forEach(warnOfRepeatedFlags);

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? 0 : 1),
);
showProgress();
program.parseAsync().catch((error) => (process.exitCode = exitCodeOf(error)));
