import type { Regime } from "@sojourn/core";
import { heavyTraffic, lightTraffic, longSwitchovers } from "@sojourn/core/internal";
import type { Command } from "commander";
import { loadDraft, modelCommand, type ModelFlags, regimeOption } from "../arguments";
import { print } from "../terminal";

const LIMITS = {
  "heavy-traffic": heavyTraffic,
  "light-traffic": lightTraffic,
  "long-switchovers": longSwitchovers,
};

export function addLimit(program: Command): void {
  modelCommand(program, "limit", "give the times in heavy traffic, or in another limit")
    .addOption(regimeOption("heavy-traffic by default"))
    .action((path: string, flags: ModelFlags & { in?: Regime }) =>
      print(flags, LIMITS[flags.in ?? "heavy-traffic"](loadDraft(path, flags))),
    );
}
