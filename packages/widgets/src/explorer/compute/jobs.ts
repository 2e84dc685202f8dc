// All that passes between the engine and the workshop, which does its long work on another thread.
import type { AnyModel, Progress } from "@sojourn/core";
import type { AnyFitOptions } from "@sojourn/orders";
import type { Table } from "@sojourn/core/internal";
import type { FitRequest, Options, Panel, ShownTable, Summary } from "../contract";

/** An order file, and how to read it. */
export interface OrderSource {
  bytes: Uint8Array;
  options: Partial<AnyFitOptions>;
  /** What it was found to have. */
  queues: string[];
  products: boolean;
  /** Set once products have been moved: the file as it was read. */
  unmoved?: OrderSource;
}

/** What to show. Its models are valid. */
export interface Question {
  model: AnyModel;
  scenario: AnyModel | null;
  options: Options;
  /** Whether to check the distribution by simulation. */
  simulate: boolean;
}

/** One of these; or none, to stop. */
export interface Job {
  question?: Question;
  columns?: Uint8Array;
  fit?: FitRequest;
}

export interface JobRequest {
  id: number;
  job: Job;
  /** Set when it changes. */
  source?: OrderSource | null;
}

export interface Fitted extends Pick<OrderSource, "queues" | "products"> {
  model?: AnyModel;
  tables: ShownTable[];
  warnings: string[];
}

/** What following a suggestion leads to. */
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
  /** Sent by itself, as the order comes in. */
  ack?: boolean;
}
