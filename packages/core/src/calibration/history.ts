// What happened to some orders, and what a model says would have.
import type { BatchTime } from "../input/measure";
import { createDuration } from "../model/durations";
import type { AnyModel } from "../model/model";
import type { Draft, System } from "../model/system";
import { OpenTime } from "../replay/open-time";
import { type OrderStream, sliceOf } from "../replay/order-stream";
import { replayer, withoutTraffic } from "../replay/play";
import { LAST_CHANCE, openingShifts, type RealDays } from "../replay/real-days";
import { underRoster } from "../replay/setting";
import { DAY } from "../rosters/local-time";
import type { CheckedShift } from "../rosters/shifts";
import { Timetable } from "../rosters/timetable";

/** Who worked: the shifts of a roster, or else a constant number of servers in the working hours. */
export type Crew = readonly CheckedShift[] | number;

/** `model`, which differs from the draft's only in its durations and servers, without traffic. */
export function systemOf(draft: Draft, model: AnyModel): System {
  const service = model.queues.map((queue) => createDuration(queue.service));
  return withoutTraffic({ ...draft, system: { ...draft.system, service } }, model).system;
}

/** Their multiples cover the unit square evenly: the R2 sequence. */
const EVEN_STEPS = [0.7548776662466927, 0.5698402909980532];

/** Times are in working time, so that one order left overnight weighs no more than any other. */
export class History {
  /** By order. NaN where the file has none. */
  readonly observed: Float64Array;
  /** The step to which the file rounds its times, in the model's unit. It may be 0. */
  readonly resolution: number;
  private readonly open: OpenTime;

  /** `working` has the same orders as `days`, on the working clock. */
  constructor(
    readonly draft: Draft,
    readonly days: RealDays,
    private readonly working: OrderStream,
    readonly crew: Crew,
    private readonly of: BatchTime,
  ) {
    const { placed, done } = days.times;
    const shifts = typeof crew === "number" ? openingShifts(days.times, 1) : crew;
    const staffed = new Timetable(shifts, days.clock).staffed(
      days.origin,
      placed.at(-1)! + LAST_CHANCE * DAY,
    );
    this.open = new OpenTime(staffed.map(({ period }) => period));
    this.observed = placed.map((time, k) => this.open.between(time, done![k]) / working.unit);
    const isWhole = (step: number): boolean =>
      placed.every((time, k) => time % step === 0 && !(done![k] % step));
    this.resolution = ([60, 1].find(isWhole) ?? 0) / working.unit;
  }

  /**
   * Rounds times as the file's clock would, for orders placed anywhere within its step, and spreads
   * them over that step. Percentiles of observed and predicted times then compare, and have no jumps.
   */
  asRecorded(times: Float64Array, run = 0): Float64Array {
    const { resolution: step, length } = this;
    if (step === 0) return times;
    return times.map((time, k) => {
      const placedAt = ((run * length + k + 1) * EVEN_STEPS[0]) % 1;
      const spread = ((run * length + k + 1) * EVEN_STEPS[1]) % 1;
      return step * (Math.floor(time / step + placedAt) + spread);
    });
  }

  get length(): number {
    return this.observed.length;
  }

  slice(from: number, to?: number): History {
    const { draft, days, working, crew, of } = this;
    return new History(draft, days.slice(from, to), sliceOf(working, from, to), crew, of);
  }

  /** Each order's time in one replication under `model`. Infinity if it is never finished. */
  predicted(model: AnyModel, seed: number, run: number, crew = this.crew): Float64Array {
    const { draft, days, working, length, open } = this;
    const times = new Float64Array(length).fill(Infinity);
    const delivered = (order: number, sojourn: number, delivery: number): void => {
      times[order] = this.of === "sojourn" ? sojourn : delivery;
    };
    const recorder = { served() {}, delivered };
    if (typeof crew === "number") {
      const bring = replayer(
        systemOf(draft, { ...model, servers: crew }),
        working,
        seed,
      )(run, recorder);
      for (let order = 0; order < length; order++) bring(order);
      return times;
    }
    const { system } = underRoster({ ...draft, system: systemOf(draft, model) }, 2);
    const changes = days.crew(new Timetable(crew, days.clock));
    const bring = replayer(system, days.stream, seed)(run, recorder, changes);
    for (let order = 0; order < length; order++) bring(order);
    const { placed } = days.times;
    const { unit } = working;
    return times.map((time, k) => open.between(placed[k], placed[k] + time * unit) / unit);
  }
}
