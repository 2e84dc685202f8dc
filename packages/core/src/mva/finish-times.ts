// See docs/methods.md#mean-value-analysis.
import type { BatchTime } from "../input/measure";
import type { FinishTimes } from "../model/batches/kind";
import { largest, tabulate } from "../numerics/arrays";
import { placeOf, type Timeline } from "./timeline";

/** By stop: the visits from a batch's last one until its time ends. 0 for T; for D, through the drop-off. */
function visitsToWait({ system: { stops } }: Timeline, of: BatchTime): number[] {
  const visits = stops.map(() => 0);
  for (let n = 2 * stops.length - 1, left = 0; of === "delivery" && n >= 0; n--) {
    visits[n % stops.length] = left = stops[n % stops.length].dropOff ? 1 : left + 1;
  }
  return visits;
}

/**
 * A batch's mean time is linear in its counts once its last visit is known: the paper's (39) and
 * (40). The constant terms (`delays`) and the slopes (`growth`) cost O(NM) for all batches
 * together.
 */
export class FinishTables implements FinishTimes {
  readonly phases: number;
  readonly latest: number;
  readonly horizon: number;
  private readonly queues: number;
  /** By queue; −1 where there is no stop. */
  private readonly dueAtFirst: Int32Array;
  // By visit, for all that can be due in one cycle.
  private readonly lastPhases: Int32Array;
  private readonly nextDues: Int32Array;
  /** The visit at whose start a batch's time ends. For T, the work found and brought there is added. */
  private readonly until: Int32Array;
  /** The offset of the visit's row in `growth`, to be indexed by the later visit's number. */
  private readonly rowOf: Int32Array;
  /** By stop, then by later visit: the time that one customer served at the stop adds before that visit. */
  private readonly growth: Float64Array;
  /** By phase j, then by queue: the delay, summed over the phases before j. */
  private readonly delays: Float64Array;

  constructor(
    private readonly timeline: Timeline,
    r: Float64Array,
    of: BatchTime,
  ) {
    const { system, schedule } = timeline;
    const { phases, stops, horizon } = schedule;
    const waits = visitsToWait(timeline, of);
    const byVisit = (value: (n: number) => number): Int32Array =>
      new Int32Array(tabulate(stops + 2 * horizon + 2, value));
    this.phases = phases;
    this.latest = stops + horizon + 1;
    this.horizon = horizon;
    this.queues = system.size;
    this.dueAtFirst = new Int32Array(schedule.due(0).map((n) => (n < Infinity ? n : -1)));
    this.lastPhases = byVisit((n) => schedule.phaseOf(schedule.deadline(n)));
    this.nextDues = byVisit((n) => {
      let next = schedule.nextVisit(n);
      while (!schedule.serves(next)) next = schedule.nextVisit(next);
      return next;
    });
    this.until = byVisit((n) => n + waits[n % stops]);
    const width = horizon + largest(waits) + 1;
    this.rowOf = byVisit((n) => (n % stops) * width - n);
    this.growth = new Float64Array(stops * width);
    this.delays = new Float64Array((phases + 1) * system.size);
    const times = new Float64Array(2 * width + 4);
    for (let v = 0; v < stops; v++) this.fillGrowth(v, times);
    const due = this.dueAtFirst.slice();
    for (let j = 0; j < phases; j++) this.fillDelays(j, due, r, times);
  }

  firstDue(queue: number): number {
    return this.dueAtFirst[queue];
  }

  lastPhase(visit: number): number {
    return this.lastPhases[visit];
  }

  nextDue(visit: number): number {
    return this.nextDues[visit];
  }

  share(from: number, to: number): number {
    return this.timeline.shareOf(from, to);
  }

  delay(queue: number, from: number, to: number): number {
    return this.delays[to * this.queues + queue] - this.delays[from * this.queues + queue];
  }

  perCustomer(visit: number, lastVisit: number): number {
    return this.growth[this.rowOf[visit] + this.until[lastVisit]];
  }

  private fillGrowth(v: number, times: Float64Array): void {
    const { timeline, growth } = this;
    const { stops, b } = timeline.system;
    const row = this.rowOf[v] + v;
    const visits = this.until[v + this.horizon] - v;
    times.fill(0);
    // At the last visit, T counts the batch's own customers but not later arrivals.
    growth[row] = times[2] = b[stops[v].queue];
    timeline.accumulate(times, v, visits);
    for (let k = 1; k <= visits; k++) growth[row + k] = times[2 * k + 1];
  }

  /** Advances `due` to phase j, and fills that phase's row of `delays`. */
  private fillDelays(j: number, due: Int32Array, r: Float64Array, times: Float64Array): void {
    const { timeline, until, delays, queues } = this;
    let last = 0;
    for (let i = 0; i < queues; i++) {
      if (due[i] < 0) continue;
      if (this.lastPhases[due[i]] < j) due[i] = this.nextDues[due[i]];
      last = Math.max(last, due[i]);
    }
    const arrivals = timeline.arrivalsOf(j, j, until[last]);
    const { firstVisit } = arrivals;
    const row = (j + 1) * queues;
    timeline.writeDirectTimes(r, arrivals, times);
    // T ends within a visit, after the work found there.
    for (let i = 0; until[last] === last && i < queues; i++) {
      if (due[i] >= 0) delays[row + i] = times[placeOf(2 * due[i], firstVisit)];
    }
    timeline.accumulate(times, firstVisit, arrivals.visits - 1);
    for (let i = 0; i < queues; i++) {
      if (due[i] < 0) continue;
      delays[row + i] +=
        delays[row - queues + i] + times[placeOf(2 * until[due[i]] - 1, firstVisit)];
    }
  }
}
