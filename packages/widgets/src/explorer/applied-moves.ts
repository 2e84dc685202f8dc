import type { ExplorerDocument } from "./document";
import { namesOf } from "./edits";

/** The moves that have been applied, in order, with the queues under their present names. */
export function appliedMoves({
  orders,
  identities,
  draft,
}: Pick<ExplorerDocument, "orders" | "identities" | "draft">): {
  columns: string[];
  rows: string[][];
} {
  const names = new Map(namesOf(draft).map((name, i) => [identities[i]?.inFile, name]));
  const rows = orders?.moves.map(({ product, from, to }) => [
    product,
    ...[from, to].map((queue) => names.get(queue) ?? queue),
  ]);
  return { columns: ["Product", "From", "To"], rows: rows ?? [] };
}
