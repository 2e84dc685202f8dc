// The messages between the explorer's view and its engine, which runs in the kernel or in a page's
// worker. The view sends actions, never a whole state, so a message cannot overwrite the effect of
// an earlier action that is still running.
import type { AnyModel, AnyPolicy, BatchTime, Problem, Progress, TimeUnit } from "@sojourn/core";
import type { AnyFitOptions } from "@sojourn/orders";
import type { DistributionView } from "../figures/distribution";
import type { FigureSpec } from "../figures/figure";
import type { ReplayView } from "../figures/replay";

export const TABS = {
  compare: "Disciplines",
  queues: "Queues",
  distribution: "Distribution",
  timeline: "Timeline",
  map: "Figure 4 map",
  decide: "Decide",
};

/** `TABS`, plus two that need a timed order file or a kept scenario. */
export const VIEWS = { ...TABS, replay: "Replay", scenario: "Scenario" };

export const MEASURES = {
  mean: "Mean",
  variance: "Variance",
  p95: "95th percentile",
  p99: "99th percentile",
};

export const PRESETS = {
  pairs: "Pairs (Figure 4)",
  a: "Table 1, Model a",
  b: "Table 1, Model b",
  c: "Table 1, Model c",
};

export const MOST_QUEUES = 100;
export const MOST_UPLOAD_BYTES = 256 * 2 ** 20;

export type ExplorerTab = "compare" | "queues" | "distribution" | "timeline" | "map" | "decide";
export type ExplorerMeasure = "mean" | "variance" | "p95" | "p99";
export type View = keyof typeof VIEWS;

/** What the user has chosen to see. A number that is being typed may be text for a moment. */
export interface Options {
  tab: View;
  measure: ExplorerMeasure;
  of: BatchTime;
  relative: boolean;
  show: DistributionView;
  allDisciplines: boolean;
  replayBy: ReplayView | "";
  seed: number;
  /** The promise: `percent`% take at most `within`, in `withinUnit` if the model has a unit. */
  percent: number;
  within: number | "";
  withinUnit: TimeUnit;
  maxMoves: number;
}

export interface Settings {
  /** The model as edited, which may not be valid. */
  draft: AnyModel;
  scenario: AnyModel | null;
  options: Options;
}

export interface ShownTable {
  title?: string;
  columns?: readonly string[];
  cells: string[][];
  figures: boolean[];
  marked?: number;
}

/** For each view's id, the number of its last action that is counted. */
export type ActionCounts = Record<string, number>;

/** The cards that compare the disciplines. */
export interface Summary {
  caption: string;
  policy: AnyPolicy;
  cards: { discipline: AnyPolicy; label: string; value: string; verdict: string; best: boolean }[];
  /** The kept scenario by the same measure. */
  kept?: { value: string; verdict: string };
}

/** One answer about the promise. It has no value while it is being computed. */
export interface Verdict {
  label: string;
  value?: string;
  detail?: string;
  tone?: "good" | "bad";
}

/** A change to the model, and what it would do. */
export interface Suggestion {
  id: string;
  change: string;
  detail?: string;
  result: string;
  gain: string;
  /** Whether the promise would then be kept, in words. */
  promise: string;
}

export interface Advice {
  verdicts: Verdict[];
  /** The heading of the suggestions' `result` column. */
  caption: string;
  /** The largest gain first. */
  suggestions: Suggestion[];
  moves?: ShownTable;
}

export interface Panel {
  tab: View;
  advice?: Advice;
  figures: FigureSpec[];
  tables: ShownTable[];
  warnings: string[];
  notes: string[];
}

export type Part = "summary" | "panel";

export interface Status {
  /** Why the draft cannot be used. The view of the last valid model stays. */
  problems: Problem[];
  /** What went wrong in the last computation or action. */
  error: string | null;
  progress: Progress | null;
  stopped: boolean;
  /** The actions that the engine has applied. */
  heard: ActionCounts;
  /** For each out-of-date part, the actions that its result does reflect. */
  outdated: Partial<Record<Part, ActionCounts>>;
  /** The mean work in a batch of the last valid model, which turns a rate into a load. */
  work: number;
  canUndo: boolean;
  canRedo: boolean;
  /** Whether the user has changed the model, the scenario or the promised time. */
  edited: boolean;
}

export type FileRole = "orders" | SideTable | "model";
/** A table that goes with the order file. */
export type SideTable = "locations" | "headers";

export interface Files {
  orders: { name: string; columns: string[] } | null;
  locations: string | null;
  headers: { name: string; columns: string[] } | null;
  /** What the last reading found, or why it failed. */
  fit: { tables: ShownTable[]; warnings: string[]; error: string | null } | null;
  /** Whether the order file in use has times, and whether it has products. */
  inUse: { timed: boolean; products: boolean } | null;
}

/** Only changed keys are sent, so `batches` is kept apart from `outline`, which a drag changes. */
export interface ExplorerState {
  /** A random id, which distinguishes this explorer from earlier ones of the same cell. */
  identity: string;
  outline: Omit<AnyModel, "batches">;
  batches: AnyModel["batches"];
  scenario: AnyModel | null;
  options: Options;
  summary: Summary | null;
  panel: Panel | null;
  status: Status;
  files: Files;
  /** Counts the times that the whole model was replaced, after which a plot forgets its zoom. */
  replacements: number;
}

/** An action that the view can also apply locally, and show at once. */
export type Change =
  | { type: "set"; changes: Partial<Options> }
  | { type: "edit"; name: string; args: unknown[] }
  | { type: "load"; value: number }
  | { type: "hold"; what: "load" | "arrivalRate" };

export type Action =
  | Change
  | { type: "preset"; name: keyof typeof PRESETS }
  | { type: "point"; load: number; ratio: number }
  | { type: "restore"; settings: Settings }
  | { type: "apply"; id: string }
  | {
      type:
        "keep" | "return" | "drop" | "undo" | "redo" | "simulate" | "cancel" | "resume" | "hello";
    }
  | { type: "save"; format: "json" | "csv" | "moves" | "html" }
  | { type: "upload"; role: FileRole; name: string; offset: number; size: number }
  | { type: "unreadable"; name: string }
  | { type: "forget"; role: SideTable }
  | { type: "fit"; request: FitRequest };

export interface FitRequest {
  options: Partial<AnyFitOptions>;
  /** For a file with no times: the orders an hour, or a day if that is the unit. */
  demand?: number | "";
  /** Attach the orders to the current model, instead of making a new one. */
  keepModel?: boolean;
}

/** An action, with the id of the view that sent it and its sequence number in that view. */
export interface NumberedAction {
  view: string;
  number: number;
  action: Action;
}

export interface Download {
  name: string;
  type: string;
  text: string;
}

/** The view's side of the connection. */
export interface Link {
  state(): ExplorerState;
  /** This and `onDownload` return a function that unsubscribes. */
  onChange(callback: () => void): () => void;
  onDownload(callback: (file: Download) => void): () => void;
  send(message: NumberedAction, bytes?: Uint8Array): void;
  connected(): boolean;
  canExport: boolean;
}
