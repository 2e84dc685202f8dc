// See docs/methods.md#transforms.
import { partsOf } from "../model/classes";
import type { Duration } from "../model/durations/duration";
import type { Value } from "../numerics/arithmetic";
import { indices, largest, sum } from "../numerics/arrays";
import { modulus } from "../numerics/complex";
import type { Recursion } from "./recursion";
import type { Point } from "./walk";

export const EPOCHS: readonly Epoch[] = [
  "visit-beginning",
  "visit-completion",
  "switchover-beginning",
  "switchover-completion",
  "service-beginning",
  "service-completion",
  "during-visit",
  "during-switchover",
];

/** A moment in the server's cycle, at one queue. */
export type Epoch =
  | `${"visit" | "switchover" | "service"}-${"beginning" | "completion"}`
  | `during-${"visit" | "switchover"}`;

/** Nearer than this to 0/0, a quotient is extrapolated from points further inside the unit disc. */
const NEAR_SINGULAR = 1e-5;
/** On series cut after the second order, that extrapolation is exact for any step. This one avoids a new 0/0. */
const SERIES_SHIFT = 1 / Math.PI;

/**
 * The joint queue-length PGFs of the paper's section 4.1, with its equation numbers, at one
 * point z = 1 − u, which is complex or a power series. Where a queue has several stops, an epoch is averaged over them.
 */
class JointLengths {
  private readonly psi: Value;
  private readonly known = new Map<number, Value>();
  private readonly behind = new Map<number, Value[]>();

  constructor(
    private readonly recursion: Recursion,
    private readonly u: readonly Value[],
  ) {
    this.psi = recursion.psiAt(u);
  }

  /** At an epoch of one of the model's queues. */
  at(epoch: Epoch, queue: number): Value {
    const { recursion, u } = this;
    const { arithmetic, system } = recursion;
    const parts = partsOf(system, queue);
    const [i] = parts;
    const overServices = (factor: (part: number) => Value): Value => {
      const total = arithmetic.of(0);
      const weights = system.lambda;
      const all = sum(parts.map((part) => weights[part]));
      for (const part of parts) {
        if (weights[part] > 0) {
          arithmetic.addProduct(total, factor(part), this.behindService(part), weights[part] / all);
        }
      }
      return total;
    };
    switch (epoch) {
      case "visit-beginning":
        return arithmetic.oneMinus(this.overStops(i, 0));
      case "visit-completion":
      case "switchover-beginning": // (3)
        return arithmetic.oneMinus(this.overStops(i, 1));
      case "switchover-completion": // (5)
        return arithmetic.oneMinus(this.overStops(i, 2));
      case "service-beginning": // (9)
        return overServices((part) => arithmetic.oneMinus(u[part]));
      case "service-completion": // (8)
        return overServices(() =>
          arithmetic.oneMinus(arithmetic.complement(system.service[i], this.psi)),
        );
      case "during-visit": // (10)
        return arithmetic.times(
          this.at("service-beginning", queue),
          this.elapsed(system.service[i]),
        );
      case "during-switchover": // (11)
        return this.whileSwitching(recursion.schedule.stopsAt[i]);
    }
  }

  /** (12). */
  atAnyMoment(): Value {
    const { arithmetic, system } = this.recursion;
    const total = arithmetic.scaled(
      this.whileSwitching(indices(system.stops.length)),
      1 - system.load,
    );
    for (const queue of indices(system.size / system.ranks)) {
      const rho = sum(partsOf(system, queue).map((i) => system.rho[i]));
      if (rho > 0) arithmetic.accumulate(total, this.at("during-visit", queue), rho);
    }
    return total;
  }

  /** 1 − H_t(z), with the same z for all the slots of one queue. */
  private asIntervalBegins(t: number): Value {
    const { recursion, known } = this;
    if (!known.has(t)) {
      known.set(
        t,
        recursion.pgf(t, (n) => this.u[recursion.schedule.queueOf(n)]),
      );
    }
    return known.get(t)!;
  }

  /** `asIntervalBegins` averaged over queue i's stops, `later` intervals after their visits begin. */
  private overStops(i: number, later: number): Value {
    const { arithmetic, schedule } = this.recursion;
    const total = arithmetic.of(0);
    const stops = schedule.stopsAt[i];
    for (const n of stops) {
      arithmetic.accumulate(total, this.asIntervalBegins(2 * n + later), 1 / stops.length);
    }
    return total;
  }

  /** At an arbitrary moment of the switch-overs after these stops. */
  private whileSwitching(stops: readonly number[]): Value {
    const { arithmetic, system } = this.recursion;
    const total = arithmetic.of(0);
    const all = sum(stops.map((n) => system.switchShare[n]));
    for (const n of stops) {
      const weight = all > 0 ? system.switchShare[n] / all : 1 / stops.length;
      if (weight === 0) continue;
      const atStart = arithmetic.oneMinus(this.asIntervalBegins(2 * n + 1));
      arithmetic.addProduct(total, atStart, this.elapsed(system.stops[n].switchover), weight);
    }
    return total;
  }

  /** The PGF of the arrivals during the elapsed part of a service or a switch-over. */
  private elapsed(time: Duration): Value {
    const { arithmetic } = this.recursion;
    const scaled = arithmetic.scaled(this.psi, time.mean);
    return modulus(scaled) < 1e-100
      ? arithmetic.of(1)
      : arithmetic.over(arithmetic.complement(time, this.psi), scaled);
  }

  /** (9) without its factor z_i: everyone but the customer about to be served. */
  private behindService(i: number): Value {
    const { recursion, behind } = this;
    const { arithmetic, system, schedule } = recursion;
    const total = arithmetic.of(0);
    for (const slot of schedule.slotsAt[i]) {
      const stop = schedule.visitOf(slot);
      if (!behind.has(stop)) behind.set(stop, this.behindServices(stop));
      arithmetic.accumulate(
        total,
        behind.get(stop)![slot - schedule.firstSlot(stop)],
        1 / (system.lambda[i] * system.cycle),
      );
    }
    return total;
  }

  /**
   * For each slot of a stop, that PGF times the mean number served there. See docs/methods.md#priorities:
   * each follows from the balance of the moments at which the more urgent slots are all empty.
   */
  private behindServices(stop: number, nearSingular = NEAR_SINGULAR): Value[] {
    const { recursion, u } = this;
    const { arithmetic, system, schedule, walk } = recursion;
    const slots = schedule.slotsIn(stop);
    const distance = largest(u.map(modulus));
    if (distance === 0) return slots.map((n) => arithmetic.of(recursion.meanServed(n)));
    const point: Point = (n) => u[schedule.queueOf(n)];
    // x[j] is ψ once the slots before j are cleared.
    const x = slots.map((_, j) => {
      if (j === 0) return this.psi;
      walk.start(2 * stop, point);
      walk.serveFirst(j);
      return arithmetic.scaled(walk.rate());
    });
    const gaps = slots.map((n, j) => arithmetic.minus(point(n), recursion.servedAt(n, x[j])));
    const shift = nearSingular * distance * (1 - system.load);
    const free = 1 - sum(slots.map((n) => system.rho[schedule.queueOf(n)]));
    if (slots.some((n, j) => recursion.meanServed(n) > 0 && modulus(gaps[j]) < shift * free)) {
      const [near, middle, far] = [1, 2, 3].map((steps) => {
        const moved = [...u];
        for (const n of slots) {
          moved[schedule.queueOf(n)] = arithmetic.isNumeric
            ? arithmetic.joined(point(n), arithmetic.of(20 * steps * shift))
            : arithmetic.plus(
                point(n),
                u.find((value) => modulus(value) > 0)!,
                SERIES_SHIFT * steps,
              );
        }
        return new JointLengths(recursion, moved).behindServices(stop, 0);
      });
      return far.map((value, j) => arithmetic.plus(value, arithmetic.minus(near[j], middle[j]), 3));
    }
    const behind = slots.map(() => arithmetic.of(0));
    let after = this.asIntervalBegins(2 * stop + 1);
    for (let j = slots.length - 1; j >= 0; j--) {
      const cleared: Point = (n) => (n < slots[j] ? recursion.servedAt(n, x[j]) : point(n));
      const before = j > 0 ? recursion.pgf(2 * stop, cleared) : this.asIntervalBegins(2 * stop);
      const balance = arithmetic.minus(after, before);
      for (let c = j + 1; c < slots.length; c++) {
        const change = arithmetic.minus(
          recursion.servedAt(slots[c], x[j + 1]),
          recursion.servedAt(slots[c], x[j]),
        );
        arithmetic.addProduct(balance, behind[c], change, 1);
      }
      if (recursion.meanServed(slots[j]) > 0) {
        arithmetic.divide(behind[j], arithmetic.scaled(balance, -1), gaps[j]);
      }
      after = before;
    }
    return behind;
  }
}

/** E[Π z_n^L_n] over the model's queues with z = 1 − `u`, at an epoch or at an arbitrary moment. L counts anyone in service. */
export function jointLengths(
  recursion: Recursion,
  u: readonly Value[],
  when?: { epoch: Epoch; queue: number },
): Value {
  const lengths = new JointLengths(
    recursion,
    u.flatMap((value, i) => partsOf(recursion.system, i).map(() => value)),
  );
  return when ? lengths.at(when.epoch, when.queue) : lengths.atAnyMoment();
}
