// The names of what the explorer can show, which both its document and its messages use.

export type ExplorerTab =
  "compare" | "queues" | "distribution" | "timeline" | "map" | "decide" | "formula";
export type ExplorerMeasure = "mean" | "variance" | "p95" | "p99";
/** The tabs, with those that need an order file or a kept scenario. */
export type View = ExplorerTab | "calibration" | "replay" | "roster" | "scenario";

export interface ShownTable {
  title?: string;
  columns?: readonly string[];
  cells: string[][];
  figures: boolean[];
  marked?: number;
}
