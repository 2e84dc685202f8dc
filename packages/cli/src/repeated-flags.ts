import { listOf, quote } from "@sojourn/core/internal";
import type { Command } from "commander";
import { REPEATABLE } from "./order-options";
import { warn } from "./terminal";

/** Warns when a flag is given more than once, since only its last value is used. */
export function warnOfRepeatedFlags(command: Command): void {
  const given = new Map<string, string[]>();
  for (const option of command.options) {
    const flag = option.long!;
    if (!option.required || REPEATABLE.includes(flag)) continue;
    command.on(`option:${option.name()}`, (value: string) =>
      given.set(flag, [...(given.get(flag) ?? []), value]),
    );
  }
  command.hook("preAction", () => {
    for (const [flag, values] of given) {
      if (values.length < 2) continue;
      const unused = listOf(values.slice(0, -1).map(quote), "or");
      const hint =
        flag === "--order"
          ? ` For a key of several columns, write --order ${quote(values.join())}.`
          : "";
      warn([
        `${flag} is given more than once. ${quote(values.at(-1))} is used, and not ${unused}.${hint}`,
      ]);
    }
  });
}
