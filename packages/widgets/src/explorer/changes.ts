// How a `Change` transforms the document. The engine applies changes in order. The view applies
// those that the engine has not yet confirmed, so that the controls respond at once.
import type { AnyModel } from "@sojourn/core";
import type { Action, Change, Input } from "./contract";
import { type ExplorerDocument, PROMISE_KEYS, type QueueIdentity } from "./document";
import * as edits from "./edits";
import * as policies from "./policy-edits";
import { withNewQueue, withoutQueue } from "./queue-edits";
import * as routes from "./route-edits";

/** Edits made by a button click. Each is its own undo step. */
const RESTRUCTURING = {
  withEveryDiscipline: edits.withEveryDiscipline,
  withNewQueue,
  withoutQueue,
  withNewBatch: edits.withNewBatch,
  withNewSpreadBatch: edits.withNewSpreadBatch,
  withoutBatch: edits.withoutBatch,
  rescaled: edits.rescaled,
  withNewStop: routes.withNewStop,
  withoutStop: routes.withoutStop,
  withStopMoved: routes.withStopMoved,
  withUsualRoute: routes.withUsualRoute,
  withTravel: routes.withTravel,
  withSteadyArrivals: (model: AnyModel): AnyModel => edits.withKeys(model, { arrivals: null }),
  withProfile: policies.withProfile,
  withClasses: policies.withClasses,
  withPriorities: policies.withPriorities,
};

export const EDITS = {
  ...RESTRUCTURING,
  withKeys: edits.withKeys,
  withTraffic: edits.withTraffic,
  withQueue: edits.withQueue,
  withEveryQueue: edits.withEveryQueue,
  withBatch: edits.withBatch,
  withClass: policies.withClass,
  withCount: edits.withCount,
  withStop: routes.withStop,
  withDropOff: routes.withDropOff,
  withTravelTime: routes.withTravelTime,
};

export const isChange = (action: Action): action is Change =>
  ["set", "edit", "load", "roster", "hold"].includes(action.type);

/** A key for the field that `change` types or drags in, or undefined for a button click. */
export function fieldOf(change: Change): string | undefined {
  if (change.type === "set") return Object.keys(change.changes).join();
  if (change.type === "roster") return change.field;
  if (change.type !== "edit") return change.type === "load" ? "load" : undefined;
  const value = change.args.at(-1);
  const keys = typeof value === "object" && value !== null ? Object.keys(value) : [];
  return Object.hasOwn(RESTRUCTURING, change.name)
    ? undefined
    : [change.name, change.args.slice(0, -1), keys].join();
}

/** Whether `action` replaces the whole model, so that the editors' rows no longer apply. */
export const isReplacement = (action: Action): boolean =>
  ["preset", "point", "restore", "apply", "return", "undo", "redo"].includes(action.type) ||
  (action.type === "fit" && !action.request.keepModel) ||
  (action.type === "upload" && action.role === "model");

/** What the cards depend on. Each tab's descriptor has its own list. */
export const SUMMARY_INPUTS: readonly Input[] = ["model", "scenario", "measure", "of", "seed"];

/** Whether `action` may change any of `inputs`, or with `tab` among them, the open tab. */
export function affects(action: Action, inputs: readonly Input[]): boolean {
  const any = (...changed: string[]): boolean => inputs.some((input) => changed.includes(input));
  if (isReplacement(action)) return true;
  switch (action.type) {
    case "set":
      return any(...Object.keys(action.changes));
    case "roster":
    case "simulate":
    case "cheapest":
      return any(action.type);
    case "keep":
    case "drop":
      return any("scenario");
    case "fit":
    case "upload":
      return any("orders");
    default:
      return isChange(action);
  }
}

/** Whether two documents differ in more than what is on view. */
export function differInWork(one: ExplorerDocument, other: ExplorerDocument): boolean {
  const keys = ["draft", "identities", "orders", "roster", "scenario"] as const;
  return (
    keys.some((key) => one[key] !== other[key]) ||
    PROMISE_KEYS.some((key) => one.options[key] !== other.options[key])
  );
}

/** Multiplies, but leaves half-typed text as it is, for the validator to report. */
const times = (value: number, factor: number): number =>
  typeof value === "number" && Number.isFinite(factor)
    ? Number((value * factor).toPrecision(14))
    : value;

const perServer = ({ servers }: AnyModel, work: number): number =>
  work / (Number.isInteger(servers) && servers! > 0 ? servers! : 1);

/** The load and the rate, of which a model stores one. `work` is the mean work in a batch. */
export function trafficOf(model: AnyModel, work: number): { load: number; arrivalRate: number } {
  return {
    load: model.load ?? times(model.arrivalRate!, perServer(model, work)),
    arrivalRate: model.arrivalRate ?? times(model.load!, 1 / perServer(model, work)),
  };
}

function draftAfter(
  draft: AnyModel,
  change: Exclude<Change, { type: "set" | "roster" }>,
  work: () => number,
): AnyModel {
  if (change.type === "edit") {
    const edit = EDITS[change.name as keyof typeof EDITS] as (
      model: AnyModel,
      ...args: unknown[]
    ) => AnyModel;
    return edit(draft, ...change.args);
  }
  // A model that stores its rate still does so after its load is set.
  const what =
    change.type === "hold" ? change.what : draft.load === undefined ? "arrivalRate" : "load";
  const given = change.type === "hold" ? draft : edits.withTraffic(draft, { load: change.value });
  return edits.withTraffic(draft, { [what]: given[what] ?? trafficOf(given, work())[what] });
}

/** The queues' names as they were typed. */
export function labelsOf({
  draft,
  identities,
}: Pick<ExplorerDocument, "draft" | "identities">): string[] {
  return edits.namesOf(draft).map((name, i) => identities[i]?.typed ?? name);
}

/** Gives the queues their typed names all at once, if no two are the same and none is empty. */
function withTypedNames(document: ExplorerDocument): ExplorerDocument {
  const labels = labelsOf(document);
  const isUsable = new Set(labels).size === labels.length && !labels.some((name) => !name.trim());
  if (!isUsable || document.identities.every(({ typed }) => typed === undefined)) return document;
  return {
    ...document,
    draft: edits.withNames(document.draft, labels),
    identities: document.identities.map(({ inFile }) => edits.compact({ inFile })),
  };
}

export function changed(
  document: ExplorerDocument,
  change: Change,
  work: () => number,
): ExplorerDocument {
  const { draft, identities, options } = document;
  if (change.type === "set") return { ...document, options: { ...options, ...change.changes } };
  if (change.type === "roster") {
    return { ...document, roster: change.rows.length > 0 ? change.rows : null };
  }
  const [i, patch] = (change.type === "edit" ? change.args : []) as [number, { name?: string }?];
  if (change.type === "edit" && change.name === "withQueue" && patch?.name !== undefined) {
    const typed = edits.replaced(identities, i, { ...identities[i], typed: patch.name });
    return withTypedNames({ ...document, identities: typed });
  }
  const next = draftAfter(draft, change, work);
  const added = next.queues.length - draft.queues.length;
  if (added === 0) return { ...document, draft: next };
  const left: QueueIdentity[] = added > 0 ? [...identities, {}] : edits.removed(identities, i);
  return withTypedNames({ ...document, draft: next, identities: left });
}
