// The library's messages name its options and its fields. The page names its own controls.
import type { AnyModel } from "@sojourn/core";
import { nameOf } from "./edits";
import { capitalised, termsOf } from "./terms";

/** By the library's option: the label of its control in the form for an order file. */
export const READING_LABELS = {
  order: "Order",
  queue: "Queue",
  product: "Product",
  quantity: "Quantity",
  time: "Time",
  class: "Class",
  due: "Due",
  done: "Done",
  picker: "Picker",
  hours: "Working hours",
  workdays: "Working days",
  timeUnit: "Times are in",
  baskets: "One basket a row",
  locations: "Choose product-to-queue table",
  headers: "Choose order headers",
  where: "Only rows with",
  queuePart: "Parts of the queue's code",
  queueChars: "Characters of the queue's code",
  keep: "Real names",
  sheet: "Sheet",
  encoding: "Encoding",
  decimal: "Decimal mark",
  dateOrder: "Dates",
  timeScale: "Times count",
  zone: "Time zone",
  locationsSheet: "Sheet of the products",
  locationsProduct: "Their product column",
  locationsQueue: "Their queue column",
  headersSheet: "Sheet of the headers",
  headersOrder: "Their order column",
  fillDown: "Fill orders down",
  skipHidden: "Skip hidden rows",
  compact: "Compact model",
  profile: "A rate for each hour",
};

const OTHER_LABELS: Record<string, string> = {
  ...READING_LABELS,
  roster: "Roster",
  target: "Promise",
  cutoff: "Promise",
  promises: "Promise",
  share: "Promise",
  servers: "Pickers",
  cart: "Cart",
  limit: "Limit",
  chance: "Chance",
};

/** Advice that only code can follow. */
const FOR_CODE =
  / (Raise maxTerms|Simulate (more|about|at least)|(Use|Allow) (more|fewer) (batches|replications)|More (batches|replications) may|For others, set the option shifts)[^.]*\./g;

function withFieldLabels(message: string, draft: AnyModel): string {
  const terms = termsOf(draft);
  const nth = (index: string): number => Number(index) + 1;
  const name = (i: string): string =>
    draft.queues[Number(i)] ? nameOf(draft, Number(i)) : `Queue ${nth(i)}`;
  const words = (keys: string): string =>
    keys
      .replace("secondMoment", "E[X²]")
      .replace("service", terms.service.toLowerCase())
      .replace("switchover", terms.switchover.toLowerCase())
      .replaceAll(".", " ");
  return message
    .replace(/^queues\[(\d+)\]\.name/, (_, i: string) => `The name of queue ${nth(i)}`)
    .replace(/^queues\[(\d+)\]([\w.]+)/, (_, i: string, keys: string) => name(i) + words(keys))
    .replace(
      /^(?:queues\[\]\.)?((?:service|switchover)[\w.]*)/,
      (_, keys: string) => `The ${words(keys)}`,
    )
    .replace(
      /^batches\[(\d+)\]\.(?:counts|spread)\[(\d+)\]/,
      (_, k: string, i: string) => `${name(i)} in ${terms.order} ${nth(k)}`,
    )
    .replace(
      /^batches\[(\d+)\]([\w.]+)/,
      (_, k: string, keys: string) => `${capitalised(terms.order)} ${nth(k)}${words(keys)}`,
    )
    .replace("batches[].probability values", `The probabilities of the ${terms.orders}`)
    .replace(
      /^route\[(\d+)\]([\w.]*)/,
      (_, v: string, keys: string) => `Stop ${nth(v)}${words(keys)}`,
    )
    .replace(
      /^travel\[(\d+)\]\[(\d+)\]/,
      (_, i: string, j: string) => `The travel from ${name(i)} to ${name(j)}`,
    )
    .replace(/^arrivals\.(\w+)(?:\[(\d+)\])?/, (_, key: string, k?: string) =>
      k
        ? `Rate ${nth(k)} of the profile`
        : `The profile's ${key.replace("weights", "list of rates")}`,
    )
    .replace(
      /roster\[(\d+)\]/g,
      (_, k: string, at: number) => `${at > 0 ? "s" : "S"}hift ${nth(k)}`,
    )
    .replace(/^(route|load|priorities)\b/, "The $1")
    .replace(/^arrivalRate/, "The rate")
    .replace(/[\d.e-]+ \(([^()]* orders? an? \w+)\)/g, "$1")
    .replace(/(?<=\d )server(?=s?\b)/g, terms.server);
}

export function inPageWords(message: string, draft: AnyModel): string {
  const labelled = (line: string): string =>
    line.replace(
      /the option (\w+)|^(\w+)(?= (?:is|has|needs|cannot|gives|names) )/g,
      (whole, inside, first) => {
        const option: string = inside ?? first;
        if (option === "servers") return `“${capitalised(termsOf(draft).server)}s”`;
        return Object.hasOwn(OTHER_LABELS, option) ? `“${OTHER_LABELS[option]}”` : whole;
      },
    );
  return message
    .replace(FOR_CODE, "")
    .split("\n")
    .map((line) => labelled(withFieldLabels(line, draft)))
    .join("\n");
}
