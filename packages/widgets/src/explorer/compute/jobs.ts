// The messages between the engine and the compute worker, which runs on another thread.
import type { AnyModel, Progress } from "@sojourn/core";
import type { AnyFitOptions } from "@sojourn/orders";
import type { Table } from "@sojourn/core/internal";
import type { FitRequest, Options, Panel, ShownTable, Summary } from "../contract";

/** An order file, and how to read it. */
export interface OrderSource {
  bytes: Uint8Array;
  options: Partial<AnyFitOptions>;
  /** The queue names found in the file, and whether it has products. */
  queues: string[];
  products: boolean;
  /** Set once products have been moved: the file as it was read. */
  unmoved?: OrderSource;
}

/** The inputs of the summary and the open tab. Both models are valid. */
export interface Question {
  model: AnyModel;
  scenario: AnyModel | null;
  options: Options;
  /** Whether to check the distribution by simulation. */
  simulate: boolean;
}

/** At most one field is set. An empty job only cancels the previous one. */
export interface Job {
  question?: Question;
  columns?: Uint8Array;
  fit?: FitRequest;
}

export interface JobRequest {
  id: number;
  job: Job;
  /** Sent only when the order file changes. Null removes it. */
  source?: OrderSource | null;
}

export interface Fitted extends Pick<OrderSource, "queues" | "products"> {
  model?: AnyModel;
  tables: ShownTable[];
  warnings: string[];
}

/** The result of applying a suggestion. */
export interface Proposal {
  model: AnyModel;
  /** Set if products move. */
  locations?: Record<string, string>;
}

/** `tables` are the numbers behind a part, for saving. */
export interface ShownSummary {
  summary: Summary;
  tables: readonly Table[];
  text: string;
}

export interface ShownPanel {
  panel: Panel;
  tables: readonly Table[];
  /** False while more is to come. */
  complete: boolean;
  proposals?: Record<string, Proposal>;
  moves?: Table;
}

export interface JobUpdate {
  summary?: ShownSummary;
  panel?: ShownPanel;
  progress?: Progress;
  error?: string;
  done?: boolean;
  value?: unknown;
}

export interface JobReply extends JobUpdate {
  id: number;
  /** Acknowledges the request as soon as it arrives, in a reply of its own. */
  ack?: boolean;
}
