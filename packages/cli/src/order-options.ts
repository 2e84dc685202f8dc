import { resolve } from "node:path";
import type { AnyOrderOptions, OrderFiles } from "@sojourn/orders";
import { InputError, quote, reject, type Report, reportOf } from "@sojourn/core/internal";
import { TABLE_NAME } from "@sojourn/orders/internal";
import { type Command, Option } from "commander";
import { filesUnder, streamOf } from "./files";

export const ORDER_FILE =
  'CSV or TSV files, workbooks, archives or folders, as one history; or "-" for standard input';

// Each flag is the library's option of that name.
const READING = {
  "--order <column>":
    'the column that tells orders apart; or several, as "Store,Order" or "Order,date(Placed)" (default: each row is one)',
  "--where <column=value>": "keep only such rows, as in Site=North; may be repeated",
  "--queue <column>": "the column of the aisle or zone",
  "--queue-part <parts>": 'the parts of its code to use: in A-01-03, "1" is A and "1-2" is A-01',
  "--queue-chars <range>": 'or its characters: in A1119504, "1-3" is A11',
  "--product <column>": "the column of the product",
  "--locations <file>": "a table of each product's queue",
  "--locations-sheet <name>": "its sheet, in a workbook",
  "--locations-product <column>": "its column of products, if its header does not show it",
  "--locations-queue <column>": "its column of queues, likewise",
  "--baskets": "each row is one order, and lists its products",
  "--quantity <column>": "the column with a line's number of customers (default: one each)",
  "--class <column>": "the column with an order's class, such as express or standard",
  "--fill-down": "a line with no order belongs to the order above it",
  "--skip-hidden": "leave out a workbook's hidden rows",
  "--keep <name>":
    "a real order, queue or product that looks like none, such as NA; may be repeated",
  "--decimal <mark>": '"." or ",", where quantities leave it in doubt',
  "--delimiter <character>": 'such as ";" or "tab" (default: the one that fits)',
  "--encoding <name>": "such as windows-1250 (default: UTF-8, UTF-16 or Windows-1252)",
  "--sheet <name>": 'the sheet of a workbook, or the file in a zip; "*" for all that fit',
};

const TIMING = {
  "--time <column>": "the column of the timestamp; twice for a date and a time of day",
  "--headers <file>":
    "a second table, with a row for each order, that has the times or the classes",
  "--headers-sheet <name>": "its sheet, in a workbook",
  "--headers-order <column>": "its column of the order, if that has another name",
  "--date-order <order>": "day-first, month-first or year-first, where dates leave it in doubt",
  "--time-scale <scale>": "what bare numbers count, such as seconds, sas-days or unix-milliseconds",
  "--zone <zone>": "where the work is done, such as Europe/Amsterdam, for times that have a zone",
  "--hours <hours>": "working hours, such as 08:00-17:00 (default: when orders come)",
  "--workdays <days>": "working days, such as Mon-Fri (default: those on which orders come)",
  "--time-unit <unit>": "the unit of the model's times: second (the default), minute, hour or day",
};

export const REPEATABLE = [
  "--time",
  "--keep",
  "--where",
  "--position",
  "--due",
  "--done",
  "--promise",
  "--parameter",
];

export type OrderFlags = Omit<AnyOrderOptions, "locations" | "headers" | "where"> & {
  where?: string[];
  locations?: string;
  headers?: string;
};

function addOptions(command: Command, described: Record<string, string>): Command {
  for (const [flags, description] of Object.entries(described)) {
    const option = new Option(flags, description);
    if (REPEATABLE.includes(option.long!)) {
      option.argParser((name, names: string[] = []) => [...names, name]);
    }
    command.addOption(option);
  }
  return command;
}

export const addOrderOptions = (command: Command): Command => addOptions(command, READING);
export const addTimeOptions = (command: Command): Command => addOptions(command, TIMING);

function whereIn(conditions: readonly string[]): AnyOrderOptions["where"] {
  const where = new Map<string, string[]>();
  for (const condition of conditions) {
    const [, column, value] =
      /^([^=]+)=([^]*)$/.exec(condition) ??
      reject("--where", `is ${quote(condition)}. Write it like Site=North.`);
    where.set(column.trim(), [...(where.get(column.trim()) ?? []), value]);
  }
  return Object.fromEntries(where);
}

export function orderOptionsOf(flags: OrderFlags): AnyOrderOptions {
  const names = [
    ...Object.keys({ ...READING, ...TIMING }).map((one) => new Option(one).attributeName()),
    ...["due", "done", "picker"],
  ];
  const [locations, headers] = [flags.locations, flags.headers].map((path) =>
    path === undefined ? path : streamOf(path),
  );
  return {
    ...Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name))),
    locations,
    headers,
    where: flags.where && whereIn(flags.where),
  };
}

/** The order files that `paths` name. A folder stands for the tables in it, but for those that other flags name. */
export function orderFilesAt(
  paths: readonly string[],
  flags: OrderFlags & { out?: string; roster?: string; shifts?: string },
): OrderFiles {
  const { locations, headers, out, roster, shifts } = flags;
  const others = [locations, headers, out, roster, shifts].flatMap((path) =>
    path ? resolve(path) : [],
  );
  const files = paths.flatMap((path) => {
    const inside = filesUnder(path)?.filter(
      (name) => TABLE_NAME.test(name) && !others.includes(resolve(name)),
    );
    if (inside?.length === 0) {
      reject(quote(path), "is a folder with no table in it. Name one with CSV files or workbooks.");
    }
    return inside ?? path;
  });
  const seen = new Set<string>();
  const twice = files.find((name) => seen.size === seen.add(resolve(name)).size);
  if (twice) reject(quote(twice), "is named twice, which would double its orders. Name it once.");
  if (files.length === 1) return streamOf(files[0]);
  // Each is opened only when its turn comes, since a process may have few files open.
  return files.map((name) => ({
    name,
    source: { [Symbol.asyncIterator]: () => streamOf(name)[Symbol.asyncIterator]() },
  }));
}

const flagOf = (option: string): string =>
  `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Rewrites "the option fillDown" in a library message as "--fill-down". */
export function inFlags(message: string): string {
  return message.replace(/the option (\w+)/g, (_, option: string) => flagOf(option));
}

/** A result and its report, with the options that they name written as flags. */
export function withFlags<Result extends { warnings: readonly string[] }>(
  result: Result,
  report: Report = reportOf(result)!,
): [Result, Report] {
  const warnings = report.warnings?.map(inFlags) ?? [];
  return [
    { ...result, warnings },
    { ...report, warnings, notes: report.notes?.map(inFlags) },
  ];
}

/** Runs `read`, and rewrites the option names in its errors as the flags of `command`. */
export async function readingOrders<T>(command: Command, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const problems = error.problems.map(({ field, message }) => {
      const isFlag =
        command.options.some((option) => option.attributeName() === field) &&
        message.startsWith(field);
      return {
        field,
        message: inFlags(isFlag ? flagOf(field) + message.slice(field.length) : message),
      };
    });
    throw new InputError(problems);
  }
}
