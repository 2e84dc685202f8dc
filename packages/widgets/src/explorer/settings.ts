import type { AnyModel } from "@sojourn/core";
import {
  checkChoice,
  compile,
  type Compiled,
  type Draft,
  draftOf,
  pairsModel,
  paperModel,
  quote,
  reject,
  rounded,
} from "@sojourn/core/internal";
import type { LiveData } from "../protocol/mime";
import { MEASURES, MOST_QUEUES, type PRESETS } from "./contract";
import type { ExplorerDocument, Options, StoredDocument } from "./document";
import { TABS } from "./tabs";

export const keysOf = <T extends object>(labels: T): (keyof T & string)[] =>
  Object.keys(labels) as (keyof T & string)[];

/** A valid model, which may be overloaded. */
export function draftForExplorer(model: unknown): Draft {
  const draft = draftOf(model);
  const size = draft.system.names.length;
  if (size > MOST_QUEUES) {
    reject(
      "queues.length",
      `is ${size}, but the explorer shows at most ${MOST_QUEUES}. Use solve or compare.`,
    );
  }
  return draft;
}

export const compileForExplorer = (model: unknown): Compiled =>
  compile(draftForExplorer(model).model);

const DEFAULTS: Options = {
  tab: "compare",
  measure: "mean",
  of: "sojourn",
  relative: false,
  show: "cdf",
  allDisciplines: false,
  replayBy: "",
  seed: 1,
  percent: 95,
  within: "",
  withinUnit: "minute",
  maxMoves: 20,
  promiseBy: "within",
  classWithin: {},
  placedBy: "14:00",
  dueAt: "17:00",
  asymptotes: false,
  farTail: false,
  rival: "locally-gated",
  doneIs: "sojourn",
  rosterWorked: false,
};

/** Fills in the defaults of missing options, and validates the choices. */
export function optionsFrom(given: Partial<Record<keyof Options, unknown>> = {}): Options {
  const options = Object.fromEntries(
    keysOf(DEFAULTS).map((key) => [key, given[key] ?? DEFAULTS[key]]),
  );
  checkChoice("tab", options.tab, keysOf(TABS));
  checkChoice("measure", options.measure, keysOf(MEASURES));
  checkChoice("of", options.of, ["sojourn", "delivery"]);
  return options as unknown as Options;
}

/** Fills in what an earlier release did not store. The draft may be invalid, if it was saved in mid-edit. */
export function documentFrom(stored: StoredDocument): ExplorerDocument {
  const { draft, scenario, identities, orders = null, roster = null } = stored;
  const isList = (items: unknown): boolean =>
    Array.isArray(items) &&
    items.length > 0 &&
    items.every((item) => typeof item === "object" && item);
  if (!isList(draft?.queues) || !isList(draft.batches)) {
    reject("The kept model", `is ${quote(draft)}, which cannot be edited. Discard it.`);
  }
  return {
    draft,
    identities: draft.queues.map((_, i) => identities?.[i] ?? {}),
    orders,
    roster,
    scenario: scenario ? draftForExplorer(scenario).model : null,
    scenarioSetting: stored.scenarioSetting ?? null,
    options: optionsFrom(stored.options),
  };
}

/** The document that a notebook's output, or a page, holds. */
export function settingsFrom(saved: NonNullable<LiveData["explorer"]>): StoredDocument {
  const { model, tab, measure, options, scenario, setting } = saved;
  return {
    ...setting,
    draft: model,
    scenario: scenario ?? null,
    options: optionsFrom({ ...options, tab, measure }),
  };
}

/** The model at a point of the Figure 4 map. */
export function modelAt(load: number, ratio: number): AnyModel {
  return pairsModel({
    load: Number(rounded(load, 3)),
    service: 1,
    switchover: Number(rounded(ratio, 3)),
  });
}

export function presetModel(name: keyof typeof PRESETS): AnyModel {
  return name === "pairs" ? modelAt(0.7, 0.2) : paperModel(name);
}
