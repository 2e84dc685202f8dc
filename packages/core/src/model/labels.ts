import type { AnyModel, Discipline, Model } from "./model";
import type { PlannedStop } from "./route";
import type { Parts } from "./system";

/** A discipline, or "mixed" for a model whose stops differ or have leads of their own. */
export type Policy = Discipline | "mixed";

export type AnyPolicy = Policy | "decrementing";

/** The policies that a type of model can have. */
export type PolicyOf<Given extends AnyModel> = Given extends Model ? Policy : AnyPolicy;

export const POLICY_LABELS: Record<AnyPolicy, string> = {
  exhaustive: "Exhaustive",
  "locally-gated": "Locally gated",
  "globally-gated": "Globally gated",
  "k-limited": "k-limited",
  decrementing: "Decrementing",
  mixed: "Mixed",
};

const hasOwnLead = ({ discipline, lead }: PlannedStop): boolean =>
  lead > 0 && discipline !== "globally-gated";

export function policyOf({ stops }: Pick<Parts, "stops">): AnyPolicy {
  const { discipline } = stops[0];
  return stops.every((stop) => stop.discipline === discipline && !hasOwnLead(stop))
    ? discipline
    : "mixed";
}

/** Such as "Exhaustive", "Gated, lead 2" or "k-limited (5)". */
export function stopLabel(stop: PlannedStop): string {
  if (hasOwnLead(stop)) return `Gated, lead ${stop.lead}`;
  return POLICY_LABELS[stop.discipline] + (stop.limit < Infinity ? ` (${stop.limit})` : "");
}

/** The stops at each queue. */
export function stopsByQueue({ names, stops }: Parts): PlannedStop[][] {
  const byQueue = names.map((): PlannedStop[] => []);
  for (const stop of stops) byQueue[stop.queue].push(stop);
  return byQueue;
}

/** How each queue is served, in words. */
export function queueLabels(parts: Parts): string[] {
  return stopsByQueue(parts).map(
    (stops) => [...new Set(stops.map(stopLabel))].join(" / ") || "Not visited",
  );
}

export function serverNotes({ servers }: Parts): string[] {
  return servers > 1 ? [`The load, cycles and queues are those of one of ${servers} servers.`] : [];
}
