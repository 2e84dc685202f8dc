// The flags for rosters and promises, which several commands share.
import type { Deadline, PromiseOptions, Shift } from "@sojourn/core";
import type { AnyDateOrder } from "@sojourn/orders";
import {
  checkShifts,
  clockText,
  DAY,
  quote,
  reject,
  rosterTable,
  tablesToCsv,
} from "@sojourn/core/internal";
import { readRoster } from "@sojourn/orders/internal";
import { type Command, Option } from "commander";
import { streamOf } from "./files";
import { readingOrders } from "./order-options";
import { numberIn, numberOption } from "./parsers";

export interface RosterFlags {
  roster?: string;
  dateOrder?: AnyDateOrder;
}

export interface PromiseFlags extends Deadline {
  promise?: string[];
}

export const rosterOption = (description: string): Option =>
  new Option("--roster <file>", `${description}: a table of Days, Start, End, Pickers and Breaks`);

export const dueOption = (): Option =>
  new Option("--due <column>", "or: the column of when each order is due").argParser(
    (name, names: string[] = []) => [...names, name],
  );

export const holdOutOption = (what: string): Option =>
  numberOption("--hold-out <share>", `the last days, to judge the ${what} on (default: 0.25)`);

export function addPromiseOptions(command: Command): Command {
  return command
    .addOption(numberOption("--target <time>", "the promise: orders take no longer than this"))
    .option("--cutoff <times>", "or: 14:00=17:00 makes what is placed by 14:00 due at 17:00")
    .option(
      "--promise <class=promise>",
      "one class's own, such as express=15 or standard=14:00=17:00; may be repeated",
      (text, texts: string[] = []) => [...texts, text],
    );
}

export function promiseOf({ target, cutoff, promise }: PromiseFlags): PromiseOptions {
  const entries = promise?.map((text): [string, Deadline] => {
    const [, name, rule] =
      /^([^=]+)=(.+)$/.exec(text) ??
      reject("--promise", `is ${quote(text)}. Write it like express=15 or standard=14:00=17:00.`);
    const deadline = rule.includes("=")
      ? { cutoff: rule }
      : { target: numberIn("--promise", rule) };
    return [name.trim(), deadline];
  });
  return { target, cutoff, promises: entries && Object.fromEntries(entries) };
}

export async function rosterOf(flags: RosterFlags, command: Command): Promise<Shift[] | undefined> {
  const { roster, dateOrder } = flags;
  if (roster === undefined) return undefined;
  return readingOrders(command, () => readRoster(streamOf(roster), { dateOrder }));
}

/** The hours that some shifts cover. With them, an order file need not show its working hours. */
export function hoursCovered(field: "roster" | "shifts", rows?: object[]): string | undefined {
  const periods = rows && checkShifts(field, rows).shifts.flatMap(({ duty }) => duty);
  const texts = periods?.map(([from, to]) =>
    to - from < DAY ? `${clockText(from % DAY)}-${clockText(to % DAY)}` : "00:00-24:00",
  );
  return texts && [...new Set(texts)].join();
}

export const rosterCsv = (roster: readonly Shift[]): string => tablesToCsv([rosterTable(roster)]);
