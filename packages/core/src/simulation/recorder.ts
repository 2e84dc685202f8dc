import type { Arrival } from "../model/batches/kind";

/** Receives the measurements of a run. Batches are numbered from 0 in order of arrival. */
export interface Recorder {
  /** A batch reaches a server, at this time on the clock. */
  accepted?(batch: number, arrival: Arrival, time: number, server: number): void;
  served(queue: number, batch: number, wait: number, service: number, classIndex: number): void;
  delivered(batch: number, sojourn: number, delivery: number, classIndex: number): void;
  /** In a pool: a server had a batch in hand between these times on the clock. */
  busy?(from: number, to: number): void;
  /** Likewise, for the part of that time that was off duty. */
  overtime?(from: number, to: number): void;
}

export type Activity = "visit" | "switchover" | "idle" | "waiting";

/** Follows one server's movements, for a trace. Its times are the clock's. */
export interface Observer {
  arrived(batch: number, arrival: Arrival, time: number): void;
  /** A switch-over leads `to` a stop. */
  moved(activity: Activity, stop: number, start: number, end: number, to?: number): void;
}
