import type { Regime } from "@sojourn/core";
import {
  asTime,
  heavyTraffic,
  lightTraffic,
  longSwitchovers,
  percentileLabel,
  quote,
  reject,
  reportOf,
} from "@sojourn/core/internal";
import type { Command } from "commander";
import { loadDraft, modelCommand, type ModelFlags, regimeOption, timeOption } from "../arguments";
import { numbersOption } from "../parsers";
import { print } from "../terminal";

interface Flags extends ModelFlags {
  in?: Regime;
  of?: "sojourn" | "delivery";
  quantiles?: number[];
}

function limitCommand(path: string, flags: Flags): void {
  const { in: regime = "heavy-traffic", of = "sojourn", quantiles: probabilities } = flags;
  const model = loadDraft(path, flags);
  if (regime === "light-traffic") {
    if (!probabilities) return print(flags, lightTraffic(model));
    reject(
      "--quantiles",
      `is ${quote(probabilities)}, but light traffic has means only. Use solve with a small --load.`,
    );
  }
  const limit = (regime === "heavy-traffic" ? heavyTraffic : longSwitchovers)(model);
  if (!probabilities) return print(flags, limit);
  const time = limit[of];
  const estimates = time.estimate("quantile", probabilities);
  const rows = estimates.map((one, k) => [
    percentileLabel(probabilities[k]),
    asTime(one, limit.timeUnit),
  ]);
  const quantiles = estimates.map(({ value, ...rest }, k) => ({
    probability: probabilities[k],
    time: value,
    ...rest,
  }));
  const report = reportOf(limit)!;
  const summary = JSON.parse(JSON.stringify(limit));
  print(
    flags,
    { ...summary, [of]: { ...summary[of], quantiles } },
    { ...report, tables: [...report.tables, { title: time.name, rows }] },
  );
}

export function addLimit(program: Command): void {
  modelCommand(program, "limit", "give the times in heavy traffic, or in another limit")
    .addOption(regimeOption("heavy-traffic by default"))
    .addOption(
      numbersOption("--quantiles <probabilities>", "add these quantiles, such as 0.5,0.95"),
    )
    .addOption(timeOption("the time that they are of"))
    .action(limitCommand);
}
