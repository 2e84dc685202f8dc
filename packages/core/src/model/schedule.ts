import { largest, tabulate, wrap } from "../numerics/arrays";
import { isGated, type PlannedStop } from "./route";

/**
 * Which visit serves an arrival, given its arrival time. The exact solvers need nothing else
 * about routes and disciplines. See docs/methods.md, "Intervals and deadlines".
 *
 * Visits are numbered across cycles: visit n is stop n mod M. Interval 2n is that visit, and
 * interval 2n + 1 the switch-over after it. A visit's *window* is the intervals whose arrivals at
 * its queue it serves, and the last of them is its *deadline*. A *phase* is the intervals from
 * one deadline of any queue to the next. Phase 0 holds interval 0.
 */
export class Schedule {
  /** M, the number of stops in a cycle. */
  readonly stops: number;
  readonly phases: number;
  /** The most by which a visit that is due in interval t lies beyond t/2. */
  readonly horizon: number;
  /** For each interval of a cycle, the visits whose deadline it is. */
  readonly closing: readonly (readonly number[])[];
  readonly stopsAt: readonly (readonly number[])[];
  private readonly firstInterval: number[] = [];
  private readonly lastInterval: number[] = [];
  private readonly phaseEnds: number[] = [];
  private readonly phaseOfInterval: number[];

  constructor(
    private readonly route: readonly PlannedStop[],
    queues: number,
  ) {
    const stops = (this.stops = route.length);
    const stopsAt = (this.stopsAt = tabulate(queues, (): number[] => []));
    const closing = (this.closing = tabulate(2 * stops, (): number[] => []));
    const latest = tabulate(queues, () => -Infinity);
    // The cycle before shows where each queue's first window opens.
    for (let n = -stops; n < stops; n++) {
      const stop = route[wrap(n, stops)];
      const opens = latest[stop.queue] + 1;
      const closes = Math.max(opens - 1, isGated(stop) ? 2 * (n - stop.lead) - 1 : 2 * n);
      latest[stop.queue] = closes;
      if (n < 0) continue;
      stopsAt[stop.queue].push(n);
      this.firstInterval.push(opens);
      this.lastInterval.push(closes);
      const t = wrap(closes, 2 * stops);
      if (opens <= closes) closing[t].push(n + (t - closes) / 2);
    }
    this.phaseOfInterval = closing.map((visits, t) =>
      visits.length > 0 ? this.phaseEnds.push(t) - 1 : this.phaseEnds.length,
    );
    this.phases = this.phaseEnds.length;
    this.horizon = largest(this.firstInterval.map((opens, n) => n - Math.floor(opens / 2)));
  }

  stopOf(visit: number): PlannedStop {
    return this.route[wrap(visit, this.stops)];
  }

  /** The first interval of a visit's window. */
  opens(visit: number): number {
    const stop = wrap(visit, this.stops);
    return this.firstInterval[stop] + 2 * (visit - stop);
  }

  /** The last interval of a visit's window. */
  deadline(visit: number): number {
    const stop = wrap(visit, this.stops);
    return this.lastInterval[stop] + 2 * (visit - stop);
  }

  /** A visit serves nobody if its gate closes no later than an earlier one at its queue. */
  serves(visit: number): boolean {
    return this.opens(visit) <= this.deadline(visit);
  }

  phaseOf(interval: number): number {
    const t = wrap(interval, 2 * this.stops);
    return this.phaseOfInterval[t] + (((interval - t) / (2 * this.stops)) | 0) * this.phases;
  }

  endOf(phase: number): number {
    const j = wrap(phase, this.phases);
    return this.phaseEnds[j] + (((phase - j) / this.phases) | 0) * 2 * this.stops;
  }

  /** For each queue, the visit that serves the arrivals of `interval`; Infinity if it has no stop. */
  due(interval: number): number[] {
    const { stops, route, firstInterval, lastInterval } = this;
    const due = this.stopsAt.map(() => Infinity);
    for (let v = 0; v < stops; v++) {
      const shift = stops * (Math.ceil((interval - lastInterval[v]) / (2 * stops)) | 0);
      if (firstInterval[v] + 2 * shift <= interval) due[route[v].queue] = v + shift;
    }
    return due;
  }

  /** The queue of each deadline, going back through a cycle. */
  closingQueues(): number[] {
    const queues: number[] = [];
    for (let t = this.closing.length - 1; t >= 0; t--) {
      for (const n of this.closing[t]) queues.push(this.stopOf(n).queue);
    }
    return queues;
  }

  /** Every queue once, in the order in which their deadlines first come when going back. */
  backwardOrder(): number[] {
    return [...new Set([...this.closingQueues(), ...this.stopsAt.keys()])];
  }

  nextVisit(visit: number): number {
    const stop = wrap(visit, this.stops);
    const others = this.stopsAt[this.route[stop].queue];
    return visit - stop + (others.find((v) => v > stop) ?? others[0] + this.stops);
  }
}
