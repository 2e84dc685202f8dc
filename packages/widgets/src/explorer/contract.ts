// All that passes between the explorer's view and its engine. The engine runs in the kernel, or in
// a worker of an exported page; the view cannot tell which.
import type { AnyFitOptions, AnyModel, AnyPolicy, Problem, Progress } from "@sojourn/core";
import type { DistributionView } from "../figures/distribution";
import type { FigureSpec } from "../figures/figure";

export const TABS = {
  compare: "Disciplines",
  queues: "Queues",
  distribution: "Distribution",
  timeline: "Timeline",
  map: "Figure 4 map",
  decide: "Decide",
};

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

/** What the user has set. Either side may change it. */
export interface Settings {
  /** The model as edited, which may not be valid. */
  draft: AnyModel;
  tab: ExplorerTab;
  measure: ExplorerMeasure;
  relative: boolean;
  show: DistributionView;
  allDisciplines: boolean;
  seed: number;
}

export interface ShownTable {
  title?: string;
  columns?: readonly string[];
  cells: string[][];
  figures: boolean[];
  marked?: number;
}

/** The last valid model, and the disciplines side by side. */
export interface Summary {
  load: number;
  arrivalRate: number;
  policy: AnyPolicy;
  measure: string;
  cards: { discipline: AnyPolicy; label: string; value: string; verdict: string; best: boolean }[];
}

/** What one tab shows. */
export interface Panel {
  tab: ExplorerTab;
  figures: FigureSpec[];
  tables: ShownTable[];
  warnings: string[];
  notes: string[];
  /** Whether a search has found a better model that can be applied. */
  proposal: boolean;
}

export interface Status {
  /** Why the draft cannot be used. The view of the last valid model stays. */
  problems: Problem[];
  /** What went wrong in the last computation or command. */
  error: string | null;
  progress: Progress | null;
  /** Whether the summary is still that of earlier settings. */
  outdated: boolean;
}

export type FileRole = "orders" | SideTable | "model";
/** A table that goes with the order file. */
export type SideTable = "locations" | "headers";

export interface Files {
  orders: { name: string; columns: string[] } | null;
  locations: string | null;
  headers?: { name: string; columns: string[] } | null;
  /** What the last fit found, or why it failed. */
  fit: { tables: ShownTable[]; warnings: string[]; error: string | null } | null;
  hasProducts: boolean;
}

export interface ExplorerState {
  settings: Settings;
  summary: Summary | null;
  panel: Panel | null;
  status: Status;
  files: Files;
  /** Counts the times that the engine replaced the model, so that the view can offer to undo it. */
  replacements: number;
}

export type Command =
  | { type: "preset"; name: keyof typeof PRESETS }
  | { type: "point"; load: number; ratio: number }
  | { type: "simulate" | "apply" | "cancel" }
  | { type: "forget"; role?: SideTable }
  | { type: "optimize"; allocation: boolean }
  | { type: "capacity"; target: number }
  | { type: "save"; format: "json" | "csv" | "html" }
  | { type: "upload"; role: FileRole; name: string; offset: number; size: number }
  | { type: "fit"; options: Partial<AnyFitOptions> };

export interface Download {
  name: string;
  type: string;
  text: string;
}

/** The view's side of the connection. */
export interface Link {
  state(): ExplorerState;
  /** Each gives a function that stops the calls. */
  onChange(callback: () => void): () => void;
  onDownload(callback: (file: Download) => void): () => void;
  configure(settings: Settings): void;
  send(command: Command, bytes?: Uint8Array): void;
  /** Whether the engine can be reached. */
  connected(): boolean;
  /** Whether the engine can write a live page. */
  canExport: boolean;
}
