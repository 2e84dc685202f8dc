import { listOf, quote } from "../text/wording";

/** Warnings about queues that are probably no queues of their own. Each would add a switch-over. */
export function suspiciousQueues(queues: readonly string[]): string[] {
  const folded = queues.map((name) =>
    /^[\d.]+$/.test(name) ? String(Number(name)) : name.toLowerCase(),
  );
  const alike = queues.filter(
    (_, i) => folded.indexOf(folded[i]) !== folded.lastIndexOf(folded[i]),
  );
  const placeholders = queues.filter((name) =>
    /^(na|none|[-?]|(grand |sub)?total|sum|summe):?$/i.test(name),
  );
  return [
    ...(alike.length > 0
      ? [
          `The queues ${listOf(alike.map(quote), "and")} differ only in how they are written, and are kept apart.`,
        ]
      : []),
    ...placeholders.map(
      (name) => `${quote(name)} is read as a queue's name. If it is none, remove those lines.`,
    ),
  ];
}

/** A warning if a spreadsheet has rounded long order numbers, and so merged orders. */
export function suspiciousOrders(orders: readonly string[]): string[] {
  const rounded = orders.find((name) => /^\d([.,]\d+)?E\+\d+$/i.test(name));
  if (rounded === undefined) return [];
  return [
    `Order numbers such as ${quote(rounded)} have lost digits, so different orders may count as one. Export that column as text.`,
  ];
}
