// See docs/methods.md#heavy-traffic.
import type { BatchTime } from "../input/measure";
import type { BatchLaw, FinishTimes } from "../model/batches/kind";
import { ListedLaw } from "../model/batches/listed";
import type { MeanSystem } from "../model/mean-system";
import { type Schedule, scheduleOf } from "../model/schedule";
import { type Shares, sharesOf } from "../model/shares";
import { type CustomerTime, lawFor, waitingAt } from "../model/subject";
import { DueSlots } from "../mva/due-slots";
import { tabulate, wrap } from "../numerics/arrays";
import { type Parts, UniformMixture } from "./uniform-mixture";

/** A stretch of the cycle shorter than this is rounding. */
const INSTANT = 1e-13;

/** A cycle of length 1 in which work arrives and leaves as a fluid. A customer is a drop of it. */
export class Fluid {
  readonly schedule: Schedule;
  private readonly shares: Shares;
  // By slot: an arrival at u leaves at its visit's start + ahead + slope × (u − its window's start).
  readonly ahead: number[] = [];
  readonly slope: number[] = [];

  constructor(readonly system: MeanSystem) {
    const schedule = (this.schedule = scheduleOf(system));
    this.shares = sharesOf(system, schedule);
    for (let v = 0; v < schedule.stops; v++) {
      // The more urgent work that came before the visit, and the share of it that later such work leaves free.
      let work = 0;
      let free = 1;
      for (const n of schedule.slotsIn(v)) {
        const rho = schedule.serves(n) ? system.rho[schedule.queueOf(n)] : 0;
        this.ahead.push(work / free);
        this.slope.push(rho / free);
        work +=
          rho * this.shares.between(schedule.opens(n), Math.min(2 * v, schedule.deadline(n) + 1));
        if (schedule.isExhaustive(n)) free = Math.max(INSTANT, free - rho);
      }
    }
  }

  /** When an interval begins. */
  startOf(t: number): number {
    return t < 0 ? -this.shares.between(t, 0) : this.shares.between(0, t);
  }

  /** The law of F for a wait or a batch's time. */
  lawOf(subject: CustomerTime): UniformMixture {
    if (subject.kind !== "wait") return this.timeOf(subject.kind, lawFor(this.system, subject));
    return this.waitOf(waitingAt(this.system, subject));
  }

  /** The same for a lone customer, who comes to each `queue` with the chance `share`. */
  waitOf(queues: readonly { queue: number; share: number }[]): UniformMixture {
    const rows = queues.map(({ queue }) => [queue, 1]);
    return this.timeOf(
      "sojourn",
      new ListedLaw(
        rows,
        queues.map(({ share }) => share),
      ),
    );
  }

  private timeOf(of: BatchTime, law: BatchLaw): UniformMixture {
    const times = (this.times[of] ??= new FluidTimes(this, of));
    return new UniformMixture((add) => {
      times.add = add;
      law.meanFinish(times);
    });
  }

  private readonly times: Partial<Record<BatchTime, FluidTimes>> = {};
}

/** `FinishTimes` that note, for each last slot and range of phases, the part of F's law that it gives. */
class FluidTimes extends DueSlots implements FinishTimes {
  add: Parameters<Parts>[0] = () => {};
  /** By phase: when it begins. */
  private readonly starts: number[];
  // By slot: an arrival at u leaves at leaves + slopes × u.
  private readonly leaves: Float64Array;
  private readonly slopes: Float64Array;

  constructor(fluid: Fluid, of: BatchTime) {
    const { system, schedule } = fluid;
    super(system, schedule, of);
    const visits = Float64Array.from(this.lastVisit, (visit) => fluid.startOf(2 * visit));
    const own = (values: readonly number[], n: number): number =>
      of === "delivery" ? 0 : values[wrap(n, schedule.slots)];
    this.starts = tabulate(schedule.phases + 1, (j) => fluid.startOf(schedule.endOf(j - 1) + 1));
    this.slopes = visits.map((_, n) => own(fluid.slope, n));
    this.leaves = visits.map(
      (start, n) => start + own(fluid.ahead, n) - this.slopes[n] * fluid.startOf(schedule.opens(n)),
    );
  }

  delay(_queue: number, slot: number, from: number, to: number, chance: number): number {
    const { starts } = this;
    const length = starts[to] - starts[from];
    if (!(length > INSTANT && chance > 0)) return 0;
    const fall = Math.max(0, 1 - this.slopes[slot]);
    const high = this.leaves[slot] - fall * starts[from];
    const low = high - fall * length;
    // An urgent arrival late in its own visit does not wait at all.
    if (low > INSTANT) this.add(chance * length, low, high);
    else if (high > INSTANT) this.add(chance * Math.min(length, high / fall), 0, high);
    return 0;
  }

  // A drop's own work counts for nothing.
  share(): number {
    return 0;
  }

  perCustomer(): number {
    return 0;
  }
}
