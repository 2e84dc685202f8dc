import { enforce } from "../input/limits";
import { cyclesPerRound } from "../model/route";
import { Schedule } from "../model/schedule";
import type { System } from "../model/system";
import { sum } from "../numerics/arrays";
import { runsOf } from "./runs";
import type { Subject } from "./subject";

/** The operations in one round of every PGF that a transform value of `subject` needs. */
export function costOf(system: System, subject: Subject): number {
  const { size, stops, batches } = system;
  const schedule = new Schedule(stops, size);
  const { phases, stopsAt } = schedule;
  const round = cyclesPerRound(stops);
  const pgfs = {
    sojourn: size * phases,
    delivery: phases * round * (1 + sum(stops.map(({ dropOff }) => Number(dropOff)))),
    wait: phases,
    cycle: 1,
    visit: 1,
  }[subject.kind];
  const visits = pgfs === 1 && "queue" in subject ? (stopsAt[subject.queue!]?.length ?? 1) : 1;
  return pgfs * visits * round * (runsOf(schedule).count * batches.law.entries + 10 * stops.length);
}

/** Refuses a system whose transforms would take too long at complex arguments. */
export function enforceDistributionLimits(system: System, subject: Subject): void {
  const remedy = "Use simulate for its distributions; its means stay exact.";
  enforce("distributionLoad", "load", system.load, "Means and moments are still exact there.");
  enforce("distributionWork", "The model's size", costOf(system, subject), remedy);
}

export function enforceMomentLimits(system: System, subject: Subject): void {
  const remedy = "Use simulate for its variance; its means stay exact.";
  enforce("momentWork", "The model's size", costOf(system, subject), remedy);
}
