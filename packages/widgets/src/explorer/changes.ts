// What a change does to the settings. The engine applies each in its turn, and the view applies
// those that are still on their way, so that the controls never wait.
import type { AnyModel } from "@sojourn/core";
import type { Action, Change, Part, Settings } from "./contract";
import * as edits from "./edits";
import * as routes from "./route-edits";

/** Edits that are made by a press, and so are undone one by one. */
const RESTRUCTURING = {
  withEveryDiscipline: edits.withEveryDiscipline,
  withNewQueue: edits.withNewQueue,
  withoutQueue: edits.withoutQueue,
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
};

export const EDITS = {
  ...RESTRUCTURING,
  withKeys: edits.withKeys,
  withTraffic: edits.withTraffic,
  withQueue: edits.withQueue,
  withEveryQueue: edits.withEveryQueue,
  withBatch: edits.withBatch,
  withCount: edits.withCount,
  withStop: routes.withStop,
  withDropOff: routes.withDropOff,
  withTravelTime: routes.withTravelTime,
};

export const isChange = (action: Action): action is Change =>
  ["set", "edit", "load", "hold"].includes(action.type);

/** What tells the field that a change is typed or dragged in from all others; nothing for a press. */
export function fieldOf(change: Change): string | undefined {
  if (change.type !== "edit") return change.type === "load" ? "load" : undefined;
  const value = change.args.at(-1);
  const keys = typeof value === "object" && value !== null ? Object.keys(value) : [];
  return Object.hasOwn(RESTRUCTURING, change.name)
    ? undefined
    : [change.name, change.args.slice(0, -1), keys].join();
}

/** Whether it leads to another model altogether, whose rows are not those on show. */
export const isReplacement = (action: Action): boolean =>
  ["preset", "point", "restore", "apply", "return", "undo", "redo"].includes(action.type) ||
  (action.type === "fit" && !action.request.keepModel) ||
  (action.type === "upload" && action.role === "model");

/** The options that the summary depends on. */
export const SUMMARY_OPTIONS = ["measure", "of", "seed"] as const;

/** Whether a part may be out of date once the action is made. */
export function affects(action: Action, part: Part): boolean {
  if (action.type === "set") {
    return part === "panel" || SUMMARY_OPTIONS.some((key) => key in action.changes);
  }
  if (action.type === "simulate" || action.type === "fit") {
    return part === "panel" || isReplacement(action);
  }
  return (
    isChange(action) || isReplacement(action) || action.type === "keep" || action.type === "drop"
  );
}

/** Text that is no number yet stays as it is, for the validator to explain. */
const times = (value: number, factor: number): number =>
  typeof value === "number" && Number.isFinite(factor)
    ? Number((value * factor).toPrecision(14))
    : value;

const perServer = ({ servers }: AnyModel, work: number): number =>
  work / (Number.isInteger(servers) && servers! > 0 ? servers! : 1);

/** Both the load and the rate, of which a model holds one. `work` is the mean work in a batch. */
export function trafficOf(model: AnyModel, work: number): { load: number; arrivalRate: number } {
  return {
    load: model.load ?? times(model.arrivalRate!, perServer(model, work)),
    arrivalRate: model.arrivalRate ?? times(model.load!, 1 / perServer(model, work)),
  };
}

function draftAfter(
  draft: AnyModel,
  change: Exclude<Change, { type: "set" }>,
  work: () => number,
): AnyModel {
  if (change.type === "edit") {
    const edit = EDITS[change.name as keyof typeof EDITS] as (
      model: AnyModel,
      ...args: unknown[]
    ) => AnyModel;
    return edit(draft, ...change.args);
  }
  // Setting the load does not change what is held.
  const what =
    change.type === "hold" ? change.what : draft.load === undefined ? "arrivalRate" : "load";
  const given = change.type === "hold" ? draft : edits.withTraffic(draft, { load: change.value });
  return edits.withTraffic(draft, { [what]: given[what] ?? trafficOf(given, work())[what] });
}

export function changed(settings: Settings, change: Change, work: () => number): Settings {
  return change.type === "set"
    ? { ...settings, options: { ...settings.options, ...change.changes } }
    : { ...settings, draft: draftAfter(settings.draft, change, work) };
}
