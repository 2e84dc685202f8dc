import { counted, listOf, quote } from "@sojourn/core/internal";
import { hasLostDigits, mayHaveLostDigits, unpadded } from "./cells";
import type { AnyOrderOptions } from "./options";

/** With no product column, more queues than this suggest that they are shelves. */
const MANY_QUEUES = 100;

/** Warnings about queues that look like duplicates or shelves. Each would add a switch-over. */
export function suspiciousQueues(
  queues: readonly string[],
  products: number | undefined,
  options: AnyOrderOptions,
): string[] {
  const folded = queues.map((name) =>
    /^[\d.]+$/.test(name) ? String(Number(name)) : name.toLowerCase(),
  );
  const alike = queues.filter(
    (_, i) => folded.indexOf(folded[i]) !== folded.lastIndexOf(folded[i]),
  );
  const warnings =
    alike.length > 0
      ? [
          `The queues ${listOf(alike.map(quote), "and")} differ only in how they are written, and are kept apart.`,
        ]
      : [];
  if (options.queuePart !== undefined || options.queueChars !== undefined) return warnings;

  const coded =
    queues.filter((name) => /\d/.test(name) && partsOf(name).length >= 3).length >
    0.8 * queues.length;
  const oneEach = products !== undefined && queues.length >= 8 && queues.length >= 0.8 * products;
  const long =
    products === undefined &&
    queues.length > MANY_QUEUES &&
    queues.every((name) => name.length >= 5);
  if (queues.length < 2 || !(coded || oneEach || long)) return warnings;
  const finding = oneEach
    ? "Nearly every product has a queue of its own"
    : `The ${counted(queues.length, "queue")} look like shelves`;
  return [...warnings, `${finding}, such as ${quote(queues[0])}. ${howToTakePart(queues[0])}`];
}

const partsOf = (name: string): string[] => name.match(/[\p{L}\p{N}]+/gu) ?? [];

export function howToTakePart(code: string): string {
  const parts = partsOf(code);
  const [option, value, part] =
    parts.length > 1 ? ["queuePart", "1", parts[0]] : ["queueChars", "1-3", code.slice(0, 3)];
  return `If the aisle is a part of that code, set the option ${option}: "${value}" gives ${quote(part)}.`;
}

/** Warnings if a spreadsheet has rounded long order numbers, or stripped some of their zeros. */
export function suspiciousOrders(orders: readonly string[]): string[] {
  const long = orders.filter((name) => name.length > 15 && /^\d+$/.test(name));
  const rounded =
    orders.find(hasLostDigits) ?? (long.every(mayHaveLostDigits) ? long[0] : undefined);
  const padded = new Map(
    orders
      .filter((name) => name[0] === "0" && unpadded(name) !== name)
      .map((name) => [unpadded(name), name]),
  );
  const twin = padded.size > 0 ? orders.find((name) => padded.has(name)) : undefined;
  return [
    rounded &&
      `Order numbers such as ${quote(rounded)} have lost digits, so different orders may count as one. Export that column as text.`,
    twin &&
      `The orders ${quote(padded.get(twin))} and ${quote(twin)} differ only in leading zeros, and are kept apart.`,
  ].filter((warning) => typeof warning === "string");
}
