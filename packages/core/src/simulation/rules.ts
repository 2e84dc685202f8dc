// What the simulator leaves open besides each server's policy: which server gets a batch, and who
// is on duty. The built-in dispatch implements these interfaces.
import type { Arrival } from "../model/batches/kind";
import type { Backlog } from "./backlog";

/** One server, as a dispatcher sees it. */
export interface Assignee {
  readonly backlog: Backlog;
  readonly onDuty: boolean;
  /** The batches that it holds, those on their way to the drop-off included. */
  readonly held: number;
  /** The service time that it has left. Known only if the dispatcher `needsWork`. */
  readonly work: number;
  /** Gives it a batch: one that arrives now, or one that arrived at `time` on the clock. */
  accept(batch: number, arrival: Arrival, time?: number): void;
}

/** Decides which server gets each batch. */
export interface Dispatcher {
  /** Gives the batch that arrives now to a server, or holds it back. */
  arrive(batch: number, arrival: Arrival): void;
  /** Only for a dispatcher that holds batches back: called, in order of time, whenever `server` may take some. */
  offer?(server: Assignee): void;
  /** Whether service times must be drawn on arrival, for it to read `Assignee.work`. */
  readonly needsWork?: boolean;
}

/** Decides which servers are on duty. One that goes off duty still finishes what it holds. */
export interface Crew {
  isOnDuty(server: number, time: number): boolean;
  /** The first time after `time` at which anyone's duty changes, or Infinity. */
  nextChange(time: number): number;
}

/** Supplies one run's dispatcher and crew. */
export interface Rules {
  /** `servers` is filled after this returns. */
  dispatcher(servers: readonly Assignee[], clock: { readonly now: number }): Dispatcher;
  crew: Crew;
}
