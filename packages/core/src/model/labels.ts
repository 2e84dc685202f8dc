import type { AnyDiscipline, AnyModel, Discipline, Model } from "./model";
import { VISIT_RULES } from "./policies";
import { type PlannedStop, type Slot, slotsOf } from "./route";
import type { Parts } from "./system";

/** A discipline, or "mixed" for a model whose stops or classes differ, or have leads of their own. */
export type Policy = Discipline | "mixed";

export type AnyPolicy = Policy | AnyDiscipline;

/** The policies that a type of model can have. */
export type PolicyOf<Given extends AnyModel> = Given extends Model ? Policy : AnyPolicy;

export const POLICY_LABELS: Record<AnyPolicy, string> = {
  exhaustive: "Exhaustive",
  "locally-gated": "Locally gated",
  "globally-gated": "Globally gated",
  "k-limited": "k-limited",
  decrementing: "Decrementing",
  bernoulli: "Bernoulli",
  "binomial-gated": "Binomial-gated",
  "time-limited": "Time-limited",
  mixed: "Mixed",
};

const hasOwnLead = ({ discipline, lead }: Slot): boolean =>
  lead > 0 && discipline !== "globally-gated";

export function policyOfSlots(slots: readonly Slot[]): AnyPolicy {
  const { discipline } = slots[0];
  return slots.every((slot) => slot.discipline === discipline && !hasOwnLead(slot))
    ? discipline
    : "mixed";
}

export const policyOf = ({ stops }: Pick<Parts, "stops">): AnyPolicy =>
  policyOfSlots(slotsOf(stops));

/** Such as "Exhaustive", "Gated, lead 2" or "k-limited (5)". */
function slotLabel(slot: Slot): string {
  if (hasOwnLead(slot)) return `Gated, lead ${slot.lead}`;
  const key = VISIT_RULES[slot.discipline]?.parameter?.key;
  return POLICY_LABELS[slot.discipline] + (key ? ` (${slot[key]})` : "");
}

/** How some slots are served, in words. Where the classes differ, each is named. */
export function slotsLabel(
  slots: readonly Slot[],
  { priorities }: Pick<Parts, "priorities">,
): string {
  const labelOf = (some: readonly Slot[]): string => [...new Set(some.map(slotLabel))].join(" / ");
  const byClass = priorities.map((_, k) => labelOf(slots.filter(({ rank }) => rank === k)));
  return new Set(byClass).size > 1
    ? byClass.map((label, k) => `${priorities[k]}: ${label}`).join("; ")
    : labelOf(slots);
}

/** The queues that a stop serves, such as "H, then L". */
export function stopName({ slots }: PlannedStop, { names }: Pick<Parts, "names">): string {
  return slots
    .filter(({ rank }) => rank === 0)
    .map(({ queue }) => names[queue])
    .join(", then ");
}

/** The slots of each queue. */
export function slotsByQueue({ names, stops }: Parts): Slot[][] {
  const byQueue = names.map((): Slot[] => []);
  for (const slot of slotsOf(stops)) byQueue[slot.queue].push(slot);
  return byQueue;
}

/** How each queue is served, in words. */
export function queueLabels(parts: Parts): string[] {
  return slotsByQueue(parts).map((slots) => slotsLabel(slots, parts) || "Not visited");
}

export function serverNotes({ servers }: Parts): string[] {
  return servers > 1 ? [`The load, cycles and queues are those of one of ${servers} servers.`] : [];
}
