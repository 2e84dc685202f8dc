import type { BatchTime, ExactDiscipline, Formula } from "@sojourn/core";
import { boundary, closedForm, quote, reject } from "@sojourn/core/internal";
import type { Command } from "commander";
import {
  addClassOption,
  type ClassFlags,
  judgedClass,
  loadDraft,
  modelCommand,
  type ModelFlags,
} from "../arguments";
import { choiceOption, listIn, numbersOption, parsed } from "../parsers";
import { print, warn } from "../terminal";

const WRITERS = {
  latex: (formula: Formula) => formula.toLatex({ exact: true }),
  sympy: (formula: Formula) => formula.toSympy(),
  mathematica: (formula: Formula) => formula.toMathematica(),
};

interface Flags extends ModelFlags, ClassFlags {
  of?: BatchTime | "wait";
  queue?: string;
  batch?: number[];
  between?: [ExactDiscipline, ExactDiscipline];
  as?: keyof typeof WRITERS;
}

function formulaCommand(path: string, flags: Flags): void {
  const { of, queue, batch: counts, between, as } = flags;
  if (as && (flags.json || flags.format)) {
    reject("--as", `is ${quote(as)}, but --json or --format is given too. Remove one.`);
  }
  const model = loadDraft(path, flags);
  const options = { of, queue, counts, class: judgedClass(flags) };
  const result = between ? boundary(model, { ...options, between }) : closedForm(model, options);
  if (!as) return print(flags, result);
  const formula = "tie" in result ? result.tie : result;
  if (!formula) {
    reject(
      "--as",
      `is ${quote(as)}, but no s/b makes the two tie. Remove it, to see which is best.`,
    );
  }
  warn(result.warnings);
  process.stdout.write(`${WRITERS[as](formula)}\n`);
}

export function addFormula(program: Command): void {
  const times = "sojourn (the default), delivery, or wait, with --queue";
  const command = modelCommand(program, "formula", "give a mean as a formula in the load")
    .addOption(
      choiceOption("--of <time>", `the time whose mean it is: ${times}`, [
        "sojourn",
        "delivery",
        "wait",
      ]),
    )
    .option("--queue <name>", "the queue of a wait");
  addClassOption(command)
    .addOption(numbersOption("--batch <counts>", "the time of this batch, such as 1,0,3"))
    .addOption(
      parsed(
        "--between <disciplines>",
        "instead, where each of two is best, such as exhaustive,locally-gated",
        listIn,
      ),
    )
    .addOption(
      choiceOption(
        "--as <language>",
        "print only the exact formula, as latex, sympy or mathematica",
        Object.keys(WRITERS),
      ),
    )
    .action(formulaCommand);
}
