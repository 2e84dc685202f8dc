import type { System } from "../model/system";
import { sum } from "../numerics/arrays";
import { listOf } from "../text/wording";
import { doubted, ratioOf, type SimulatedMean } from "./interval";
import type { Section } from "./replication";

export interface SimulatedQueue {
  readonly name: string;
  /** Null if no measured customer came to the queue. */
  readonly wait: SimulatedMean | null;
  /** The time-average number present, anyone in service included. With several servers, at one. */
  readonly length: SimulatedMean;
}

/** A queue that fewer batches than this have used has no reliable interval. */
const FEWEST_USES = 100;

export function queueEstimates(
  { names, servers }: System,
  sections: readonly Section[],
  doubt?: string,
): SimulatedQueue[] {
  const weights = sections.map(({ batches }) => batches);
  function ratio(
    total: (section: Section) => number,
    size: (section: Section) => number,
  ): SimulatedMean {
    const { mean, meanInterval } = ratioOf(sections.map(total), sections.map(size), weights);
    return { mean, meanInterval: doubted(meanInterval, doubt) };
  }
  return names.map((name, i) => {
    const customers = ({ queues }: Section): number => queues[3 * i];
    const waits = ({ queues }: Section): number => queues[3 * i + 1];
    return {
      name,
      wait: sum(sections.map(customers)) > 0 ? ratio(waits, customers) : null,
      // The area under the queue length is the sum of its customers' stays.
      length: ratio(
        (section) => waits(section) + section.queues[3 * i + 2],
        ({ span }) => span * servers,
      ),
    };
  });
}

/** A warning about the queues that too few of `measured` batches will have used. */
export function rareQueues({ names, batches }: System, measured: number): string[] {
  const uses = batches.chanceOfUse.map((chance) => measured * chance);
  const rare = names.filter((_, i) => uses[i] > 0 && uses[i] < FEWEST_USES - 1e-6);
  if (rare.length === 0) return [];
  return [
    `Too few batches use ${listOf(rare, "and", 5)} for the intervals there to hold. Simulate more.`,
  ];
}
