import type { Problem } from "@sojourn/core";
import { type Handed, jobs } from "@sojourn/core/internal";

/** Some of the inputs of one portable stage. */
export interface Task {
  job: string;
  /** The job's context, as JSON: a worker that has seen it before does not prepare it again. */
  context: string;
  inputs: readonly unknown[];
}

/** Errors lose their class between threads, so ours travel as data. */
export type Outcome =
  { outputs: unknown[] } | { problems: readonly Problem[] } | { failure: string };

/** A whole stage, for helpers who take its inputs one by one. */
export interface Assignment extends Task {
  shift: number;
  /** Shared, with the three entries below. */
  counters: Int32Array;
}

/** The next input to take, how many results have been sent, and whether to stop. */
export const [NEXT, HANDED, DISMISSED] = [0, 1, 2];

export interface Reply {
  shift: number;
  handed: Handed;
}

let latest: { job: string; context: string; run(input: unknown): unknown } | undefined;

/** A job's function, on this thread. */
export function prepared(job: string, context: string): (input: unknown) => unknown {
  if (latest?.job !== job || latest.context !== context) {
    latest = undefined;
    latest = { job, context, run: jobs[job](JSON.parse(context)) };
  }
  return latest.run;
}
