import type { MessagePort } from "node:worker_threads";

/** A stage, as sent to a worker. Every thread takes its inputs one by one from a shared counter. */
export interface Assignment {
  job: string;
  /** The job's context, as JSON: a worker that saw it last does not prepare it again. */
  context: string;
  inputs: readonly unknown[];
  /** Shared, with the three entries below. */
  counters: Int32Array;
  /** The worker posts lists of `PieceResult` here, and closes it when it is done. */
  port: MessagePort;
}

/** The next input to take, how many messages have been posted, and whether to stop. */
export const [NEXT, POSTED, STOPPED] = [0, 1, 2];
