import { BATCH_TIMES, type BatchTime, timeName } from "../input/measure";
import { type AnyPolicy, type Policy, policyOf, serverNotes } from "../model/labels";
import { type Compiled, type System, totalRate } from "../model/system";
import { sum } from "../numerics/arrays";
import { type Report, reportable, reportOf } from "../text/report";
import { counted } from "../text/wording";
import { shortestForVariance, shortestRun } from "./effort";
import { BIN_WIDTH, countUpTo, valueAtCount } from "./histogram";
import { neighbourScore, withInterval } from "./interval";
import { queueEstimates, rareQueues, type SimulatedQueue } from "./queue-estimates";
import type { Section } from "./replication";
import { SECTIONS } from "./run";
import { type SimulatedSojourn, TimeEstimates } from "./time-estimates";
import { asTime, type Timed, unitOf } from "../text/units";

export interface Simulation<Named extends AnyPolicy = Policy> extends Timed {
  readonly discipline: Named;
  readonly load: number;
  readonly arrivalRate: number;
  readonly seed: number;
  /** Batches measured. */
  readonly batches: number;
  /** Their customers. */
  readonly customers: number;
  readonly sojourn: SimulatedSojourn;
  /** From arrival until the first drop-off after the last customer is served. */
  readonly delivery: SimulatedSojourn;
  readonly queues: readonly SimulatedQueue[];
  /** Among them, that the run was too short for its intervals to be trusted. */
  readonly warnings: readonly string[];
  readonly assumptions: readonly string[];
}

/** A percentile with fewer batches than this beyond it has no reliable interval. */
const FEWEST_BEYOND = 100;

export function timeEstimates(
  system: System,
  sections: readonly Section[],
  of: BatchTime,
  doubt?: string,
): TimeEstimates {
  const { service, cycle, work } = system;
  const histograms = sections.map((section) => section[of]);
  return new TimeEstimates({
    title: `Simulated ${timeName(of, system.timeUnit).toLowerCase()}`,
    timeUnit: system.timeUnit,
    sizes: sections.map(({ batches }) => batches),
    sums: histograms.map(({ sums }) => sums[0]),
    squares: histograms.map(({ sums }) => sums[1]),
    countsUpTo: (time) => histograms.map((histogram) => countUpTo(histogram, time)),
    valueAt: (count) => valueAtCount(histograms, count),
    // Where a time can take one value with a chance of its own, a bin's values are not evenly spread.
    blur:
      service.some(({ discrete }) => discrete) && (cycle < 0.1 * work || !system.poisson)
        ? BIN_WIDTH
        : 0,
    fewestBeyond: FEWEST_BEYOND,
    fewestForVariance: shortestForVariance(system),
    doubt,
    more: "Simulate more.",
  });
}

/** A warning if the run was too short for its intervals. */
export function doubtAbout(
  system: System,
  sections: readonly Section[],
  of: BatchTime,
): string | undefined {
  const [done, shortest] = [
    sum(sections.map(({ batches }) => batches)),
    shortestRun(system, SECTIONS),
  ];
  const means = sections.map((section) => section[of].sums[0] / section.batches);
  if (done >= shortest && neighbourScore(means) <= 3.3) return undefined;
  const advised = Number(Math.max(1.4 * shortest, 4 * done).toPrecision(1)).toLocaleString("en-US");
  return `The run is short for this model, so its intervals may be too narrow. Simulate about ${advised} batches.`;
}

function simulationReport(simulation: Simulation<AnyPolicy>, system: System): Report {
  const { queues, batches, seed, warnings, assumptions } = simulation;
  const rows = queues.map(({ name, wait, length }) => [
    name,
    wait && asTime(withInterval(wait.mean, wait.meanInterval), system.timeUnit),
    withInterval(length.mean, length.meanInterval),
  ]);
  const measured = `${counted(batches, "batch", "batches")} measured, with seed ${seed}.`;
  return {
    tables: [
      ...BATCH_TIMES.flatMap((of) => reportOf(simulation[of])!.tables),
      { columns: ["Queue", "Mean wait", "Mean length"], rows },
    ],
    warnings,
    notes: [measured, ...serverNotes(system), ...assumptions],
  };
}

/** The estimates from a run's sections. */
export function simulationOf(
  { system, warnings, assumptions }: Compiled,
  sections: readonly Section[],
  seed: number,
  doubt?: string,
): Simulation<AnyPolicy> {
  const batches = sum(sections.map((section) => section.batches));
  const [sojourn, delivery] = BATCH_TIMES.map((of) => timeEstimates(system, sections, of, doubt));
  const variances = [sojourn, delivery].flatMap(({ varianceInterval: { warning } }) =>
    warning && !doubt ? [warning] : [],
  );
  const both =
    "The variances rest on too few long times for their intervals to hold. Simulate more.";
  const simulation = {
    ...unitOf(system),
    discipline: policyOf(system),
    load: system.load,
    arrivalRate: totalRate(system),
    seed,
    batches,
    customers: sum(sections.map(({ queues }) => sum(queues.filter((_, k) => k % 3 === 0)))),
    sojourn,
    delivery,
    queues: queueEstimates(system, sections, doubt),
    warnings: [
      ...warnings,
      ...(doubt ? [doubt] : variances.length > 1 ? [both] : variances),
      ...rareQueues(system, batches),
    ],
    assumptions,
  };
  return reportable(simulation, () => simulationReport(simulation, system));
}
