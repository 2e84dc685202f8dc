import type { SparseCounts } from "./batch-table";
import type { Discipline } from "./model";
import type { Parts, System } from "./system";
import { listOf } from "../text/wording";

/** A discipline, or "mixed" for a model whose queues differ. */
export type Policy = Discipline | "mixed";

export const POLICY_LABELS: Record<Policy, string> = {
  exhaustive: "Exhaustive",
  "locally-gated": "Locally gated",
  "globally-gated": "Globally gated",
  "k-limited": "k-limited",
  mixed: "Mixed",
};

export function policyOf({ disciplines }: Pick<Parts, "disciplines">): Policy {
  return disciplines.every((discipline) => discipline === disciplines[0])
    ? disciplines[0]
    : "mixed";
}

/** Such as "3 × Dry and 1 × Cold". */
export function batchLabel({ names }: Parts, batch: SparseCounts): string {
  const parts: string[] = [];
  for (let at = 0; at < batch.length; at += 2) parts.push(`${batch[at + 1]} × ${names[batch[at]]}`);
  return listOf(parts, "and", 6);
}

/** What the server does in phase l, such as "switch to Q2, visit Q2". */
export function phaseLabel({ names, e }: System, l: number): string {
  const gatedVisit = e.at(l - 1) ? [] : [`visit ${names.at(l - 1)}`];
  return [...gatedVisit, `switch to ${names[l]}`, ...(e[l] ? [`visit ${names[l]}`] : [])].join(
    ", ",
  );
}
