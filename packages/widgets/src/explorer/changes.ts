// How a `Change` transforms the settings. The engine applies changes in order. The view applies
// those that the engine has not yet confirmed, so that the controls respond at once.
import type { AnyModel } from "@sojourn/core";
import type { Action, Change, Part, Settings, View } from "./contract";
import * as edits from "./edits";
import * as routes from "./route-edits";

/** Edits made by a button click. Each is its own undo step. */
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

/** A key for the field that `change` types or drags in, or undefined for a button click. */
export function fieldOf(change: Change): string | undefined {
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

/** Whether `tab` uses the order file, if there is one. */
export const needsOrders = (tab: View): boolean => tab === "replay" || tab === "decide";

export const SUMMARY_OPTIONS = ["measure", "of", "seed"] as const;

/** Whether `action` may make `part` out of date. */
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
  // A model that stores its rate still does so after its load is set.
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
