import { indices, listOf, quote } from "@sojourn/core/internal";
import { SkipLog } from "../tables/skipped";
import { isMissing, isRule, isTotal } from "./cells";
import { keyLabel, namesIn } from "./columns";
import type { Ledger } from "./ledger";
import type { AnyOrderOptions } from "./options";
import { readQuantities } from "./quantity";
import { those } from "./records";

export const MORE_CELLS = "more cells than the header";
const [FEWER_CELLS, NO_ORDER] = [
  "fewer cells than the others, and a queue unlike theirs",
  "what looks like a title or a footer",
];
/** Titles and footers that look like codes are sought only this near the ends of a file. */
const NEAR_END = 3;

/** How an order's name is built. A title's is mostly unlike the rest. */
const [DIGITS, CODE, WORDS] = [0, 1, 2];
function formOf(name: string): number {
  if (/^[\d\t]+$/.test(name)) return DIGITS;
  return /\d/.test(name) && !(name.includes(" ") && /[\p{L}:] | \p{L}/u.test(name)) ? CODE : WORDS;
}

const shapeOf = (name: string): string => name.replace(/\p{L}+/gu, "a").replace(/\d+/g, "9");

/** For each name in a column, why no line can have it; or nothing. */
function faultsOf(
  names: readonly string[],
  column: string,
  ledger: Ledger,
  keep: readonly string[],
): (string | undefined)[] {
  const spellings = new Map<string, string[]>();
  const faults = names.map((name) => {
    if (/^[\w-]*\d$/.test(name) || keep.includes(name)) return undefined;
    const parts = name.split("\t");
    const fault = parts.some((part) => isMissing(part) && !keep.includes(part))
      ? `an empty ${column} cell`
      : parts.some(isRule)
        ? "a ruled line"
        : column !== "product" && parts.some(isTotal)
          ? "a total"
          : undefined;
    // A word may be somebody's name for a zone.
    if (fault && /^[\p{L} ]+$/u.test(name) && !spellings.get(fault)?.push(name)) {
      spellings.set(fault, [name]);
    }
    return fault;
  });
  for (const [fault, words] of spellings) {
    const listed = listOf(words.map(quote), "or", 4);
    ledger.skipped.remark(fault, `If ${listed} is a real ${column}, name it in the option keep.`);
  }
  return faults;
}

/**
 * The lines that are order lines, and each quantity's number of customers. What a row is often
 * shows only beside the others, so that is settled once all have been read.
 */
export function sift(
  ledger: Ledger,
  options: AnyOrderOptions,
): { lines: Int32Array; quantities: number[] } {
  const { orders, queues, products, skipped, misshapen } = ledger;
  const keep = namesIn(options.keep);
  const [ofOrder, ofQueue, ofProduct] = (
    [
      [orders, "order"],
      [queues, "queue"],
      [products, "product"],
    ] as const
  ).map(([{ names }, column]) => faultsOf(names, column, ledger, keep));
  const without = (
    lines: Int32Array,
    faultOf: (k: number, at: number) => string | undefined,
  ): Int32Array =>
    those(lines, (k, at) => {
      const fault = faultOf(k, at);
      if (fault) skipped.add(fault, ledger.line(k));
      return !fault;
    });
  const named = without(
    new Int32Array(ledger.length).map((_, k) => k),
    (k) =>
      ofOrder[ledger.order(k)] ??
      ofQueue[ledger.queue(k)] ??
      (options.product ? ofProduct[ledger.product(k)] : undefined),
  );

  const forms = orders.names.map(formOf);
  const counts = [DIGITS, CODE, WORDS].map(() => 0);
  for (const k of named) counts[forms[ledger.order(k)]]++;
  const isOdd = (k: number, at: number): boolean => {
    const form = forms[ledger.order(k)];
    if (
      form === DIGITS ||
      counts[form] >= named.length / 2 ||
      keep.includes(orders.names[ledger.order(k)])
    ) {
      return false;
    }
    const nearEnd = at < NEAR_END || at >= named.length - NEAR_END;
    return (
      form === WORDS || (nearEnd && counts[CODE] <= NEAR_END && counts[DIGITS] > 2 * counts[CODE])
    );
  };
  const isOrdinary = new Uint8Array(queues.names.length);
  named.forEach((k, at) => {
    if (!isOdd(k, at) && !misshapen.has(k)) isOrdinary[ledger.queue(k)] = 1;
  });
  const shapes = new Set(
    indices(isOrdinary.length).flatMap((q) => (isOrdinary[q] ? [shapeOf(queues.names[q])] : [])),
  );
  const kept = new SkipLog("Kept");
  const ordinary = without(named, (k, at) => {
    if (!isOdd(k, at) && !misshapen.has(k)) return undefined;
    const [odd, extra, known] = [
      isOdd(k, at),
      misshapen.get(k) ?? 0,
      isOrdinary[ledger.queue(k)] > 0 || options.baskets,
    ];
    const alike = known || shapes.has(shapeOf(queues.names[ledger.queue(k)]));
    if (extra > 0 && (odd || !known)) return MORE_CELLS;
    if (extra > 0) {
      kept.add(
        "more cells than the others, which a stray separator may have shifted",
        ledger.line(k),
      );
    }
    if (!odd) return alike ? undefined : FEWER_CELLS;
    const name = quote(keyLabel(orders.names[ledger.order(k)]));
    if (!known) {
      skipped.remark(NO_ORDER, `If ${name} is an order, name it in the option keep.`);
      return NO_ORDER;
    }
    if (forms[ledger.order(k)] === WORDS) {
      kept.add("an order whose name is unlike the others", ledger.line(k));
    }
    return undefined;
  });
  ledger.warnings.push(...kept.sentences, ...oddLastLine(ledger, ordinary));

  // Only the quantities of order lines have a say in the decimal mark.
  const firstLines = ledger.quantities.names.map(() => 0);
  for (const k of ordinary) firstLines[ledger.quantity(k)] ||= ledger.line(k);
  const spellings = ledger.quantities.names.map((text, k) => (firstLines[k] ? text : ""));
  const quantities = readQuantities(spellings, (k) => firstLines[k], options.decimal);
  const lines = without(ordinary, (k) => {
    const quantity = quantities[ledger.quantity(k)];
    return typeof quantity === "string" ? quantity : undefined;
  });
  return { lines, quantities: quantities as number[] };
}

/** A warning if the last line has a queue of its own that is unlike the rest, as "42,rows" would. */
function oddLastLine(ledger: Ledger, lines: Int32Array): string[] {
  const last = lines.at(-1);
  if (last === undefined) return [];
  const others = new Set<number>();
  for (let at = 0; at + 1 < lines.length; at++) others.add(ledger.queue(lines[at]));
  const [name, ...rest] = [ledger.queue(last), ...others].map((q) => ledger.queues.names[q]);
  const shapes = new Set(rest.map(shapeOf));
  if (shapes.size !== 1 || others.size < 2 || shapes.has(shapeOf(name))) return [];
  return [
    `The last line, ${ledger.line(last)}, is the only one with the queue ${quote(name)}. If it is a footer, remove it.`,
  ];
}
