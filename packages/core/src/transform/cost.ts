// See docs/methods.md#transforms.
import { enforce, limits } from "../input/limits";
import { cyclesPerRound } from "../model/route";
import { type Schedule, scheduleOf } from "../model/schedule";
import type { System } from "../model/system";
import { largest, sum } from "../numerics/arrays";
import type { Subject } from "../model/subject";

// Seconds are rough estimates for a typical core. They choose between methods, so they come from the model
// and are never measured: a result must not depend on the machine's speed.

/** The cost of one value of a transform. */
export interface Cost {
  /** The number of evaluations of the joint PGF H. */
  pgfs: number;
  /** The operations in one round of all those evaluations, which is what `limits` restricts. */
  size: number;
  /** Seconds, at a complex argument. */
  value: number;
  /** The non-zero counts that one cycle of a walk looks at, and the cycles in one H. */
  entries: number;
  cycles: number;
  schedule: Schedule;
}

/** How often a cycle goes through all the batches: once, and again whenever a queue recurs. */
function sweepsOf(schedule: Schedule): number {
  const seen = new Set<number>();
  let sweeps = 1;
  for (const queue of schedule.closingQueues()) {
    if (seen.has(queue)) {
      seen.clear();
      sweeps++;
    }
    seen.add(queue);
  }
  return sweeps;
}

export function costOf(system: System, subject: Subject): Cost {
  const { size, stops, batches, service, load, ranks } = system;
  const schedule = scheduleOf(system);
  const { phases, stopsAt, slots } = schedule;
  const round = cyclesPerRound(stops);
  const visits = "queue" in subject ? (stopsAt[subject.queue! * ranks]?.length ?? 1) : 1;
  // With priorities, one class ends at its own slots alone.
  const classes =
    ("class" in subject && subject.class !== undefined) || ("batch" in subject && subject.batch)
      ? 1
      : ranks;
  const pgfs = {
    sojourn: ((size * phases + slots) * classes) / ranks,
    delivery: (phases * round + 1) * (1 + sum(stops.map(({ dropOff }) => Number(dropOff)))),
    wait: (phases + visits) * classes,
    cycle: visits,
    visit: visits,
  }[subject.kind];
  const entries = sweepsOf(schedule) * batches.law.entries;
  const cycles = round * Math.min(20, 3 + 1.5 / (1 - load));
  // An empirical duration's transform has a term for each of its values, or is a short series.
  const values = sum(
    stops.map(({ queue, switchover }) =>
      Math.min(8, service[queue].corners.length + switchover.corners.length),
    ),
  );
  // A phase that is one switch-over needs no product of its own, in a time that ends at a slot.
  const { closing } = schedule;
  const free = closing.filter(
    (due, t) => t % 2 === 1 && due.length > 0 && closing[t - 1].length > 0,
  ).length;
  const products = subject.kind === "sojourn" || subject.kind === "wait" ? 1 - free / phases : 1;
  const cycle = 2e-7 + 8e-10 * entries + 4e-8 * slots + 1e-8 * values;
  return {
    pgfs,
    size: pgfs * round * (entries + 10 * slots),
    value: pgfs * products * cycles * cycle,
    entries,
    cycles,
    schedule,
  };
}

/** Refuses a system whose transforms would take too long at complex arguments. */
export function enforceDistributionLimits(system: System, subject: Subject): void {
  const remedy = "Use simulate for its distributions; its means stay exact.";
  enforce("distributionLoad", "load", system.load, "Means and moments are still exact there.");
  enforce("distributionWork", "The model's size", costOf(system, subject).size, remedy);
}

export interface MomentPlan {
  byCumulants: boolean;
  /** Seconds for the cumulants, and for the terms. */
  preparing: number;
  seconds: number;
  mostPhases: number;
}

function plansFor(
  system: System,
  subject: Subject,
  order: number,
): { plan: MomentPlan; size: number } {
  const { pgfs, size, entries, cycles, schedule } = costOf(system, subject);
  const { stops, slots, horizon, phases } = schedule;
  const sweep = (1e-8 * entries + 6e-7 * slots) * ((order + 2) / 4) ** 1.5;
  const seconds = pgfs * cycles * sweep;
  const direct = {
    byCumulants: false,
    preparing: 0,
    seconds,
    mostPhases: Math.max(6, (0.3 * pgfs) / seconds),
  };
  const width = largest([horizon - 1, system.size]);
  if (order > 2 || stops * width ** 2 > limits.varianceQueues ** 3) return { plan: direct, size };
  const cubic = {
    byCumulants: true,
    preparing: 5e-9 * stops * width ** 3,
    seconds: 5 * Math.ceil(pgfs / phases) * sweep + 1e-9 * pgfs * width ** 2,
    mostPhases: Infinity,
  };
  const better = cubic.preparing + cubic.seconds < seconds || size > limits.momentWork;
  return better ? { plan: cubic, size: 0 } : { plan: direct, size };
}

/** The faster method for moments up to `order`: cumulants or series. Throws if both exceed the limits. */
export function momentPlan(system: System, subject: Subject, order: number): MomentPlan {
  const { plan, size } = plansFor(system, subject, order);
  const what = order > 2 ? "higher moments" : "variance";
  enforce(
    "momentWork",
    "The model's size",
    size,
    `Use simulate for its ${what}; its means stay exact.`,
  );
  return plan;
}

export function varianceSeconds(system: System, subject: Subject): number {
  const { preparing, seconds } = plansFor(system, subject, 2).plan;
  return preparing + seconds;
}
