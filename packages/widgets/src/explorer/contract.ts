// The messages between the explorer's view and its engine, which runs in the kernel or in a page's
// worker. The view sends actions, never a whole state, so a message cannot overwrite the effect of
// an earlier action that is still running.
import type { AnyModel, AnyPolicy, Problem, Progress, Shift } from "@sojourn/core";
import type { FigureSpec } from "../figures/figure";
import type {
  ExplorerDocument,
  FileRef,
  FitRequest,
  Options,
  PickedFiles,
  SideTable,
  StoredDocument,
  TableRole,
} from "./document";
import type { ShownTable, View } from "./views";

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

/** Long work that is done only when asked for, and holds until what it depends on changes. */
export type Request = "simulate" | "cheapest";

/** What a result may depend on. */
export type Input = keyof Options | Request | "model" | "scenario" | "orders" | "roster";

/** A tab's own control: a dropdown or a checkbox for an option, or a button. */
export type TabControl =
  | { label: string; option: keyof Options; choices?: Record<string, string> }
  | { label: string; action: Action };

/** A tab that applies to the document. */
export interface OfferedTab {
  key: View;
  label: string;
  inputs: readonly Input[];
  controls: TabControl[];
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
  warnings: string[];
}

/** One answer about the promise. It has no value while it is being computed. */
export interface Verdict {
  label: string;
  value?: string;
  detail?: string;
  tone?: "good" | "bad";
  /** Set for the answer to act on: what it assumes. */
  assumes?: string;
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
  /** Likewise on the real days, where that can be told. */
  real?: string;
}

export interface Advice {
  /** The heading of the suggestions' `result` column. */
  caption: string;
  /** That result with no change, at a steady demand. Not set until it is known. */
  now?: string;
  /** The largest gain first. */
  suggestions: Suggestion[];
  moves?: ShownTable;
}

export interface Panel {
  tab: View;
  verdicts?: Verdict[];
  advice?: Advice;
  /** Buttons that apply what the tab has found. */
  offers?: { id: string; label: string }[];
  formulas?: { title: string; latex: string; copies: Record<string, string> }[];
  /** The roster that was replayed, which is the present crew's if the document has none. */
  roster?: Shift[];
  figures: FigureSpec[];
  tables: ShownTable[];
  warnings: string[];
  notes: string[];
}

export type Part = "summary" | "panel";

export interface Status {
  /** Why the draft cannot be used. The view of the last valid model stays. */
  problems: Problem[];
  /** Set if the model is valid but cannot keep up. Only some tabs have an answer then. */
  overload: Problem | null;
  /** What went wrong in the last action, and in the last computation. */
  error: string | null;
  failure: string | null;
  /** What else the last action changed. */
  notice: string | null;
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
  /** Whether the user has changed the document. */
  edited: boolean;
}

/** A "stored" file comes from the browser's storage, for a document that names it. */
export type FileRole = TableRole | "model" | "stored";

export interface Files extends PickedFiles {
  /** Why the last reading failed. */
  error: string | null;
  /** Those of the document that the engine does not have. */
  missing: FileRef[];
}

/** Only changed keys are sent, so `batches` is kept apart from `outline`, which a drag changes. */
export interface ExplorerState extends Omit<ExplorerDocument, "draft"> {
  /** A random id, which distinguishes this explorer from earlier ones of the same cell. */
  identity: string;
  outline: Omit<AnyModel, "batches">;
  batches: AnyModel["batches"];
  tabs: OfferedTab[];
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
  | { type: "roster"; rows: Shift[]; field?: string }
  | { type: "hold"; what: "load" | "arrivalRate" };

export type Action =
  | Change
  | { type: "preset"; name: keyof typeof PRESETS }
  | { type: "point"; load: number; ratio: number }
  | { type: "restore"; settings: StoredDocument }
  | { type: "apply"; id: string }
  | { type: "keep" | "return" | "drop" | "undo" | "redo" | Request | "cancel" | "resume" | "hello" }
  /** The user has left a field, so the next edit is another step to undo. */
  | { type: "leave" }
  | { type: "save"; format: "json" | "csv" | "moves" | "moved" | "roster" | "html" }
  | { type: "upload"; role: FileRole; name: string; offset: number; size: number }
  | { type: "unreadable"; name: string }
  | { type: "forget"; role: SideTable }
  | { type: "fit"; request: FitRequest };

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
  /** Whether the page's address can carry the model. */
  canLink?: boolean;
}
