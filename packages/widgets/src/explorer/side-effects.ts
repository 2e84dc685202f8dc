// What an edit changes besides its own field, in words.
import type { AnyModel } from "@sojourn/core";
import { entriesOf, prioritiesOf } from "@sojourn/core/shorthand";
import { listOf } from "@sojourn/core/internal";
import type { EDITS } from "./changes";
import type { Change } from "./contract";
import type { ExplorerDocument } from "./document";
import { namesOf, stopsOf } from "./edits";
import { dropOffsOf } from "./route-edits";
import { termsOf } from "./terms";

interface Aspect {
  /** The edits that are about it, and so need no remark. */
  ownEdits: (keyof typeof EDITS)[];
  of(model: AnyModel): unknown;
  /** Completes "This also …". */
  words(after: AnyModel): string;
}

const dropOffQueues = (model: AnyModel): string[] =>
  stopsOf(model).flatMap(({ queue }, v) => (dropOffsOf(model)[v] ? queue : []));

const ASPECTS: Aspect[] = [
  {
    ownEdits: ["withStop", "withoutStop"],
    of: (model) =>
      stopsOf(model)
        .flatMap((stop) => [stop, ...(stop.queues ? entriesOf(stop) : [])])
        .filter(({ discipline, lead }) => (discipline ?? lead) !== undefined).length,
    words: () => "cleared gates that were set at single stops",
  },
  {
    ownEdits: ["withStop", "withoutStop"],
    of: (model) => stopsOf(model).filter(({ switchover }) => switchover !== undefined).length,
    words: (after) => `cleared the stops' own ${termsOf(after).switchover.toLowerCase()}s`,
  },
  {
    ownEdits: ["withDropOff"],
    of: dropOffQueues,
    words: (after) =>
      `moved the drop-off, which is now after ${listOf(dropOffQueues(after), "and", 4)}`,
  },
  {
    ownEdits: ["withStop", "withoutStop", "withNewStop", "withStopMoved", "withUsualRoute"],
    of: (model) => model.route && stopsOf(model).length,
    words: (after) => `changed the route to ${stopsOf(after).length} stops`,
  },
  {
    ownEdits: ["withBatch", "rescaled", "withClasses"],
    of: ({ batches }) => batches.map(({ probability }) => probability),
    words: (after) =>
      `rescaled the probabilities of the ${termsOf(after).orders}, so that they sum to 1`,
  },
  {
    ownEdits: ["withQueue", "withoutQueue", "withNewQueue"],
    of: ({ queues }) => queues.filter(({ discipline }) => discipline).length,
    words: () => "cleared the queues' own disciplines",
  },
  {
    ownEdits: ["withPriorities", "withClasses"],
    of: (model) => prioritiesOf(model).filter(({ discipline }) => discipline).length,
    words: () => "put every class behind the gate",
  },
];

function aboutNewQueue(after: AnyModel): string[] {
  const names = namesOf(after);
  return [
    ...(after.batches.some((batch) => "size" in batch)
      ? [`gave ${names.at(-1)} an average queue's weight in each spread ${termsOf(after).order}`]
      : []),
    ...(after.travel ? [`placed it a usual step beyond ${names.at(-2)}`] : []),
  ];
}

export function sideEffectsOf(
  change: Change,
  before: ExplorerDocument,
  after: ExplorerDocument,
): string | null {
  if (change.type === "roster" && !before.roster !== !after.roster) {
    return `Decide and Replay now use ${after.roster ? "this roster" : "the model's constant crew"}.`;
  }
  const isRenaming =
    before.identities !== after.identities && before.identities.length === after.identities.length;
  if (change.type !== "edit" || before.draft === after.draft || isRenaming) return null;
  const name = change.name as keyof typeof EDITS;
  const differs = ({ of }: Aspect): boolean => {
    const [old, now] = [before, after].map(({ draft }) => of(draft));
    return old !== undefined && JSON.stringify(old) !== JSON.stringify(now);
  };
  const effects = [
    ...(name === "withNewQueue" ? aboutNewQueue(after.draft) : []),
    ...ASPECTS.filter((aspect) => !aspect.ownEdits.includes(name) && differs(aspect)).map(
      ({ words }) => words(after.draft),
    ),
  ];
  return effects.length > 0 ? `This also ${listOf(effects, "and")}. Undo takes it back.` : null;
}
