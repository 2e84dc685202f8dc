// See docs/methods.md#transforms.
import type { Duration } from "../model/durations/duration";
import type { Value } from "../numerics/arithmetic";
import { indices, largest, sum } from "../numerics/arrays";
import { modulus } from "../numerics/complex";
import type { Recursion } from "./recursion";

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

/**
 * The joint queue-length PGFs of the paper's section 4.1, with its equation numbers, at one complex
 * point z = 1 − u. Where a queue has several stops, an epoch is averaged over them.
 */
class JointLengths {
  private readonly psi: Value;
  private readonly known = new Map<number, Value>();

  constructor(
    private readonly recursion: Recursion,
    private readonly u: readonly Value[],
  ) {
    this.psi = recursion.psiAt(u);
  }

  at(epoch: Epoch, i: number): Value {
    const { recursion, u } = this;
    const { arithmetic, system } = recursion;
    switch (epoch) {
      case "visit-beginning":
        return arithmetic.oneMinus(this.overStops(i, 0));
      case "visit-completion":
      case "switchover-beginning": // (3)
        return arithmetic.oneMinus(this.overStops(i, 1));
      case "switchover-completion": // (5)
        return arithmetic.oneMinus(this.overStops(i, 2));
      case "service-beginning": // (9)
        return arithmetic.times(arithmetic.oneMinus(u[i]), this.behindService(i));
      case "service-completion": // (8)
        return arithmetic.times(
          arithmetic.oneMinus(arithmetic.complement(system.service[i], this.psi)),
          this.behindService(i),
        );
      case "during-visit": // (10)
        return arithmetic.times(this.at("service-beginning", i), this.elapsed(system.service[i]));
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
    system.rho.forEach((rho, i) => {
      if (rho > 0) arithmetic.accumulate(total, this.at("during-visit", i), rho);
    });
    return total;
  }

  /** 1 − H_t(z), with the same z for all the visits to one queue. */
  private asIntervalBegins(t: number): Value {
    const { recursion, known } = this;
    if (!known.has(t)) {
      known.set(
        t,
        recursion.pgf(t, (n) => this.u[recursion.schedule.stopOf(n).queue]),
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
  private behindService(i: number, nearSingular = NEAR_SINGULAR): Value {
    const { recursion, u } = this;
    const { arithmetic, system, schedule } = recursion;
    const gap = arithmetic.minus(u[i], arithmetic.complement(system.service[i], this.psi));
    const distance = largest(u.map(modulus));
    if (distance === 0) return arithmetic.of(1);
    const shift = nearSingular * distance * (1 - system.load);
    if (modulus(gap) >= shift * (1 - system.rho[i])) {
      const served = arithmetic.minus(this.overStops(i, 0), this.overStops(i, 1));
      const perVisit = (system.lambda[i] * system.cycle) / schedule.stopsAt[i].length;
      return arithmetic.over(arithmetic.scaled(served, 1 / perVisit), gap);
    }
    const [near, middle, far] = [1, 2, 3].map((steps) => {
      const moved = u.map((value, n) =>
        n === i ? arithmetic.joined(value, arithmetic.of(20 * steps * shift)) : value,
      );
      return new JointLengths(recursion, moved).behindService(i, 0);
    });
    return arithmetic.plus(far, arithmetic.minus(near, middle), 3);
  }
}

/** E[Π z_n^L_n] with z = 1 − `u`, at an epoch or at an arbitrary moment. L counts anyone in service. */
export function jointLengths(
  recursion: Recursion,
  u: readonly Value[],
  when?: { epoch: Epoch; queue: number },
): Value {
  const lengths = new JointLengths(recursion, u);
  return when ? lengths.at(when.epoch, when.queue) : lengths.atAnyMoment();
}
