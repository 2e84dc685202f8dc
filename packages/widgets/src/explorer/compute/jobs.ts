// The messages between the engine and the compute worker, which runs on another thread.
import type { AnyModel, Progress, Shift } from "@sojourn/core";
import type { Table } from "@sojourn/core/internal";
import type { Panel, Request, Summary } from "../contract";
import type { Found, Options, ProductMove, Reading } from "../document";

/** An order file with its side tables, and how to read it. */
export interface OrderSource extends Pick<Reading, "request" | "moves"> {
  bytes: Uint8Array;
  locations?: Uint8Array;
  headers?: Uint8Array;
}

/** The inputs of the summary and the open tab. The models are valid, and the first may be overloaded. */
export interface Question {
  model: AnyModel;
  scenario: AnyModel | null;
  roster: readonly Shift[] | null;
  options: Options;
  /** Set if the document has an order file, even a missing one. `queues` pairs each name there with the model's. */
  file: { name: string; timed: boolean; moves: number; queues: [string, string][] } | null;
  /** What went with the kept scenario. With `sameOrders`, the present file can be replayed through it. */
  kept: {
    roster: readonly Shift[] | null;
    file?: string;
    moves: number;
    sameOrders: boolean;
  } | null;
  requests: Request[];
}

/** At most one field is set. An empty job only cancels the previous one. */
export interface Job {
  question?: Question;
  columns?: Uint8Array;
  /** Reads the source. */
  fit?: boolean;
}

export interface JobRequest {
  id: number;
  job: Job;
  /** Sent only when the order file changes. Null removes it. */
  source?: OrderSource | null;
}

export interface Fitted extends Found {
  model?: AnyModel;
}

/** What applying a suggestion changes. */
export interface Proposal {
  model?: AnyModel;
  /** By the queues' names in the model. */
  moves?: ProductMove[];
  roster?: Shift[];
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
