// What the simulator leaves open: whom a server serves, where it goes, which server gets a batch,
// and who is on duty. The built-in disciplines, route and dispatch implement these interfaces.
import type { Sparse } from "../model/batches/by-queue";
import type { Backlog } from "./backlog";
import type { Line } from "./line";

/** One server, as its visit rules and its router see it. */
export interface ServerView {
  /** The time on the clock at which its next step begins. */
  readonly now: number;
  /** How many times it has come back to an earlier stop, or the same one. Empty cycles may go uncounted. */
  readonly cycle: number;
  /** The customers waiting at each queue. */
  readonly lines: readonly Line[];
  readonly backlog: Backlog;
}

/** From `VisitRule.next`, it ends the visit. From `Router.next`, it waits here for the next event. */
export const NONE = -1;

/** Decides whom one server serves at one stop. */
export interface VisitRule {
  /** Called as each visit begins. */
  begin(): void;
  /** The queue whose first customer is served now, or NONE. Each answer is acted on at once. */
  next(): number;
  readonly gate?: Gate;
}

/** `close` is called as each visit to the stop `closesAt` begins, before that visit's `begin`. */
export interface Gate {
  readonly closesAt: number;
  close(): void;
}

/** Where an idle server is. `time` is negative: it counts up to the next event. */
export interface Position {
  stop: number;
  time: number;
}

/** Decides where one server goes when a visit ends. */
export interface Router {
  /** The next stop, or NONE. */
  next(from: number): number;
  /** Draws the time that a move takes. */
  switchover(from: number, to: number): number;
  /** With nobody present, may move `position` over many empty visits at once. Says whether it did. */
  skipIdle?(position: Position): boolean;
  /** Where it did not: moves `position` on until its time reaches `until`, quicker than stop by stop. */
  walkIdle?(position: Position, until: number): void;
}

/** One server, as a dispatcher sees it. */
export interface Assignee extends ServerView {
  readonly onDuty: boolean;
  /** The batches that it holds, those on their way to the drop-off included. */
  readonly held: number;
  /** The service time that it has left. Known only if the dispatcher `needsWork`. */
  readonly work: number;
  /** Gives it a batch: one that arrives now, or one that arrived at `arrival` on the clock. */
  accept(batch: number, counts: Sparse, arrival?: number): void;
}

/** Decides which server gets each batch. */
export interface Dispatcher {
  /** Gives the batch that arrives now to a server, or holds it back. */
  arrive(batch: number, counts: Sparse): void;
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

/** Supplies one run's visit rules, routers, dispatcher and crew. */
export interface Rules {
  visit(server: ServerView, stop: number): VisitRule;
  router(server: ServerView): Router;
  dispatcher(servers: readonly Assignee[], clock: { readonly now: number }): Dispatcher;
  crew: Crew;
}
