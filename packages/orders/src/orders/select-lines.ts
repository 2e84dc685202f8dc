import { indices, listOf, quote } from "@sojourn/core/internal";
import { SkipLog } from "../tables/skipped";
import { isMissing, isRule, isTotal } from "./cells";
import { keyLabel, namesIn } from "./columns";
import type { LineStore } from "./line-store";
import type { AnyOrderOptions } from "./options";
import { readQuantities } from "./quantity";
import { filtered } from "./records";

export const MORE_CELLS = "more cells than the header";
const FEWER_CELLS = "fewer cells than the others, and a queue unlike theirs";
const UNWANTED = "an order that has no wanted row in the headers";
const NO_ORDER = "what looks like a title or a footer";
/** A title or footer that looks like a code is sought only within this many lines of an end. */
const NEAR_END = 3;

/** The forms of an order's name. A title usually has another form than the real orders. */
const [DIGITS, CODE, WORDS] = [0, 1, 2];
function formOf(name: string): number {
  if (/^[\d\t]+$/.test(name)) return DIGITS;
  return /\d/.test(name) && !(name.includes(" ") && /[\p{L}:] | \p{L}/u.test(name)) ? CODE : WORDS;
}

const shapeOf = (name: string): string => name.replace(/\p{L}+/gu, "a").replace(/\d+/g, "9");

/** For each name in a column, the reason to skip its lines, if there is one. */
function faultsOf(
  names: readonly string[],
  column: string,
  store: LineStore,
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
    // Such a word may be the real name of a zone, so suggest the option keep.
    if (fault && /^[\p{L} ]+$/u.test(name) && !spellings.get(fault)?.push(name)) {
      spellings.set(fault, [name]);
    }
    return fault;
  });
  for (const [fault, words] of spellings) {
    const listed = listOf(words.map(quote), "or", 4);
    store.skipped.remark(fault, `If ${listed} is a real ${column}, name it in the option keep.`);
  }
  return faults;
}

/**
 * Selects the real order lines, and parses the quantities. This runs after all rows are read,
 * since a title or a footer can often be recognised only by comparison with the other rows.
 */
export function selectLines(
  store: LineStore,
  options: AnyOrderOptions,
): { lines: Int32Array; quantities: number[] } {
  const { orders, queues, products, skipped, extraCells } = store;
  const keep = namesIn(options.keep);
  const ofOrder = faultsOf(orders.names, "order", store, keep);
  const ofQueue = faultsOf(queues.names, "queue", store, keep);
  const ofProduct = faultsOf(products.names, "product", store, keep);
  const without = (
    lines: Int32Array,
    faultOf: (k: number, at: number) => string | undefined,
  ): Int32Array =>
    filtered(lines, (k, at) => {
      const fault = faultOf(k, at);
      if (fault) skipped.add(fault, store.line(k));
      return !fault;
    });
  const named = without(
    new Int32Array(store.length).map((_, k) => k),
    (k) =>
      (store.filter.admitted?.has(store.order(k)) === false ? UNWANTED : undefined) ??
      ofOrder[store.order(k)] ??
      ofQueue[store.queue(k)] ??
      (options.product ? ofProduct[store.product(k)] : undefined),
  );

  const forms = orders.names.map(formOf);
  const counts = [DIGITS, CODE, WORDS].map(() => 0);
  for (const k of named) counts[forms[store.order(k)]]++;
  const isOdd = (k: number, at: number): boolean => {
    const form = forms[store.order(k)];
    if (
      form === DIGITS ||
      counts[form] >= named.length / 2 ||
      keep.includes(orders.names[store.order(k)])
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
    if (!isOdd(k, at) && !extraCells.has(k)) isOrdinary[store.queue(k)] = 1;
  });
  const shapes = new Set(
    indices(isOrdinary.length).flatMap((q) => (isOrdinary[q] ? [shapeOf(queues.names[q])] : [])),
  );
  const kept = new SkipLog("Kept");
  const ordinary = without(named, (k, at) => {
    const odd = isOdd(k, at);
    if (!odd && !extraCells.has(k)) return undefined;
    const extra = extraCells.get(k) ?? 0;
    const known = isOrdinary[store.queue(k)] > 0 || options.baskets;
    const alike = known || shapes.has(shapeOf(queues.names[store.queue(k)]));
    if (extra > 0 && (odd || !known)) return MORE_CELLS;
    if (extra > 0) {
      kept.add(
        "more cells than the others, which a stray separator may have shifted",
        store.line(k),
      );
    }
    if (!odd) return alike ? undefined : FEWER_CELLS;
    const name = quote(keyLabel(orders.names[store.order(k)]));
    if (!known) {
      skipped.remark(NO_ORDER, `If ${name} is an order, name it in the option keep.`);
      return NO_ORDER;
    }
    if (forms[store.order(k)] === WORDS) {
      kept.add("an order whose name is unlike the others", store.line(k));
    }
    return undefined;
  });
  store.warnings.push(...kept.sentences, ...oddLastLine(store, ordinary));

  // Only real order lines decide the decimal mark.
  const firstLines = store.quantities.names.map(() => 0);
  for (const k of ordinary) firstLines[store.quantity(k)] ||= store.line(k);
  const spellings = store.quantities.names.map((text, k) => (firstLines[k] ? text : ""));
  const quantities = readQuantities(spellings, (k) => firstLines[k], options.decimal);
  const lines = without(ordinary, (k) => {
    const quantity = quantities[store.quantity(k)];
    return typeof quantity === "string" ? quantity : undefined;
  });
  return { lines, quantities: quantities as number[] };
}

/** A warning if the last line has a queue of its own that is unlike the rest, as "42,rows" would. */
function oddLastLine(store: LineStore, lines: Int32Array): string[] {
  const last = lines.at(-1);
  if (last === undefined) return [];
  const others = new Set<number>();
  for (let at = 0; at + 1 < lines.length; at++) others.add(store.queue(lines[at]));
  const [name, ...rest] = [store.queue(last), ...others].map((q) => store.queues.names[q]);
  const shapes = new Set(rest.map(shapeOf));
  if (shapes.size !== 1 || others.size < 2 || shapes.has(shapeOf(name))) return [];
  return [
    `The last line, ${store.line(last)}, is the only one with the queue ${quote(name)}. If it is a footer, remove it.`,
  ];
}
