import type { BatchTime, ClassSolution, Estimate, Inverted, Method } from "@sojourn/core";
import {
  asTime,
  asVariance,
  type Cell,
  checkProbability,
  type ExactDistribution,
  percentileLabel,
  reject,
  type Report,
  reportOf,
  solve,
  timesIn,
  timeSymbol,
  timeText,
  withinLabel,
} from "@sojourn/core/internal";
import type { Command } from "commander";
import {
  addClassOption,
  type ClassFlags,
  judgedClass,
  loadModel,
  modelCommand,
  type ModelFlags,
  timeOption,
} from "../arguments";
import { numberOption, numbersOption } from "../parsers";
import { print } from "../terminal";

interface Flags extends ModelFlags, ClassFlags {
  method?: Method;
  of?: BatchTime;
  variance?: boolean;
  cdf?: number[];
  tail?: number[];
  quantiles?: number[];
  batch?: number[];
  tolerance?: number;
  maxTerms?: number;
}

function solveCommand(path: string, flags: Flags): void {
  const {
    cdf: times,
    quantiles: probabilities,
    tolerance,
    maxTerms,
    batch,
    of: asked = "sojourn",
  } = flags;
  probabilities?.forEach((p) => checkProbability("--quantiles", p));
  const solution = solve(loadModel(path, flags), { method: flags.method });
  const name = judgedClass(flags);
  if (batch && name === undefined && (solution.model.priorities?.length ?? 0) > 1) {
    reject(
      "--batch",
      "needs --of-class, since with priorities a batch's time depends on its class. Add it.",
    );
  }
  const own = timesIn<Omit<ClassSolution, "name" | "share" | "waits">>(solution, name);
  const { sojourn, delivery } = batch
    ? { sojourn: own.sojournOf(batch), delivery: own.deliveryOf(batch) }
    : own;
  const time = { sojourn, delivery }[asked] as ExactDistribution;
  const inversion = times || probabilities || flags.tail ? { tolerance, maxTerms } : undefined;
  time.check({ variance: flags.variance, inversion });
  const variance = flags.variance ? time.variance : undefined;

  const warnings = [...solution.warnings];
  const invert = (of: Inverted, at?: number[]): Estimate[] | undefined => {
    if (!at) return undefined;
    const estimates = time.estimate(of, at, inversion);
    warnings.push(...time.shortfall(of, at, estimates));
    return estimates;
  };
  const [cdf, quantiles] = [invert("cdf", times), invert("quantile", probabilities)];

  const tail = invert("tail", flags.tail);
  const decayRate = tail && time.decayRate;
  if (variance === Infinity && time.mean < Infinity) {
    warnings.push(`The variance is infinite: ${time.whyInfinite(2)}.`);
  }

  const assumptions = flags.variance || inversion ? time.assumptions : [];
  const unit = time.timeUnit;
  const rows: Cell[][] = [["Mean", asTime(time.mean, unit)]];
  if (variance !== undefined) {
    rows.push(["Variance", asVariance(variance, unit)]);
    rows.push(["Standard deviation", asTime(Math.sqrt(variance), unit)]);
  }
  cdf?.forEach((estimate, k) => rows.push([withinLabel(asked, times![k], unit), estimate]));
  tail?.forEach((estimate, k) =>
    rows.push([`P(${timeSymbol(asked)} > ${timeText(flags.tail![k], unit)})`, estimate]),
  );
  if (tail) rows.push([`Decay rate${unit ? `, per ${unit}` : ""}`, decayRate]);
  quantiles?.forEach((estimate, k) =>
    rows.push([percentileLabel(probabilities![k]), asTime(estimate, unit)]),
  );
  const { tables } = reportOf(solution)!;
  const report: Report = {
    tables: batch || rows.length > 1 ? [...tables, { title: time.name, rows }] : tables,
    warnings,
    notes: assumptions,
  };
  const json = {
    ...JSON.parse(JSON.stringify(solution)),
    ...(name !== undefined && { class: name }),
    sojourn: { mean: sojourn.mean },
    delivery: { mean: delivery.mean },
    [asked]: {
      mean: time.mean,
      variance,
      cdf: cdf?.map(({ value, ...rest }, k) => ({ time: times![k], probability: value, ...rest })),
      tail: tail?.map(({ value, ...rest }, k) => ({
        time: flags.tail![k],
        probability: value,
        ...rest,
      })),
      decayRate,
      quantiles: quantiles?.map(({ value, ...rest }, k) => ({
        probability: probabilities![k],
        time: value,
        ...rest,
      })),
    },
    warnings,
    assumptions,
  };
  print(flags, json, report);
}

export function addSolve(program: Command): void {
  const command = modelCommand(program, "solve", "solve a model exactly")
    .option("--method <method>", "iterative (the default) or dense")
    .addOption(timeOption("the time that the next five are about"));
  addClassOption(command)
    .option("--variance", "add its variance")
    .addOption(numbersOption("--cdf <times>", "add P(time ≤ t) at these times, such as 5,10"))
    .addOption(
      numbersOption("--tail <times>", "add P(time > t), however small, and its decay rate"),
    )
    .addOption(
      numbersOption("--quantiles <probabilities>", "add these quantiles, such as 0.5,0.95"),
    )
    .addOption(
      numbersOption(
        "--batch <counts>",
        "the times of this batch, such as 1,0,3, not of an arbitrary one",
      ),
    )
    .addOption(
      numberOption("--tolerance <error>", "the error aimed at in probabilities (default: 1e-6)"),
    )
    .addOption(numberOption("--max-terms <count>", "the most terms of an inversion"))
    .action(solveCommand);
}
